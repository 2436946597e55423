"""Speech from toned syllables: the built-in voice, and any other engine as a command."""
