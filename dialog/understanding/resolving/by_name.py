"""A request with a full name in it: which part of the turn the spotter hears, and whether to ask first."""

from collections.abc import Sequence
from dataclasses import replace

from dialog.meaning import Guess, Missing, Question
from dialog.understanding.grammar.patterns import Label
from dialog.understanding.mentions import Entity, Mention
from dialog.understanding.requests import CLOSE_MARGIN, WELL_HEARD, Request, is_firm
from dialog.understanding.resolving.by_description import by_description
from dialog.understanding.resolving.candidacy import Candidacy, doubtful, scaled
from dialog.understanding.resolving.identifying import named_unit, narrowed
from dialog.understanding.resolving.naming import Naming, find_name
from dialog.understanding.resolving.situation import PLAIN, Situation
from spotter.confusions import same_but_for_accent

MOST_NAMES = 3
"""In one turn. Each costs a search."""
_DETAILS = (Entity.DEPARTMENT, Entity.TITLE, Entity.SPELLING)
_FAINT, _LIFT = 0.005, 0.6
"""A faint name gets this much more where the words around it bear it out, and is then asked about."""
_POOR_FIT = -4.0


def by_names(situation: Situation, wanted: Sequence[Request], answered: bool) -> list[Candidacy]:
    """Each of several names is weighed alone. A lone one is looked for anywhere, since it may be badly heard."""
    parse = situation.parse
    full = [request for request in wanted if request.names_in_full]
    plain = [request for request in full if request.cued or request.head.gain >= WELL_HEARD][:MOST_NAMES]
    silenced = {place for r in situation.aside if r.names_in_full or r.clauses[0].score >= PLAIN for place in r.places}
    if len(plain) > 1:
        named = {place for request in plain for place in request.places}
        return [_by_name(situation, r, silenced | (named - r.places), r.of(*_DETAILS)) for r in plain]
    if (wanted or answered or situation.aside) and not (full or parse.strays or _may_hide_a_name(situation)):
        return []
    details = [word for c in parse.clauses if c.label.wants for word in c.entities if word.symbol in _DETAILS]
    request = next(iter(plain or full), None)
    return [_by_name(situation, request, silenced | _carriers(situation, request), details)]


def named_in(situation: Situation, request: Request) -> Sequence[Guess]:
    """Whom its own words name, whatever else the turn holds."""
    others = set(range(situation.parse.utterance.length)) - request.places
    return _naming(situation, others, request.of(*_DETAILS)).guesses


def _may_hide_a_name(situation: Situation) -> bool:
    """Some name is nearly as good as the words that the parse has in its place."""
    kept = [word for clause in situation.parse.clauses for word in clause.mentions]
    for name in (word for word in situation.parse.utterance.mentions if word.symbol == Entity.NAME):
        there = [word for word in kept if word.overlaps(name)]
        if all(w.symbol != Entity.NAME for w in there) and sum(w.gain for w in there) <= name.gain + CLOSE_MARGIN:
            return True
    return False


def _carriers(situation: Situation, request: Request | None) -> set[int]:
    """Where every word is known, the name is heard without them, as if it had been said alone."""
    parse = situation.parse
    if request is None or request.head.symbol != Entity.NAME or parse.strays:
        return set()
    name = request.head

    def may_be_part(word: Mention) -> bool:
        """The 的 after 王明 may be the 德 of 王明德."""
        follows = word.start == name.stop and word.start not in parse.utterance.pauses
        return follows and len(name.reading) < 3 and len(word.reading) == 1

    words = (word for clause in parse.clauses for word in clause.mentions if word not in request.mentions)
    return {place for word in words if not may_be_part(word) for place in range(word.start, word.stop)}


def _by_name(
    situation: Situation, request: Request | None, silenced: set[int], details: Sequence[Mention]
) -> Candidacy:
    naming = _naming(situation, silenced, details)
    there = request if request and not request.places.isdisjoint(naming.place) else None
    guesses = _lifted(situation, naming, details, there)
    elsewhere = request is not None and request.cued and there is None
    to_dial = not situation.parse.labelled(Label.NUMBER)
    if elsewhere or (there and (there.in_doubt or (silenced and to_dial and not _is_exact(situation, there.head)))):
        guesses = doubtful(guesses)
    candidacy = Candidacy(guesses, situation.preference(there) if there else 0.0)
    return (
        candidacy
        if request is None or candidacy.total >= situation.enough
        else _not_found(situation, request, candidacy)
    )


def _is_exact(situation: Situation, name: Mention) -> bool:
    """A name gains confidence from being heard without the words around it, so it must be what was heard best.

    Tones and an accent may differ, but 林志玲 is not dialled as 林志明.
    """
    heard = situation.hearing.syllables[name.start : name.stop]
    return name.fit >= _POOR_FIT and same_but_for_accent(heard, name.reading)


def _naming(situation: Situation, silenced: set[int], details: Sequence[Mention]) -> Naming:
    spotter, roster, pool = situation.spotter, situation.roster, situation.scope.pool
    return find_name(spotter, roster, situation.hearing, situation.parse, silenced, details, pool)


def _lifted(
    situation: Situation, naming: Naming, details: Sequence[Mention], request: Request | None
) -> Sequence[Guess]:
    """The spotter's confidence is for a name anywhere in any sentence. This one has its department, title or verb."""
    if not naming.guesses or not _FAINT <= naming.guesses[0].confidence < situation.enough:
        return naming.guesses
    best, *others = naming.guesses
    apart = [word for word in details if word.stop <= naming.place.start or word.start >= naming.place.stop]
    borne_out = any(narrowed(situation.roster, best.parties, [word]) for word in apart)
    framed = (
        request is not None
        and request.cued
        and any(
            name.gain >= WELL_HEARD and narrowed(situation.roster, best.parties, [name])
            for name in request.of(Entity.NAME)
        )
    )
    if borne_out or framed:
        return [replace(best, confidence=best.confidence + _LIFT, doubtful=True), *others]
    return naming.guesses


def _not_found(situation: Situation, request: Request, faint: Candidacy) -> Candidacy:
    unit = named_unit(situation.roster, request.clauses[0].entities)
    if situation.context.question is Question.DETAIL and unit is None:
        unit = situation.scope.unit
    if unit and situation.stands_out(request):
        return replace(faint, missing=Missing(unit))
    # The name may have been found by chance, beside a department that was really said.
    rest = Request(request.clauses[1:])
    if rest.clauses and is_firm(rest.clauses[0], situation.parse):
        described = doubtful(by_description(situation, rest).guesses)
        return replace(faint, guesses=[*faint.guesses, *scaled(described, 1 - faint.total)])
    return faint
