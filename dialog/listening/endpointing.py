"""How long a pause must be to end a turn, given what has been said so far."""

from dialog.meaning import Meaning
from dialog.pcm import frames_in
from spotter.decision import Thresholds

FIRST_LOOK = frames_in(0.36)
"""At this pause the turn is recognised, once; if the caller stays quiet, the result is used."""
_USUAL = frames_in(0.6)
_PATIENT = frames_in(1.6)


def pause_to_end(meaning: Meaning, thresholds: Thresholds) -> int:
    """In frames. A complete and sure answer ends at once, and one that has not come to the point is waited for."""
    confidences = [guess.confidence for guess in meaning.guesses] or [meaning.digits_confidence]
    if meaning.unfinished:
        return _PATIENT
    answered = meaning.command is not None or meaning.choice is not None
    if meaning.all_understood and (answered or max(confidences) >= thresholds.accept):
        return FIRST_LOOK
    return _USUAL if answered or sum(confidences) >= thresholds.reject else _PATIENT
