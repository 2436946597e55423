"""Fixtures that every folder of tests uses."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SPEECH = Path(os.environ.get("SPEECH_FOLDER", ROOT.parent / "shared" / "speech")).resolve()


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail the run if any test is skipped")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """SIP tests spend their time waiting on real-time calls. Each folder's run one at a time, on ports of its own."""
    for item in items:
        folders = (name for name in ("telephony", "app/server") if item.path.is_relative_to(ROOT / "tests" / name))
        item.add_marker(pytest.mark.xdist_group(next(folders, "others").replace("/", "-")))


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    """Keep the developer's settings and database out of every test."""
    for name in [name for name in os.environ if name.startswith("CHAHAO_") and name != "CHAHAO_CACHE"]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def speech():
    """The folder of recorded speech, with `train/` and `dev/` in it."""
    if not (SPEECH / "dev" / "cases.tsv").exists():
        pytest.skip("needs recorded speech: set SPEECH_FOLDER (see docs/training.md)")
    return SPEECH


@pytest.fixture(scope="session")
def cases(speech):
    """The rows of `dev/cases.tsv`, with `audio` as a path."""
    with (speech / "dev" / "cases.tsv").open(encoding="utf-8") as stream:
        rows = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [row | {"audio": speech / "dev" / row["audio"]} for row in rows]


@pytest.fixture(scope="session")
def chahao():
    """Runs the command as a user would, and gives the finished process."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "app", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)

    return run
