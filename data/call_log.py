"""The call log, and the callers' recordings where they are kept."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, delete, func, insert, select, true
from sqlalchemy.dialects import postgresql, sqlite

from data.calls import Callee, CallRecord, RefusalReason, Refusals, Turn
from data.database import Database, in_utc
from data.schema import calls, recordings, refusals, turns

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_LONGEST_TEXT = 2000


@dataclass(frozen=True, slots=True)
class Purged:
    calls: int
    recordings: int


@dataclass(frozen=True, slots=True)
class CallLog:
    database: Database
    record: bool = False
    """Whether the audio of a turn is stored with it."""
    recording_days: float = 30
    log_days: float = 365

    def write(self, records: Iterable[CallRecord]) -> None:
        """All or none. A call that is already there is passed over, so after any error it is safe to try again."""
        by_id = {_storable(record.id): record for record in records}
        if not by_id:
            return
        with self.database.writing() as connection:
            statement = _insert_new(connection, calls).returning(calls.c.id)
            new = connection.scalars(statement, [_call_row(record) for record in by_id.values()]).all()
            numbered = [({"call_id": i, "number": n}, turn) for i in new for n, turn in enumerate(by_id[i].turns)]
            if numbered:
                connection.execute(insert(turns), [key | _turn_row(turn) for key, turn in numbered])
            if self.record and (audio := [key | {"samples": turn.audio} for key, turn in numbered if turn.audio]):
                connection.execute(insert(recordings), audio)

    def read(
        self, since: datetime | None = None, *, limit: int | None = None, outcome: str | None = None
    ) -> list[CallRecord]:
        """The latest first, without audio."""
        chosen = select(calls).where(_since(since), calls.c.outcome == outcome if outcome else true())
        return self._read(chosen.order_by(calls.c.started_at.desc(), calls.c.id).limit(limit))

    def find(self, call_id: str) -> CallRecord | None:
        return next(iter(self._read(select(calls).where(calls.c.id == _storable(call_id)))), None)

    def _read(self, chosen: Select[Any]) -> list[CallRecord]:
        their_turns = select(turns).where(turns.c.call_id.in_(chosen.with_only_columns(calls.c.id)))
        with self.database.reading() as connection:
            by_call = defaultdict(list)
            for row in connection.execute(their_turns.order_by(turns.c.number)):
                by_call[row.call_id].append(_turn(row))
            return [_call(row, tuple(by_call[row.id])) for row in connection.execute(chosen)]

    def write_refusals(self, counts: Iterable[Refusals]) -> None:
        """As safe to try again as `write`."""
        if rows := [asdict(each) | {"at": in_utc(each.at)} for each in counts]:
            with self.database.writing() as connection:
                connection.execute(_insert_new(connection, refusals), rows)

    def count_refusals(self, since: datetime) -> Counter[RefusalReason]:
        totals = select(refusals.c.reason, func.sum(refusals.c["count"])).where(refusals.c.at >= in_utc(since))
        with self.database.reading() as connection:
            return Counter({reason: int(n) for reason, n in connection.execute(totals.group_by(refusals.c.reason))})

    def audio(self, call_id: str, number: int) -> bytes | None:
        """Of a call's turn, counted from 0."""
        found = select(recordings.c.samples).where(recordings.c.call_id == call_id, recordings.c.number == number)
        with self.database.reading() as connection:
            samples: bytes | None = connection.scalar(found)
        return samples

    def purge(self) -> Purged:
        """Deletes the recordings and calls that are older than they are kept for."""
        now = datetime.now(UTC)
        with self.database.writing() as connection:
            erased = _erase_recordings(connection, now - timedelta(days=min(self.recording_days, self.log_days)))
            forgotten = connection.execute(delete(calls).where(~_since(now - timedelta(days=self.log_days))))
            connection.execute(delete(refusals).where(refusals.c.at < now - timedelta(days=self.log_days)))
        if erased:
            self.database.drop_old_pages()
        return Purged(forgotten.rowcount, erased)

    def erase_recordings(self) -> int:
        """Every one, whatever its age."""
        with self.database.writing() as connection:
            erased = connection.execute(delete(recordings)).rowcount
        self.database.drop_old_pages()
        return erased


def _insert_new(connection: Connection, table: Table) -> sqlite.Insert | postgresql.Insert:
    if connection.dialect.name == "sqlite":
        return sqlite.insert(table).on_conflict_do_nothing()
    return postgresql.insert(table).on_conflict_do_nothing()


def _since(moment: datetime | None) -> ColumnElement[bool]:
    return calls.c.started_at >= in_utc(moment) if moment else true()


def _erase_recordings(connection: Connection, before: datetime) -> int:
    old = select(calls.c.id).where(~_since(before))
    return connection.execute(delete(recordings).where(recordings.c.call_id.in_(old))).rowcount


def _storable(value: Any) -> Any:
    """Callers choose some of this text, and one record that PostgreSQL refused would be retried for ever."""
    if isinstance(value, str):
        return _UNSTORABLE.sub("\ufffd", value[:_LONGEST_TEXT])
    if value is None or isinstance(value, int):
        return value
    return float(value) if math.isfinite(value) else 0.0


def _callee_row(callee: Callee | None) -> dict[str, Any]:
    return {field: callee and _storable(value) for field, value in asdict(callee or Callee("")).items()}


def _call_row(record: CallRecord) -> dict[str, Any]:
    plain = ("id", "duration", "outcome", "caller", "node", "detail")
    row = {field: _storable(getattr(record, field)) for field in plain} | _callee_row(record.callee)
    return row | {"started_at": in_utc(record.started_at), "confirmed": bool(record.confirmed)}


def _turn_row(turn: Turn) -> dict[str, Any]:
    plain = ("kind", "heard", "prompt", "decision", "at", "reply_delay")
    row = {field: _storable(getattr(turn, field)) for field in plain}
    return row | {"candidates": [_callee_row(candidate) for candidate in turn.candidates]}


def _call(row: Row[Any], its_turns: tuple[Turn, ...]) -> CallRecord:
    callee = None if row.name is None else Callee(row.name, row.department, row.extension, row.confidence)
    started_at = in_utc(row.started_at)
    return CallRecord(
        row.id,
        started_at,
        row.duration,
        row.outcome,
        callee,
        row.confirmed,
        its_turns,
        row.caller,
        row.node,
        row.detail,
    )


def _turn(row: Row[Any]) -> Turn:
    candidates = tuple(Callee(**candidate) for candidate in row.candidates)
    return Turn(row.kind, row.heard, row.prompt, row.decision, candidates, row.at, row.reply_delay)
