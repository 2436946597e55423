"""Everything that is fitted on top of an acoustic model, and its files."""

import zipfile
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spotter.confusions import Confusions
from spotter.errors import ModelError
from spotter.prosody import ToneModels
from spotter.storage import replacing, weights_file
from spotter.syllables import NO_SYLLABLE, Codes

TONE_MODELS_FILE = "tone-models.npz"


@dataclass(frozen=True)
class Calibration:
    confusion_counts: NDArray[np.float32]
    surprisals: NDArray[np.float32]
    """For each toned syllable, minus its log probability in running speech: the fillers' language model."""
    evidence_weights: NDArray[np.float64]
    """For `verification.PARTS`."""
    listed_weights: NDArray[np.float64]
    """For `confidence.CUES`."""

    @cached_property
    def confusions(self) -> Confusions:
        return Confusions(self.confusion_counts)

    def surprisal(self, codes: Codes) -> NDArray[np.float32]:
        """(readings,) how unlikely each is to be said by chance."""
        return np.asarray(np.where(codes == NO_SYLLABLE, 0, self.surprisals[codes]).sum(axis=1), np.float32)


def calibration_file(model: str) -> str:
    return f"{model}-calibration.npz"


def load_calibration(model: str, folder: Path | None) -> Calibration:
    return Calibration(**_read_arrays(weights_file(calibration_file(model), folder)))


def load_tone_models(folder: Path | None) -> ToneModels:
    return ToneModels(**_read_arrays(weights_file(TONE_MODELS_FILE, folder)))


def save(fitted: Calibration | ToneModels, path: Path) -> None:
    with replacing(path) as scratch:
        np.savez_compressed(scratch, **asdict(fitted))


def _read_arrays(path: Path) -> dict[str, Any]:
    try:
        with np.load(path) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise ModelError(f"{path} cannot be loaded: {error}") from error
