"""From a hearing to the mentions in it: `scanning` the `glossary` finds them, and `muting` hides some."""
