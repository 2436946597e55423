"""The documented training commands, on a handful of recordings and into a scratch folder."""

import json
import re

import pytest

from spotter.training.corpus import load_corpus


def test_training_resumes_and_its_network_can_be_used(chahao, small_speech, tmp_path):
    pytest.importorskip("torch", reason="needs the `train` extra")
    steps = []
    for minutes in (0.01, 0.04):
        result = chahao("train", "compact", small_speech, "--output", "run", "--minutes", minutes)
        assert result.returncode == 0, result.stderr
        steps.append(int(re.search(r"(\d+) steps", result.stdout)[1]))
    spent = chahao("train", "compact", small_speech, "--output", "run", "--minutes", 0.04)
    assert steps[0] <= steps[1]
    assert (spent.returncode, "steps" in spent.stdout) == (0, False)
    assert (tmp_path / "run" / "compact.onnx").stat().st_size <= 8_000_000


def test_labels_tones_and_calibration(chahao, small_speech, speech, cases, tmp_path):
    early = chahao("train", "tones", small_speech, "--output", "run")
    assert (early.returncode, "train labels" in early.stderr) == (1, True)
    for step in (["labels"], ["tones"], ["calibration", "--rounds", "1"]):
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
