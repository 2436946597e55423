"""What the rows of a list say about its departments."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from data.cards import DepartmentCard
from data.errors import DataError
from data.lists.cells import clean_optional, split_items
from data.lists.fields import parse_reading_of
from data.units.hierarchy import is_within
from data.units.paths import split_parents


class DepartmentCards:
    def __init__(self) -> None:
        self._cards: dict[str, DepartmentCard] = {}
        self._placed: set[tuple[str, str]] = set()

    def all(self) -> list[DepartmentCard]:
        return list(self._cards.values())

    def add(self, name: str, cells: Mapping[str, str]) -> None:
        known = self._card(name)
        if cell := cells.get("department_aliases"):
            known = known._replace(aliases=tuple(dict.fromkeys(known.aliases + split_items(cell))))
        if (cell := cells.get("department_reading")) and (reading := parse_reading_of(name, cell)):
            if known.reading not in ("", reading):
                raise DataError(f"an earlier row reads {name} as {known.reading}; give it one reading, in any one row")
            known = known._replace(reading=reading)
        self._cards[name] = known
        if (cell := cells.get("department_parent")) and (name, cell) not in self._placed:
            self._placed.add((name, cell))
            for path in split_parents(cell):
                self._place([*filter(None, map(clean_optional, path)), name])

    def _place(self, path: Sequence[str]) -> None:
        """Lists repeat a unit's name at the level below, for those who work in it directly."""
        for wider, narrower in pairwise(path):
            card = self._card(narrower)
            if wider not in card.parents and not is_within(self._card(wider).name, narrower, self._cards):
                self._cards[narrower] = card._replace(parent="; ".join([*card.parents, wider]))

    def _card(self, name: str) -> DepartmentCard:
        return self._cards.get(name) or self._cards.setdefault(name, DepartmentCard(name))
