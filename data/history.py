"""Writing changes to the directory, each whole or not at all, and taking them back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Table, delete, insert, select, update

from data.cards import DepartmentCard, Track, untracked
from data.contents import Change, StoredDepartment, StoredEntry
from data.database import Database, in_utc
from data.errors import DataError
from data.lists.cells import visible
from data.schema import changes, departed, departments, entries, state

CHANGES_KEPT = 20
_BATCH = 5000
_KEPT_OF_DEPARTED = ("name", "department", "extensions", "listing")
Row = dict[str, Any]


@dataclass(frozen=True, slots=True)
class PastChange:
    made_at: datetime
    description: str


def commit(database: Database, change: Change, track: Track = untracked) -> None:
    """An empty change leaves no trace, not even a new revision."""
    if not change:
        return
    known = change.contents.departments
    old = [*(before for before, _ in change.changed), *change.removed]
    new = [*(after for _, after in change.changed), *change.added]
    parents = {parent for department in change.departments for parent in department.card.parents}
    named = ({entry.card.department for entry in new} | parents) - {""} - known.keys()
    written = {name: StoredDepartment(DepartmentCard(name)) for name in named}
    written |= {department.card.name: department for department in change.departments}
    leaving = [_departed_row(entry) for entry in change.removed if entry.card.listing != "public"]
    undo = {
        "entries": {"keys": [entry.id for entry in new], "rows": list(map(_entry_row, old))},
        "departments": {"keys": list(written), "rows": [_department_row(known[n]) for n in written if n in known]},
        "departed": {"keys": [row["id"] for row in leaving], "rows": list(map(_departed_row, change.returned))},
    }
    new_rows = list(map(_entry_row, new))

    with database.writing() as connection:
        revision = _claim(connection, change)
        _put_departments(connection, list(map(_department_row, written.values())), existing=set(known))
        _delete(connection, entries, [entry.id for entry in old])
        _insert_entries(connection, new_rows, track)
        _replace_departed(connection, [entry.id for entry in change.returned], leaving)
        made = {
            "revision": revision,
            "made_at": datetime.now(UTC),
            "description": visible(change.description),
            "undo": undo,
        }
        connection.execute(insert(changes), made)
        newest = select(changes.c.revision).order_by(changes.c.revision.desc()).limit(CHANGES_KEPT)
        connection.execute(delete(changes).where(changes.c.revision.not_in(newest)))


def undo(database: Database) -> PastChange:
    """Takes back the last change that still stands, and says which that was."""
    with database.writing() as connection:
        connection.execute(update(state).values(revision=state.c.revision + 1))
        last = connection.execute(select(changes).order_by(changes.c.revision.desc()).limit(1)).first()
        if last is None:
            raise DataError("there is nothing to undo")
        old_departments = {row["name"] for row in last.undo["departments"]["rows"]}
        _delete(connection, entries, last.undo["entries"]["keys"])
        _insert_entries(connection, last.undo["entries"]["rows"], untracked)
        _put_departments(connection, last.undo["departments"]["rows"], existing=old_departments)
        _delete(connection, departments, [n for n in last.undo["departments"]["keys"] if n not in old_departments])
        _replace_departed(connection, last.undo["departed"]["keys"], last.undo["departed"]["rows"])
        connection.execute(delete(changes).where(changes.c.revision == last.revision))
    return PastChange(in_utc(last.made_at), last.description)


def past_changes(database: Database) -> list[PastChange]:
    """Those that can be undone, the last first."""
    with database.reading() as connection:
        rows = connection.execute(select(changes.c.made_at, changes.c.description).order_by(changes.c.revision.desc()))
        return [PastChange(in_utc(made_at), description) for made_at, description in rows]


def _claim(connection: Connection, change: Change) -> int:
    """Takes the next revision. No lock is held while a change is planned or its author is asked about it."""
    seen = change.contents
    claim = update(state).where(state.c.revision == seen.revision)
    values = {"revision": seen.revision + 1, "next_entry_id": seen.next_entry_id + len(change.added)}
    if not connection.execute(claim.values(values)).rowcount:
        raise DataError("someone else has just changed the directory, so this change was not made; run it again")
    return seen.revision + 1


def _entry_row(entry: StoredEntry) -> Row:
    return entry.card._asdict() | {
        "id": entry.id,
        "department": entry.card.department or None,
        "corrected_from": dict(entry.corrected_from),
        "added_by_hand": entry.added_by_hand,
        "removed_by_hand": entry.removed_by_hand,
    }


def _department_row(department: StoredDepartment) -> Row:
    return department.card._asdict() | {"corrected_from": dict(department.corrected_from)}


def _departed_row(entry: StoredEntry) -> Row:
    corrected_from = {field: was for field, was in entry.corrected_from.items() if field in _KEPT_OF_DEPARTED}
    kept = {field: getattr(entry.card, field) for field in _KEPT_OF_DEPARTED}
    return kept | {"id": entry.id, "corrected_from": corrected_from}


def _replace_departed(connection: Connection, keys: Sequence[int], rows: Sequence[Row]) -> None:
    _delete(connection, departed, keys)
    if rows:
        connection.execute(insert(departed), rows)


def _put_departments(connection: Connection, rows: Sequence[Row], existing: set[str]) -> None:
    if new := [row for row in rows if row["name"] not in existing]:
        connection.execute(insert(departments), new)
    for row in rows:
        if row["name"] in existing:
            connection.execute(update(departments).where(departments.c.name == row["name"]).values(row))


def _insert_entries(connection: Connection, rows: Sequence[Row], track: Track) -> None:
    for start in track(range(0, len(rows), _BATCH), "Saving"):
        connection.execute(insert(entries), rows[start : start + _BATCH])


def _delete(connection: Connection, table: Table, keys: Sequence[object]) -> None:
    [key] = table.primary_key
    for start in range(0, len(keys), _BATCH):
        connection.execute(delete(table).where(key.in_(keys[start : start + _BATCH])))
