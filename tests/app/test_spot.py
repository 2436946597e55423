"""`chahao spot`, `evaluate` and `explain`."""

import importlib.metadata
import json
import subprocess
import sys

import matplotlib.image
import numpy as np
import pytest
import soundfile
import soxr

from app.recognition import choose_model
from app.settings.recognition import RecognitionSettings
from data.sample import SAMPLE_DIRECTORY
from spotter.acoustic import whisper_weights


def answers(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.fixture
def listed(speech):
    return speech / "dev" / "directory-1275.csv"


@pytest.fixture
def multi(cases):
    """A clear recording of a name and its department."""
    return next(case for case in cases if case["audio"].name == "multi-016c05e1.wav")


@pytest.fixture
def some_cases(cases, speech, tmp_path):
    """Every twelfth case, as a folder of its own."""
    lines = (speech / "dev" / "cases.tsv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "cases.tsv").write_text("\n".join([lines[0], *lines[1::12]]), encoding="utf-8")
    (tmp_path / "audio").symlink_to(speech / "dev" / "audio")
    (tmp_path / "directory.csv").symlink_to(speech / "dev" / "directory-1275.csv")
    return cases[::12]


@pytest.mark.parametrize("jobs", [1, 2])
def test_bad_files_do_not_stop_the_others(chahao, tmp_path, jobs):
    (tmp_path / "empty.wav").touch()
    (tmp_path / "text.mp3").write_text("not audio " * 99)
    soundfile.write("silent.wav", np.zeros(8000), 8000)
    soundfile.write("long.flac", np.zeros(30 * 8000), 8000)
    soundfile.write("noise.wav", np.random.default_rng(0).uniform(-0.3, 0.3, 8000), 8000)
    files = ["empty.wav", "text.mp3", "silent.wav", "long.flac", "gone.wav", "./noise.wav"]
    result = chahao("spot", "--json", "--jobs", jobs, "--directory", SAMPLE_DIRECTORY, *files)
    assert result.returncode == 1
    assert [(a["audio"], a["decision"], len(a["candidates"]), "error" in a) for a in answers(result)] == [
        ("empty.wav", "reject", 0, True),
        ("text.mp3", "reject", 0, True),
        ("silent.wav", "reject", 0, False),
        ("long.flac", "reject", 0, True),
        ("gone.wav", "reject", 0, True),
        ("./noise.wav", "reject", 10, False),
    ]
    assert len(result.stderr.splitlines()) == 4


def test_a_worker_s_error_is_one_line(chahao):
    result = chahao("spot", "--jobs", 2, "--directory", "gone.csv", "a.wav", "b.wav")
    assert (result.returncode, len(result.stderr.splitlines()), "gone.csv" in result.stderr) == (1, 1, True)


@pytest.mark.parametrize("model", ["whisper", "compact"])
def test_a_recorded_name_in_other_formats(chahao, listed, multi, model):
    samples = soundfile.read(multi["audio"])[0]
    soundfile.write("stereo.mp3", np.tile(soxr.resample(samples, 8000, 44100)[:, None], 2), 44100)
    soundfile.write("quiet.flac", soxr.resample(samples, 8000, 16000) / 30, 16000)
    result = chahao(
        "spot", "--json", "--model", model, "--directory", listed, multi["audio"], "stereo.mp3", "quiet.flac"
    )
    best = [answer["candidates"][0] for answer in answers(result)]
    assert [(one["name"], one["extension"]) for one in best] == [(multi["name"], multi["extension"])] * 3
    assert set(best[0]) == {"name", "department", "extension", "confidence"}


def test_the_database_and_thresholds_from_settings(chahao, listed, multi, monkeypatch):
    assert chahao("import", listed).returncode == 0
    assert chahao("spot", multi["audio"]).stdout.splitlines()[0].endswith(": accept")
    monkeypatch.setenv("CHAHAO_RECOGNITION__ACCEPT", "1")
    decision, best, *_ = chahao("spot", multi["audio"]).stdout.splitlines()
    assert decision.endswith(": confirm")
    assert multi["name"] in best


def test_without_whisper_one_line_says_how_to_get_it(monkeypatch, capsys, tmp_path):
    def not_installed(name):
        raise importlib.metadata.PackageNotFoundError(name)

    assert (choose_model(RecognitionSettings()), capsys.readouterr().err) == ("whisper", "")
    monkeypatch.setenv("CHAHAO_CACHE", str(tmp_path))
    monkeypatch.setattr(whisper_weights.importlib.metadata, "distribution", not_installed)
    assert choose_model(RecognitionSettings()) == "compact"
    (line,) = capsys.readouterr().err.splitlines()
    assert "compact" in line
    assert "chahao model fetch" in line


def test_evaluate_agrees_with_the_recordings_own_scorer(chahao, speech, some_cases):
    spotted = chahao(
        "spot", "--json", "--model", "compact", "--directory", "directory.csv", *(c["audio"] for c in some_cases)
    )
    scorer = [sys.executable, speech / "score.py", "cases.tsv"]
    expected = subprocess.run(scorer, input=spotted.stdout, capture_output=True, text=True, check=True)
    assert chahao("evaluate", ".", "--model", "compact", "--no-near").stdout == expected.stdout


@pytest.mark.parametrize(("line", "most_wrong"), [("as-recorded", 5), ("babble", 15)])
def test_most_recorded_names_are_found(chahao, some_cases, line, most_wrong):
    table = json.loads(chahao("evaluate", ".", "--json", "--line", line).stdout)
    assert table["named"]["top1_error"] <= most_wrong
    assert table["named"]["right_accept"] >= 30
    assert table["none"]["rejected"] >= 50 and table["none"]["wrong_accept"] == 0
    assert table["near"]["cases"] > table["named"]["cases"] / 2
    assert table["near"]["wrong_accept"] <= 10


def test_evaluate_on_a_folder_with_no_cases(chahao):
    result = chahao("evaluate", ".")
    assert (result.returncode, "cases.tsv" in result.stderr) == (1, True)


def test_explain_an_answer_and_a_miss(chahao, listed, multi, tmp_path):
    result = chahao("explain", multi["audio"], "--directory", listed, "--expect", "熊生宪")
    assert result.returncode == 0, result.stderr
    assert f"accept: {multi['name']}" in result.stdout
    assert any(line.startswith("熊生宪") and "behind, mostly because" in line for line in result.stdout.splitlines())
    assert matplotlib.image.imread(tmp_path / f"{multi['audio'].name}.png").std() > 0.1


def test_explain_silence_and_an_unknown_expectation(chahao, tmp_path):
    soundfile.write("silent.wav", np.zeros(800), 8000)
    result = chahao("explain", "silent.wav", "--directory", SAMPLE_DIRECTORY, "--picture", "why.svg")
    assert "reject: the recording is silent" in result.stdout
    assert (tmp_path / "why.svg").exists()
    result = chahao("explain", "silent.wav", "--directory", SAMPLE_DIRECTORY, "--expect", "無此人")
    assert (result.returncode, "無此人" in result.stderr) == (1, True)
