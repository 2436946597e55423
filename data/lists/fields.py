"""From the cells of one row to its cards. What is typed at the command line takes the same way."""

import os
import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import islice, product
from pathlib import Path
from typing import TypeVar

from data.cards import Card, Kind
from data.directory import Listing
from data.errors import DataError
from data.lists import limits
from data.lists.cells import clean, clean_optional, is_placeholder, split_items, visible
from data.lists.duties import split_duties
from data.lists.extensions import parse_extensions
from data.lists.people import split_title
from data.pronouncing import spoken_part
from data.readings import character_readings, read_name
from data.readings.folding import search_key, simplify
from data.readings.spelling import format_readings, parse_readings
from data.readings.surnames import surname_length
from data.short_names import is_department

T = TypeVar("T")

_LISTINGS: dict[Listing, str] = {
    "public": "public listed yes y true 公開 是",
    "transfer_only": "transferonly 僅轉接 只轉接 不報號",
    "unlisted": "unlisted hidden private no n false 不公開 隱藏 否",
}
_KINDS: dict[Kind, str] = {"person": "person 人員 個人 人", "place": "place room service 單位 地點 場所 服務"}
_MOST_TONE_GUESSES = 200


def make_cards(cells: Mapping[str, str], folder: Path, *, stored_name: bool = False) -> list[Card]:
    """One card for each person and department that the row names. Recordings are found from `folder`.

    A `stored_name` is one that the directory already has, and keeps any title that is in it.
    """
    get = cells.get
    for column in ("name", "department", "extension"):
        if len(get(column, "")) > limits.CELL_LENGTH:
            raise DataError(f"the {column} is longer than {limits.CELL_LENGTH:,} characters; shorten it")
    if len(get("title", "")) > limits.TEXT_LENGTH:
        raise DataError(f"the title is longer than {limits.TEXT_LENGTH} characters; shorten it")
    names = _names(cells["name"])
    extensions = parse_extensions(cell) if (cell := get("extension")) else ()
    title = clean_optional(cell) if (cell := get("title")) else ""
    details = (
        split_items(cell) if (cell := get("aliases")) else (),
        parse_reading_of(names[0], cell) if (cell := get("reading")) else "",
        split_items(cell) if (cell := get("related")) else (),
        _choose(_KINDS, cell, "kind", "") if (cell := get("kind")) else "",
        _choose(_LISTINGS, cell, "listing", "public") if (cell := get("listing")) else "public",
        _recording(cell, folder) if (cell := get("recording")) else "",
    )
    duties = split_duties(cell) if (cell := get("duties")) else ()
    if len(names) > 1 and (details[0] or details[1] or details[-1]):
        raise DataError("it names several people but gives an alias, reading or recording; give each a row")
    cards = []
    for place, name in enumerate(names):
        own = (extensions[place],) if len(names) == len(extensions) > 1 else extensions
        name, own_title = (name, title) if title or stored_name or len(name) < 5 else split_title(name)
        for department in split_departments(get("department", "")):
            cards.append(Card(name, department, own, own_title, *details, duties))
    return cards


def _names(cell: str) -> list[str]:
    if len(cell) > 4:
        parts = [clean(part) for part in re.split("[、,，;；/／\n]", cell) if part.strip()]
        if len(parts) > 1 and all(map(surname_length, parts)):
            return parts
    if not (name := clean(cell)):
        raise DataError("the name is empty")
    return [name]


@lru_cache(maxsize=1 << 12)
def split_departments(cell: str) -> tuple[str, ...]:
    """資工系、電機系 is two departments, but 運動、健康與休閒學系 is one."""
    found: list[str] = []
    for piece in re.split("[;；|]", cell):
        parts = [clean_optional(part) for part in re.split("[、,，/／\n]", piece) if part.strip()]
        found += parts if len(parts) > 1 and all(map(is_department, parts)) else [clean_optional(piece)]
    return tuple(dict.fromkeys(filter(None, found))) or ("",)


def parse_reading_of(name: str, cell: str) -> str:
    """Pinyin with no tones takes them from the name's characters, where it spells them."""
    try:
        return format_readings(parse_readings(cell))
    except DataError:
        if is_placeholder(cell) or not visible(cell):
            return ""
        letters = re.sub(r"[\s,'’-]", "", visible(cell).lower()).replace("ü", "v")
        spoken = spoken_part(name)
        guesses = islice(product(*map(character_readings, spoken)), _MOST_TONE_GUESSES)
        for_tones = [*read_name(spoken).readings, *guesses]
        matching = [reading for reading in for_tones if _spelt_as(reading, letters)]
        if not matching:
            raise
        return format_readings((matching[0],))


def _spelt_as(reading: tuple[str, ...], letters: str) -> bool:
    toneless = "".join(syllable[:-1] for syllable in reading)
    return letters in (toneless, toneless.replace("v", "u"))


def _choose(choices: Mapping[T, str], cell: str, column: str, default: T) -> T:
    key = re.sub("[_-]", "", search_key(cell))
    for choice, words in choices.items():
        if key in _keys(words):
            return choice
    if not key or is_placeholder(cell):
        return default
    raise DataError(f"{cell[:40]!r} is not a {column}; write {' or '.join(map(str, choices))}")


@lru_cache
def _keys(words: str) -> list[str]:
    return simplify(words).split()


def _recording(cell: str, folder: Path) -> str:
    path = visible(cell)
    return os.path.normpath(folder.absolute() / path) if path and not is_placeholder(path) else ""
