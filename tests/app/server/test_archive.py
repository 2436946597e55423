"""The archive alone, with databases that hang, go or are replaced."""

import os
import pickle
import signal
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path

import psutil
import pytest

from app.directories import open_call_log, open_database
from app.server import archive as archive_module
from app.server import periodic
from app.server.archive import Archive
from app.settings import Settings
from data.calls import CallRecord
from tests.app.server.running import load
from tests.telephony.phone import wait_for


def record(name):
    return CallRecord(name, datetime.now(UTC), 1, "hung_up")


def stored(url):
    settings = Settings(database=url)
    with open_database(settings) as database:
        return [each.id for each in open_call_log(settings, database).read()]


def listed(archive):
    return sorted(entry.extensions[0] for entry in pickle.loads(archive.snapshot.read_bytes()).entries)


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.setattr(periodic, "_EVERY", 0.05)
    with ExitStack() as running:

        def archive(url):
            made = Archive(Settings(database=url, server={"state_folder": tmp_path / "state"}), lambda *_, **__: None)
            running.enter_context(closing(made)).start()
            return made

        yield archive


def test_a_locked_table_is_an_outage_in_which_records_wait_on_disk(start, postgresql, office):
    import psycopg

    url = postgresql.new_database()
    load(url, office)
    archive = start(url)
    with psycopg.connect(url) as other:
        other.execute("LOCK TABLE calls IN ACCESS EXCLUSIVE MODE")
        archive.add(record("a"))
        wait_for(lambda: not archive.up)
        assert len(list(archive.snapshot.parent.glob("calls-*.json"))) == archive.waiting == 1
    wait_for(lambda: archive.up and not archive.waiting)
    assert stored(url) == ["a"]


def test_a_frozen_database_is_noticed_and_does_not_hold_up_a_stop(start, postgresql, office, monkeypatch):
    import psycopg

    url = postgresql.new_database()
    load(url, office)
    archive = start(url)
    monkeypatch.setattr(archive_module, "_HUNG", 0.5)
    monkeypatch.setattr(periodic, "_LAST_ROUND", 0.5)
    with psycopg.connect(url) as other:
        others = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        backends = [psutil.Process(pid) for (pid,) in other.execute(others)]
    try:
        for backend in backends:
            backend.send_signal(signal.SIGSTOP)
        wait_for(lambda: archive.watch() or not archive.up)
        archive.add(record("a"))
        archive.close()
        assert archive.waiting == 1
    finally:
        for backend in backends:
            backend.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("how", ["moved", "copied"])
def test_a_file_put_in_the_databases_place_is_used_even_at_the_same_revision(start, database, office, tmp_path, how):
    archive, new = start(database), tmp_path / "new.db"
    office.write_text(office.read_text().replace("62301", "77001"))
    load(f"sqlite:///{new}", office)
    if how == "moved":
        new.replace(tmp_path / "chahao.db")
    else:
        (tmp_path / "chahao.db").write_bytes(new.read_bytes())
    wait_for(lambda: listed(archive) == ["62501", "77001"])
    archive.add(record("a"))
    wait_for(lambda: stored(database) == ["a"])


def test_a_deleted_file_is_an_outage_and_not_an_empty_directory(start, database, office, tmp_path):
    archive = start(database)
    (tmp_path / "chahao.db").unlink()
    archive.add(record("a"))
    wait_for(lambda: not archive.up)
    assert (len(listed(archive)), archive.waiting, (tmp_path / "chahao.db").exists()) == (2, 1, False)
    load(database, office)
    wait_for(lambda: stored(database) == ["a"])


def test_the_calls_of_another_server_are_taken_over_only_once_it_has_gone(start, database):
    doomed = start(database)
    doomed.spool.begin(record("in progress"))
    doomed._rounds.close()
    survivor = start(database)
    survivor.add(record("own"))
    wait_for(lambda: stored(database) == ["own"])
    doomed.spool._ownership.release()
    wait_for(lambda: len(stored(database)) == 2)


def test_with_a_full_disk_records_wait_in_memory(start, database, monkeypatch):
    archive = start(database)

    def full(*_):
        raise OSError(28, os.strerror(28))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", full)
        archive.add(record("a"))
    wait_for(lambda: stored(database) == ["a"])
