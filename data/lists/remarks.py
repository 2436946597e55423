"""What would keep a caller from reaching an entry, said when it comes in."""

import re
from collections.abc import Iterator
from pathlib import Path

from data.cards import Card
from data.pronouncing import spoken_part
from data.readings import read_name
from data.readings.dictionary import usual_reading
from data.readings.names import ALL_HAN, LOST_CHARACTER

# Capitals are said letter by letter, as in EMBA; a word is not.
_LATIN_WORD = re.compile("[A-Za-z][a-zà-ÿ]{2}|[A-Z]{6}")


def remark_on(card: Card, needs_extension: bool = True) -> Iterator[str]:
    for text in (card.name, card.department, card.title, *card.aliases):
        if lost := LOST_CHARACTER.search(text):
            what = lost[0] if lost[0] in "?？" else f"the private or lost character U+{ord(lost[0]):04X}"
            yield f"{text} has {what} in it, as when a character is missing from Big5; retype it and save as .xlsx or UTF-8"
    spoken = spoken_part(card.name)
    if card.reading:
        syllables = len(card.reading.partition("/")[0].split())
        if syllables != len(spoken) and ALL_HAN.fullmatch(spoken):
            yield f"{card.name} has {len(spoken)} characters but its reading has {syllables} syllables; check the reading"
    elif not LOST_CHARACTER.search(card.name) and not _can_be_said(spoken):
        yield f"{card.name} cannot be pronounced, so callers cannot ask for it; give it a reading or an alias"
    elif not card.aliases and _LATIN_WORD.search(spoken):
        yield f"{card.name} is understood only letter by letter; give it an alias in Chinese, such as 約翰 for John"
    for alias in card.aliases:
        if not LOST_CHARACTER.search(alias) and not _can_be_said(alias):
            yield f"{card.name} has an alias that cannot be pronounced, {alias}; write it in characters or pinyin"
    if needs_extension and not card.extensions:
        yield f"{card} has no extension, so callers cannot be put through; give it one"
    if card.recording and not Path(card.recording).is_file():
        yield f"the recording of {card.name} is not at {card.recording}, so the voice will say the name; correct the path"


def _can_be_said(text: str) -> bool:
    return all(map(usual_reading, text)) or bool(read_name(text).readings)
