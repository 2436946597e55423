"""All that can be mentioned in calls to one directory, by its sound."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from dialog.understanding.finding.scanning import Scanner
from dialog.understanding.grammar.loading import Grammar
from dialog.understanding.mentions import Entity, Sense
from spotter.keywords import Reading

_GIVING_WAY = frozenset((Entity.DESK, "small_talk", "relation", "matter", "machine", "artificial", "noted"))
"""An office with an entry called 客服 or 電腦 means that entry."""
_LISTED = frozenset((Entity.NAME, Entity.DEPARTMENT, Entity.DUTY))


class Glossary:
    def __init__(self, grammar: Grammar, listed: Iterable[tuple[Reading, Sense]]) -> None:
        """`listed` are the directory's words. Of two senses with one sound and symbol, the first stands."""
        senses: dict[Reading, dict[str, Sense]] = defaultdict(dict)
        for reading, sense in listed:
            senses[reading].setdefault(sense.symbol, sense)
        for reading, sense in _words(grammar):
            if sense.symbol not in _GIVING_WAY or _LISTED.isdisjoint(senses[reading]):
                senses[reading].setdefault(sense.symbol, sense)
        self.readings = list(senses)
        self.senses = [tuple(by_symbol.values()) for by_symbol in senses.values()]
        """For each of the readings."""
        self.scanner = Scanner(self.readings)


def _words(grammar: Grammar) -> Iterator[tuple[Reading, Sense]]:
    for symbol, terms in grammar.words.items():
        for term in terms:
            sense = Sense(symbol, term.text, grammar.cost(symbol))
            yield from ((reading, sense) for reading in term.readings)
