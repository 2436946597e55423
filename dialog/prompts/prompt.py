"""One thing to say, by name, with what goes in its slots."""

from dataclasses import dataclass

from data.directory import Term
from dialog.party import Party


@dataclass(frozen=True, slots=True)
class Prompt:
    name: str
    party: Party | None = None
    """Fills {department} and {name}."""
    number: str = ""
    key: int = 0
    term: Term | None = None
    """Fills whichever of {unit}, {office}, {surname}, {duty} and {spelling} the prompt has."""
