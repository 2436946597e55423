"""A list in which those who are asked for have left, and each has a successor of almost the same name."""

import random
from collections.abc import Collection
from dataclasses import replace

from data.directory import Directory, Entry, Reading, Term

_SHORTEST = 3
"""With one of two syllables changed, a name is no longer almost the same."""


def with_near_names(extensions: Collection[str], directory: Directory) -> Directory:
    """One syllable after the first is changed in each of the `changeable` names and their homophones.

    The new syllable is one that the list has in such a place. The result is the same on every run.
    """
    said = {reading for entry in changeable(extensions, directory) for reading in entry.name.readings}
    names = [reading for entry in directory.entries for reading in entry.name.readings]
    syllables, taken, chance = [syllable for name in names for syllable in name[1:]], set(names), random.Random(0)

    def renamed(entry: Entry) -> Entry:
        near = _near(entry.name.readings[0], syllables, taken, chance)
        return replace(entry, name=Term(entry.name.text, (near,) if near else ()), aliases=())

    entries = (entry if said.isdisjoint(entry.name.readings) else renamed(entry) for entry in directory.entries)
    return replace(directory, entries=tuple(entries))


def changeable(extensions: Collection[str], directory: Directory) -> list[Entry]:
    """The entries with these extensions whose names are long enough."""
    asked_for = (entry for entry in directory.entries if entry.extensions and entry.extensions[0] in extensions)
    return [entry for entry in asked_for if entry.name.readings and len(entry.name.readings[0]) >= _SHORTEST]


def _near(name: Reading, syllables: list[str], taken: Collection[Reading], chance: random.Random) -> Reading | None:
    """None if the list is too small to have another syllable."""
    at = chance.randrange(1, len(name))
    options = ((*name[:at], syllable, *name[at + 1 :]) for syllable in chance.choices(syllables, k=50))
    return next((option for option in options if option not in taken), None)
