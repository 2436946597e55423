"""From a turn's audio to what the caller means by it."""
