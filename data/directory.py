"""The directory as its readers see it: frozen records, with every text already turned into syllables."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal, TypeVar

Locale = Literal["zh-TW", "zh-CN"]
Listing = Literal["public", "transfer_only", "unlisted"]
Reading = tuple[str, ...]
"""Toned syllables such as `("lv3", "xiao3", "ming2")`. 一 and 不 have their spoken tones; third tones are as cited."""
_Record = TypeVar("_Record", bound=type)


def _opens_older_pickles(record: _Record) -> _Record:
    """A server may start from a snapshot that was saved before the record gained its last fields."""
    defaults = [(field.name, field.default) for field in fields(record)]

    def restore(self: object, state: list[Any]) -> None:
        for place, (name, default) in enumerate(defaults):
            object.__setattr__(self, name, state[place] if place < len(state) else default)

    record.__setstate__ = restore  # type: ignore[attr-defined]
    return record


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    readings: tuple[Reading, ...]
    """Every plausible reading, the one to speak first. Empty if the text cannot be pronounced."""


@_opens_older_pickles
@dataclass(frozen=True, slots=True)
class Department:
    name: Term
    aliases: tuple[Term, ...] = ()
    parent: "Department | None" = None
    """The unit that it is part of, which may have no entry of its own. The chain always ends."""


@_opens_older_pickles
@dataclass(frozen=True, slots=True)
class Entry:
    id: int
    name: Term
    department: Department | None
    extensions: tuple[str, ...]
    """The first is the one to dial. Each is digits, perhaps after + or *. There may be none."""
    surname_length: int = 0
    """How many syllables of the name are the surname; 0 for a room, a service or a department's own line."""
    title: Term | None = None
    aliases: tuple[Term, ...] = ()
    related: tuple[Term, ...] = ()
    """Further secondary keywords, such as a building or a speciality."""
    listing: Listing = "public"
    """A `transfer_only` entry's number is never read out, and an `unlisted` one is never found."""
    recording: Path | None = None
    """An audio file of the name, to play instead of the voice."""
    duties: tuple[Term, ...] = ()
    """The tasks that it deals with, as the list words them: 成績單, 宿舍申請."""


@dataclass(frozen=True, slots=True)
class Directory:
    entries: tuple[Entry, ...]
    revision: int = 0
