"""Everything that is fitted on top of an acoustic model, and its files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spotter.confusions import Confusions
from spotter.evidence import PARTS
from spotter.prosody import ToneModels
from spotter.storage import read_arrays, weights_file
from spotter.syllables import NO_SYLLABLE, TONES, Codes

TONE_MODELS_FILE = "tone-models.npz"


@dataclass(frozen=True)
class Calibration:
    confusion_counts: NDArray[np.float32]
    surprisals: NDArray[np.float32]
    """For each toned syllable, minus its log probability in running speech: the fillers' language model."""
    bigram_counts: NDArray[np.uint16]
    """(BASES, BASES) how often the second followed the first, for lexical fillers."""
    evidence_weights: NDArray[np.float64]
    """For `evidence.PARTS`. Terms that are newer than the weights count for nothing."""
    listed_weights: NDArray[np.float64]
    """For `confidence.CUES`."""
    near_weights: NDArray[np.float64] | None = None
    address_weights: NDArray[np.float64] | None = None
    """Both for `near.chance.NEAR_CUES`. Without them, no near name is suspected."""

    def __post_init__(self) -> None:
        weights = np.pad(self.evidence_weights, (0, len(PARTS) - len(self.evidence_weights)))
        object.__setattr__(self, "evidence_weights", weights)

    @cached_property
    def confusions(self) -> Confusions:
        return Confusions(self.confusion_counts)

    def surprisal(self, codes: Codes) -> NDArray[np.float32]:
        """(readings,) how unlikely each is to be said by chance."""
        return np.asarray(np.where(codes == NO_SYLLABLE, 0, self.surprisals[codes]).sum(axis=1), np.float32)

    def base_surprisal(self, codes: Codes) -> NDArray[np.float32]:
        """The same, in any tones."""
        return np.asarray(np.where(codes == NO_SYLLABLE, 0, self._base_surprisals[codes // TONES]).sum(axis=1))

    @cached_property
    def _base_surprisals(self) -> NDArray[np.float32]:
        return np.asarray(-np.logaddexp.reduce(-self.surprisals.reshape(-1, TONES), axis=1))


def calibration_file(model: str) -> str:
    return f"{model}-calibration.npz"


def load_calibration(model: str, folder: Path | None) -> Calibration:
    """What a site's file lacks, such as an older one's weights for near names, comes from the packaged one."""
    packaged, own = (read_arrays(weights_file(calibration_file(model), place)) for place in (None, folder))
    return Calibration(**packaged | own)


def load_tone_models(folder: Path | None) -> ToneModels:
    return ToneModels(**read_arrays(weights_file(TONE_MODELS_FILE, folder)))
