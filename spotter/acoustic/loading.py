"""The acoustic models by name."""

from pathlib import Path

from spotter.acoustic import whisper_weights
from spotter.acoustic.hmm import HMM_FILE, GaussianHmms, Mixtures
from spotter.acoustic.model import AcousticModel
from spotter.acoustic.network import ADAPTERS_FILE, COMPACT_FILE, Network
from spotter.acoustic.whisper_cache import merged_model
from spotter.errors import ModelError
from spotter.storage import read_arrays, weights_file


def load_model(name: str, whisper_folder: Path | None = None, weights_folder: Path | None = None) -> AcousticModel:
    """`whisper`, `compact` or `hmm`."""
    if name == "hmm":
        return GaussianHmms(Mixtures(**read_arrays(weights_file(HMM_FILE, weights_folder))))
    if name == "compact":
        return Network("compact", weights_file(COMPACT_FILE, weights_folder))
    if name != "whisper":
        raise ModelError(f"there is no model called {name!r}")
    sources = whisper_weights.locate(whisper_folder), weights_file(ADAPTERS_FILE, weights_folder)
    merged = merged_model(*sources)
    try:
        return Network("whisper", merged)
    except ModelError:
        # The cached file was damaged after it was written.
        merged.unlink(missing_ok=True)
        return Network("whisper", merged_model(*sources))
