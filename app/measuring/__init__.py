"""What `chahao evaluate` makes for itself: harder lines and harder lists."""
