"""Which entries may be the same person. A list gives no identity, so this goes by name, number and department."""

import html
from collections import defaultdict
from collections.abc import Iterable

from data.cards import Card
from data.contents import StoredEntry
from data.lists.people import split_title
from data.readings.folding import search_key
from data.readings.spoken import said_aloud

_FULL_NAME = (3, 4)
"""Characters. A shorter name is too often the start of another's: 王明 and 王明華."""


def person_key(name: str) -> str:
    """Alike in either script, and with or without a remark, a title or an English name."""
    return search_key(said_aloud(split_title(said_aloud(html.unescape(name)))[0]))


def versions(entry: StoredEntry) -> list[Card]:
    """The office's file still has 王?, while our own export has the 王堃 that it was corrected to."""
    return [entry.card, entry.card._replace(**entry.corrected_from)] if entry.corrected_from else [entry.card]


def shares_number(entry: StoredEntry, card: Card) -> bool:
    """A spreadsheet may have dropped a leading zero from either."""
    numbers = {number.lstrip("0") for number in card.extensions}
    return any(number.lstrip("0") in numbers for version in versions(entry) for number in version.extensions)


class Persons:
    """Entries, found by a card that may be of the same person."""

    def __init__(self, entries: Iterable[StoredEntry]) -> None:
        self._by_name: defaultdict[str, list[StoredEntry]] = defaultdict(list)
        self._by_number: defaultdict[str, list[tuple[str, StoredEntry]]] = defaultdict(list)
        for entry in entries:
            for version in versions(entry):
                self._by_name[key := person_key(version.name)].append(entry)
                for number in version.extensions:
                    self._by_number[number.lstrip("0")].append((key, entry))

    def like(self, card: Card) -> list[StoredEntry]:
        """Namesakes, those whose name is within this one, and those on the same number with nearly this name."""
        key = person_key(card.name)
        parts = (key[start : start + size] for size in _FULL_NAME for start in range(len(key) - size + 1))
        found = [entry for name in (key, *parts) if name == key or not name.isascii() for entry in self._named(name)]
        for number in card.extensions:
            found += [entry for name, entry in self._by_number.get(number.lstrip("0"), ()) if _nearly(key, name)]
        return list({entry.id: entry for entry in found}.values())

    def surely(self, card: Card) -> list[StoredEntry]:
        """Those of the same name that have one of its numbers."""
        if not any(number.lstrip("0") in self._by_number for number in card.extensions):
            return []
        return [entry for entry in self._named(person_key(card.name)) if shares_number(entry, card)]

    def _named(self, key: str) -> list[StoredEntry]:
        return self._by_name.get(key, [])


def _nearly(one: str, other: str) -> bool:
    """One has something added, or its parts in another order, or a character of it has been corrected."""
    differences = sum(a != b for a, b in zip(one, other, strict=False)) if len(one) == len(other) else len(one)
    return one in other or other in one or sorted(one) == sorted(other) or differences == 1
