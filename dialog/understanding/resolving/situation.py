"""One turn in its setting: what it, and the turns before it, rule in and out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from dialog.meaning import Context, Question
from dialog.party import Party
from dialog.understanding.grammar.chart import Parse
from dialog.understanding.grammar.patterns import Label
from dialog.understanding.mentions import ORDINALS, Entity
from dialog.understanding.requests import FIRM, Request, set_aside
from dialog.understanding.resolving.candidacy import CUE, LATER
from dialog.understanding.resolving.identifying import DESCRIBING, Scope, named_unit, narrowed
from dialog.understanding.roster import Roster
from spotter.hearing import Hearing
from spotter.spotting import Spotter

PLAIN = 15.0
"""The score from which a clause cannot be there by chance, even in a sentence of unknown words."""


@dataclass(frozen=True)
class Situation:
    spotter: Spotter
    roster: Roster
    hearing: Hearing
    parse: Parse
    context: Context
    says_no: bool

    @property
    def enough(self) -> float:
        """The confidence that is worth a question."""
        return self.spotter.thresholds.reject

    @cached_property
    def aside(self) -> list[Request]:
        """Those who are mentioned and not wanted."""
        return set_aside(self.parse, *(label for label in Label if label.sets_aside))

    @cached_property
    def denied(self) -> tuple[Party, ...]:
        """Those under discussion whom the caller picks out as wrong."""
        discussed = (*self.context.offered, *self.context.pool)
        denied: dict[Party, None] = {}
        for request in set_aside(self.parse, Label.DENIED):
            if (symbol := request.head.symbol) in ORDINALS:
                denied |= dict.fromkeys(self.context.offered[ORDINALS[Entity(symbol)] :][:1])
            else:
                denied |= dict.fromkeys(self._fitting(request, discussed))
        return tuple(denied)

    @cached_property
    def scope(self) -> Scope:
        """A correction keeps what it does not change: 不是外文系的陳怡君，是會計系的."""
        pool, unit, excluded = set(self.context.pool), self.context.unit, set(self.denied)
        if self.says_no and not (self.denied and self.context.question is Question.CHOICE):
            excluded.update(self.context.offered)
        for request in set_aside(self.parse, Label.DENIED, Label.REPLACED):
            if request.head.symbol != Entity.DEPARTMENT:
                unit = named_unit(self.roster, request.mentions) or unit
            if people := request.of(Entity.NAME, Entity.SURNAME):
                so_called = self.roster.fitting(people[0].symbol, people[0].reading)
                if len(request.mentions) > 1 and not pool:
                    pool = set(so_called)
                if people[0].symbol == Entity.NAME or len(request.mentions) > 1:
                    excluded.update(self._fitting(request, so_called))
        return Scope(frozenset(pool - excluded), unit, frozenset(excluded))

    def stands_out(self, request: Request) -> bool:
        clause = request.clauses[0]
        fills = len(request.places) == self.parse.utterance.length and clause.score >= FIRM
        return self.parse.mostly_explained or fills or clause.score >= PLAIN

    def preference(self, request: Request) -> float:
        """Of several requests, one with a verb comes first, and then the later."""
        cued = request.cued and (self.stands_out(request) or bool(request.of(Entity.NAME)))
        return CUE * cued + LATER * math.log1p(request.head.start)

    def _fitting(self, request: Request, among: Sequence[Party]) -> tuple[Party, ...]:
        words = request.of(Entity.NAME, *DESCRIBING)
        return narrowed(self.roster, among, words) if words else ()
