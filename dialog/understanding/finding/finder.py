"""Finds every mention in a hearing."""

from collections.abc import Iterator

from dialog.understanding.finding.numbers import find_numbers
from dialog.understanding.finding.placing import node_places, pauses_in
from dialog.understanding.mentions import Entity, Mention, Utterance
from dialog.understanding.parsing import SYLLABLE_GAIN
from dialog.understanding.roster import Roster
from spotter.hearing import Hearing

_LEAST_GAIN, _LEAST_GAIN_ALONE = -1.5, -4.0
"""A word that fits so badly can still complete a rule, or be the whole of a turn, but no worse one."""


def find_mentions(hearing: Hearing, roster: Roster) -> Utterance:
    any_gain = SYLLABLE_GAIN - roster.grammar.cost(Entity.SYLLABLE)
    syllables = (
        Mention(Entity.SYLLABLE, syllable, (syllable,), place, place + 1, 0.0, any_gain)
        for place, syllable in enumerate(hearing.syllables)
    )
    words, pauses = list(_words(hearing, roster)), pauses_in(hearing)
    numbers = find_numbers(hearing, roster, words, pauses)
    return Utterance(len(hearing.best_path), (*words, *numbers, *syllables), pauses)


def _words(hearing: Hearing, roster: Roster) -> Iterator[Mention]:
    glossary, place_of = roster.glossary, node_places(hearing)
    seen = set()
    for row, first, last, fit in glossary.scanner.scan(hearing):  # A reading's better fits come first.
        start, stop = place_of[first], place_of[last]
        reading = glossary.readings[row]
        if len(reading) / 2 < stop - start <= 1.5 * len(reading) and (row, start, stop) not in seen:
            seen.add((row, start, stop))
            # A syllable that the best path lacks is only half explained.
            explained = (len(reading) + min(len(reading), stop - start)) / 2
            least = _LEAST_GAIN_ALONE if stop - start == len(hearing.best_path) else _LEAST_GAIN
            for sense in glossary.senses[row]:
                gain = fit + SYLLABLE_GAIN * explained - sense.cost
                # Part of a name gains little even when it fits, and is also needed as the rival of one that does.
                if gain > least or sense.symbol in (Entity.SURNAME, Entity.GIVEN):
                    yield Mention(sense.symbol, sense.text, reading, start, stop, fit, gain)
