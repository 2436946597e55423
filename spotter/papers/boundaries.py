"""Phase 1 of the multi-phase spotter: syllable boundaries from energy, zero crossings and pauses alone."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from spotter.features import WINDOW, Samples, windows

_PAUSE_BELS = 2.8
_PAUSE_HOPS = 25
_LOOK_HOPS = 10
_SOFT = 0.03
_HARD = 2.2
_NEAREST_HOPS = 5
_LONGEST_GAP_HOPS = 12
"""Vowels and nasals run together with no dip at all, so a longer gap gets a soft boundary in its middle."""


class Kind(IntEnum):
    SOFT = 0
    HARD = 1
    """No syllable crosses it."""
    PHRASE = 2
    """Nor does any keyword."""


@dataclass(frozen=True)
class Boundaries:
    hops: NDArray[np.intp]
    """On the hops of `features.windows`, in order; the last is the end of the recording."""
    kinds: NDArray[np.intp]


def prosodic_boundaries(samples: Samples) -> Boundaries:
    framed = windows(samples, WINDOW)
    energy = np.log10(np.einsum("ij,ij->i", framed, framed) + 1e-9)
    energy = np.maximum(energy, energy.max() - 4)
    pauses = scipy.ndimage.binary_opening(energy < energy.max() - _PAUSE_BELS, np.ones(_PAUSE_HOPS))
    strength = np.where(pauses, 0, _strength(energy, (np.diff(np.signbit(framed)) != 0).mean(axis=1)))
    peaks = (strength == scipy.ndimage.maximum_filter1d(strength, 2 * _NEAREST_HOPS - 1)) & (strength > _SOFT)
    kinds = {int(hop): Kind.HARD if strength[hop] > _HARD else Kind.SOFT for hop in np.flatnonzero(peaks)}
    # In the middle of a pause, since a weak consonant may lie within its edge.
    for (pause,) in scipy.ndimage.find_objects(scipy.ndimage.label(pauses)[0]):
        kinds[(pause.start + pause.stop) // 2] = Kind.PHRASE
    kinds |= {0: Kind.PHRASE, len(energy): Kind.PHRASE}
    for start, end in pairwise(sorted(kinds)):
        speech = start + np.flatnonzero(~pauses[start:end])
        for piece in np.array_split(speech, 1 + len(speech) // _LONGEST_GAP_HOPS)[1:]:
            kinds[int(piece[0])] = Kind.SOFT
    return Boundaries(np.array(sorted(kinds)), np.array([kinds[hop] for hop in sorted(kinds)]))


def even_boundaries(hops: int, spacing: int) -> Boundaries:
    """What is left with no prosody: a syllable may start anywhere."""
    places = np.append(np.arange(0, hops, spacing), hops)
    return Boundaries(places, np.full(len(places), Kind.SOFT))


def _strength(energy: NDArray[np.float32], crossings: NDArray[np.float64]) -> NDArray[np.float64]:
    """In bels: how deep a dip each hop lies in, plus how sharply frication sets in there."""
    energy, crossings = (scipy.ndimage.uniform_filter1d(track, 3) for track in (energy, crossings))
    highest = scipy.ndimage.maximum_filter1d(energy, _LOOK_HOPS)
    shift = _LOOK_HOPS // 2
    dip = np.minimum(np.roll(highest, shift), np.roll(highest, -shift)) - energy
    frication = np.roll(crossings, -2) - np.roll(crossings, 2)
    return np.asarray(np.maximum(dip, 0) + 2 * np.maximum(frication, 0))
