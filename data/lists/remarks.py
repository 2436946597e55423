"""What would keep a caller from reaching an entry."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from data.cards import Card
from data.lists.cells import ENTITY
from data.pronouncing import spoken_part
from data.readings import read_name
from data.readings.dictionary import usual_reading
from data.readings.names import ALL_HAN, LOST_CHARACTER, is_masked

# Capitals are said letter by letter, as in EMBA; a word is not.
_LATIN_WORD = re.compile("[A-Za-z][a-zà-ÿ]{2}|[A-Z]{6}")


class Remark(NamedTuple):
    problem: str
    cure: str
    option: str
    """The option of `chahao edit` that applies the cure."""

    def __str__(self) -> str:
        return f"{self.problem}; {self.cure}"


def remark_on(card: Card, needs_extension: bool = True) -> Iterator[Remark]:
    is_plain = (card.name + card.department + card.title).isalpha() and not card.aliases and not card.recording
    if is_plain and card.extensions and not card.reading and all(map(usual_reading, card.name)):
        return  # As nearly every entry is.
    texts = {"name": card.name, "department": card.department, "title": card.title, "aliases": "; ".join(card.aliases)}
    for field, text in texts.items():
        if lost := LOST_CHARACTER.search(text):
            what = lost[0] if lost[0] in "?？" else f"the private-use or lost character U+{ord(lost[0]):04X}"
            problem = f"{text} has {what} in it, as when Big5 lacks a character, and cannot be pronounced"
            yield Remark(problem, "retype it", f"--{field} TEXT")
        elif "&" in text and (entity := ENTITY.search(text)):
            problem = f"{text} has {entity[0]} in it, which is a web page's code for a character"
            yield Remark(problem, "retype it", f"--{field} TEXT")
    if not LOST_CHARACTER.search(card.name):
        yield from _remark_on_name(card)
    for alias in card.aliases:
        if not LOST_CHARACTER.search(alias) and not _can_be_said(alias):
            problem = f"{alias}, an alias of {card.name}, cannot be pronounced"
            yield Remark(problem, "write it in characters or pinyin", "--aliases ALIASES")
    if needs_extension and not card.extensions:
        yield Remark(f"{card} has no extension, so callers cannot be put through", "give it one", "--extension NUMBER")
    if card.recording and not Path(card.recording).is_file():
        problem = f"the recording of {card.name} is not at {card.recording}, so the voice will say the name"
        yield Remark(problem, "correct the path", "--recording FILE")


def _remark_on_name(card: Card) -> Iterator[Remark]:
    spoken = spoken_part(card.name)
    if card.reading:
        syllables = len(card.reading.partition("/")[0].split())
        if syllables != len(spoken) and ALL_HAN.fullmatch(spoken):
            problem = f"{card.name} has {len(spoken)} characters, but its reading has {syllables} syllables"
            yield Remark(problem, "check the reading", "--reading PINYIN")
    elif is_masked(spoken):
        yield Remark(f"{card.name} is a masked name, which no caller can say", "write it in full", "--name NAME")
    elif not _can_be_said(spoken):
        yield Remark(f"{card.name} cannot be pronounced", "give it a reading", "--reading PINYIN")
    elif not card.aliases and _LATIN_WORD.search(spoken):
        problem = f"{card.name} is understood only letter by letter"
        yield Remark(problem, "give it an alias in Chinese, such as 約翰 for John", "--aliases ALIASES")


def _can_be_said(text: str) -> bool:
    return all(map(usual_reading, text)) or bool(read_name(text).readings)
