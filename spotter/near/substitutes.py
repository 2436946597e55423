"""Every syllable in each place of a matched reading, with the other places left as they are."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.frames import FrameScores
from spotter.keywords import Reading
from spotter.syllables import TONES, encode_all
from spotter.tones import tone_scores, tones_in_context
from spotter.topology import Chains
from spotter.trellis import IMPOSSIBLE, sweep

_ROOM_FRAMES = 10
"""A substitute at either end may lie this far outside the match."""


@dataclass(frozen=True)
class Substitutes:
    """Log ratios to the reading's own syllable."""

    bases: NDArray[np.float32]
    """(syllables, BASES)"""
    tones: NDArray[np.float32]
    """(syllables, TONES)"""


def substitutes(scores: FrameScores, reading: Reading) -> Substitutes | None:
    """The whole reading is aligned anew for each, by one pass from either end. None if it cannot fit."""
    codes = encode_all([reading])
    aligned = scores.align_anywhere(codes)
    if aligned.fit[0] <= IMPOSSIBLE:
        return None
    room = _ROOM_FRAMES * scores.topology.steps_per_frame
    first, last = max(aligned.steps[0, 0, 0, 0] - room, 0), aligned.steps[0, -1, 1, 1] + room
    ratios, every = scores.ratios[first:last], scores.topology.syllables
    own = every[:, codes[0] // TONES]
    before = _prefixes(ratios, own, scores.fillers.before[first : last + 1])
    after = _prefixes(ratios[::-1].copy(), own[::-1, ::-1], scores.fillers.after[first : last + 1][::-1].copy())
    fits = np.stack(
        [
            (sweep(ratios, every, entering, False) + leaving[::-1, None]).max(axis=0)
            for entering, leaving in zip(before, reversed(after), strict=True)
        ]
    )
    tones = tone_scores(scores.heard_tones(aligned)[0])
    places = np.arange(len(reading))
    return Substitutes(
        fits - fits[places, codes[0] // TONES, None], tones[:, :TONES] - tones[places, tones_in_context(codes)[0], None]
    )


def _prefixes(ratios: NDArray[np.float32], chains: Chains, filler: NDArray[np.float32]) -> list[NDArray[np.float32]]:
    """For each syllable, (steps + 1,) the best score of all that comes before it."""
    paths = [filler]
    for place in range(chains.shape[1] - 1):
        paths.append(sweep(ratios, chains[:, [place]].copy(), paths[-1], True)[:, 0].copy())
    return paths
