"""The server's syncs, on a thread of their own. Each falls to one of a site's servers, and all know how it went."""

import json
import pickle
import socket
import subprocess
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from app.directories import open_database
from app.server.children import module_command, tied_to_us
from app.server.log import Log
from app.server.periodic import Periodic
from app.settings import Settings
from app.syncing.process import Outcome
from data.calls import Seconds
from data.database import Database
from data.errors import DataError
from data.sync.turns import LONGEST_SYNC, SyncState, end_turn, give_up_turn, read_state, take_turn

_TICK: Seconds = 0.2


class SyncSchedule:
    def __init__(self, settings: Settings, log: Log) -> None:
        self._settings, self._log = settings, log
        self._every = timedelta(minutes=settings.sync.every_minutes)
        self._state = SyncState()
        self._database: Database | None = None
        self._unrecorded: tuple[int, str] | None = None
        """A turn that has ended, and its problem, until the database has taken them."""
        self._rounds = Periodic(self._round)
        self._closing = self._rounds.closing

    @property
    def failing(self) -> bool:
        return bool(self._state.problem)

    def health(self) -> dict[str, object]:
        """Nothing in it names a person, since anyone may ask for it."""
        state = self._state
        status = "failed" if state.problem else "ok" if state.succeeded_at else "pending"
        return {
            "sync": status if self._settings.sync.source else "not used",
            "sync_problem": state.problem or None,
            "synced_at": state.succeeded_at and state.succeeded_at.isoformat(timespec="seconds"),
        }

    def start(self) -> None:
        if self._settings.sync.source:
            self._rounds.start()

    def close(self) -> None:
        self._rounds.close()
        if self._database is not None and not self._rounds.busy_for:
            self._database.close()

    def _round(self) -> None:
        with suppress(DataError):  # The database is down, which the archive reports.
            if not self._closing.is_set():
                self._attend()

    def _attend(self) -> None:
        database = self._database = self._database or open_database(self._settings, create=False, impatient=True)
        self._catch_up(database)
        due = self._every and self._state.is_due(self._every, datetime.now(UTC))
        if not due or (turn := take_turn(database, self._state, socket.gethostname())) is None:
            return
        if (outcome := self._sync()) is None:
            give_up_turn(database, turn)
            return
        self._report(outcome)
        self._unrecorded = turn, outcome.get("trouble", "")
        self._catch_up(database)

    def _catch_up(self, database: Database) -> None:
        if self._unrecorded:
            end_turn(database, *self._unrecorded)
            self._unrecorded = None
        self._state = read_state(database)

    def _sync(self) -> Outcome | None:
        """None if the server is stopping. A sync that is killed leaves the directory as it was."""
        command, pipe = tied_to_us(module_command("app.syncing.process")), subprocess.PIPE
        deadline = time.monotonic() + LONGEST_SYNC.total_seconds()
        try:
            # In its own session, since Ctrl-C is for the server, which then ends it.
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True)
        except OSError as error:
            return Outcome(trouble="failed", why=f"its process did not start: {error}")
        with process:
            setup: bytes | None = pickle.dumps(self._settings)
            while not self._closing.is_set() and time.monotonic() < deadline:
                try:
                    out, err = process.communicate(setup, _TICK)
                except subprocess.TimeoutExpired:
                    setup = None
                else:
                    return _outcome(process.returncode, out, err)
            process.kill()
        return None if self._closing.is_set() else Outcome(trouble="unavailable", why=f"it took over {LONGEST_SYNC}")

    def _report(self, outcome: Outcome) -> None:
        if "trouble" in outcome:
            self._log("sync_failed", "error", problem=outcome["trouble"], why=outcome["why"])
            return
        self._log("synced", added=outcome["added"], changed=outcome["changed"], removed=outcome["removed"])
        for warning in outcome["warnings"]:
            self._log("sync_warning", "warning", text=warning)


def _outcome(status: int, out: bytes, err: bytes) -> Outcome:
    if status:
        last_words = "".join(err.decode(errors="replace").strip().splitlines()[-1:])
        return Outcome(trouble="failed", why=f"its process ended with status {status}: {last_words}")
    outcome: Outcome = json.loads(out)
    return outcome
