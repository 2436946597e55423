"""What the database holds, and a change to it, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from data.cards import Card, DepartmentCard
from data.units.hierarchy import with_those_above

Corrections = Mapping[str, Any]
"""For each field corrected by hand, what the imported file had in it."""
UNCORRECTED: Corrections = MappingProxyType({})


class StoredEntry(NamedTuple):
    id: int
    card: Card
    corrected_from: Corrections = UNCORRECTED
    added_by_hand: bool = False
    removed_by_hand: bool = False


class StoredDepartment(NamedTuple):
    card: DepartmentCard
    corrected_from: Corrections = UNCORRECTED


@dataclass(frozen=True, slots=True)
class Contents:
    entries: Sequence[StoredEntry] = ()
    departments: Mapping[str, StoredDepartment] = field(default_factory=dict)
    revision: int = 0
    next_entry_id: int = 1
    departed: Sequence[StoredEntry] = ()
    """Enough of each private entry that was removed to know the person again."""

    def current_entries(self) -> list[StoredEntry]:
        return [entry for entry in self.entries if not entry.removed_by_hand]

    def current_departments(self) -> list[DepartmentCard]:
        """Those that have an entry, and then those that they are part of."""
        names = dict.fromkeys(entry.card.department for entry in self.current_entries())
        cards = {name: stored.card for name, stored in self.departments.items()}
        return with_those_above(filter(None, names), cards)


@dataclass(slots=True)
class Change:
    """A change to `contents`, which is refused if they are no longer what the database holds."""

    contents: Contents
    description: str
    added: list[StoredEntry] = field(default_factory=list)
    changed: list[tuple[StoredEntry, StoredEntry]] = field(default_factory=list)
    """Before and after."""
    removed: list[StoredEntry] = field(default_factory=list)
    departments: list[StoredDepartment] = field(default_factory=list)
    """New or changed."""
    notices: list[str] = field(default_factory=list)
    returned: list[StoredEntry] = field(default_factory=list)
    """Those of the departed who have an entry again."""

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.removed or self.departments)

    def new_id(self) -> int:
        """For the next entry to be added."""
        return self.contents.next_entry_id + len(self.added)
