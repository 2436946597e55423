"""The filler networks that Liu, Chiu and Chang compare, and their antitrust factor."""

from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spotter.fillers import Fillers, looped
from spotter.frames import FrameScores
from spotter.syllables import FIRST_FINAL
from spotter.topology import Chains, Topology
from spotter.trellis import IMPOSSIBLE

Structure = Literal["syllabic", "initial-final", "constrained"]
"""Any legal syllable; any INITIAL or FINAL; or INITIALs and FINALs by turns, legal or not."""


def structured_fillers(scores: FrameScores, structure: Structure, coarse: bool, antitrust: float) -> Fillers:
    """Equation 4: the fillers' log likelihood counts `antitrust` times, and the keyword's once."""
    topology = scores.topology
    weighted = (antitrust * scores.ratios + (antitrust - 1) * scores.levels[:, None]).astype(np.float32)
    if structure == "syllabic":
        entry = np.full((1, 1), topology.entry, np.float32)
        return looped(weighted, topology.coarse if coarse else topology.syllables, entry, topology.parts)
    chains, units = unit_chains(topology, coarse)
    is_final = units >= FIRST_FINAL
    barred = is_final[:, None] == is_final if structure == "constrained" else np.zeros((1, 1), bool)
    follows = np.where(barred, IMPOSSIBLE, topology.entry / 2).astype(np.float32)
    return looped(weighted, chains, follows, (len(chains), len(chains)))


@cache
def unit_chains(topology: Topology, coarse: bool) -> tuple[Chains, NDArray[np.int16]]:
    """Each distinct INITIAL and FINAL as a word of its own, and which unit each is."""
    syllables = topology.coarse if coarse else topology.syllables
    initials, finals = syllables[: topology.initial_states], syllables[-topology.final_states :]
    # A repeated state can be skipped, which makes an INITIAL's chain as long as a FINAL's without changing it.
    initials = np.vstack([initials[:1]] * (len(finals) - len(initials)) + [initials])
    chains = np.ascontiguousarray(np.unique(np.hstack([initials, finals]), axis=1))
    return chains, topology.unit_of[chains[0]]
