"""The server's dealings with the database, on a thread of their own, and what stands in for it while it is down."""

import hashlib
import os
import pickle
import threading
import time
import uuid
from collections import deque
from pathlib import Path

from platformdirs import user_state_path
from pydantic import ConfigDict, TypeAdapter, ValidationError

from app.directories import open_call_log, open_database
from app.server.log import Log
from app.settings import Settings
from data.calls import CallRecord, Seconds
from data.database import Database
from data.errors import DataError
from data.store import read_directory

_POLL_EVERY: Seconds = 1
_PURGE_EVERY: Seconds = 3600
_BATCH = TypeAdapter(list[CallRecord], config=ConfigDict(ser_json_bytes="base64", val_json_bytes="base64"))


def state_folder(settings: Settings) -> Path:
    """One for each database, so that no server starts from another's directory."""
    relative_to = Path.cwd() if settings.database.startswith("sqlite") else ""
    without_password = settings.database.rpartition("@")[2]
    name = hashlib.sha256(f"{without_password} {relative_to}".encode()).hexdigest()[:12]
    return (settings.server.state_folder or user_state_path("chahao")) / name


class Archive:
    """Keeps a snapshot of the directory up to date, and writes call records, now or later."""

    def __init__(self, settings: Settings, log: Log) -> None:
        self._settings, self._log = settings, log
        self._folder = state_folder(settings)
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.snapshot = self._folder / "directory.pickle"
        self.snapshots_written = 0
        self.up = True
        self._database: Database | None = None
        self._revision: int | None = None
        self._records: deque[CallRecord] = deque()
        self._next_purge: Seconds = 0
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    @property
    def waiting(self) -> int:
        return len(self._records) + sum(int(path.suffixes[0][1:]) for path in self._spooled())

    def start(self) -> None:
        try:
            self._refresh()
        except DataError as error:
            if not self.snapshot.exists():
                raise
            self._went_down(error)
        self._thread.start()

    def add(self, record: CallRecord) -> None:
        self._records.append(record)

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        if self._database is not None:
            self._database.close()

    def _run(self) -> None:
        closing = False
        while not closing:
            closing = self._closing.wait(_POLL_EVERY)
            try:
                self._write(self._refresh())
            except (DataError, OSError) as error:
                self._went_down(error)
                self._spool()
            else:
                if not self.up:
                    self._log("database_up")
                self.up = True

    def _went_down(self, error: Exception) -> None:
        if self.up:
            self._log("database_down", "error", why=str(error))
        self.up = False

    def _refresh(self) -> Database:
        database = self._database = self._database or open_database(self._settings)
        if database.revision() != self._revision:
            directory = read_directory(database, self._settings.locale)
            _write_whole(self.snapshot, pickle.dumps(directory))
            self._revision = directory.revision
            self.snapshots_written += 1
            if not directory.entries:
                self._log("directory_empty", "warning", cure="chahao import FILE")
        return database

    def _write(self, database: Database) -> None:
        call_log = open_call_log(self._settings, database)
        # Writing a record twice is harmless, so each is let go only once it is in.
        if batch := self._batch():
            call_log.write(batch)
            self._let_go(batch)
        for path in self._spooled():
            try:
                call_log.write(_BATCH.validate_json(path.read_bytes()))
            except ValidationError:
                self._log("records_unreadable", "error", file=path.replace(path.with_suffix(".unreadable")))
            except FileNotFoundError:
                pass  # Another server on this machine has just written them.
            path.unlink(missing_ok=True)
        if time.monotonic() >= self._next_purge:
            call_log.purge()
            self._next_purge = time.monotonic() + _PURGE_EVERY

    def _spool(self) -> None:
        if batch := self._batch():
            try:
                _write_whole(self._folder / f"calls-{uuid.uuid4().hex}.{len(batch)}.json", _BATCH.dump_json(batch))
            except OSError as error:
                self._log("records_in_memory", "error", count=len(batch), why=str(error))
            else:
                self._let_go(batch)

    def _spooled(self) -> list[Path]:
        return list(self._folder.glob("calls-*.*.json"))

    def _batch(self) -> list[CallRecord]:
        return list(self._records.copy())

    def _let_go(self, batch: list[CallRecord]) -> None:
        for _ in batch:
            self._records.popleft()


def _write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{os.getpid()}.partial")
    with partial.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    partial.replace(path)
