"""Phone lists as files, in the shapes in which offices keep them."""
