"""A hearing with some of its syllables silenced, so that the spotter weighs the rest alone. The network is not run."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from spotter.fillers import free_syllables
from spotter.hearing import Hearing
from spotter.lattice import build_lattice
from spotter.search import fuzzy_lattice
from spotter.syllables import BLANK

_SILENCED = -30.0


def muted(hearing: Hearing, syllables: Collection[int]) -> Hearing:
    """`syllables` are places in its best path."""
    if not syllables:
        return hearing
    frames = len(hearing.scores.ratios) // hearing.scores.topology.steps_per_frame
    edges = [0, *(heard.start for heard in hearing.best_path[1:]), frames]
    silent = np.zeros(frames, bool)
    for place in syllables:
        silent[edges[place] : edges[place + 1]] = True
    return _silenced(hearing, silent)


def _silenced(hearing: Hearing, silent: NDArray[np.bool_]) -> Hearing:
    """`silent` is stretched over the whole, so that it also serves for the slower second hearing."""
    ratios = hearing.scores.ratios.copy()
    steps = silent[np.arange(len(ratios)) * len(silent) // len(ratios)]
    ratios[steps] = _SILENCED
    ratios[steps, BLANK] = 0
    tone_totals = hearing.scores.tone_totals.copy()
    tone_totals[1:] = np.cumsum(np.diff(tone_totals, axis=0) * ~steps[:, None], axis=0)
    fillers = free_syllables(ratios, hearing.scores.topology)
    scores = replace(hearing.scores, ratios=ratios, tone_totals=tone_totals, fillers=fillers)
    lattice = build_lattice(scores)
    # A second hearing may put a syllable a frame to either side.
    second, surely_silent = hearing.again, silent & np.roll(silent, 1) & np.roll(silent, -1)
    return replace(
        hearing,
        scores=scores,
        lattice=lattice,
        fuzzy=fuzzy_lattice(lattice, hearing.calibration.confusions.edit_costs),
        best_path=lattice.best_path(),
        again=cache(lambda: _silenced(second(), surely_silent)) if second else None,
    )
