"""Requests for colleagues to read out, drawn from the site's own list."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Literal

from data.checks import Finding
from data.directory import Directory, Entry

USUAL_COUNT = 30
Kind = Literal["name", "sentence", "hard", "place", "address", "digits", "absent"]
_ROUND: tuple[Kind, ...] = (
    *("name", "sentence", "hard", "place", "name"),
    *("address", "absent", "hard", "name", "digits"),
)
_CARRIERS = ("請幫我轉{}", "我要找{}", "麻煩接{}，謝謝", "你好，請轉{}")
_HARD = ("namesakes", "homophones", "tone_pair", "accent_pair", "polyphone", "command")
_DIGITS = str.maketrans("0123456789", "零一二三四五六七八九")
_GIVEN = "華芳傑婷豪玲德蘭"


@dataclass(frozen=True)
class Wording:
    kind: Kind
    text: str
    entry: int | None = None
    extensions: tuple[str, ...] = ()
    """Any of which is right. None is, for a name that is not listed."""


def draw_requests(directory: Directory, findings: Sequence[Finding], count: int) -> list[Wording]:
    """Each entry once at most, so that a short list gives fewer."""
    chance = random.Random()
    entries = [e for e in directory.entries if e.extensions and e.name.readings and e.listing != "unlisted"]
    chance.shuffle(entries)
    sources, drawn, used = _sources(entries, directory, findings, chance), [], set()
    for kind in islice(cycle(_ROUND), count):
        options = (each for source in (sources[kind], sources["name"]) for each in source)
        if wording := next((each for each in options if (each.entry or each.text) not in used), None):
            used.add(wording.entry or wording.text)
            drawn.append(wording)
    return drawn if any(wording.entry for wording in drawn) else []


def _sources(
    entries: Sequence[Entry], directory: Directory, findings: Sequence[Finding], chance: random.Random
) -> dict[Kind, Iterator[Wording]]:
    def asking(kind: Kind, entry: Entry, text: str) -> Wording:
        return Wording(
            kind, text if kind == "name" else chance.choice(_CARRIERS).format(text), entry.id, entry.extensions
        )

    people = [entry for entry in entries if entry.surname_length]
    names = Counter(entry.name.text for entry in directory.entries)
    troubled = {number for finding in findings if finding.kind in _HARD for number in finding.entries}
    addresses = Counter(_address(entry) for entry in people)
    near = (f"{entry.name.text[:-1]}{chance.choice(_GIVEN)}" for entry in people if len(entry.name.text) == 3)
    return {
        "name": (asking("name", entry, entry.name.text) for entry in entries),
        "sentence": (asking("sentence", entry, _in_full(entry)) for entry in people),
        "hard": (asking("hard", e, _in_full(e)) for e in entries if e.id in troubled or names[e.name.text] > 1),
        "place": (asking("place", entry, entry.name.text) for entry in entries if not entry.surname_length),
        "address": (asking("address", e, _address(e)) for e in people if e.title and addresses[_address(e)] == 1),
        "digits": (asking("digits", e, "分機" + e.extensions[0].translate(_DIGITS)) for e in entries if _is_short(e)),
        "absent": (Wording("absent", name) for name in near if name not in names),
    }


def _department(entry: Entry) -> str:
    """By its short name, as callers would."""
    department = entry.department
    return f"{next(iter(department.aliases), department.name).text}的" if department and entry.surname_length else ""


def _in_full(entry: Entry) -> str:
    return _department(entry) + entry.name.text


def _address(entry: Entry) -> str:
    return _department(entry) + entry.name.text[: entry.surname_length] + (entry.title.text if entry.title else "")


def _is_short(entry: Entry) -> bool:
    return entry.extensions[0].isdigit() and 3 <= len(entry.extensions[0]) <= 6
