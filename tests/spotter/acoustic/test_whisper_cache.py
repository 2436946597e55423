import multiprocessing
import os
import time
from pathlib import Path

import numpy as np
import pytest

from spotter.acoustic import whisper_cache
from spotter.acoustic.loading import load_model
from spotter.errors import ModelError

FORK = multiprocessing.get_context("fork")


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """Stand-in weights, and a slow build that leaves a line in `builds` each time it runs."""

    def build(parts, adapters):
        with (tmp_path / "builds").open("a") as log:
            log.write("built\n")
        time.sleep(0.2)
        return b"merged " + adapters.read_bytes()

    monkeypatch.setattr(whisper_cache, "_build", build)
    for name in ("model.bin", "adapters"):
        (tmp_path / name).write_bytes(b"one")
    return (tmp_path / "model.bin",), tmp_path / "adapters"


def test_several_processes_build_once(cache, sources, tmp_path):
    processes = [FORK.Process(target=whisper_cache.merged_model, args=sources) for _ in range(4)]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * 4
    assert whisper_cache.merged_model(*sources).read_bytes() == b"merged one"
    assert (tmp_path / "builds").read_text() == "built\n"


def test_a_process_killed_while_writing_leaves_no_half_model(cache, sources):
    def die_half_way():
        Path.write_bytes = lambda path, content: (path.write_text("mer"), os._exit(9))
        whisper_cache.merged_model(*sources)

    process = FORK.Process(target=die_half_way)
    process.start()
    process.join()
    assert process.exitcode == 9
    assert whisper_cache.merged_model(*sources).read_bytes() == b"merged one"
    assert len(list(cache.glob("*.onnx"))) == 1


def test_new_adapters_are_merged_anew(cache, sources):
    whisper_cache.merged_model(*sources)
    sources[1].write_bytes(b"two")
    assert whisper_cache.merged_model(*sources).read_bytes() == b"merged two"


def test_a_cache_that_cannot_be_written(cache, sources):
    cache.write_text("a file is in the way")
    with pytest.raises(ModelError, match="CHAHAO_CACHE"):
        whisper_cache.merged_model(*sources)


def test_a_damaged_cache_is_rebuilt(cache):
    noise = np.random.default_rng(0).standard_normal(4000).astype(np.float32)
    before = load_model("whisper").posteriors(noise)
    (merged,) = cache.glob("*.onnx")
    os.truncate(merged, 1_000_000)
    np.testing.assert_array_equal(load_model("whisper").posteriors(noise).units, before.units)
