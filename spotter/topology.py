"""How a model's scores make up syllables: the one thing that search needs to know about a model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, UNITS

Chains = NDArray[np.int16]
"""(states, words): for each word, the score columns of its left-to-right states.

Every state may repeat. A state within a chain may be skipped if it is BLANK or the same as the one
before it. BLANK, which is silence to an HMM, may also come between words.
"""


@dataclass(frozen=True, eq=False)
class Topology:
    syllables: Chains
    """For each of BASES, in the model's finest units."""
    coarse: Chains
    """The same in context-independent units."""
    unit_of: NDArray[np.int16]
    """For each score column, its INITIAL or FINAL."""
    initial_states: int
    final_states: int
    steps_per_frame: int
    entry: float
    """The log cost of starting a syllable."""

    @property
    def parts(self) -> tuple[int, int]:
        return self.initial_states, self.final_states


_CTC_SYLLABLES = np.stack([INITIAL_OF, np.full_like(INITIAL_OF, BLANK), FINAL_OF])
CTC = Topology(_CTC_SYLLABLES, _CTC_SYLLABLES, np.arange(UNITS, dtype=np.int16), 1, 1, 1, 0.0)
