"""Trouble that callers would run into, found from the directory alone."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from data.contents import Contents
from data.directory import Entry, Locale, Reading, Term
from data.lists.remarks import remark_on
from data.privacy.persons import Persons
from data.pronouncing import spoken_part
from data.readings import read_text
from data.readings.folding import search_key, simplify
from data.readings.spelling import format_readings
from data.readings.surnames import SURNAME_READINGS
from data.readings.usage import POLYPHONES
from data.store import directory_of

Kind = Literal[
    "exposed",
    "unreachable",
    "command",
    "namesakes",
    "homophones",
    "tone_pair",
    "accent_pair",
    "ambiguous_alias",
    "polyphone",
    "shared_extension",
]
_LIKENESS: dict[Kind, str] = {
    "namesakes": "have the same name",
    "homophones": "sound the same",
    "tone_pair": "differ only in tone",
    "accent_pair": "sound the same in a southern or Taiwan accent",
}
_NAMED = 5


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    entries: tuple[int, ...]
    problem: str
    advice: str


def check_directory(contents: Contents, locale: Locale, commands: Iterable[str]) -> list[Finding]:
    """The gravest kinds first. `commands` are the words that the receptionist takes as yes, no, operator and so on."""
    listed = [stored for stored in contents.current_entries() if stored.card.listing != "unlisted"]
    entries = [entry for entry in directory_of(contents, locale).entries if entry.listing != "unlisted"]
    unread = {stored.id for stored in listed if not stored.card.reading}
    unreachable = [
        Finding(
            "unreachable", (stored.id,), remark.problem, f"{remark.cure}: chahao edit id:{stored.id} {remark.option}"
        )
        for stored in listed
        for remark in remark_on(stored.card)
    ]
    return [
        *_exposed(contents),
        *unreachable,
        *_like_commands(entries, map(read_text, commands)),
        *sorted(_confusable(entries), key=lambda finding: list(_LIKENESS).index(finding.kind)),
        *_ambiguous_aliases(contents),
        *_polyphones(entry for entry in entries if entry.id in unread),
        *_shared_extensions(entries),
    ]


def _exposed(contents: Contents) -> Iterator[Finding]:
    entries = contents.current_entries()
    private = Persons(entry for entry in entries if entry.card.listing != "public")
    for entry in entries:
        for other in private.surely(entry.card)[:1] if entry.card.listing == "public" else ():
            problem = f"{entry.card} is public, though {other.card} is {other.card.listing}"
            advice = f"if that is one person: chahao edit id:{entry.id} --listing {other.card.listing}"
            yield Finding("exposed", (entry.id, other.id), problem, advice)


@cache
def _accented(syllable: str) -> str:
    """Toneless, with zh, ch and sh as z, c and s, and -ing and -eng as -in and -en."""
    return re.sub("(?<=^[zcs])h|(?<=[ie]n)g$", "", syllable[:-1])


def _sound(reading: Reading) -> Reading:
    return tuple(map(_accented, reading))


def _label(entry: Entry) -> str:
    details = [f"id:{entry.id}", *([entry.department.name.text] if entry.department else []), *entry.extensions[:1]]
    return f"{entry.name.text} ({', '.join(details)})"


def _labels(entries: Sequence[Entry]) -> str:
    more = f" and {len(entries) - _NAMED} more" if len(entries) > _NAMED else ""
    return ", ".join(map(_label, entries[:_NAMED])) + more


def _like_commands(entries: Iterable[Entry], commands: Iterable[Term]) -> Iterator[Finding]:
    by_sound = {_sound(reading): command for command in commands for reading in command.readings}
    for entry in entries:
        for term in (entry.name, *entry.aliases):
            if command := next((by_sound[s] for s in map(_sound, term.readings) if s in by_sound), None):
                subject = _label(entry) if term is entry.name else f"{term.text}, an alias of {_label(entry)},"
                problem = f"{subject} sounds like the command {command.text}, and may be taken for it"
                advice = f"give it a longer name or alias that callers know: chahao alias id:{entry.id} ALIAS"
                yield Finding("command", (entry.id,), problem, advice)


def _confusable(entries: Iterable[Entry]) -> Iterator[Finding]:
    by_sound: defaultdict[Reading, dict[int, tuple[Entry, str, Reading]]] = defaultdict(dict)
    for entry in entries:
        for term in (entry.name, *entry.aliases):
            for reading in term.readings:
                by_sound[_sound(reading)].setdefault(entry.id, (entry, term.text, reading))
    reported = set()
    for alike in by_sound.values():
        for group in _unseparated([entry for entry, _, _ in alike.values()]):
            if (ids := tuple(entry.id for entry in group)) not in reported:
                reported.add(ids)
                kind = _likeness([alike[number][1] for number in ids], [alike[number][2] for number in ids])
                problem = f"{_labels(group)} {_LIKENESS[kind]}, and no department tells them apart"
                yield Finding(kind, ids, problem, _how_to_separate(group))


def _unseparated(entries: list[Entry]) -> list[list[Entry]]:
    """Groups that lead to different numbers. An entry with no department is in the way of every other."""
    by_department = defaultdict(list)
    for entry in entries:
        readings = entry.department.name.readings if entry.department else ()
        by_department[_sound(readings[0]) if readings else ()].append(entry)
    groups = [entries] if () in by_department else list(by_department.values())
    return [group for group in groups if len({entry.extensions[:1] for entry in group}) > 1]


def _likeness(texts: list[str], readings: list[Reading]) -> Kind:
    if len(set(map(search_key, texts))) < len(texts):
        return "namesakes"
    if len(set(readings)) < len(readings):
        return "homophones"
    toneless = {tuple(syllable[:-1] for syllable in reading) for reading in readings}
    return "tone_pair" if len(toneless) < len(readings) else "accent_pair"


def _how_to_separate(group: list[Entry]) -> str:
    if homeless := next((entry for entry in group if not entry.department), None):
        return f"give each a department: chahao edit id:{homeless.id} --department NAME"
    if len({entry.title for entry in group if entry.title}) == len(group):
        return (
            f"callers must know the title; a building or speciality helps too: chahao relate KEYWORD id:{group[0].id}"
        )
    untitled = min(group, key=lambda entry: bool(entry.title))
    return f"give each a title of its own, so that callers can be asked: chahao edit id:{untitled.id} --title TITLE"


def _ambiguous_aliases(contents: Contents) -> Iterator[Finding]:
    owners = defaultdict(list)
    for card in contents.current_departments():
        for key in dict.fromkeys(map(search_key, (card.name, *card.aliases))):
            owners[key].append(card)
    for key, cards in owners.items():
        if len(cards) > 1:
            text = next(text for text in (cards[0].name, *cards[0].aliases) if search_key(text) == key)
            problem = f"{text} names several departments: {', '.join(card.name for card in cards)}"
            name = cards[-1].name if cards[-1].name.isalnum() else "DEPARTMENT"
            advice = f"keep it for one of them: chahao department edit {name} --aliases ALIASES"
            yield Finding("ambiguous_alias", (), problem, advice)


def _polyphones(entries: Iterable[Entry]) -> Iterator[Finding]:
    """Callers are understood either way, but the voice has to choose."""
    for entry in entries:
        if not entry.surname_length:
            continue
        name = spoken_part(entry.name.text)
        surname, given = name[: entry.surname_length], name[entry.surname_length :]
        doubtful = [surname] if len(SURNAME_READINGS.get(simplify(surname), ())) > 1 else []
        doubtful += [character for character in given if len(POLYPHONES.get(simplify(character), ())) > 1]
        if doubtful:
            guess = format_readings(entry.name.readings[:1])
            problem = (
                f"{_label(entry)}: {'、'.join(dict.fromkeys(doubtful))} has several readings; the voice says {guess}"
            )
            advice = f'confirm or correct it: chahao edit id:{entry.id} --reading "{guess}"'
            yield Finding("polyphone", (entry.id,), problem, advice)


def _shared_extensions(entries: Iterable[Entry]) -> Iterator[Finding]:
    """One person in two departments is no sharing."""
    by_number = defaultdict(list)
    for entry in entries:
        for number in entry.extensions:
            by_number[number].append(entry)
    for number, group in by_number.items():
        if len({entry.name.text for entry in group}) > 1:
            advice = f"nothing, if they share a telephone; otherwise: chahao edit id:{group[-1].id} --extension NUMBER"
            yield Finding(
                "shared_extension", tuple(e.id for e in group), f"{number} is shared by {_labels(group)}", advice
            )
