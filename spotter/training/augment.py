"""Random variation of speaker, room, line and accent, so that a few hours of speech go further."""

from collections.abc import Sequence

import numpy as np
import scipy.signal
import soxr
from numpy.typing import NDArray

from spotter import channel
from spotter.features import BANDS, SAMPLE_RATE, Samples, Seconds, log_mel
from spotter.syllables import is_syllable
from spotter.training.accent import without_retroflexes
from spotter.training.echo import after_echo_canceller

_SPEEDS = (0.86, 1.16)
_NOISE_ALONE_SHARE = 0.01

# What is heard, and what a speaker from Taiwan or the south may have meant by it.
_ACCENT_INITIALS = {"z": "zh", "c": "ch", "s": "sh", "l": "r"}
_ACCENT_ENDINGS = {"in": "ing", "ing": "in", "en": "eng"}
_ACCENTED_SHARE = 0.02
_FLATTENED_SHARE = 0.06
_LONGEST_MARGIN: Seconds = 0.8
_UNEVEN_SHARE = 0.35
_UNEVEN_DB = 4.5
_SYLLABLE: Seconds = 0.25


class Augmenter:
    def __init__(self, noises: Sequence[Samples], speech: Sequence[Samples], random: np.random.Generator) -> None:
        self._random = random
        white = random.standard_normal(30 * SAMPLE_RATE).astype(np.float32)
        coloured = [scipy.signal.lfilter([1], [1, -pole], white).astype(np.float32) for pole in (0, 0.7, 0.97)]
        self._noises = [*noises, *coloured]
        self._babbles = [channel.babble(speech, talkers, 600, random) for talkers in (3, 4, 6, 9)]
        self._talk = channel.monologue(speech)
        # Designing a filter costs more than running it, so a stock is made once.
        self._lines = [self._line_filter() for _ in range(500)]

    def pronounced(self, samples: Samples, syllables: Sequence[str], boundaries: Sequence[Seconds]) -> Samples:
        """Now and then, the recording as a speaker with no retroflexes would have said it."""
        if not self._chance(_FLATTENED_SHARE):
            return samples
        return without_retroflexes(samples, syllables, boundaries, self._random.uniform(0.6, 1))

    def retimed(self, samples: Samples, syllables: Sequence[str]) -> tuple[Samples, Sequence[str]]:
        """Another speaker's pace and accent, and the labels to go with them."""
        random = self._random
        if self._chance(_NOISE_ALONE_SHARE):
            noise = self._noises[random.integers(len(self._noises))]
            samples, syllables = channel.with_noise(np.zeros_like(samples), noise, -120, random), ()
        samples = soxr.resample(samples, SAMPLE_RATE * random.uniform(*_SPEEDS), SAMPLE_RATE, "LQ")
        if self._chance(_UNEVEN_SHARE):
            samples = self._uneven(samples)
        if self._chance(0.3):
            # A turn in a call has a margin on each side, in which the room goes on sounding.
            samples = np.pad(samples, random.integers(int(_LONGEST_MARGIN * SAMPLE_RATE), size=2))
        return samples, self._accented(syllables)

    def degraded(self, samples: Samples) -> NDArray[np.float32]:
        """Masked log-mel features of the speech in a random room and over a random line, its timing unchanged."""
        return self._masked(log_mel(self._over_line(self._in_room(samples))))

    def _accented(self, syllables: Sequence[str]) -> Sequence[str]:
        """Now and then, label a sound as what it would stand for in a Taiwan accent.

        The corpus has no such speakers; this keeps the model from ever ruling their merged
        sounds out.
        """
        if not self._chance(_ACCENTED_SHARE):
            return syllables
        return [_meant_in_accent(syllable) for syllable in syllables]

    def _uneven(self, samples: Samples) -> Samples:
        """Some syllables louder and some softer, so that softness alone does not mark a voice as someone else's."""
        step = _SYLLABLE * SAMPLE_RATE
        knots = step * (np.arange(len(samples) // step + 3) - self._random.random())
        decibels = np.interp(np.arange(len(samples)), knots, self._random.normal(0, _UNEVEN_DB, len(knots)))
        return np.asarray(samples * 10 ** (decibels / 20), np.float32)

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def _in_room(self, samples: Samples) -> Samples:
        random = self._random
        if self._chance(0.2):
            samples = channel.reverberant(samples, random.uniform(0.1, 0.6), random.uniform(2, 18), random)
        voices = random.random()
        if voices < 0.3:
            samples = channel.with_talker(samples, self._talk, random.uniform(8, 20), random)
        elif voices < 0.58:
            babble = self._babbles[random.integers(len(self._babbles))]
            samples = channel.with_noise(samples, babble, random.uniform(6, 20), random)
        elif voices < 0.64:
            samples = after_echo_canceller(samples, self._talk, random.uniform(6, 22), random)
        if self._chance(0.3):
            noise = self._noises[random.integers(len(self._noises))]
            samples = channel.with_noise(samples, noise, random.uniform(6, 35), random)
        return samples

    def _over_line(self, samples: Samples) -> Samples:
        random = self._random
        samples = scipy.signal.sosfilt(self._lines[random.integers(len(self._lines))], samples).astype(np.float32)
        samples *= 10 ** (random.uniform(-26, 2) / 20) / (np.abs(samples).max() + 1e-8)
        if self._chance(0.06):
            samples = channel.clipped(samples, random.uniform(4, 22))
        if self._chance(0.1) and channel.has_amr():
            samples = channel.through_amr(samples, int(random.integers(channel.AMR_MODES)))
        elif self._chance(0.08):
            samples = channel.through_codec(samples, "GSM610")
        elif self._chance(0.8):
            samples = channel.through_codec(samples, "ULAW" if self._chance(0.7) else "ALAW")
        if self._chance(0.1):
            samples = channel.with_packet_loss(samples, random.uniform(0.01, 0.1), random)
        return samples

    def _line_filter(self) -> NDArray[np.float64]:
        """Band limits and a handset's tilt and resonance, as second-order sections."""
        random = self._random
        low = random.uniform(220, 380) if self._chance(0.75) else random.uniform(50, 220)
        band = (low, random.uniform(3100, 3850))
        sections = scipy.signal.butter(random.integers(2, 7), band, "bandpass", fs=SAMPLE_RATE, output="sos")
        pole = random.uniform(0.5, 0.85)
        zero, cosine = pole + random.uniform(-0.1, 0.1), np.cos(random.uniform(0.3, 2.6))
        resonance = [1, -2 * zero * cosine, zero**2, 1, -2 * pole * cosine, pole**2]
        return np.vstack([sections, resonance, [1, random.uniform(-0.6, 0.6), 0, 1, 0, 0]])

    def _masked(self, features: NDArray[np.float32]) -> NDArray[np.float32]:
        """SpecAugment (Park et al., 2019), with masks too short to hide a whole syllable."""
        random, fill = self._random, features.mean()
        for _ in range(2):
            start = random.integers(BANDS)
            features[:, start : start + random.integers(9)] = fill
        for _ in range(random.poisson(len(features) / 100)):
            start = random.integers(len(features))
            features[start : start + random.integers(9)] = fill
        return features


def _meant_in_accent(syllable: str) -> str:
    base, tone = syllable[:-1], syllable[-1]
    for heard, meant in _ACCENT_ENDINGS.items():
        if base.endswith(heard):
            base = base.removesuffix(heard) + meant
            break
    base = _ACCENT_INITIALS.get(base[0], base[0]) + base[1:]
    return base + tone if is_syllable(base + tone) else syllable
