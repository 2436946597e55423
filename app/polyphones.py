"""Offers the spotter's training the other readings of a transcript's characters."""

import unicodedata
from collections.abc import Sequence

from data.readings import character_readings
from spotter.training.corpus import Utterance


def other_readings(utterance: Utterance) -> Sequence[Sequence[str]]:
    characters = [c for c in utterance.text if unicodedata.category(c) == "Lo"]
    if len(characters) != len(utterance.syllables):
        return [()] * len(utterance.syllables)
    return [character_readings(character) for character in characters]
