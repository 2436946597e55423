"""A directory's departments as units within units, and what each is called."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from data.directory import Department, Term
from data.short_names import is_department
from data.units.abbreviations import guess_short_names
from dialog.party import Party
from dialog.targets import term_keyword
from dialog.understanding.forms import department_forms, without_suffixes
from dialog.unit import Unit
from spotter.keywords import Reading

_OFFICES = ("系辦", "系辦公室", "辦公室", "所辦", "系办", "系办公室", "办公室", "所办")
_GUESSES_SAID_BARE = 2
"""Only the likeliest guesses are also listened for without their suffix."""


class UnitName(NamedTuple):
    term: Term
    unit: Unit
    guessed: bool
    """It is a plausible abbreviation, which the list does not give."""


def answers_for_department(party: Party) -> bool:
    name, department = party.entry.name.text, party.entry.department
    if party.entry.surname_length or department is None:
        return party.is_department
    return name in _offices(department) or party.is_department


@lru_cache(maxsize=4096)
def _offices(department: Department) -> frozenset[str]:
    return frozenset(_OFFICES) | {form.text + office for form in department_forms(department) for office in _OFFICES}


def unit_names(parties: Sequence[Party], called: Callable[[Reading], tuple[Party, ...]]) -> Iterator[UnitName]:
    """The names in the list, and then the guesses. `called` gives the entries that have a name."""
    units = _units(parties, called)
    for unit in units.values():
        own_aliases = (alias for office in unit.offices if office.is_department for alias in office.entry.aliases)
        yield from (UnitName(term, unit, False) for term in (*department_forms(unit.department), *own_aliases))
    # A list may give its departments as plain entries. Their full names are then found as names.
    taken = {unit.department.name.text for unit in units.values()}
    places = defaultdict(list)
    for party in parties:
        if _is_a_unit_itself(party) and party.entry.name.text not in taken:
            places[Department(party.entry.name, party.entry.aliases)].append(party)
    units |= {place: Unit(place, frozenset(lines), frozenset(lines), tuple(lines)) for place, lines in places.items()}
    for department, guesses in guess_short_names(units).items():
        bare = without_suffixes(guesses[:_GUESSES_SAID_BARE])
        yield from (UnitName(term, units[department], True) for term in (*guesses, *bare))


def _is_a_unit_itself(party: Party) -> bool:
    return not party.entry.surname_length and is_department(party.entry.name.text) and not answers_for_department(party)


def _units(parties: Sequence[Party], called: Callable[[Reading], tuple[Party, ...]]) -> dict[Department, Unit]:
    staff: dict[Department, list[Party]] = defaultdict(list)
    for party in parties:
        for department in filter(None, (entry.department for entry in party.entries)):
            staff[department].append(party)
    offices: dict[Department, list[Party]] = {}
    for department in dict.fromkeys(wider for own in list(staff) for wider in lineage(own)):
        # An entry named like a department answers for it, wherever it is listed.
        alike = (party for reading in term_keyword(*department_forms(department)) for party in called(reading))
        so_named = [p for p in alike if not p.entry.surname_length or p.entry.name.text == department.name.text]
        own = [p for p in staff[department] if p.entry.department == department and answers_for_department(p)]
        offices[department] = list(dict.fromkeys([*own, *so_named]))
    members: dict[Department, set[Party]] = defaultdict(set)
    for department, lines in offices.items():
        for wider in lineage(department):
            members[wider].update(staff[department], lines)
    return {
        department: Unit(
            department, frozenset([*staff[department], *lines]), frozenset(members[department]), tuple(lines)
        )
        for department, lines in offices.items()
    }


def lineage(department: Department | None) -> Iterator[Department]:
    """It, and each that it is part of."""
    while department is not None:
        yield department
        department = department.parent
