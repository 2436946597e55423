"""Who the caller is: the level and the voice of what they have said to us."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from dialog.listening.decibels import Decibels
from dialog.pcm import to_samples
from spotter.features import log_mel
from spotter.pitch import track_pitch

_LOUD_BELS, _PERIODIC, _FEWEST_HOPS = -1.2, 0.4, 5
_TELEPHONE_BANDS = slice(8, 56)
_CEPSTRA = slice(1, 20)
_BIAS, _AN_OCTAVE, _A_TIMBRE = 1.95, -0.86, -1.36
"""A logistic model of whether a short answer and an earlier turn are one speaker's, fitted to the training speakers."""
_A_NAT: Decibels = 3.0
_MOST_NATS = 1.3
"""One word on a telephone says little about who spoke it, so the voice only settles what the level leaves open."""
VOICE_WORTH: Decibels = _A_NAT * _MOST_NATS


@dataclass(frozen=True)
class Talker:
    level: Decibels
    """The peak of their speech."""
    speech: bytes

    def nearness(self, other: "Talker") -> Decibels:
        """How much louder the other is, with more added the more alike the two sound."""
        if self._voice is None or other._voice is None:
            return other.level - self.level
        apart = self._voice - other._voice
        same = _BIAS + _AN_OCTAVE * min(abs(apart[0]), 1) + _A_TIMBRE * np.linalg.norm(apart[1:])
        return other.level - self.level + _A_NAT * float(np.clip(same, -_MOST_NATS, _MOST_NATS))

    @cached_property
    def _voice(self) -> NDArray[np.float64] | None:
        """The median pitch in octaves, then the mean cepstrum, of the loud vowels. Worked out only if it is needed."""
        samples = to_samples(self.speech)
        track = track_pitch(samples)
        vowels = (track.energy > _LOUD_BELS) & (track.voicing > _PERIODIC)
        if vowels.sum() < _FEWEST_HOPS:
            return None
        spectrum = log_mel(samples)[vowels, _TELEPHONE_BANDS].mean(axis=0)
        pitch = np.median(np.log2(track.hertz[vowels]))
        return np.array([pitch, *scipy.fft.dct(spectrum, norm="ortho")[_CEPSTRA]], float)
