"""From the requests in a parse to guesses at who is wanted. Whatever is in doubt is marked, and so is asked about."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from data.directory import Term
from dialog.meaning import Context, Guess, Meaning, Missing, Question
from dialog.party import Party
from dialog.understanding.answers import is_operator
from dialog.understanding.grammar.chart import Clause, Parse
from dialog.understanding.grammar.patterns import Label
from dialog.understanding.identifying import DESCRIBING, Scope, identify, named_unit, narrowed
from dialog.understanding.mentions import ORDINALS, Entity, Mention
from dialog.understanding.naming import Naming, find_name, near_chance, with_near
from dialog.understanding.requests import CLOSE_MARGIN, WELL_HEARD, Request, is_firm, set_aside
from dialog.understanding.roster import Roster
from dialog.understanding.words import Kind
from spotter.hearing import Hearing
from spotter.spotting import Spotter

_ASIDE = (Label.CALLER, Label.THIRD_PARTY, Label.DENIED, Label.REPLACED)
_MOST_NAMES = 3
_CUE, _LATER, _DESCRIBED, _BY_DUTY, _BY_CHANCE, _SET_ASIDE = 2.0, 0.2, -1.0, -2.5, -3.0, -3.0
"""In nats, what counts for one of several requests in a turn."""
_RIVAL = 0.5
"""When a second request is this likely to name someone, neither is acted on without a question."""
_PLAIN = 15.0
"""The score from which a description with a verb is acted on, in a sentence of unknown words."""
_FAINT, _LIFTED = 0.01, 0.6
"""A faint name gets this much more if its own department was said, which the caller is then asked about."""


@dataclass(frozen=True, slots=True)
class _Candidacy:
    """One request, and whom it may mean."""

    guesses: Sequence[Guess]
    preference: float = 0.0
    missing: Missing | None = None
    by_chance: bool = False
    """It is a description that any long sentence might hold."""

    @property
    def total(self) -> float:
        return sum(guess.confidence for guess in self.guesses)


class Resolver:
    """For one turn."""

    def __init__(self, spotter: Spotter, roster: Roster, hearing: Hearing, parse: Parse, context: Context) -> None:
        self._spotter = spotter
        self._roster = roster
        self._hearing = hearing
        self._parse = parse
        self._context = context
        self._aside = set_aside(parse, *_ASIDE)
        self._strays = frozenset(parse.strays)
        self._enough = spotter.thresholds.reject

    def resolve(self, meaning: Meaning, wanted: Sequence[Request]) -> Meaning:
        """Add to what the turn does, whom it asks for."""
        wanted = [request for request in wanted if not is_operator(request) and request.head.symbol not in ORDINALS]
        denied = self._denied()
        refused = meaning.command is Kind.NO and not (denied and self._context.question is Question.CHOICE)
        scope = self._scope({*denied, *(self._context.offered if refused else ())})
        candidacies = self._named(wanted, scope, meaning)
        candidacies += [self._described(request, scope, refused) for request in wanted if _describes(request)]
        number = next((request for request in wanted if request.head.symbol == Entity.DIGITS), None)
        if number and self._is_a_number(number, candidacies):
            return self._as_digits(meaning, number)
        candidacies += self._second_thoughts(candidacies, wanted, meaning)
        guesses = _weighed(candidacies, in_doubt=number is not None or self._roles_in_doubt(wanted))
        missing = next(filter(None, (candidacy.missing for candidacy in candidacies)), None)
        if meaning.command is Kind.NO and self._parse.labelled(Label.WRONG):
            denied = denied or self._context.offered
        return replace(
            meaning,
            command=None if self._denies_someone_else(guesses, denied) else meaning.command,
            guesses=guesses,
            denied=denied,
            unit=named_unit(self._roster, wanted[0].mentions) if wanted else None,
            missing=missing if sum(guess.confidence for guess in guesses) < self._enough else None,
            addressed=self._is_addressed(wanted, candidacies),
        )

    def _named(self, wanted: Sequence[Request], scope: Scope, meaning: Meaning) -> list[_Candidacy]:
        """Each of several names is weighed alone. A lone one is looked for anywhere, since it may be badly heard."""
        full = [request for request in wanted if request.names_in_full]
        plain = [r for r in full if r.cued or r.head.gain >= WELL_HEARD][:_MOST_NAMES]
        silenced = _syllables(r.clauses[0] for r in self._aside if r.of(Entity.NAME) or self._stands_out(r))
        if len(plain) > 1:
            spans = [_syllables(request.clauses) for request in plain]
            return [
                self._one_name(request, silenced.union(*spans) - span, request.mentions, scope)
                for request, span in zip(plain, spans, strict=True)
            ]
        if not (full or self._strays) and (wanted or meaning.says_something or self._aside) and self._has_no_name():
            return []
        details = [word for clause in self._parse.clauses if clause.label.wants for word in clause.entities]
        request = next(iter(plain or full), None)
        return [self._one_name(request, silenced | self._carriers(request), details, scope)]

    def _has_no_name(self) -> bool:
        """Nothing that is nearly as good as the words around it, so that the spotter need not be asked."""
        names = [word for word in self._parse.utterance.mentions if word.symbol == Entity.NAME]
        kept = [word for clause in self._parse.clauses for word in clause.mentions]
        return all(
            sum(word.gain for word in kept if word.overlaps(name)) > name.gain + CLOSE_MARGIN
            or any(word.symbol == Entity.NAME and word.overlaps(name) for word in kept)
            for name in names
        )

    def _carriers(self, request: Request | None) -> set[int]:
        """Where every word is known, the name is heard without them, as if it had been said alone."""
        if request is None or request.head.symbol != Entity.NAME or self._strays:
            return set()
        name, pauses = request.head, self._parse.utterance.pauses
        words = [word for clause in self._parse.clauses for word in clause.mentions if word not in request.mentions]

        def may_be_part(word: Mention) -> bool:
            """The 的 after 王明 may be the 德 of 王明德."""
            follows = word.start == name.stop and word.start not in pauses
            return follows and len(name.reading) < 3 and len(word.reading) == 1

        return {place for word in words if not may_be_part(word) for place in range(word.start, word.stop)}

    def _one_name(
        self, request: Request | None, silenced: set[int], details: Sequence[Mention], scope: Scope
    ) -> _Candidacy:
        details = [word for word in details if word.symbol in (Entity.DEPARTMENT, Entity.TITLE, Entity.SPELLING)]
        naming = find_name(self._spotter, self._roster, self._hearing, self._parse, silenced, details, scope.pool)
        there = request is not None and not _syllables(request.clauses[:1]).isdisjoint(naming.place)
        guesses = self._lifted(naming, details)
        if request and ((request.in_doubt and there) or (request.cued and not there)):
            guesses = _doubtful(guesses)
        candidacy = _Candidacy(guesses, self._preference(request) if request and there else 0.0)
        if request is None or candidacy.total >= self._enough:
            return candidacy
        if self._stands_out(request) and (unit := named_unit(self._roster, request.clauses[0].entities)):
            return replace(candidacy, missing=Missing(unit))
        if request.cued and self._context.question is Question.DETAIL:
            return replace(candidacy, missing=Missing(scope.unit) if scope.unit else None)
        # The name may have been found by chance, beside a department that was really said.
        rest = Request(request.clauses[1:])
        if rest.clauses and is_firm(rest.clauses[0], self._parse):
            described = _doubtful(self._described(rest, scope, refused=False).guesses)
            return replace(candidacy, guesses=[*guesses, *_scaled(described, 1 - candidacy.total)])
        return candidacy

    def _lifted(self, naming: Naming, details: Sequence[Mention]) -> Sequence[Guess]:
        if not naming.guesses or not _FAINT <= naming.guesses[0].confidence < self._enough:
            return naming.guesses
        best, *others = naming.guesses
        apart = [word for word in details if word.stop <= naming.place.start or word.start >= naming.place.stop]
        if any(word.symbol == Entity.DEPARTMENT and narrowed(self._roster, best.parties, [word]) for word in apart):
            return [replace(best, confidence=best.confidence + _LIFTED, doubtful=True), *others]
        return naming.guesses

    def _described(self, request: Request, scope: Scope, refused: bool) -> _Candidacy:
        guesses = identify(self._roster, request.mentions, self._parse.utterance, scope)
        missing = self._missing(request, scope, guesses, refused) if self._stands_out(request) else None
        if missing and not any(guess.close for guess in guesses):
            guesses = []
        if not self._is_plain(request, scope):
            guesses = _doubtful(guesses)
        guesses = [self._checked(guess, request) for guess in guesses]
        by_chance = request.clauses[0].score < _PLAIN and not request.cued and not self._isolated(request)
        kind = _BY_DUTY if request.head.symbol == Entity.DUTY else _DESCRIBED
        return _Candidacy(guesses, self._preference(request) + kind + _BY_CHANCE * by_chance, missing, by_chance)

    def _isolated(self, request: Request) -> bool:
        clause = request.clauses[0]
        return not self._strays or 2 * (clause.stop - clause.start) >= self._parse.utterance.length

    def _checked(self, guess: Guess, request: Request) -> Guess:
        """An address hangs on a syllable or two, so before it is acted on those are verified."""
        part, accept = request.head, self._spotter.thresholds.accept
        style = next((word for word in request.clauses[0].mentions if word.start == part.stop), None)
        if (
            guess.doubtful
            or guess.confidence < accept
            or part.symbol not in (Entity.SURNAME, Entity.GIVEN)
            or not style
        ):
            return guess
        near = guess.confidence * near_chance(self._hearing, self._roster, self._parse.utterance, part, style)
        checked = replace(guess, confidence=guess.confidence - near)
        return checked if checked.confidence >= accept else with_near(checked, near)

    def _missing(self, request: Request, scope: Scope, guesses: Sequence[Guess], refused: bool) -> Missing | None:
        """Nobody fits, here or together with what the caller said before."""
        unit = named_unit(self._roster, request.mentions)
        best = max(guesses, key=lambda guess: guess.confidence, default=None)
        if best is None or best.close:
            surname = next((Term(word.text, (word.reading,)) for word in request.of(Entity.SURNAME)), None)
            return Missing(unit or (None if surname else scope.unit), surname) if unit or surname else None
        if self._context.question is not Question.DETAIL or refused or not scope.pool.isdisjoint(best.parties):
            return None
        if request.head.symbol == Entity.DEPARTMENT:
            return Missing(unit) if unit and not request.cued else None
        return Missing(scope.unit) if scope.unit and unit is None else None

    def _is_plain(self, request: Request, scope: Scope) -> bool:
        """It was neither heard by chance, nor is it a piece of some longer name, nor too little of a name."""
        first, pauses = request.clauses[0], self._parse.utterance.pauses
        start, stop = first.entities[0].start, first.entities[-1].stop
        edges = ((start - 1, start), (stop, stop))
        runs_on = any(syllable in self._strays and gap not in pauses for syllable, gap in edges)
        skips = not self._strays.isdisjoint(range(start, stop))
        stands_out = self._stands_out(request) and (request.cued or len(self._strays) <= 1)
        styled = any(word.symbol in (Entity.TITLE, "honorific") for word in first.mentions)
        slight = request.head.symbol in (Entity.SURNAME, Entity.GIVEN, Entity.SPELLING) and not (styled or scope.pool)
        inherited = bool(scope.pool) and not self._context.pool
        return stands_out and not (runs_on or skips or slight or inherited or request.in_doubt)

    def _stands_out(self, request: Request) -> bool:
        return self._parse.mostly_explained or request.clauses[0].score >= _PLAIN

    def _preference(self, request: Request) -> float:
        cued = request.cued and (self._stands_out(request) or bool(request.of(Entity.NAME)))
        return _CUE * cued + _LATER * math.log1p(request.head.start)

    def _second_thoughts(
        self, candidacies: Sequence[_Candidacy], wanted: Sequence[Request], meaning: Meaning
    ) -> list[_Candidacy]:
        """Someone who was set aside is asked about after all, if that was a near thing or there is nobody else."""
        nobody = all(not c.missing and (c.total < self._enough or c.by_chance) for c in candidacies)
        nobody &= not any(request.cued and self._parse.mostly_explained for request in wanted)
        found = []
        for request in self._aside[-_MOST_NAMES:]:
            label = request.clauses[0].label
            by_default = nobody and (label is Label.THIRD_PARTY or not self._parse.mostly_explained)
            if meaning.command is Kind.NO and self._context.offered and not wanted:
                continue
            if not (by_default or request.in_doubt):
                continue
            if request.names_in_full:
                others = set(range(self._parse.utterance.length)) - _syllables(request.clauses)
                guesses = self._one_name(None, others, request.mentions, Scope()).guesses
            else:
                guesses = identify(self._roster, request.mentions, self._parse.utterance, Scope())
            found.append(_Candidacy(_doubtful(guesses), _SET_ASIDE))
        return found

    def _roles_in_doubt(self, wanted: Sequence[Request]) -> bool:
        """A faint name beside one that is set aside, or a request that something like 不對 follows."""
        if not wanted:
            return bool(self._aside)
        second_thoughts = self._parse.labelled(Label.WRONG, Label.NO, Label.WAIT)
        after = [clause for clause in second_thoughts if clause.start >= wanted[0].head.stop]
        return any(self._parse.mostly_explained or clause.start <= wanted[0].head.stop + 2 for clause in after)

    def _denied(self) -> tuple[Party, ...]:
        discussed = (*self._context.offered, *self._context.pool)
        denied: dict[Party, None] = {}
        for request in set_aside(self._parse, Label.DENIED):
            if (symbol := request.head.symbol) in ORDINALS:
                place = ORDINALS[Entity(symbol)]
                denied |= dict.fromkeys(self._context.offered[place:][:1])
            else:
                denied |= dict.fromkeys(self._fitting(request, discussed))
        return tuple(denied)

    def _fitting(self, request: Request, among: Sequence[Party]) -> tuple[Party, ...]:
        words = request.of(Entity.NAME, *DESCRIBING)
        return narrowed(self._roster, among, words) if words else ()

    def _denies_someone_else(self, guesses: Sequence[Guess], denied: Sequence[Party]) -> bool:
        """不是林志明，是王小明 does not refuse an offer of 王小明."""
        insists = bool(guesses) and guesses[0].parties == self._context.offered
        return insists and not denied and bool(set_aside(self._parse, Label.DENIED))

    def _scope(self, refused: set[Party]) -> Scope:
        """A correction keeps what it does not change: 不是外文系的陳怡君，是會計系的."""
        pool, unit = set(self._context.pool), self._context.unit
        for request in set_aside(self._parse, Label.DENIED, Label.REPLACED):
            if request.head.symbol != Entity.DEPARTMENT:
                unit = named_unit(self._roster, request.mentions) or unit
            if len(request.mentions) > 1 and not pool and (people := request.of(Entity.NAME, Entity.SURNAME)):
                pool = set(self._roster.fitting(people[0].symbol, people[0].reading))
                pool -= set(self._fitting(request, tuple(pool)))
        return Scope(frozenset(pool - refused), unit)

    def _is_a_number(self, number: Request, others: Sequence[_Candidacy]) -> bool:
        """Digits are common in any talk, and a name that is sure says more than they do."""
        rivals = any(other.total >= _RIVAL and (other.preference > 0 or other.total >= 0.9) for other in others)
        return (number.cued or 2 * len(self._strays) < self._parse.utterance.length) and not rivals

    def _as_digits(self, meaning: Meaning, request: Request) -> Meaning:
        number = request.head
        sure = not self._strays and not request.in_doubt
        return replace(
            meaning,
            wish=None,
            digits=number.text,
            digits_confidence=number.confidence if sure else number.confidence / 2,
            # Callers pause between groups of digits, so a number that is not listed may not be whole.
            unfinished=number.text not in self._roster.extensions and number.stop >= self._parse.utterance.length - 1,
        )

    def _is_addressed(self, wanted: Sequence[Request], candidacies: Sequence[_Candidacy]) -> bool:
        explained = self._parse.mostly_explained
        plain = any(explained or request.clauses[0].score >= _PLAIN for request in wanted if not request.names_in_full)
        found = any(candidacy.total >= self._enough for candidacy in candidacies)
        cued = any(request.cued and (explained or request.of(Entity.NAME)) for request in wanted)
        by_task = any(request.of(Entity.DUTY, Entity.DEPARTMENT) and not request.names_in_full for request in wanted)
        return cued or ((plain or by_task) and found) or (explained and bool(self._aside))


def _describes(request: Request) -> bool:
    return request.head.symbol in DESCRIBING and not request.names_in_full


def _weighed(candidacies: Sequence[_Candidacy], in_doubt: bool) -> tuple[Guess, ...]:
    """The requests share the confidence of the surest, so that after a no the next of them is offered."""
    live = [candidacy for candidacy in candidacies if candidacy.total > 0]
    if not live:
        return ()
    surest = max(candidacy.total for candidacy in live)
    scale = surest / sum(candidacy.total * math.exp(candidacy.preference) for candidacy in live)
    likely = {max(c.guesses, key=lambda guess: guess.confidence).parties for c in live if c.total >= _RIVAL}
    merged: dict[tuple[Party, ...], Guess] = {}
    for candidacy in sorted(live, key=lambda candidacy: -candidacy.total * math.exp(candidacy.preference)):
        for guess in _scaled(candidacy.guesses, scale * math.exp(candidacy.preference)):
            earlier = merged.get(guess.parties, replace(guess, confidence=0.0))
            merged[guess.parties] = replace(earlier, confidence=earlier.confidence + guess.confidence)
    guesses = _doubtful(merged.values()) if in_doubt or len(likely) > 1 else merged.values()
    return tuple(sorted(guesses, key=lambda guess: -guess.confidence))


def _syllables(clauses: Iterable[Clause]) -> set[int]:
    return {place for clause in clauses for place in range(clause.start, clause.stop)}


def _doubtful(guesses: Iterable[Guess]) -> list[Guess]:
    return [replace(guess, doubtful=True) for guess in guesses]


def _scaled(guesses: Iterable[Guess], factor: float) -> list[Guess]:
    return [replace(guess, confidence=guess.confidence * factor) for guess in guesses]
