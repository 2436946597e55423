"""Adds to what a turn does, whom it asks for."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dialog.meaning import Guess, Meaning
from dialog.party import Party
from dialog.understanding.answers import is_operator
from dialog.understanding.grammar.chart import Clause, Parse
from dialog.understanding.grammar.patterns import Label
from dialog.understanding.mentions import ORDINALS, Entity
from dialog.understanding.requests import FIRM, Request, set_aside
from dialog.understanding.resolving.by_description import by_description, describes
from dialog.understanding.resolving.by_name import MOST_NAMES, by_names, named_in
from dialog.understanding.resolving.candidacy import (
    BY_CHANCE,
    CUE,
    RIVAL,
    SET_ASIDE,
    Candidacy,
    best_first,
    doubtful,
    weighed,
)
from dialog.understanding.resolving.identifying import Scope, identify, named_unit
from dialog.understanding.resolving.situation import PLAIN, Situation

_SURE = 0.9
"""Digits that were bent to a listed number stay below this."""


def resolve(situation: Situation, meaning: Meaning, requests: Sequence[Request]) -> Meaning:
    wanted = [request for request in requests if not is_operator(request) and request.head.symbol not in ORDINALS]
    candidacies = by_names(situation, wanted, meaning.says_something)
    number = next((request for request in wanted if request.head.symbol == Entity.DIGITS), None)
    outranked = number is not None and not number.cued and any(r.cued and describes(r) for r in wanted)
    if number and not outranked and _is_a_number(situation, number, candidacies):
        return _as_digits(situation, meaning, number, alone=len(wanted) == 1)
    described = [by_description(situation, request) for request in wanted if describes(request)]
    candidacies += [group for group in described if not _holds_a_name(situation, group, candidacies)]
    in_doubt = number is not None or _roles_in_doubt(situation, wanted, candidacies)
    guesses = weighed([*candidacies, *_second_thoughts(situation, wanted, candidacies)], in_doubt)
    found = sum(guess.confidence for guess in guesses) >= situation.enough
    denied = situation.denied
    if situation.says_no and situation.parse.labelled(Label.WRONG):
        denied = denied or situation.context.offered
    return replace(
        meaning,
        command=None if _denies_someone_else(situation, guesses, denied) else meaning.command,
        guesses=guesses,
        denied=denied,
        unit=named_unit(situation.roster, wanted[0].mentions) if wanted and situation.stands_out(wanted[0]) else None,
        missing=None if found else next(filter(None, (candidacy.missing for candidacy in candidacies)), None),
        addressed=_is_addressed(situation, wanted, found),
    )


def _holds_a_name(situation: Situation, description: Candidacy, names: Sequence[Candidacy]) -> bool:
    """It fits several, and one of them was named. To ask for a name would be to ask for the same again."""
    group = next((guess.parties for guess in best_first(description.guesses)), ())
    named = (guess for name in names for guess in name.guesses[:1] if guess.confidence >= situation.enough)
    return len(group) > 1 and any(set(guess.parties) <= set(group) for guess in named)


def _is_a_number(situation: Situation, number: Request, names: Sequence[Candidacy]) -> bool:
    """Digits are common in any talk, and a name is the safer of the two to ask about."""
    parse = situation.parse
    sure = number.cued or number.head.confidence >= _SURE
    rivals = any(name.total >= (_SURE if sure and name.preference < CUE else RIVAL) for name in names)
    return (number.cued or 2 * len(parse.strays) < parse.utterance.length) and not rivals


def _as_digits(situation: Situation, meaning: Meaning, request: Request, alone: bool) -> Meaning:
    number, parse = request.head, situation.parse
    sure = alone and not parse.strays and not request.in_doubt
    return replace(
        meaning,
        wish=None,
        digits=number.text,
        digits_confidence=number.confidence if sure else number.confidence / 2,
        # Callers pause between groups of digits, so a number that is not listed may not be whole.
        unfinished=number.text not in situation.roster.extensions and number.stop >= parse.utterance.length - 1,
    )


def _second_thoughts(situation: Situation, wanted: Sequence[Request], others: Sequence[Candidacy]) -> list[Candidacy]:
    """Someone who was set aside is asked about after all, if that was a near thing or there is nobody else."""
    parse = situation.parse
    if situation.denied and not wanted:
        return []
    nobody = all(not other.missing and (other.total < RIVAL or other.preference < BY_CHANCE) for other in others)
    nobody &= not (parse.mostly_explained and any(request.cued for request in wanted))
    found = []
    for request in situation.aside[-MOST_NAMES:]:
        label = request.clauses[0].label
        # Asked about 王小明, a caller who says 不是林志明 in one breath hardly means to deny 林志明.
        corrects = label is Label.DENIED and situation.context.question.is_yes_or_no
        weakly = label is Label.THIRD_PARTY or corrects or not parse.mostly_explained
        if request.in_doubt or (nobody and weakly):
            if request.names_in_full:
                guesses = named_in(situation, request)
            else:
                guesses = identify(situation.roster, request.mentions, parse.utterance, Scope())
            found.append(Candidacy(doubtful(guesses), SET_ASIDE))
    return found


def _roles_in_doubt(situation: Situation, wanted: Sequence[Request], candidacies: Sequence[Candidacy]) -> bool:
    """The turn goes on in a way that may change the part that a name plays, or the real request was not made out."""
    parse = situation.parse
    if not wanted:
        return bool(situation.aside)
    if any(candidacy.missing for candidacy in candidacies):
        return True
    asked_in_vain = any(request.cued and situation.stands_out(request) for request in wanted) and not any(
        candidacy.preference >= CUE - 1 and candidacy.total >= situation.enough for candidacy in candidacies
    )
    end = wanted[0].clauses[0].stop
    later = [clause for clause in parse.clauses if clause.start >= end]
    takes_back = any(
        clause.label in (Label.WRONG, Label.NO, Label.WAIT) and (parse.mostly_explained or clause.start <= end + 2)
        for clause in later
    )
    asks_again = not wanted[0].cued and _asks_for_more(parse, later)
    return asked_in_vain or takes_back or asks_again


def _asks_for_more(parse: Parse, clauses: Sequence[Clause]) -> bool:
    """請幫我接, and then something that was not made out."""
    words = [word for clause in clauses for word in clause.mentions]
    return any(
        verb.symbol in ("transfer", "seek")
        and (len(verb.reading) > 1 or (before.symbol in ("polite", "lead_in") and before.stop == verb.start))
        and not {verb.stop, verb.stop + 1}.isdisjoint(parse.strays)
        for before, verb in pairwise([*words[:1], *words])
    )


def _denies_someone_else(situation: Situation, guesses: Sequence[Guess], denied: Sequence[Party]) -> bool:
    """不是林志明，是王小明 does not refuse an offer of 王小明."""
    insists = bool(guesses) and guesses[0].parties == situation.context.offered
    return insists and not denied and bool(set_aside(situation.parse, Label.DENIED))


def _is_addressed(situation: Situation, wanted: Sequence[Request], found: bool) -> bool:
    explained = situation.parse.mostly_explained
    for request in wanted:
        if request.cued and (explained or request.of(Entity.NAME)):
            return True
        least = {Entity.DUTY.value: FIRM / 2, Entity.DEPARTMENT.value: FIRM}.get(request.head.symbol, PLAIN)
        if found and describes(request) and (explained or request.clauses[0].score >= least):
            return True
    return explained and bool(situation.aside)
