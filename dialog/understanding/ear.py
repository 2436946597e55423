"""Runs the acoustic model, a call's greatest cost, once on each phrase, and not on silence.

A turn is heard at each of its pauses, and again when the caller goes on, so most of what comes has come before.
"""

from collections import deque
from dataclasses import dataclass, fields

import numpy as np
import scipy.ndimage

from spotter.acoustic.model import Posteriors
from spotter.features import FRAME, FRAME_SECONDS, MARGIN_FRAMES, Samples
from spotter.hearing import Hearing
from spotter.spotting import Spotter

_SILENT = 10 ** (-33 / 10)
"""Of the loudest frame's power."""
_KEPT_AROUND = round(0.2 / FRAME_SECONDS)
"""Beside any sound: an f or an h may be as faint as silence, and a pause must still show as one."""
_AS_LOUD = 10 ** (-10 / 10)
"""The model hears any recording at full level, and so would make words of a breath that it heard alone."""
_REMEMBERED = 16
_MARGINS = np.zeros(2 * MARGIN_FRAMES * FRAME, np.float32)


@dataclass(frozen=True, slots=True)
class _Phrase:
    samples: Samples
    peak: float
    kept: Samples
    posteriors: Posteriors
    """Of what is kept."""


class Ear:
    """One for each call."""

    def __init__(self, spotter: Spotter) -> None:
        self._spotter = spotter
        self._heard: deque[_Phrase] = deque(maxlen=_REMEMBERED)

    def hear(self, samples: Samples) -> Hearing:
        """Its samples are these with the long silences shortened."""
        phrases, rest = self._recall(samples)
        peaks = [phrase.peak for phrase in phrases] + ([_powers(rest).max()] if len(rest) else [])
        if not phrases or min(peaks) < _AS_LOUD * max(peaks):
            phrases, rest = [], samples
        if len(rest) or not phrases:
            phrases.append(self._listen(rest))
        # The posteriors have a margin on each side, so the samples get as much between them.
        joined = np.concatenate([part for phrase in phrases for part in (_MARGINS, phrase.kept)][1:])
        return self._spotter.hear(joined, _joined([phrase.posteriors for phrase in phrases]))

    def _recall(self, samples: Samples) -> tuple[list[_Phrase], Samples]:
        """The phrases that the samples start with, and what follows those."""
        phrases: list[_Phrase] = []
        while known := [
            p for p in self._heard if len(samples) and np.array_equal(p.samples, samples[: len(p.samples)])
        ]:
            phrases.append(max(known, key=lambda phrase: len(phrase.samples)))
            samples = samples[len(phrases[-1].samples) :]
        return phrases, samples

    def _listen(self, samples: Samples) -> _Phrase:
        powers = _powers(samples)
        peak = float(powers.max(initial=0))
        sounding = scipy.ndimage.maximum_filter1d(powers, 2 * _KEPT_AROUND + 1) >= _SILENT * peak
        kept = _frames(samples)[sounding].ravel()
        phrase = _Phrase(samples, peak, kept, self._spotter.model.posteriors(kept))
        if len(samples):
            self._heard.append(phrase)
        return phrase


def _frames(samples: Samples) -> Samples:
    return np.pad(np.asarray(samples, np.float32), (0, -len(samples) % FRAME)).reshape(-1, FRAME)


def _powers(samples: Samples) -> Samples:
    return np.asarray(_frames(samples).var(axis=1))


def _joined(parts: list[Posteriors]) -> Posteriors:
    arrays = {field.name: np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(parts[0])}
    return type(parts[0])(**arrays)
