"""Whom a caller means by a full name. The spotter says how likely each name is, and the words around it choose."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from dialog.meaning import Guess
from dialog.party import Party
from dialog.understanding.finding.muting import muted
from dialog.understanding.finding.placing import places
from dialog.understanding.grammar.chart import Parse
from dialog.understanding.mentions import Entity, Mention, Utterance
from dialog.understanding.parsing import gain
from dialog.understanding.requests import WELL_HEARD, is_firm
from dialog.understanding.resolving.candidacy import best_first, scaled
from dialog.understanding.resolving.identifying import narrowed
from dialog.understanding.roster import Roster
from spotter.hearing import Hearing
from spotter.keywords import Reading
from spotter.matching import find
from spotter.near.chance import near_address
from spotter.spotting import Candidate, Spotter

_CANDIDATES, _ALWAYS_KEPT, _NO_CHANCE = 40, 5, 1e-7
_AS_GOOD = 2.0
"""In nats. A detail's rival that fits within this of it may as well have been said."""
_CLEAR = 6.0
"""The gain from which a department that is not the person's is grounds for asking."""
_SPELT_OTHERWISE = 0.02
"""The odds that a name is meant, though the caller spelt a character that it does not have."""
_SLIGHTEST_SHARE, _WORTH_ASKING = 0.02, 0.6


@dataclass(frozen=True, slots=True)
class Naming:
    guesses: tuple[Guess, ...] = ()
    place: range = range(0)
    """The syllables of the best name."""


def find_name(
    spotter: Spotter,
    roster: Roster,
    hearing: Hearing,
    parse: Parse,
    silenced: Collection[int],
    details: Sequence[Mention],
    pool: Collection[Party],
) -> Naming:
    """The name in what is left of the turn without the `silenced` syllables. `details` qualify whoever is wanted."""
    rest = muted(hearing, silenced)
    candidates = spotter.spot(rest, roster.vocabulary, _CANDIDATES).candidates if rest.best_path else ()
    if not candidates:
        return Naming()
    place = places(hearing, candidates[0].primary.frames)
    share = _share_against_words(gain(candidates[0].primary, roster.grammar.cost(Entity.NAME)), place, parse)
    if share < _SLIGHTEST_SHARE:
        return Naming()
    beside = [word for word in details if word.stop <= place.start or word.start >= place.stop]
    guesses = _guesses(roster, candidates, beside, parse.utterance, pool)
    best = set(roster.called(candidates[0].primary.reading))
    near = candidates[0].near if candidates[0].confidence < spotter.thresholds.accept else 0.0
    guesses = [with_near(guess, near) if best.issuperset(guess.parties) else guess for guess in guesses]
    return Naming(best_first(scaled(guesses, share)), place)


def with_near(guess: Guess, near: float) -> Guess:
    """`near` is the chance that an unlisted name close to this one was said. That is worth a question, and no more."""
    if near < _SLIGHTEST_SHARE:
        return guess
    worth = max(guess.confidence, min(guess.confidence + near, _WORTH_ASKING))
    return replace(guess, confidence=worth, doubtful=True, close=guess.close or near > guess.confidence)


def near_chance(hearing: Hearing, roster: Roster, utterance: Utterance, part: Mention, style: Mention) -> float:
    """That the name in an address such as 王主任 is another, which is not listed."""
    address, *rivals = dict.fromkeys(word.reading + style.reading for word in (part, *utterance.rivals(part)))
    listed = [rival for rival in rivals if roster.fitting(part.symbol, rival[: -len(style.reading)])]
    matches = find(hearing, [(address,)])
    return near_address(hearing, roster.vocabulary, matches[0], len(part.reading), listed) if matches else 1.0


def _share_against_words(name_gain: float, place: range, parse: Parse) -> float:
    """The spotter finds some name in anything. Where the parse has other words throughout, the two are weighed."""
    words = [
        word
        for clause in parse.clauses
        for word in clause.mentions
        if word.start < place.stop and place.start < word.stop
        if parse.mostly_explained or word.gain >= WELL_HEARD or is_firm(clause, parse)
    ]
    covered = {syllable for word in words for syllable in range(word.start, word.stop)}
    parts = {word.symbol for word in words}
    is_a_name = Entity.NAME in parts or Entity.SYLLABLE in parts or {Entity.SURNAME, Entity.GIVEN} <= parts
    if is_a_name or not covered.issuperset(place):
        return 1.0
    return 1 / (1 + math.exp(min(sum(word.gain for word in words) - name_gain, 30)))


def _guesses(
    roster: Roster,
    candidates: Sequence[Candidate],
    details: Sequence[Mention],
    utterance: Utterance,
    pool: Collection[Party],
) -> Sequence[Guess]:
    """Those who sound alike share one guess, unless a department, a title or a spelling was clearly said."""
    shares: dict[Reading, float] = defaultdict(float)
    for candidate in (c for place, c in enumerate(candidates) if place < _ALWAYS_KEPT or c.confidence > _NO_CHANCE):
        shares[candidate.primary.reading] += candidate.confidence
    choices = [
        (word, [rival for rival in utterance.rivals(word) if rival.gain >= word.gain - _AS_GOOD]) for word in details
    ]
    guesses: dict[tuple[Party, ...], Guess] = {}
    for reading, share in shares.items():
        guess = _qualified(roster, Guess(roster.called(reading), share), choices)
        parties = tuple(party for party in guess.parties if party in pool and not details) or guess.parties
        earlier = guesses.get(parties, Guess(parties, 0.0, guess.doubtful, guess.close))
        guesses[parties] = replace(earlier, confidence=earlier.confidence + guess.confidence)
    # What a spelling takes from some names goes to the others.
    scale = sum(shares.values()) / (sum(guess.confidence for guess in guesses.values()) or 1)
    return best_first(scaled(guesses.values(), scale))


def _qualified(roster: Roster, guess: Guess, details: Sequence[tuple[Mention, Sequence[Mention]]]) -> Guess:
    """Each detail comes with what it may as well have been, itself first."""
    elsewhere = placed = False
    for word, readings in details:
        fits = next(filter(None, (narrowed(roster, guess.parties, [reading]) for reading in readings)), ())
        if word.symbol == Entity.DEPARTMENT:
            placed |= bool(fits)
            elsewhere |= not fits and word.gain >= _CLEAR
            if fits and fits != guess.parties and word.reading in roster.guessed:
                guess = replace(guess, doubtful=True)
        elif word.symbol == Entity.SPELLING and not fits:
            guess = replace(guess, confidence=guess.confidence * _SPELT_OTHERWISE, doubtful=True, close=True)
        guess = replace(guess, parties=fits or guess.parties)
    return replace(guess, doubtful=guess.doubtful or (elsewhere and not placed))
