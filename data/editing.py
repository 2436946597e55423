"""Changes made by hand. Each function plans a change, which `data.history.commit` makes."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal

from data.cards import Card
from data.contents import Change, Contents, StoredDepartment, StoredEntry
from data.corrections import correct
from data.directory import Listing
from data.errors import DataError
from data.lists.cells import clean, clean_optional, split_items
from data.lists.fields import make_cards, parse_reading_of
from data.lists.remarks import remark_on
from data.privacy.guarding import guard_privacy
from data.privacy.persons import Persons
from data.readings.folding import search_key
from data.short_names import propose_short_names
from data.units.hierarchy import is_within
from data.units.paths import split_parents

_SHOWN = 10


def select_entry(contents: Contents, selector: str) -> StoredEntry:
    """By `id:12`, by name, or by extension. It is an error if that fits several."""
    entries = contents.current_entries()
    key, name = search_key(selector), clean(selector)
    tests: list[Callable[[StoredEntry], bool]] = [
        lambda entry: f"id:{entry.id}" == key or entry.card.name == name,
        lambda entry: search_key(entry.card.name) == key,
        lambda entry: key in entry.card.extensions,
    ]
    found = next((fitting for test in tests if (fitting := list(filter(test, entries)))), [])
    if not found:
        raise DataError(f"no entry is {selector}; `chahao find` searches by part of a name or by pinyin")
    if len(found) > 1:
        choices = "".join(f"\n  id:{entry.id}  {entry.card}" for entry in found[:_SHOWN])
        raise DataError(f"{len(found)} entries are {selector}; name one by its id:{choices}")
    return found[0]


def select_department(contents: Contents, selector: str) -> StoredDepartment:
    """By its name or an alias."""
    cards, key = contents.current_departments(), search_key(selector)
    found = [card for card in cards if card.name == selector] or [
        card for card in cards if key in map(search_key, (card.name, *card.aliases))
    ]
    if not found:
        raise DataError(f"no department is called {selector}; `chahao department list` shows them")
    if len(found) > 1:
        raise DataError(f"{selector} could be {' or '.join(card.name for card in found)}; give the full name")
    return contents.departments[found[0].name]


def add_entry(contents: Contents, cells: Mapping[str, str]) -> Change:
    """`cells` are by column, as in a list."""
    cards = _cards(contents, cells)
    change = Change(contents, f"add {', '.join(map(str, cards))}")
    for card in cards:
        _refuse_duplicate(contents, card, attrgetter("name", "department", "extensions"))
        # Should a file come to list the entry, what was typed here counts as corrections to it.
        _, typed = correct(Card(card.name, card.department), {}, card._asdict())
        change.added.append(StoredEntry(change.new_id(), card, typed, added_by_hand=True))
        change.notices += map(str, remark_on(card))
    guard_privacy(change, lambda _: bool(cells.get("listing")), overwrite=True)
    return change


def edit_entry(contents: Contents, entry: StoredEntry, cells: Mapping[str, str]) -> Change:
    card, *others = _cards(contents, {"name": entry.card.name} | dict(cells), stored_name="name" not in cells)
    if others:
        raise DataError("an entry has one name and one department; `chahao add` makes another")
    fields = ["extensions" if column == "extension" else column for column in cells] + ["title"] * bool(card.title)
    change = Change(contents, f"edit {entry.card}")
    _correct_entry(change, entry, {field: getattr(card, field) for field in fields})
    for _, after in change.changed:
        _refuse_duplicate(contents, after.card, tuple)
        if after.card.name != entry.card.name and after.card.reading and "reading" not in cells:
            change.notices.append(f'{after.card.name} is still read as {after.card.reading}; --reading "" clears that')
    if "listing" in cells:
        _list_alike(change, entry, card.listing)
    else:
        guard_privacy(change, lambda _: False)
    return change


def remove_entries(contents: Contents, entries: Sequence[StoredEntry]) -> Change:
    change = Change(contents, f"remove {_summary(entries)}")
    for entry in {entry.id: entry for entry in entries}.values():
        if entry.added_by_hand:
            change.removed.append(entry)
        else:
            change.changed.append((entry, entry._replace(removed_by_hand=True)))
    return change


def change_keywords(
    contents: Contents, entries: Sequence[StoredEntry], field: Literal["aliases", "related"], text: str, remove: bool
) -> Change:
    """Adds to, or takes from, the aliases or the related keywords of each entry."""
    items = split_items(text)
    if not items:
        raise DataError("no keyword was given")
    change = Change(contents, f"{'remove' if remove else 'add'} {', '.join(items)}: {field} of {_summary(entries)}")
    for entry in {entry.id: entry for entry in entries}.values():
        current = getattr(entry.card, field)
        wanted = [item for item in current if item not in items] if remove else dict.fromkeys(current + items)
        _correct_entry(change, entry, {field: tuple(wanted)})
    return change


def edit_department(
    contents: Contents,
    department: StoredDepartment,
    aliases: str | None,
    reading: str | None,
    parent: str | None = None,
) -> Change:
    values: dict[str, Any] = {}
    if aliases is not None:
        values["aliases"] = split_items(aliases)
    if reading is not None:
        values["reading"] = parse_reading_of(department.card.name, reading)
    if parent is not None:
        values["parent"] = "; ".join(_parents(contents, department.card.name, parent))
    change = Change(contents, f"edit the department {department.card.name}")
    _correct_department(change, department, values)
    return change


def accept_short_names(contents: Contents, departments: Sequence[StoredDepartment]) -> Change:
    """With no departments named, every proposal is accepted."""
    proposed = propose_short_names(contents.current_departments())
    change = Change(contents, "accept proposed short names")
    for name in dict.fromkeys(department.card.name for department in departments) or proposed:
        if name not in proposed:
            raise DataError(f"no short name is proposed for {name}; give one with `chahao department edit --aliases`")
        _correct_department(change, contents.departments[name], {"aliases": (proposed[name],)})
    return change


def _cards(contents: Contents, cells: Mapping[str, str], stored_name: bool = False) -> list[Card]:
    cards = make_cards(cells, Path(), stored_name=stored_name)
    return [card._replace(department=_in_full(contents, card.department)) for card in cards]


def _in_full(contents: Contents, department: str) -> str:
    """A department may be typed by its short name or in the other script, without making a new one."""
    known = contents.current_departments()
    names = [c.name for c in known if search_key(department) in map(search_key, (c.name, *c.aliases))]
    return names[0] if len(names) == 1 else department


def _parents(contents: Contents, department: str, cell: str) -> list[str]:
    cards = {name: stored.card for name, stored in contents.departments.items()}
    paths = split_parents(cell)
    if any(len(path) > 1 for path in paths):
        raise DataError("name only the unit just above it; that unit's own parent is set in the same way")
    parents = [_in_full(contents, name) for (text,) in paths if (name := clean_optional(text))]
    for parent in parents:
        if is_within(parent, department, cards):
            raise DataError(f"{department} cannot be part of {parent}, which is itself or a part of it")
    return list(dict.fromkeys(parents))


def _refuse_duplicate(contents: Contents, card: Card, identity: Callable[[Card], object]) -> None:
    for entry in contents.current_entries():
        if identity(entry.card) == identity(card):
            raise DataError(f"{card} is already listed; change it with `chahao edit id:{entry.id}`")


def _correct_entry(change: Change, entry: StoredEntry, values: Mapping[str, Any]) -> None:
    card, corrected_from = correct(entry.card, entry.corrected_from, values)
    if card != entry.card:
        change.changed.append((entry, entry._replace(card=card, corrected_from=corrected_from)))
        change.notices += map(str, remark_on(card))


def _list_alike(change: Change, entry: StoredEntry, listing: Listing) -> None:
    """The person's entries in other departments go with this one. On another number, it may be a namesake's."""
    edited = Persons([entry, *(after for _, after in change.changed)])
    for other in change.contents.entries:
        if other.id != entry.id and edited.surely(other.card):
            _correct_entry(change, other, {"listing": listing})
        elif other.id != entry.id and other.card.name == entry.card.name and other.card.listing == "public" != listing:
            cure = f"if it is the same person: chahao edit id:{other.id} --listing {listing}"
            change.notices += [f"{other.card} stays public; {cure}"] * (not other.removed_by_hand)


def _correct_department(change: Change, department: StoredDepartment, values: Mapping[str, Any]) -> None:
    card, corrected_from = correct(department.card, department.corrected_from, values)
    if card != department.card:
        change.departments.append(StoredDepartment(card, corrected_from))


def _summary(entries: Sequence[StoredEntry]) -> str:
    return str(entries[0].card) if len(entries) == 1 else f"{len(entries):,} entries"
