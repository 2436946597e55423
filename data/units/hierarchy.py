"""Which unit is part of which."""

from collections.abc import Iterable, Mapping

from data.cards import DepartmentCard

Cards = Mapping[str, DepartmentCard]
"""By name. A parent may have no card."""
DEEPEST = 12
"""Levels of units that are followed. Lists that were merged can make a circle."""


def with_those_above(names: Iterable[str], cards: Cards) -> list[DepartmentCard]:
    """The units named, and then every unit that one of them is part of, each once."""
    found = list(names)
    seen = set(found)
    for name in found:
        new = [parent for parent in _card(name, cards).parents if parent not in seen]
        seen.update(new)
        found += new
    return [_card(name, cards) for name in found]


def is_within(name: str, wider: str, cards: Cards) -> bool:
    """A unit is within itself."""
    return any(card.name == wider for card in with_those_above([name], cards))


def lineage(name: str, cards: Cards, keywords: Iterable[str] = ()) -> list[str]:
    """From the widest unit down to this one.

    教務處 and 學務處 may each have a 綜合業務組. An entry's related `keywords` then say which is its own.
    """
    line = [name]
    while len(line) < DEEPEST:
        parents = _card(line[0], cards).parents
        if len(parents) > 1:
            parents = [parent for parent in parents if parent in keywords]
        if not parents or parents[0] in line:
            break
        line.insert(0, parents[0])
    return line


def _card(name: str, cards: Cards) -> DepartmentCard:
    return cards.get(name) or DepartmentCard(name)
