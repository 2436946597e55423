"""Writes a trained network in the form that the product loads."""

import tempfile
import warnings
from pathlib import Path

import torch

from spotter.acoustic.network import ADAPTERS_FILE, COMPACT_FILE
from spotter.features import BANDS
from spotter.storage import replacing, write_arrays
from spotter.training.compact_network import CompactNetwork
from spotter.training.quantising import quantise
from spotter.training.whisper_network import WhisperNetwork


def export(network: CompactNetwork | WhisperNetwork, folder: Path) -> Path:
    if isinstance(network, WhisperNetwork):
        write_arrays(folder / ADAPTERS_FILE, {name: t.half().numpy() for name, t in network.adapters().items()})
        return folder / ADAPTERS_FILE
    with replacing(folder / COMPACT_FILE) as scratch:
        _write_int8_onnx(network, scratch)
    return folder / COMPACT_FILE


def _write_int8_onnx(network: CompactNetwork, path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        full = Path(folder) / "float.onnx"
        # The tracing exporter: it records no source paths in the file, and needs no further package.
        torch.onnx.export(
            network,
            (torch.zeros(1, 64, BANDS),),
            full,
            input_names=["features"],
            dynamic_axes={"features": {1: "hops"}},
            opset_version=17,
            dynamo=False,
        )
        quantise(full, path)
