"""What every acoustic model gives."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from spotter.confusions import Confusions
from spotter.features import Samples
from spotter.syllables import FIRST_FINAL
from spotter.topology import CTC, Topology

_TINY = 1e-12


@dataclass(frozen=True)
class Posteriors:
    """A network's output, a step for each frame. The HMMs' output has the same methods."""

    units: NDArray[np.float32]
    """(steps, UNITS) probabilities of the blank, each INITIAL and each FINAL."""
    tones: NDArray[np.float32]
    """(steps, TONES) probabilities, meaningful where a FINAL is likely."""
    topology: ClassVar[Topology] = CTC

    def scores(self, confusions: Confusions | None) -> NDArray[np.float32]:
        """(steps, columns) in logs; softened by `confusions`, unless those are yet to be learnt."""
        return confusions.softened(self.units) if confusions else np.log(self.units + _TINY)

    def anti_scores(self) -> NDArray[np.float32]:
        """(steps, UNITS): the log score of each unit's anti-model, which stands for anything but that unit."""
        return np.log(1 - self.units * 0.999)

    def background_scores(self) -> NDArray[np.float32]:
        """(steps, 2): the log score of an INITIAL in general, and of a FINAL."""
        kinds = self.units[:, 1:FIRST_FINAL], self.units[:, FIRST_FINAL:]
        return np.asarray(np.log(np.column_stack([kind.mean(axis=1) for kind in kinds]) + _TINY))


class AcousticModel(Protocol):
    name: str

    def posteriors(self, samples: Samples) -> Posteriors: ...
