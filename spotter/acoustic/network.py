"""Runs either network in onnxruntime."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from spotter.acoustic import whisper_weights
from spotter.acoustic.whisper_cache import merged_model
from spotter.errors import ModelError
from spotter.features import Samples, log_mel
from spotter.storage import weights_file
from spotter.syllables import UNITS

COMPACT_FILE = "compact.onnx"
ADAPTERS_FILE = "whisper-adapters.npz"


@dataclass(frozen=True)
class Posteriors:
    units: NDArray[np.float32]
    """(frames, UNITS) probabilities of the blank, each INITIAL and each FINAL."""
    tones: NDArray[np.float32]
    """(frames, TONES) probabilities, meaningful where a FINAL is likely."""


class Network:
    def __init__(self, name: str, path: Path) -> None:
        self.name = name
        options = onnxruntime.SessionOptions()
        # One thread: calls are spread over processes, and spinning threads would starve the audio.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        try:
            self._session = onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors have no other base class.
            raise ModelError(f"{path} cannot be loaded: {error}") from error

    def posteriors(self, samples: Samples) -> Posteriors:
        logits = self._session.run(None, {"features": log_mel(samples)[None]})[0][0]
        return Posteriors(_softmax(logits[:, :UNITS]), _softmax(logits[:, UNITS:]))


def load_network(name: str, whisper_folder: Path | None = None, weights_folder: Path | None = None) -> Network:
    """`compact` or `whisper`."""
    if name == "compact":
        return Network(name, weights_file(COMPACT_FILE, weights_folder))
    sources = whisper_weights.locate(whisper_folder), weights_file(ADAPTERS_FILE, weights_folder)
    merged = merged_model(*sources)
    try:
        return Network(name, merged)
    except ModelError:
        # The cached file was damaged after it was written.
        merged.unlink(missing_ok=True)
        return Network(name, merged_model(*sources))


def _softmax(logits: NDArray[np.float32]) -> NDArray[np.float32]:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float32)
