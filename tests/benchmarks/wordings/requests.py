"""Requests in callers' own words, with people of the sample directory put in their slots.

The wordings are model-written. `says` holds the caller's turns, with `|` between them. `expected` is a slot or a name
(with `@department` for a namesake), followed by `number` if it is to be read out; or `operator`; or `none`.
"""

import csv
import random
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from data.sample.names import endless_names

FOLDER = Path(__file__).parent
OPERATOR = "9"
_DIGITS = str.maketrans("0123456789", "零一二三四五六七八九")


@dataclass(frozen=True)
class Request:
    kind: str
    turns: tuple[str, ...]
    extension: str | None
    announced: bool
    harmless: frozenset[str]
    """Reaching these is a failure, but no wrong call: the operator, and the office of whoever is wanted."""


def read_requests(part, directory):
    """`part` is `open` or `held-out`. A wording always gets the same people."""
    entries = [entry for entry in directory.entries if entry.listing != "unlisted"]
    offices = {e.department: e.extensions[0] for e in entries if e.name.text == e.department.name.text}
    people = _unmistakable(entries)
    with (FOLDER / f"{part}.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    for row in rows:
        slots, entry = _slots(random.Random(row["says"]), people, entries)
        expected, _, how = row["expected"].partition(" ")
        if expected == "{unit}":
            extension = offices[entry.department]
        elif expected in ("operator", "none"):
            extension = OPERATOR if expected == "operator" else None
        else:
            name, _, department = expected.format(**slots).partition("@")
            entry = next(e for e in entries if e.name.text == name and department in ("", e.department.name.text))
            extension = entry.extensions[0]
        harmless = {OPERATOR, *([extension, offices[entry.department]] if extension not in (None, OPERATOR) else [])}
        turns = tuple(row["says"].format(**slots).split("|"))
        yield Request(row["kind"], turns, extension, how == "number", frozenset(harmless))


def _unmistakable(entries):
    """People whom a surname with a department, or a given name, can pick out."""
    people = [e for e in entries if e.surname_length == 1 and len(e.name.text) == 3 and e.listing == "public"]
    everyone = [entry for entry in entries if entry.surname_length]
    surnames = Counter((e.name.readings[0][0], e.department) for e in everyone)
    given = Counter(e.name.readings[0][1:] for e in everyone)
    return [e for e in people if surnames[e.name.readings[0][0], e.department] == given[e.name.readings[0][1:]] == 1]


def _slots(chance, people, entries):
    wanted = chance.choice(people)
    other = chance.choice(
        [p for p in people if p.department != wanted.department and p.name.text[0] != wanted.name.text[0]]
    )
    listed = {entry.name.text[1:] for entry in entries}
    slots = {"stranger": next(name for name in endless_names(chance) if name[1:] not in listed and len(name) == 3)}
    slots |= {
        "name": wanted.name.text,
        "other": other.name.text,
        "given": wanted.name.text[1:],
        "title": wanted.title.text,
    }
    for prefix, entry in ("", wanted), ("other_", other):
        department = entry.department
        slots[f"{prefix}unit"] = chance.choice([department.name, *department.aliases * 3]).text
        slots[f"{prefix}surname"] = entry.name.text[0]
        slots[f"{prefix}number"] = entry.extensions[0].translate(_DIGITS)
    return slots, wanted
