"""One turn, from its audio to its meaning: find the mentions, parse them, and see whom the parse asks for."""

from dataclasses import replace

from dialog.meaning import Context, Meaning
from dialog.understanding.answers import answer, is_faint, moments, urgency
from dialog.understanding.ear import Ear
from dialog.understanding.finding.finder import find_mentions
from dialog.understanding.grammar.chart import parse
from dialog.understanding.requests import requests
from dialog.understanding.resolving.resolver import resolve
from dialog.understanding.resolving.situation import Situation
from dialog.understanding.roster import Roster
from dialog.understanding.showing import parts
from dialog.understanding.words import Kind
from spotter.features import Samples
from spotter.hearing import Hearing
from spotter.spotting import Spotter


class Interpreter:
    def __init__(self, spotter: Spotter, roster: Roster) -> None:
        self._spotter = spotter
        self._roster = roster
        self._ear = Ear(spotter)

    def understand(self, samples: Samples, context: Context) -> Meaning:
        return self.interpret(self._ear.hear(samples), context)

    def interpret(self, hearing: Hearing, context: Context) -> Meaning:
        if not hearing.best_path:
            return Meaning()
        parsed = parse(self._roster.grammar, find_mentions(hearing, self._roster), moments(context.question))
        wanted = requests(parsed)
        meaning = answer(parsed, wanted, context)
        if urgent := urgency(parsed):
            word, plain = urgent
            extension = self._roster.urgent[word.reading]
            meaning = Meaning(urgent=extension, tentative=not plain, all_understood=meaning.all_understood)
        elif meaning.command is not Kind.OPERATOR or meaning.tentative:
            situation = Situation(self._spotter, self._roster, hearing, parsed, context, meaning.command is Kind.NO)
            meaning = resolve(situation, meaning, wanted)
        heard = hearing.syllables
        return replace(meaning, heard=heard, parse=parts(parsed, wanted, heard), faint=is_faint(parsed, heard))
