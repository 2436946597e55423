"""Chinese text as toned syllables. Every plausible reading is accepted; the first is the one to speak."""

from data.readings.dictionary import character_readings
from data.readings.names import read_name
from data.readings.text import read_text

__all__ = ["character_readings", "read_name", "read_text"]
