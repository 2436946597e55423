import io
import os
import pty
import subprocess
import sys

import pytest

from data.sample import SAMPLE_DIRECTORY


@pytest.fixture
def other_list(tmp_path):
    (tmp_path / "other.csv").write_text(
        "name,department,extension\n王小明,資訊工程學系,7\n李華,圖書館,8\n", encoding="utf-8"
    )
    return "other.csv"


def test_first_import_says_what_it_did_and_what_to_do_next(imported):
    assert imported.status == 0
    assert "4 added, 0 changed, 0 removed" in imported.out
    assert "資工系 for 資訊工程學系" in imported.out
    assert "warning: row 5: John is understood only letter by letter" in imported.err


def test_dry_run_shows_each_change_and_makes_none(run, imported, other_list):
    before = run("list").out
    lines = run("import", other_list, "--dry-run").out.splitlines()
    assert lines[:3] == [
        "+ 李華 (圖書館, 8)",
        "~ 王小明 (資訊工程學系, 62501): extensions 62501 → 7",
        "- 陳怡君 (資訊工程學系, 62502)",
    ]
    assert run("import", other_list, "--dry-run", "--json").json["changed"][0]["after"]["extension"] == "7"
    assert run("list").out == before


def test_dry_run_makes_no_database(run, other_list, tmp_path):
    assert run("import", other_list, "--dry-run").status == 0
    assert not (tmp_path / "chahao.db").exists()


def test_replacing_most_needs_yes_where_nobody_can_be_asked(run, imported, other_list):
    refused = run("import", other_list)
    assert refused.status == 1
    assert "would remove 3 and change 1 of the 4 entries" in refused.err
    assert len(run("list", "--json").json) == 4
    run("import", other_list, "--yes")
    assert len(run("list", "--json").json) == 2
    assert "import other.csv" in run("history").out.splitlines()[1]
    assert "Took back: import other.csv" in run("undo").out
    assert len(run("list", "--json").json) == 4


@pytest.mark.parametrize(("answer", "left"), [("n\n", 4), ("y\n", 2)])
def test_replacing_most_asks_at_a_terminal(run, imported, other_list, monkeypatch, answer, left):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdin", Terminal(answer))
    assert "Go ahead?" in run("import", other_list).err
    assert len(run("list", "--json").json) == left


def test_one_bad_row_stops_the_whole_import(run, imported, tmp_path):
    (tmp_path / "bad.csv").write_text("name,extension\n李華,8\n張三,ask\n", encoding="utf-8")
    result = run("import", "bad.csv", "--keep")
    assert (result.status, result.out) == (1, "")
    assert result.err.startswith("chahao: bad.csv: row 3: 'ask' is not an extension")
    assert run("find", "李華", "--json").json == []


@pytest.mark.parametrize("mapping", [["name=同仁", "extension=2"], ["同仁=name", "B=extension"]])
def test_columns_are_mapped_either_way_round(run, tmp_path, mapping):
    (tmp_path / "odd.csv").write_text("同仁,號\n李華,8\n", encoding="utf-8")
    added = run("import", "odd.csv", "--json", *(f"--column={item}" for item in mapping)).json["added"]
    assert [(entry["name"], entry["extension"]) for entry in added] == [("李華", "8")]


@pytest.mark.parametrize("name", ["copy.csv", "copy.xlsx"])
def test_export_into_another_database_is_the_same_directory(run, monkeypatch, name):
    run("import", SAMPLE_DIRECTORY)
    run("export", name)
    original = run("list", "--json").json, run("department", "list", "--json").json
    assert "already matches" in run("import", name).out
    monkeypatch.setenv("CHAHAO_DATABASE", "sqlite:///second.db")
    run("import", name)
    assert (run("list", "--json").json, run("department", "list", "--json").json) == original


def test_export_warns_of_what_excel_would_do_to_a_leading_zero(run, imported):
    assert "0123" in run("export", "copy.csv").err
    assert run("export", "copy.xlsx").err == ""


def test_progress_is_shown_on_a_terminal():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "app", "import", SAMPLE_DIRECTORY]
    with subprocess.Popen(command, stderr=terminal, stdout=subprocess.DEVNULL, env=os.environ | {"TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:
            pass  # Linux's way of saying that the other end has closed.
    os.close(screen)
    assert b"Reading" in shown
    assert b"100%" in shown
