"""The documented training commands, on a handful of recordings and into a scratch folder."""

import json
import re

import pytest

from spotter.acoustic.network import ADAPTERS_FILE
from spotter.storage import read_arrays, write_arrays
from spotter.training.corpus import load_corpus


def progress(result):
    assert result.returncode == 0, result.stderr
    minutes, steps, error = re.search(r"([\d.]+) min, (\d+) steps.* ([\d.]+)% toneless", result.stdout).groups()
    return float(minutes), int(steps), float(error)


def test_training_resumes_with_a_teacher_and_stops_at_its_budget(chahao, small_speech, tmp_path):
    pytest.importorskip("torch", reason="needs the `train` extra")
    command = "train", "compact", small_speech, "--output", "run", "--minutes"
    minutes, steps, _ = progress(chahao(*command, 0.04))
    assert progress(chahao(*command, minutes + 0.06, "--distil", "--cores", 2))[1] > steps
    spent = chahao(*command, 0.04)
    assert (spent.returncode, "steps" in spent.stdout) == (0, False)
    assert (tmp_path / "run" / "compact.onnx").stat().st_size <= 8_000_000


def test_adapting_starts_from_the_shipped_model(chahao, small_speech):
    pytest.importorskip("torch", reason="needs the `train` extra")
    assert progress(chahao("train", "whisper", small_speech, "--output", "run", "--minutes", 0.01, "--adapt"))[2] < 30


def test_the_steps_that_need_no_pytorch(chahao, small_speech, speech, cases, tmp_path):
    early = chahao("train", "tones", small_speech, "--output", "run")
    assert (early.returncode, "train labels" in early.stderr) == (1, True)
    for step in (["labels"], ["hmm"], ["tones"], ["calibration", "--rounds", "1"]):
        result = chahao("train", *step, small_speech, "--output", "run")
        assert result.returncode == 0, result.stderr
    for utterance in load_corpus(small_speech, tmp_path / "run" / "labels.tsv").training:
        assert len(utterance.boundaries) == len(utterance.syllables) + 1
        assert list(utterance.boundaries) == sorted(utterance.boundaries)

    (tmp_path / "chahao.toml").write_text('[recognition]\nweights_folder = "run"\n')
    words = [case for case in cases if case["condition"] == "word"][:20]
    found = chahao("spot", "--json", "--directory", speech / "dev" / "directory-500.csv", *(c["audio"] for c in words))
    best = [json.loads(line)["candidates"][0]["extension"] for line in found.stdout.splitlines()]
    assert sum(extension == case["extension"] for extension, case in zip(best, words, strict=True)) >= 17
    found = chahao(
        "spot",
        "--json",
        "--model",
        "hmm",
        "--directory",
        speech / "dev" / "directory-500.csv",
        *(c["audio"] for c in words),
    )
    ranked = [[one["extension"] for one in json.loads(line)["candidates"]] for line in found.stdout.splitlines()]
    # Three minutes of speech make poor HMMs, but chance would put one in forty in the top ten.
    assert sum(case["extension"] in ten for ten, case in zip(ranked, words, strict=True)) >= 3


def test_a_run_from_before_the_stem_had_adapters_carries_on(chahao, small_speech, tmp_path):
    torch = pytest.importorskip("torch", reason="needs the `train` extra")
    command, run = ("train", "whisper", small_speech, "--output", "run", "--adapt", "--minutes"), tmp_path / "run"
    minutes, steps, _ = progress(chahao(*command, 0.01))
    state = torch.load(run / "whisper.pt")
    for part in ("network", "average", "start"):
        state[part] = {name: value for name, value in state[part].items() if not name.startswith("conv")}
    (optimiser,), count = state["optimisers"], len(state["network"])
    optimiser["state"] = {index: optimiser["state"][index] for index in range(count)}
    optimiser["param_groups"][0]["params"] = list(range(count))
    torch.save(state, run / "whisper.pt")
    adapters = read_arrays(run / ADAPTERS_FILE)
    write_arrays(run / ADAPTERS_FILE, {name: array for name, array in adapters.items() if not name.startswith("conv")})

    assert progress(chahao(*command, minutes + 0.06))[1] > steps
    assert read_arrays(run / ADAPTERS_FILE)["conv1/up"].any()
