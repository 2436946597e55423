"""Directory entries as the spotter's targets."""

from functools import lru_cache

from data.directory import Department, Entry, Term
from spotter.keywords import Keyword, Target
from spotter.syllables import is_syllable


def term_keyword(*terms: Term) -> Keyword:
    """One keyword that any of the terms counts as. Readings outside the spotter's inventory are left out."""
    readings = (reading for term in terms for reading in term.readings)
    return tuple(dict.fromkeys(reading for reading in readings if reading and all(map(is_syllable, reading))))


def entry_target(entry: Entry) -> Target:
    """The name and its aliases are primary; the department, title and related words are secondary."""
    secondaries = [_department_keyword(entry.department)] if entry.department else []
    secondaries += [term_keyword(term) for term in (entry.title, *entry.related) if term]
    return Target(term_keyword(entry.name, *entry.aliases), tuple(filter(None, secondaries)))


@lru_cache(maxsize=4096)
def _department_keyword(department: Department) -> Keyword:
    return term_keyword(department.name, *department.aliases)
