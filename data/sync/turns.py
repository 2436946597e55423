"""Whose turn it is to sync, and how the last one went. Servers that share a database agree on both through it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sqlalchemy import select, update

from data.database import Database, in_utc
from data.schema import sync_state

LONGEST_SYNC = timedelta(minutes=10)
"""One that has not ended by then is stopped, or its server has died, and another may start."""
_RETRY_WITHIN = timedelta(minutes=5)


@dataclass(frozen=True, slots=True)
class SyncState:
    turn: int = 0
    node: str = ""
    started_at: datetime | None = None
    finished_at: datetime | None = None
    """None while one is under way."""
    succeeded_at: datetime | None = None
    problem: str = ""
    """A `Trouble`, if the last one to end changed nothing for that reason."""

    def is_due(self, every: timedelta, now: datetime) -> bool:
        if self.started_at is None:
            return True
        if self.finished_at is None:
            return abs(now - self.started_at) >= LONGEST_SYNC
        # By the distance either way, so that a clock that was once far ahead does not stop it for good.
        return abs(now - self.finished_at) >= (min(every, _RETRY_WITHIN) if self.problem else every)


def read_state(database: Database) -> SyncState:
    with database.reading() as connection:
        _, turn, node, *times, problem = connection.execute(select(sync_state)).one()
    started_at, finished_at, succeeded_at = (moment and in_utc(moment) for moment in times)
    return SyncState(turn, node, started_at, finished_at, succeeded_at, problem)


def take_turn(database: Database, seen: SyncState, node: str) -> int | None:
    """The turn's number, for only one of those who saw the same state."""
    values = {"turn": seen.turn + 1, "node": node, "started_at": datetime.now(UTC), "finished_at": None}
    with database.writing() as connection:
        taken = connection.execute(update(sync_state).where(sync_state.c.turn == seen.turn).values(values)).rowcount
    return seen.turn + 1 if taken else None


def end_turn(database: Database, turn: int, problem: str = "") -> None:
    now = datetime.now(UTC)
    _update(database, turn, {"finished_at": now, "problem": problem} | ({} if problem else {"succeeded_at": now}))


def record_outcome(database: Database, node: str, problem: str = "") -> None:
    """Of a sync that was run by hand, and so waited for no turn."""
    if turn := take_turn(database, read_state(database), node):
        end_turn(database, turn, problem)


def give_up_turn(database: Database, turn: int) -> None:
    """It was interrupted, which says nothing of the source. Another server may start at once."""
    _update(database, turn, {"started_at": None})


def _update(database: Database, turn: int, values: Mapping[str, object]) -> None:
    with database.writing() as connection:
        connection.execute(update(sync_state).where(sync_state.c.turn == turn).values(dict(values)))
