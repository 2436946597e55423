"""The directory as its administrator sees it: plain text, one card an entry.

They are named tuples because an import builds, hashes and compares them by the hundred thousand.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from data.directory import Listing

Kind = Literal["", "person", "place"]
"""A `place` is a room or a service. Empty leaves it to the shape of the name."""
Track = Callable[[Sequence[Any], str], Iterable[Any]]
"""Goes through the items of a named stage of work, perhaps showing progress."""


def untracked(items: Sequence[Any], _stage: str) -> Iterable[Any]:
    return items


class Card(NamedTuple):
    name: str
    department: str = ""
    extensions: tuple[str, ...] = ()
    title: str = ""
    aliases: tuple[str, ...] = ()
    reading: str = ""
    """Toned syllables that override the dictionary, with " / " between several readings."""
    related: tuple[str, ...] = ()
    kind: Kind = ""
    listing: Listing = "public"
    recording: str = ""
    """The absolute path of an audio file."""
    duties: tuple[str, ...] = ()

    def __str__(self) -> str:
        details = ", ".join(filter(None, (self.department, *self.extensions[:1])))
        return f"{self.name} ({details})" if details else self.name


class DepartmentCard(NamedTuple):
    name: str
    aliases: tuple[str, ...] = ()
    reading: str = ""
    parent: str = ""
    """The unit that it is part of. Where several have a unit of this name, all of them, with "; " between."""

    @property
    def parents(self) -> list[str]:
        return self.parent.split("; ") if self.parent else []


@dataclass(frozen=True, slots=True)
class PhoneList:
    """What a file says."""

    cards: Sequence[Card]
    departments: Sequence[DepartmentCard]
    columns: frozenset[str]
    """The columns that it has. About the others it says nothing, which is not to say that they are empty."""
    notices: Sequence[str] = ()
    unstated: frozenset[Card] = frozenset()
    """The cards whose cell in the listing column is empty, which is not to say that they are public."""


def as_text(value: Sequence[str]) -> str:
    """A field as it is written in a cell."""
    return value if isinstance(value, str) else "; ".join(value)
