"""The directory as its readers see it: frozen records, with every text already turned into syllables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Locale = Literal["zh-TW", "zh-CN"]
Listing = Literal["public", "transfer_only", "unlisted"]
Reading = tuple[str, ...]
"""Toned syllables such as `("lv3", "xiao3", "ming2")`. 一 and 不 have their spoken tones; third tones are as cited."""


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    readings: tuple[Reading, ...]
    """Every plausible reading, the one to speak first. Empty if the text cannot be pronounced."""


@dataclass(frozen=True, slots=True)
class Department:
    name: Term
    aliases: tuple[Term, ...] = ()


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


@dataclass(frozen=True, slots=True)
class Directory:
    entries: tuple[Entry, ...]
    revision: int = 0
