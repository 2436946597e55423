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
from data.notices import Exposure, Grave, gravest_first
from data.privacy.guarding import STRICTNESS, guard_privacy, set_by_hand
from data.privacy.persons import person_key, versions
from data.store import read_contents

_Key = Callable[[Card], Hashable]
_IN_PLACE: tuple[_Key, ...] = (
    attrgetter("name", "department", "extensions"),
    attrgetter("name", "department"),
    lambda card: (person_key(card.name), card.department, card.extensions),
)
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

    With `overwrite`, what the list says wins over corrections made by hand. Nobody becomes less private unless the
    list's listing column says so.
    """
    change = Change(contents, description, notices=list(found.notices))
    fields = {"extensions" if column == "extension" else column for column in found.columns}
    matches = _match(contents.entries, found.cards, follow_moves=not keep)
    stated = set()
    for place, card in enumerate(found.cards):
        entry = matches.get(place)
        if is_stated := "listing" in fields and card not in found.unstated:
            stated.add(entry.id if entry else change.new_id())
        if entry is None:
            change.added.append(StoredEntry(change.new_id(), card))
        elif entry.removed_by_hand and not overwrite:
            change.notices.append(f"{card} was removed by hand and stays out; --overwrite brings it back")
        elif entry.card != card or entry.removed_by_hand:
            _update(change, entry, _listed(change, entry, card, is_stated, fields), fields, overwrite)
    matched = {entry.id for entry in matches.values()}
    if not keep:
        change.removed += [e for e in contents.current_entries() if e.id not in matched and not e.added_by_hand]
    department_fields = {column.removeprefix("department_") for column in fields if column.startswith("department_")}
    for department in found.departments:
        _update_department(change, department, department_fields, overwrite)
    guard_privacy(change, stated.__contains__, overwrite, matched)
    change.notices += _exposures(change)
    change.notices[:] = gravest_first(change.notices)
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
        if len(matches) == len(cards):
            break
        waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for entry in free.values():
            # Someone added by hand may well be a namesake of someone in the file.
            if key in _IN_PLACE or not entry.added_by_hand:
                for version in set(map(key, versions(entry))):
                    waiting[version].append(entry.id)
        # A second department of someone who is already matched is not a namesake who has moved.
        known = {(cards[p].name, cards[p].extensions) for p in matches} if waiting and key is _MOVED[-1] else set()
        for place, card in enumerate(cards) if waiting else ():
            is_open = place not in matches and not (card.extensions and (card.name, card.extensions) in known)
            numbers = waiting.get(key(card)) if is_open else None
            while numbers and numbers[0] not in free:
                numbers.popleft()
            if numbers:
                matches[place] = free.pop(numbers.popleft())
    return matches


def _listed(change: Change, entry: StoredEntry, incoming: Card, is_stated: bool, fields: set[str]) -> Card:
    """An empty cell, or an account that is not disabled, does not say that someone is public."""
    if is_stated or STRICTNESS[incoming.listing] >= STRICTNESS[entry.card.listing]:
        return incoming
    if "listing" in fields and not set_by_hand(entry):
        change.notices.append(
            f"{incoming} stays {entry.card.listing}, though the list no longer marks it so; write public in a "
            f"listing column, or: chahao edit id:{entry.id} --listing public"
        )
    return incoming._replace(listing=entry.card.listing)


def _exposures(change: Change) -> list[str]:
    return [
        Exposure(f"{after.card} was {before.card.listing}, and is {after.card.listing} now, as its listing says")
        for before, after in change.changed
        if STRICTNESS[after.card.listing] < STRICTNESS[before.card.listing]
    ]


def _update(change: Change, entry: StoredEntry, incoming: Card, fields: set[str], overwrite: bool) -> None:
    corrections = dict(entry.corrected_from)
    if STRICTNESS[incoming.listing] > max(STRICTNESS[version.listing] for version in versions(entry)):
        corrections.pop("listing", None)  # A correction is no answer to what the list has only now begun to say.
    card, corrected_from = merge(entry.card, corrections, incoming, fields, overwrite)
    change.notices += _kept(str(card), card, conflicts(card, corrected_from, incoming, fields), incoming)
    if lost := [
        old for old in entry.card.extensions if old not in card.extensions and old.lstrip("0") in card.extensions
    ]:
        change.notices.append(Grave(f"{card} was {lost[0]} and has lost its leading zero; format the column as text"))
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
