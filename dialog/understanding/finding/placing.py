"""From frames and nodes to places among the syllables that were heard, which is how the parser counts."""

import numpy as np

from spotter.features import FRAME_SECONDS, Seconds
from spotter.hearing import Hearing

_PAUSE: Seconds = 0.16
"""From one syllable to the next, this much longer than the caller's usual pace is a pause."""
_SLOWEST_PACE: Seconds = 0.28


def places(hearing: Hearing, frames: range) -> range:
    """The syllables of the best path that begin within a match. That path may put each a frame earlier."""
    onsets = [heard.start for heard in hearing.best_path]
    start, stop = np.searchsorted(onsets, [frames.start - 1, frames.stop]).tolist()
    return range(start, stop)


def node_places(hearing: Hearing) -> list[int]:
    """For each node of the lattice, the nearest boundary between syllables."""
    onsets, lattice = [heard.start for heard in hearing.best_path], hearing.lattice
    edges = np.array([*onsets, onsets[-1] + _SLOWEST_PACE / FRAME_SECONDS])
    return [int(place) for place in np.abs(lattice.nodes[:, None] / lattice.steps_per_frame - edges).argmin(axis=1)]


def pauses_in(hearing: Hearing) -> frozenset[int]:
    """The syllables before which the caller paused."""
    gaps = np.diff([heard.start for heard in hearing.best_path]) * FRAME_SECONDS
    pace = min(float(np.median(gaps)), _SLOWEST_PACE) if len(gaps) else 0.0
    return frozenset((np.flatnonzero(gaps > pace + _PAUSE - FRAME_SECONDS / 2) + 1).tolist())
