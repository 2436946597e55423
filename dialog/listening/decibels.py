"""Levels: the power of a sound, in decibels from full scale."""

import math

Decibels = float

INAUDIBLE: Decibels = -100.0


def decibels(power: float) -> Decibels:
    return 10 * math.log10(power + 10 ** (INAUDIBLE / 10))
