"""What a phone list would change in the directory."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from operator import attrgetter
from pathlib import Path

from data.cards import Card, DepartmentCard, PhoneList, as_text
from data.contents import Change, Contents, StoredDepartment, StoredEntry
from data.corrections import AnyCard, conflicts, merge
from data.database import Database
from data.history import commit
from data.lists.reading import read_list
from data.store import read_contents

_Key = Callable[[Card], Hashable]
_IN_PLACE: tuple[_Key, ...] = (attrgetter("name", "department", "extensions"), attrgetter("name", "department"))
_MOVED: tuple[_Key, ...] = (attrgetter("name", "extensions"), attrgetter("name"))
_FEW_ENTRIES = 10


def import_file(database: Database, path: Path) -> Change:
    """Without questions."""
    change = plan_import(read_contents(database), read_list(path), f"import {path.name}")
    commit(database, change)
    return change


def plan_import(
    contents: Contents, found: PhoneList, description: str, *, keep: bool = False, overwrite: bool = False
) -> Change:
    """Entries of earlier imports that the list lacks are removed, unless `keep`.

    With `overwrite`, what the list says wins over corrections made by hand.
    """
    change = Change(contents, description, notices=list(found.notices))
    fields = {"extensions" if column == "extension" else column for column in found.columns}
    matches = _match(contents.entries, found.cards, follow_moves=not keep)
    for place, card in enumerate(found.cards):
        entry = matches.get(place)
        if entry is None:
            change.added.append(StoredEntry(change.new_id(), card))
        elif entry.removed_by_hand and not overwrite:
            change.notices.append(f"{card} was removed by hand and stays out; --overwrite brings it back")
        elif entry.card != card or entry.removed_by_hand:
            _update(change, entry, card, fields, overwrite)
    if not keep:
        matched = {entry.id for entry in matches.values()}
        change.removed += [e for e in contents.current_entries() if e.id not in matched and not e.added_by_hand]
    department_fields = {column.removeprefix("department_") for column in fields if column.startswith("department_")}
    for department in found.departments:
        _update_department(change, department, department_fields, overwrite)
    return change


def replaces_most(change: Change) -> bool:
    """True of the wrong file, of one department's sheet, and of a column that was sorted apart from the names."""
    total = len(change.contents.current_entries())
    renumbered = sum(before.card.extensions != after.card.extensions for before, after in change.changed)
    return (len(change.removed) + (renumbered if total >= _FEW_ENTRIES else 0)) * 2 > total


def _match(entries: Sequence[StoredEntry], cards: Sequence[Card], follow_moves: bool) -> dict[int, StoredEntry]:
    """The entry that each card is a new version of, by the card's place. The closest likeness is tried first."""
    matches: dict[int, StoredEntry] = {}
    free = {entry.id: entry for entry in sorted(entries, key=attrgetter("removed_by_hand"))}
    for key in _IN_PLACE + (_MOVED if follow_moves else ()):
        waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for entry in free.values():
            # Someone added by hand may well be a namesake of someone in the file.
            if key in _IN_PLACE or not entry.added_by_hand:
                for version in set(map(key, _versions(entry))):
                    waiting[version].append(entry.id)
        for place, card in enumerate(cards) if waiting else ():
            numbers = waiting.get(key(card)) if place not in matches else None
            while numbers and numbers[0] not in free:
                numbers.popleft()
            if numbers:
                matches[place] = free.pop(numbers.popleft())
    return matches


def _versions(entry: StoredEntry) -> Iterator[Card]:
    """The office's file still has 王?, while our own export has the 王堃 that it was corrected to."""
    yield entry.card
    if entry.corrected_from:
        yield entry.card._replace(**entry.corrected_from)


def _update(change: Change, entry: StoredEntry, incoming: Card, fields: set[str], overwrite: bool) -> None:
    card, corrected_from = merge(entry.card, entry.corrected_from, incoming, fields, overwrite)
    change.notices += _kept(str(card), card, conflicts(card, corrected_from, incoming, fields), incoming)
    if lost := [
        old for old in entry.card.extensions if old not in card.extensions and old.lstrip("0") in card.extensions
    ]:
        change.notices.append(f"{card} was {lost[0]} and has lost its leading zero; format the column as text")
    if card != entry.card or entry.removed_by_hand:
        change.changed.append((entry, StoredEntry(entry.id, card, corrected_from, entry.added_by_hand)))


def _update_department(change: Change, incoming: DepartmentCard, fields: set[str], overwrite: bool) -> None:
    stored = change.contents.departments.get(incoming.name) or StoredDepartment(DepartmentCard(incoming.name))
    card, corrected_from = merge(stored.card, stored.corrected_from, incoming, fields, overwrite)
    change.notices += _kept(card.name, card, conflicts(card, corrected_from, incoming, fields), incoming)
    if card != stored.card:
        change.departments.append(StoredDepartment(card, corrected_from))


def _kept(label: str, card: AnyCard, fields: Iterator[str], incoming: AnyCard) -> list[str]:
    return [
        f"{label}: the file now has {field} {as_text(getattr(incoming, field))!r}, but "
        f"{as_text(getattr(card, field))!r} was set by hand and stays; --overwrite takes the file's"
        for field in fields
    ]
