"""The merged int8 Whisper model, built once and kept in the cache folder."""

import hashlib
from pathlib import Path

import numpy as np
from filelock import FileLock

from spotter.acoustic import whisper_weights
from spotter.errors import ModelError
from spotter.storage import cache_folder, read_arrays, replacing


def merged_model(parts: tuple[Path, ...], adapters: Path) -> Path:
    """The ONNX file for these weights and adapters. Of several processes, one builds it and the rest wait."""
    path = cache_folder() / f"whisper-{_fingerprint(parts, adapters)}.onnx"
    if path.exists():
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            if not path.exists():
                with replacing(path) as scratch:
                    scratch.write_bytes(_build(parts, adapters))
    except OSError as error:
        raise ModelError(f"cannot build {path}: {error.strerror}; set CHAHAO_CACHE to a writable folder") from error
    return path


def _fingerprint(parts: tuple[Path, ...], adapters: Path) -> str:
    """Changes with the adapters, the graph's code or the source files, which are then hash-checked anew."""
    digest = hashlib.sha256(adapters.read_bytes())
    digest.update(Path(__file__).with_name("whisper_graph.py").read_bytes())
    for part in parts:
        status = part.stat()
        digest.update(f"{status.st_size} {status.st_mtime_ns}".encode())
    return digest.hexdigest()[:16]


def _build(parts: tuple[Path, ...], adapters: Path) -> bytes:
    # Imported here because onnx is slow to import and a warm start does not need it.
    from spotter.acoustic.whisper_graph import build_graph

    tensors = {name: array.astype(np.float32) for name, array in read_arrays(adapters).items()}
    return bytes(build_graph(whisper_weights.read_encoder(parts), tensors).SerializeToString())
