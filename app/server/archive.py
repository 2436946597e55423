"""The server's dealings with the database, on a thread of their own, and what stands in for it while it is down."""

import pickle
import time
from datetime import datetime

from app.directories import open_call_log, open_database
from app.errors import AppError
from app.server.log import Log
from app.server.periodic import Periodic
from app.server.spool import Spool, write_whole
from app.settings import Settings
from app.settings.folders import state_folder
from data.calls import CallRecord, Seconds
from data.database import Database
from data.errors import DataError
from data.store import read_directory

_PURGE_EVERY: Seconds = 3600
_HUNG: Seconds = 12
_LONGEST_FIRST_READING: Seconds = 120


__all__ = ["Archive", "state_folder"]


class Archive:
    """Keeps a snapshot of the directory up to date, and writes call records, now or later."""

    def __init__(self, settings: Settings, log: Log) -> None:
        self._settings, self._log = settings, log
        folder = state_folder(settings)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise AppError(f"cannot write in {folder}: {error.strerror}; set server.state_folder") from None
        self.spool = Spool(folder, log)
        self.snapshot = folder / "directory.pickle"
        self.snapshots_written = 0
        self.up = True
        self._trouble: Exception = DataError("the database does not answer")
        self._database: Database | None = None
        self._version: tuple[int, datetime | None] | None = None
        self._next_purge: Seconds = 0
        self._rounds = Periodic(self._round)

    @property
    def waiting(self) -> int:
        return len(self.spool.calls)

    def start(self) -> None:
        self.spool.open()
        self._rounds.start(_HUNG if self.snapshot.exists() else _LONGEST_FIRST_READING)
        if not self.snapshot.exists():
            raise self._trouble

    def add(self, record: CallRecord) -> None:
        self.spool.end(record)

    def watch(self) -> None:
        """From another thread than the one that a frozen database would hold."""
        if self._rounds.busy_for > _HUNG:
            self._went_down(DataError(f"the database has not answered for {_HUNG:g} s"))

    def read_again(self) -> None:
        self._version = None

    def close(self) -> None:
        self.spool.close()
        self._rounds.close()
        if not self._rounds.busy_for:
            self._disconnect()

    def _round(self) -> None:
        try:
            self.spool.recover()
            self._write(self._refresh())
        except (DataError, OSError) as error:
            self._went_down(error)
            # What takes its place may need migrating.
            self._disconnect()
        else:
            if not self.up:
                self._log("database_up")
            self.up = True

    def _went_down(self, error: Exception) -> None:
        if self.up and self.snapshot.exists():
            self._log("database_down", "error", why=str(error))
        self.up, self._trouble = False, error

    def _disconnect(self) -> None:
        if self._database is not None:
            self._database.close()
            self._database = None

    def _refresh(self) -> Database:
        # An empty database in the place of one that has gone would leave every caller with nobody to ask for.
        create = not self.snapshot.exists()
        database = self._database = self._database or open_database(self._settings, create=create, impatient=True)
        if (version := database.version()) != self._version:
            directory = read_directory(database, self._settings.locale)
            write_whole(self.snapshot, pickle.dumps(directory), durably=True)
            self._version = version
            self.snapshots_written += 1
            if not directory.entries:
                self._log("directory_empty", "warning", cure="chahao import FILE")
        return database

    def _write(self, database: Database) -> None:
        call_log = open_call_log(self._settings, database)
        self.spool.calls.drain(call_log.write)
        self.spool.refusals.drain(call_log.write_refusals)
        if time.monotonic() >= self._next_purge:
            call_log.purge()
            self._next_purge = time.monotonic() + _PURGE_EVERY
