"""Finds keywords, given as toned syllables, in 8 kHz speech."""
