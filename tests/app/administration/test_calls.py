"""The call log, the report and the recordings."""

import os
import re
import shlex
import shutil
import subprocess
from datetime import UTC, datetime, timedelta
from itertools import count

import numpy as np
import pytest

from app.directories import open_call_log, open_database
from app.evaluation import default_list, read_cases
from app.settings import load_settings
from data.calls import Callee, CallRecord, Turn
from data.lists.reading import read_list
from spotter.audio import read_audio
from spotter.training.corpus import load_corpus

pytestmark = pytest.mark.usefixtures("imported")

WANG = Callee("王小明", "資訊工程學系", "62501", 0.6)
CHEN = Callee("陳怡君", "生活輔導組", "0123", 0.6)
MARKUP = "<img src=x onerror=\"document.title='run'\"><script>document.title='run'</script>"
SAMPLES = np.arange(-4000, 4000, dtype="<i2")
numbers = count()


def said(syllables, decision="confirm", callee=WANG):
    return Turn("speech", syllables, "", decision, (callee,), 2.0, 0.5, SAMPLES.tobytes())


def call(*turns, callee=WANG, days_ago=0, caller="", confirmed=True):
    number = next(numbers)
    start = datetime.now(UTC) - timedelta(days_ago, hours=1) + timedelta(milliseconds=number)
    return CallRecord(str(number), start, 9, "transferred" if callee else "operator", callee, confirmed, turns, caller)


def write(*records):
    settings = load_settings()
    with open_database(settings) as database:
        open_call_log(settings, database).write(records)


def test_log_shows_what_was_heard_the_candidates_and_the_timings(run):
    write(call(said("wang2 xiao3 ming2"), caller="\x1b[2J0900"), call(callee=None))
    assert "transferred  王小明 資訊工程學系 62501  wang2 xiao3 ming2" in run("log").out
    assert "\x1b" not in run("log").out
    assert re.search(r"0\.50 +confirm +王小明 資訊工程學系 62501 \(0\.60\)", run("log", "--turns").out)
    [record] = run("log", "--outcome", "transferred", "--json").json
    assert record["turns"][0]["candidates"][0]["extension"] == "62501"


def test_report_of_no_calls(run, tmp_path):
    write(call(days_ago=31))
    assert "on 0 calls" in run("report").out
    assert "There were no calls" in (tmp_path / "chahao-report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("callee", "number"), [(WANG, 1), (CHEN, 3)], ids=["by name", "namesake by id"])
def test_alias_is_one_command_from_the_report(run, tmp_path, callee, number):
    write(call(said("qing3 bang1 wo3 zhuan3 a1 ming2", "reject"), callee=callee))
    run("report", "--output", "page.html")
    [command] = re.findall("<code>(.*)</code>", (tmp_path / "page.html").read_text(encoding="utf-8"))
    assert run(*shlex.split(command.replace("&#34;", '"'))[1:]).status == 0
    assert [entry["id"] for entry in run("find", "a1 ming2", "--json").json] == [number]


def test_report_in_a_browser(run, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("needs Chromium")
    marked_up = Callee(MARKUP, MARKUP, "1")
    write(
        call(said("a1 ming2", "reject", marked_up), callee=None, caller="<img src=x>", days_ago=3),
        call(callee=marked_up),
        call(said("wang2 xiao3 ming2")),
    )
    run("report")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --dump-dom" + " --no-sandbox" * (os.geteuid() == 0)
    command = [
        browser,
        *flags.split(),
        f"--user-data-dir={tmp_path / 'profile'}",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    page = (tmp_path / "chahao-report.html").as_uri()
    document = subprocess.run([*command, page], capture_output=True, encoding="utf-8", timeout=120, check=True).stdout

    assert "<title>查號通話報表" in document
    assert "&lt;script&gt;" in document
    assert not re.search(r"<(script|img|link|iframe|a)\b|url\(|@import", document)
    assert re.findall(r' id="(\w+)"', document) == ["outcomes", "days", "hours", "unmatched", "unreached", "wanted"]
    assert 'class="transferred" style="width: 66.7%"' in document


def test_nothing_is_recorded_by_default(run):
    write(call(said("wang2 xiao3 ming2")))
    assert "no confirmed call has a recording" in run("recordings", "export", "speech").err


def test_purge(run, monkeypatch):
    monkeypatch.setenv("CHAHAO_CALLS__RECORD", "true")
    write(*(call(said("wang2"), days_ago=days) for days in (0, 1, 31, 400)))
    assert run("recordings", "purge").out == "Deleted 2 recordings, and 1 calls from the log.\n"
    assert run("recordings", "purge", "--all").out == "Deleted 2 recordings, and 0 calls from the log.\n"


def test_confirmed_calls_become_a_folder_to_evaluate_and_train_on(run, monkeypatch, tmp_path):
    monkeypatch.setenv("CHAHAO_CALLS__RECORD", "true")
    write(
        call(said("wang2 xiao3 ming2"), said("shi4", None), caller="0900000001"),
        call(said("cen2 yi2 jun1", callee=CHEN), callee=CHEN, caller="0900000002"),
        call(said("qing3 zhuan3 wang2 xiao3 ming2"), caller="0900000002"),
        call(said("wang2 zhu3 ren4"), caller="0900000003"),
        call(said("wang2 xiao3 ming2", "accept"), confirmed=False),
        call(said("wang2 xiao3 ming2"), days_ago=31),
    )
    assert run("recordings", "export", "speech").status == 0

    cases = read_cases(tmp_path / "speech" / "dev")
    assert [(case.condition, case.extension) for case in cases] == [("word", "62501"), ("embedded", "62501")]
    assert np.array_equal(read_audio(cases[0].audio) * 32768, SAMPLES)
    assert len(read_list(default_list(tmp_path / "speech" / "dev")).cards) == 4
    corpus = load_corpus(tmp_path / "speech" / "train")
    [utterance] = corpus.training + corpus.held_out
    assert utterance.syllables == ("chen2", "yi2", "jun1")
    assert not any(b"090000000" in path.read_bytes() for path in (tmp_path / "speech").rglob("*.tsv"))
    assert "not an empty folder" in run("recordings", "export", "speech").err
