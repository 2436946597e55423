"""From cards to the directory that is listened for.

Readings are worked out at each load and only overrides are stored, so a change of locale needs no new import.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from data.cards import Card, DepartmentCard
from data.directory import Department, Directory, Entry, Locale, Term
from data.readings import read_name, read_text
from data.readings.spoken import said_aloud
from data.readings.surnames import surname_length
from data.units.hierarchy import lineage


def pronounce(
    cards: Iterable[tuple[int, Card]], departments: Iterable[DepartmentCard], locale: Locale, revision: int = 0
) -> Directory:
    """`cards` come with their ids."""
    by_name = {card.name: card for card in departments}

    @cache
    def unit(*line: str) -> Department:
        department = pronounce_department(by_name.get(line[-1]) or DepartmentCard(line[-1]), locale)
        return replace(department, parent=unit(*line[:-1])) if line[:-1] else department

    @cache
    def department_of(name: str, related: tuple[str, ...]) -> Department | None:
        return unit(*lineage(name, by_name, related)) if name in by_name else None

    entries = (
        pronounce_entry(number, card, department_of(card.department, card.related), locale) for number, card in cards
    )
    return Directory(tuple(entries), revision)


def pronounce_department(card: DepartmentCard, locale: Locale) -> Department:
    name = _as_given(card) if card.reading else Term(card.name, read_text(spoken_part(card.name), locale).readings)
    return Department(name, tuple(read_text(alias, locale) for alias in card.aliases))


def pronounce_entry(number: int, card: Card, department: Department | None, locale: Locale) -> Entry:
    spoken = spoken_part(card.name)
    surname = surname_length(spoken, person=card.kind == "person" if card.kind else None)
    name = _as_given(card) if card.reading else Term(card.name, read_name(spoken, locale, surname).readings)
    return Entry(
        number,
        name,
        department,
        card.extensions,
        surname if name.readings and surname < min(map(len, name.readings)) else 0,
        read_text(card.title, locale) if card.title else None,
        tuple(read_name(alias, locale) for alias in card.aliases) if card.aliases else (),
        tuple(read_text(text, locale) for text in card.related) if card.related else (),
        card.listing,
        Path(card.recording) if card.recording else None,
        tuple(read_text(text, locale) for text in card.duties) if card.duties else (),
    )


def spoken_part(name: str) -> str:
    """Nobody asks for 王小明(代理) or 王小明 Kevin in full."""
    return said_aloud(name)


def _as_given(card: Card | DepartmentCard) -> Term:
    return Term(card.name, tuple([tuple(reading.split()) for reading in card.reading.split("/")]))
