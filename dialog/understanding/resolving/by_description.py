"""A request with no full name in it: whom it fits, whether to ask first, and what to say if nobody does."""

from collections.abc import Sequence
from dataclasses import replace

from data.directory import Term
from dialog.meaning import Guess, Missing, Question
from dialog.understanding.mentions import Entity
from dialog.understanding.requests import FIRM, Request
from dialog.understanding.resolving.candidacy import BY_CHANCE, BY_DUTY, DESCRIBED, Candidacy, best_first, doubtful
from dialog.understanding.resolving.identifying import DESCRIBING, identify, named_unit
from dialog.understanding.resolving.naming import near_chance, with_near
from dialog.understanding.resolving.situation import PLAIN, Situation

_PARTS_OF_A_NAME = (Entity.SURNAME, Entity.GIVEN)


def describes(request: Request) -> bool:
    return request.head.symbol in DESCRIBING and not request.names_in_full


def by_description(situation: Situation, request: Request) -> Candidacy:
    scope, choosing = situation.scope, situation.context.question in (Question.CHOICE, Question.DETAIL)
    elliptical = _is_elliptical(request)
    if (
        request.head.symbol == Entity.DEPARTMENT
        and (request.cued or situation.says_no)
        and not (choosing or elliptical)
    ):
        scope = replace(scope, pool=frozenset())
    guesses = identify(situation.roster, request.mentions, situation.parse.utterance, scope)
    missing = _missing(situation, request, guesses) if situation.stands_out(request) else None
    if missing and not any(guess.close for guess in guesses):
        guesses = []
    if _is_plain(situation, request) and (bool(scope.pool) or not elliptical):
        guesses = [_verified(situation, guess, request) for guess in guesses]
    else:
        guesses = doubtful(guesses)
    if not situation.stands_out(request) and request.clauses[0].score < FIRM:
        guesses = list(best_first(guesses)[:1])  # So faint a thing is worth one question at most.
    kind = BY_DUTY if request.head.symbol == Entity.DUTY else DESCRIBED
    return Candidacy(
        guesses, situation.preference(request) + kind + BY_CHANCE * _by_chance(situation, request), missing
    )


def _is_elliptical(request: Request) -> bool:
    """會計系的 is someone there, and not its office."""
    return request.head.symbol == Entity.DEPARTMENT and request.clauses[0].mentions[-1].symbol == "that_one"


def _by_chance(situation: Situation, request: Request) -> bool:
    """Any long sentence might hold as much."""
    clause, parse = request.clauses[0], situation.parse
    small = bool(parse.strays) and 2 * (clause.stop - clause.start) < parse.utterance.length
    return small and clause.score < PLAIN and not request.cued


def _missing(situation: Situation, request: Request, guesses: Sequence[Guess]) -> Missing | None:
    """Nobody fits, here or together with what the caller said before."""
    unit, scope = named_unit(situation.roster, request.mentions), situation.scope
    best = next(iter(best_first(guesses)), None)
    if best is None or best.close:
        surname = next((Term(word.text, (word.reading,)) for word in request.of(Entity.SURNAME)), None)
        unit = unit or (scope.unit if surname and not situation.says_no else None)
        if unit is None and surname and situation.roster.fitting(Entity.SURNAME, surname.readings[0]):
            return None  # Someone has the surname, so it would be false to say that nobody does.
        return Missing(unit, surname) if unit or surname else None
    answers = situation.context.question is Question.DETAIL and not situation.says_no
    if request.head.symbol == Entity.DEPARTMENT:
        return Missing(unit) if unit and answers and not request.cued and scope.pool.isdisjoint(best.parties) else None
    within = scope.unit and unit is None and not situation.says_no and request.head.symbol in _PARTS_OF_A_NAME
    return Missing(scope.unit) if scope.unit and within and scope.unit.members.isdisjoint(best.parties) else None


def _is_plain(situation: Situation, request: Request) -> bool:
    """It was not heard by chance, is no piece of some longer name, and is not too little of one."""
    clause, parse = request.clauses[0], situation.parse
    start, stop = clause.entities[0].start, clause.entities[-1].stop
    unpaused = [syllable for syllable, gap in ((start - 1, start), (stop, stop)) if gap not in parse.utterance.pauses]
    runs_on = not set(parse.strays).isdisjoint([*unpaused, *range(start, stop)])
    stands_out = situation.stands_out(request) and (request.cued or len(parse.strays) <= 1)
    styled = any(word.symbol in (Entity.TITLE, "honorific") for word in clause.mentions)
    slight = request.head.symbol in (*_PARTS_OF_A_NAME, Entity.SPELLING) and not (styled or situation.context.pool)
    inherits = bool(situation.scope.pool) and not situation.context.pool
    return stands_out and not (runs_on or slight or inherits or request.in_doubt)


def _verified(situation: Situation, guess: Guess, request: Request) -> Guess:
    """An address hangs on a syllable or two, so before it is acted on those are checked."""
    part, accept = request.head, situation.spotter.thresholds.accept
    style = next((word for word in request.clauses[0].mentions if word.start == part.stop), None)
    if guess.doubtful or guess.confidence < accept or part.symbol not in _PARTS_OF_A_NAME or style is None:
        return guess
    near = guess.confidence * near_chance(situation.hearing, situation.roster, situation.parse.utterance, part, style)
    checked = replace(guess, confidence=guess.confidence - near)
    return checked if checked.confidence >= accept else with_near(checked, near)
