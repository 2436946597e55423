"""Reading the directory from the database."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select

from data import schema
from data.cards import Card, DepartmentCard
from data.collection import collection_paused
from data.contents import UNCORRECTED, Contents, Corrections, StoredDepartment, StoredEntry
from data.database import Database
from data.directory import Directory, Locale
from data.pronouncing import pronounce


def read_directory(database: Database, locale: Locale) -> Directory:
    with collection_paused():
        return directory_of(read_contents(database), locale)


def directory_of(contents: Contents, locale: Locale) -> Directory:
    cards = ((entry.id, entry.card) for entry in contents.current_entries())
    return pronounce(cards, contents.current_departments(), locale, contents.revision)


def read_contents(database: Database) -> Contents:
    with database.reading() as connection:
        state = connection.execute(select(schema.state)).one()
        department_rows = connection.execute(select(schema.departments)).all()
        entry_rows = connection.execute(select(schema.entries).order_by(schema.entries.c.id)).all()
        departed_rows = connection.execute(select(schema.departed).order_by(schema.departed.c.id)).all()
    departments = {
        name: StoredDepartment(DepartmentCard(name, tuple(aliases), reading, parent), _corrections(corrected_from))
        for name, aliases, reading, corrected_from, parent in department_rows
    }
    departed = [
        StoredEntry(number, Card(name, department, tuple(extensions), listing=listing), _corrections(corrected_from))
        for number, name, department, extensions, listing, corrected_from in departed_rows
    ]
    return Contents([_entry(*row) for row in entry_rows], departments, state.revision, state.next_entry_id, departed)


def _entry(number: int, *columns: Any) -> StoredEntry:
    name, department, extensions, title, aliases, reading, related, kind, listing, recording, *rest = columns
    corrected_from, added, removed, duties = rest
    details = (tuple(aliases), reading, tuple(related), kind, listing, recording, tuple(duties))
    card = Card(name, department or "", tuple(extensions), title, *details)
    return StoredEntry(number, card, _corrections(corrected_from), added, removed)


def _corrections(stored: Mapping[str, Any]) -> Corrections:
    return {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items()} if stored else UNCORRECTED
