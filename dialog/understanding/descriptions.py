"""`identifying`, for those who hold the spotter's matches as `Word`s in place of mentions."""

from collections.abc import Sequence

from dialog.meaning import Guess
from dialog.party import Party
from dialog.understanding.mentions import Entity, Mention, Utterance
from dialog.understanding.parsing import Word
from dialog.understanding.resolving.identifying import Scope, identify
from dialog.understanding.roster import Roster
from dialog.understanding.words import Kind

_STRAY_DISCOUNT = 0.75


def describe(
    roster: Roster, said: Sequence[Word], heard: Sequence[Word], pool: Sequence[Party], strays: int
) -> list[Guess]:
    """`said` are the words of the best reading, and `heard` all that might have been said, their rivals among them."""
    words, rivals = ([m for word in group for m in _mentions(roster, word)] for group in (said, heard))
    guesses = identify(roster, words, Utterance(0, tuple(rivals)), Scope(frozenset(pool)))
    return [Guess(g.parties, g.confidence * _STRAY_DISCOUNT**strays, g.doubtful) for g in guesses]


def fitting(roster: Roster, word: Word) -> tuple[Party, ...]:
    return roster.described.get((word.kind, word.match.reading), ())


def narrow(roster: Roster, parties: Sequence[Party], words: Sequence[Word]) -> tuple[Party, ...]:
    """Those whom all the words fit."""
    wanted = [set(fitting(roster, word)) for word in words]
    return tuple(party for party in parties if all(party in fits for fits in wanted))


def _mentions(roster: Roster, word: Word) -> list[Mention]:
    """An address is part of a name, and then perhaps a title."""
    match, reading = word.match, word.match.reading
    if not fitting(roster, word):
        return []
    parts = [(Entity.DEPARTMENT if word.kind is Kind.DEPARTMENT else Entity.TITLE, reading)]
    if word.kind is Kind.ADDRESS:
        splits = [(s, size) for size in (2, 1) for s in (Entity.SURNAME, Entity.GIVEN) if size < len(reading)]
        symbol, size = next((s, size) for s, size in splits if roster.fitting(s, reading[:size]))
        parts = [(symbol, reading[:size]), (Entity.TITLE, reading[size:])]
    return [
        Mention(symbol, "", part, match.frames.start, match.frames.stop, match.fit / len(parts), word.gain)
        for symbol, part in parts
        if roster.fitting(symbol, part)
    ]
