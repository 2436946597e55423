"""What the spotter is asked to find."""

from dataclasses import dataclass

Reading = tuple[str, ...]
"""Toned syllables with their citation tones. The spotter allows for third-tone sandhi itself."""
Keyword = tuple[Reading, ...]
"""The ways to say one thing."""


@dataclass(frozen=True, slots=True)
class Target:
    """A row of the keyword relation table (Wu, Chen and Hung, section 3.2)."""

    primary: Keyword
    """Must be said."""
    secondaries: tuple[Keyword, ...] = ()
    """Each may be said too, before or after, and then counts for this target against its rivals."""
    weight: float = 1.0
    """How often callers ask for it in this way, relative to the other targets."""
