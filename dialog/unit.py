"""A department, with the people whom a caller can reach through it."""

from dataclasses import dataclass

from data.directory import Department
from dialog.party import Party


@dataclass(frozen=True, slots=True, eq=False)
class Unit:
    department: Department
    staff: frozenset[Party]
    """Those who are listed under it."""
    members: frozenset[Party]
    """Its staff, and that of the units within it."""
    offices: tuple[Party, ...]
    """The lines that answer for it."""
