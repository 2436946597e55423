"""The list as a whole. A shape that nobody foresaw is read as something, and that seldom looks like a phone list."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from data.cards import Card
from data.lists.extensions import is_extension
from data.lists.people import is_person, is_title
from data.lists.table import Table
from data.readings.spoken import said_aloud
from data.short_names import is_department

_MOST = 0.8
_MANY = 0.3
_ENOUGH_ROWS = 5
"""Fewer could all be on one telephone, or be numbered from 1."""
_LONGEST_EXTENSION = 6
_USUAL_LENGTH_SHARE = 0.9
_MOST_LENGTHS = 4
_SAMPLED = 2000
_DIALLABLE = re.compile(r"\*?\d{1,8}|0\d{8,11}|[1-9]\d{8,10}|(?:886|86)\d{8,11}|\+\d{8,14}|0(?:0|1\d)\d{8,14}")
_ODD_NAMES = {
    "is a number or a code": re.compile(r"[\W\d_]+|[A-Za-z]{1,3}[-_]?\d{4,}|[0-9a-fA-F-]{16,}"),
    "is an address": re.compile(r"\S+@\S+\.\w+|https?:.*|(?i:cn|uid)=.*"),
    "is in the wrong encoding": re.compile(
        r".*(?:[ÂÃä-é][\x80-\xbf€-™Œ-Ÿˆ˜ƒ]|[¡-þ]{4}|\\u[0-9a-f]{4}|(?:[=%][0-9A-F]{2}){3}).*"
    ),
    "has a telephone number in it": re.compile(r".*\d{3}[- ]?\d{4}.*"),
    "has several cells in it": re.compile(r".*[|\t].*|.*<\w+.*>.*"),
}
_NAME_THE_COLUMN = "say which column has the names, with --column name=HEADER"
_RUN_TOGETHER = "is two things run together"


class Doubt(NamedTuple):
    problem: str
    cure: str
    stops: bool = True

    def __str__(self) -> str:
        return f"{self.problem}; {self.cure}"


def doubts_about(cards: Sequence[Card], tables: Sequence[Table]) -> list[Doubt]:
    """The gravest first: those that stop an import, and of each sort numbers before names."""
    unused = {header: cells for table in tables for header, cells in table.unused.items() if cells}
    found = [*_about_numbers(cards, tables, unused), *_about_lengths(cards), *_about_names(cards, unused)]
    if 1 < sum(table.nameless for table in tables) == sum(len(table.records) for table in tables):
        found.append(Doubt("its column of names is empty", _try_column("name", unused, is_person) or _NAME_THE_COLUMN))
    return sorted(found, key=lambda doubt: not doubt.stops)


def _share(items: Sequence[str], test: Callable[[str], object]) -> float:
    sample = items[:: len(items) // _SAMPLED + 1]
    return sum(bool(test(item)) for item in sample) / max(len(sample), 1)


def _try_column(column: str, unused: dict[str, list[str]], test: Callable[[str], object]) -> str:
    fitting = [h for h, cells in unused.items() if _share(cells, test) >= _MOST and not _is_serial(cells)]
    likeliest = max(fitting, key=lambda header: len(set(unused[header])), default=None)
    return f"if {likeliest} holds them, use --column {column}={likeliest}" if likeliest else ""


def _is_serial(numbers: Sequence[str]) -> bool:
    return len(numbers) > 1 and all(number == str(place) for place, number in enumerate(numbers, 1))


def _about_numbers(cards: Sequence[Card], tables: Sequence[Table], unused: dict[str, list[str]]) -> Iterator[Doubt]:
    dialled = {card.name: card.extensions[0] for card in cards if card.extensions}
    elsewhere = _try_column("extension", unused, is_extension)
    cure = elsewhere or "if it has a column of them, use --column extension=HEADER"
    meant = any("extension" in table.own_headers for table in tables)
    if not dialled:
        # A list of keywords has none, and nor has one that was written for us to give readings or aliases.
        expected = any("extension" in t.columns or t.unused for t in tables if "name" not in t.own_headers)
        expected = expected and not meant
        if elsewhere or expected or not any("extension" in table.columns for table in tables):
            yield Doubt("it gives no extensions", cure, stops=bool(elsewhere) or expected)
        return
    [(commonest, count)] = Counter(dialled.values()).most_common(1)
    if count >= _MOST * len(dialled) and count >= (2 if len(commonest) > _LONGEST_EXTENSION else _ENOUGH_ROWS):
        problem = (
            f"{count:,} of the {len(dialled):,} names have the one number {commonest}, as if it were the switchboard's"
        )
        yield Doubt(problem, cure.replace("them", "their extensions"))
    elif _is_serial(list(dialled.values())) and not meant and (len(dialled) >= _ENOUGH_ROWS or elsewhere):
        yield Doubt("its extensions are 1, 2, 3 and so on, as if they were the rows' numbers", cure)
    elif len(cards) >= _ENOUGH_ROWS and (lacking := sum(not card.extensions for card in cards)) > len(cards) / 2:
        yield Doubt(f"{lacking:,} of the {len(cards):,} entries have no extension", cure, stops=False)


def _about_lengths(cards: Sequence[Card]) -> Iterator[Doubt]:
    numbered = [card for card in cards if card.extensions]
    if odd := [card for card in numbered if not _DIALLABLE.fullmatch(card.extensions[0])]:
        yield Doubt(
            f"{_some(odd)} too long for a telephone, as if two numbers had run together",
            "write # before an extension, and ; between numbers",
            stops=len(odd) >= _MANY * len(numbered),
        )
    lengths = Counter(len(card.extensions[0]) for card in numbered)
    inside = {length: count for length, count in lengths.items() if length <= _LONGEST_EXTENSION}
    if sum(count >= max(2, len(numbered) / 20) for count in inside.values()) > _MOST_LENGTHS:
        yield Doubt("its extensions are of every length, as amounts are", "choose with --column extension=HEADER")
    elif len(numbered) >= 2 * _ENOUGH_ROWS:
        [(usual, count)] = lengths.most_common(1)
        near = (usual - 1, usual + 1, 2 * usual) if count >= _USUAL_LENGTH_SHARE * len(numbered) else ()
        unusual = [c for c in numbered if len(c.extensions[0]) in near and is_person(said_aloud(c.name))]
        if unusual and 2 < usual <= _LONGEST_EXTENSION:
            problem = f"{_some(unusual)} not of {usual} digits, as nearly all the others are"
            yield Doubt(problem, "look for a lost zero or a slip of the hand", stops=False)


def _some(cards: Sequence[Card]) -> str:
    return (
        f"the number of {cards[0]} is"
        if len(cards) == 1
        else f"the numbers of {cards[0]} and {len(cards) - 1:,} more are"
    )


def _about_names(cards: Sequence[Card], unused: dict[str, list[str]]) -> Iterator[Doubt]:
    names, units = [card.name for card in cards], [card.department for card in cards]
    cure = _try_column("name", unused, is_person) or _NAME_THE_COLUMN
    if _share(names, lambda name: not name.strip("?？ ")) >= _MANY:
        yield Doubt(
            "its names are question marks, as when they are saved in a code page that lacks them",
            "export it again as UTF-8 (in PowerShell: Export-Csv -Encoding UTF8)",
        )
    elif odd := [(name, why) for name in names if (why := _oddity(name))]:
        name, why = odd[0]
        others = f", and {len(odd) - 1:,} more are not like names either" if len(odd) > 1 else ""
        cure = "name its encoding with --encoding, or save it again as UTF-8" if "encoding" in why else cure
        yield Doubt(f"the name {name} {why}{others}", cure, stops=len(odd) >= len(names) / 2)
    elif len(names) > 1 and _share(names, _is_surname) >= _MOST:
        yield Doubt("its names are only surnames", "use --column surname=HEADER --column given_name=HEADER")
    elif _share(names, is_person) < _MOST and (surnames := _try_column("surname", unused, _is_surname)):
        yield Doubt("its names seem to lack their surnames", f"{surnames}, with --column given_name=HEADER")
    elif _share(units, is_person) >= _MOST and _share(names, lambda n: is_department(n) or is_title(n)) >= _MOST:
        yield Doubt(f"its departments are like people's names, as in {cards[0]}", "swap the two with --column")
    elif len(names) >= _ENOUGH_ROWS and len(set(names)) == 1:
        yield Doubt(f"every entry is called {names[0]}", cure)


def _is_surname(cell: str) -> bool:
    return len(cell) == 1 and is_person(cell + "明")


def _oddity(name: str) -> str:
    if len(name) <= 4 and name.isalpha() and name > "\u3400":
        return ""
    if why := next((why for why, pattern in _ODD_NAMES.items() if pattern.fullmatch(name)), None):
        return why
    said = said_aloud(name)
    if is_person(said) and re.search(r"\d{3}", name):
        return "has a telephone number in it"
    ends = ((said[:-3], said[-3:]), (said[3:], said[:3])) if len(said) > 5 and said.isalpha() else ()
    fused = any(is_person(person) and (is_department(rest) or is_person(rest)) for rest, person in ends)
    return _RUN_TOGETHER if fused and not is_department(said) else ""
