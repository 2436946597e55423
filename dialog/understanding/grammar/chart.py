"""The best parse of a turn: a pure function of its mentions.

Phrases are built bottom up, keeping the best for each stretch. Clauses are then chosen so as to gain the most
together. A syllable in no clause is stray, and costs only what it might have gained.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dialog.understanding.grammar.loading import Grammar
from dialog.understanding.grammar.patterns import END, MARKS, NO_PAUSE, PAUSE, START, Element, Label, Moment, Rule
from dialog.understanding.mentions import ENTITIES, Entity, Mention, Utterance

_SKIP_COST, _PAUSE_COST = 3.0, 2.5
"""In nats, for a stray syllable or a pause between two words of a rule that has no place for it."""
_DENSE = 2.0
"""In nats a syllable. Words that were really said gain about three, and those found by chance about one."""
_FAR = 99.0
_PEOPLE = (Entity.NAME, Entity.SURNAME, Entity.GIVEN)


@dataclass(frozen=True, slots=True)
class Clause:
    label: Label
    start: int
    stop: int
    mentions: tuple[Mention, ...]
    cue: float
    """The greatest weight among its rules: how plainly its form says what it does."""
    score: float
    """The weights of all its rules, and what its mentions gain."""
    margin: float = _FAR
    """By how much the parse beats the best one in which someone here changes sides, wanted or not."""

    @property
    def entities(self) -> tuple[Mention, ...]:
        return tuple(mention for mention in self.mentions if mention.symbol in ENTITIES)


@dataclass(frozen=True)
class Parse:
    utterance: Utterance
    clauses: tuple[Clause, ...]
    """In order."""

    @cached_property
    def strays(self) -> list[int]:
        """The syllables that no word explains."""
        words = (m for clause in self.clauses for m in clause.mentions if m.symbol != Entity.SYLLABLE)
        return sorted(set(range(self.utterance.length)).difference(*(range(m.start, m.stop) for m in words)))

    @cached_property
    def mostly_explained(self) -> bool:
        """It is made of known words. Some are found by chance in any sentence, but those are short or fit badly."""
        strays, length = len(self.strays), self.utterance.length
        if len(self.clauses) == 1 and not strays:
            return True
        dense = sum(clause.score for clause in self.clauses) >= _DENSE * length
        return dense and (2 * strays < length or (strays == 1 and length == 2))

    def labelled(self, *labels: Label) -> list[Clause]:
        return [clause for clause in self.clauses if clause.label in labels]


class _Item(NamedTuple):
    score: float
    cue: float
    start: int
    stop: int
    mentions: tuple[Mention, ...]
    loose: bool = False
    """It ends in a mark, so that a pause after it costs nothing."""


_Items = dict[int, list[_Item]]
"""By where they start."""


def parse(grammar: Grammar, utterance: Utterance, moments: Collection[Moment]) -> Parse:
    chart = _Chart(utterance, moments)
    for name, rules in grammar.phrases.items():
        chart.enter(name, chart.apply(rules))
    found = [(label, item) for label, rules in grammar.clauses.items() for item in chart.apply(rules)]
    found = [(label, item) for label, item in found if item.score > 0]
    before, chosen = _best_before(found, utterance.length)
    after = _best_after(found, utterance.length)
    # For each side, the best parse that puts each mention there.
    totals: dict[tuple[bool, Mention], float] = {}
    for label, item in found:
        if label.wants or label.sets_aside:
            total = before[item.start] + item.score + after[item.stop]
            for mention in item.mentions:
                if mention.symbol in ENTITIES:
                    totals[label.wants, mention] = max(total, totals.get((label.wants, mention), -_FAR))
    clauses = (
        Clause(label, i.start, i.stop, i.mentions, i.cue, i.score, _margin(label, i, totals, before[-1]))
        for label, i in chosen
    )
    return Parse(utterance, tuple(clauses))


def _margin(label: Label, item: _Item, totals: Mapping[tuple[bool, Mention], float], best: float) -> float:
    if not (label.wants or label.sets_aside):
        return _FAR
    # Whether a department goes with a person or stands alone is no doubt about that person.
    people = [mention for mention in item.mentions if mention.symbol in _PEOPLE]
    mentions = people or [mention for mention in item.mentions if mention.symbol != Entity.SYLLABLE]
    others = (totals.get((not label.wants, mention)) for mention in mentions)
    return min((best - other for other in others if other is not None), default=_FAR)


def _best_before(
    found: Sequence[tuple[Label, _Item]], length: int
) -> tuple[list[float], tuple[tuple[Label, _Item], ...]]:
    """The best score up to each place, and the clauses of the best of all."""
    ending = defaultdict(list)
    for label, item in found:
        ending[item.stop].append((label, item))
    scores = [0.0]
    paths: list[tuple[tuple[Label, _Item], ...]] = [()]
    for place in range(1, length + 1):
        score, path = scores[-1], paths[-1]
        for label, item in ending[place]:
            if scores[item.start] + item.score > score:
                score, path = scores[item.start] + item.score, (*paths[item.start], (label, item))
        scores.append(score)
        paths.append(path)
    return scores, paths[-1]


def _best_after(found: Sequence[tuple[Label, _Item]], length: int) -> list[float]:
    starting = _by_start(item for _, item in found)
    scores = [0.0] * (length + 1)
    for place in reversed(range(length)):
        scores[place] = max([scores[place + 1], *(item.score + scores[item.stop] for item in starting.get(place, ()))])
    return scores


class _Chart:
    def __init__(self, utterance: Utterance, moments: Collection[Moment]) -> None:
        self._moments = moments
        self._pauses = utterance.pauses
        self._items: dict[str, _Items] = {}
        by_symbol = defaultdict(list)
        for mention in utterance.mentions:
            by_symbol[mention.symbol].append(_Item(mention.gain, 0.0, mention.start, mention.stop, (mention,)))
        for symbol, items in by_symbol.items():
            self.enter(symbol, _best_of(items))
        joins = frozenset(range(1, utterance.length)) - utterance.pauses
        for mark, places in (START, [0]), (END, [utterance.length]), (PAUSE, utterance.pauses), (NO_PAUSE, joins):
            self.enter(mark, [_Item(0.0, 0.0, place, place, (), True) for place in places])

    def enter(self, symbol: str, items: Sequence[_Item]) -> None:
        if items:
            self._items[symbol] = _by_start(items)

    def apply(self, rules: Iterable[Rule]) -> list[_Item]:
        """The best match of any of the rules for each stretch."""
        return _best_of(item for rule in rules if self._may_match(rule) for item in self._matches(rule))

    def _may_match(self, rule: Rule) -> bool:
        if rule.moment is not None and rule.moment not in self._moments:
            return False
        return all(element.optional or not self._items.keys().isdisjoint(element.symbols) for element in rule.elements)

    def _matches(self, rule: Rule) -> list[_Item]:
        matches: list[_Item] = []
        may_begin = True
        for element in rule.elements:
            longer = list(self._extended(matches, element)) if matches else []
            if may_begin:
                longer += self._beginnings(element, rule.weight)
            latest = longer = _best_of(longer)
            while element.repeats and latest:
                latest = _best_of(self._extended(latest, element))
                longer += latest
            # A pause that may be left out changes no score, but excuses the pause.
            matches = _best_of(longer + matches) if element.optional else longer
            may_begin &= element.optional
            if not (matches or may_begin):
                break
        return matches

    def _beginnings(self, element: Element, weight: float) -> list[_Item]:
        return [
            _Item(score + weight, max(cue, weight), start, stop, mentions, loose)
            for symbol in element.symbols
            if symbol in self._items
            for items in self._items[symbol].values()
            for score, cue, start, stop, mentions, loose in items
        ]

    def _extended(self, matches: Iterable[_Item], element: Element) -> Iterator[_Item]:
        for symbol in element.symbols:
            if (items := self._items.get(symbol)) is None:
                continue
            mark = symbol in MARKS
            for score, cue, start, stop, mentions, loose in matches:
                for place in (stop,) if mark or symbol == Entity.SYLLABLE else (stop, stop + 1):
                    if place in items:
                        paused = not (mark or loose) and (stop in self._pauses or place in self._pauses)
                        cost = _SKIP_COST * (place - stop) + _PAUSE_COST * paused
                        for i in items[place]:
                            yield _Item(
                                score + i.score - cost, max(cue, i.cue), start, i.stop, mentions + i.mentions, i.loose
                            )


def _best_of(items: Iterable[_Item]) -> list[_Item]:
    """One for each stretch; of equals, the first."""
    best: dict[tuple[int, int], _Item] = {}
    for item in items:
        rival = best.get(stretch := (item.start, item.stop))
        if rival is None or item.score > rival.score:
            best[stretch] = item
    return list(best.values())


def _by_start(items: Iterable[_Item]) -> _Items:
    starting: _Items = {}
    for item in items:
        starting.setdefault(item.start, []).append(item)
    return starting
