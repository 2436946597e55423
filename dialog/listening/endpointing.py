"""How long a pause must be to end a turn, given what has been said so far."""

from dialog.meaning import Meaning
from dialog.pcm import frames_in
from spotter.decision import Thresholds

FIRST_LOOK = frames_in(0.36)
"""At this pause the turn is recognised; if the caller stays quiet, the result is used."""
USUAL = frames_in(0.6)
_UNHURRIED = frames_in(1.1)
_PATIENT = frames_in(1.6)
_A_REQUEST = 3
"""Syllables. Fewer, that mean nothing, are a hesitation."""


def pause_to_end(meaning: Meaning, thresholds: Thresholds) -> int:
    """In frames. A complete and sure answer ends at once, and one that has not come to the point is waited for."""
    confidences = [guess.confidence for guess in meaning.guesses] or [meaning.digits_confidence]
    if meaning.unfinished:
        return _PATIENT
    answered = bool(meaning.command or meaning.choice is not None or meaning.urgent or meaning.missing)
    if meaning.all_understood and (answered or max(confidences) >= thresholds.accept):
        return FIRST_LOOK
    if answered or sum(confidences) >= thresholds.reject:
        return USUAL
    return _UNHURRIED if len(meaning.heard) >= _A_REQUEST else _PATIENT
