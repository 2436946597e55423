"""Runs either network in onnxruntime."""

from pathlib import Path

import numpy as np
import onnxruntime
from numpy.typing import NDArray

from spotter.acoustic.model import Posteriors
from spotter.errors import ModelError
from spotter.features import Samples, log_mel
from spotter.syllables import UNITS

COMPACT_FILE = "compact.onnx"
ADAPTERS_FILE = "whisper-adapters.npz"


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


def _softmax(logits: NDArray[np.float32]) -> NDArray[np.float32]:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float32)
