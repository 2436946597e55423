"""Characters that sound alike, told apart as people do: 弓長張 or 立早章."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from data.directory import Term
from data.readings import read_name
from data.readings.folding import simplify
from dialog.understanding.grammar.loading import Grammar, standard_grammar


@lru_cache(maxsize=4)
def spellings(grammar: Grammar) -> list[tuple[str, Term]]:
    """Every way to describe a character, with the character in its Simplified form."""
    return [
        (simplify(character), way)
        for character, glosses in grammar.characters.items()
        for gloss in glosses
        for way in _ways(gloss, character)
    ]


def _ways(gloss: Term, character: str) -> Iterator[Term]:
    """弓長張 may be said 弓長的張. What tells of a character's parts may also stand alone: 弓長的, 女字旁的."""
    yield _spelt(gloss, character)
    if not gloss.text.endswith("的"):
        parts = Term(f"{gloss.text}的", tuple((*reading, "de5") for reading in gloss.readings))
        yield from (parts, _spelt(parts, character))
    elif simplify(gloss.text).endswith(("旁的", "字头的", "三点水的")):
        yield gloss


def _spelt(gloss: Term, character: str) -> Term:
    """The character is read as a surname first, since that is mostly what is being spelt."""
    lead, ending = gloss.readings[:2], read_name(character, surname=1).readings[:2]
    return Term(gloss.text + character, tuple(first + last for first in lead for last in ending))


def spelling_apart(name: str, homophones: Sequence[str], grammar: Grammar | None = None) -> list[Term]:
    """How to say each character in which `name` differs from the others. None at all if that would not be enough."""
    key, others = simplify(name), {simplify(other) for other in homophones} - {simplify(name)}
    if not others:
        return []
    glosses = (grammar or standard_grammar()).characters
    known = {simplify(character): ways for character, ways in glosses.items() if ways}
    said = []
    for place, character in enumerate(key):
        alike = {other for other in others if other[place : place + 1] == character}
        if alike != others and (ways := glosses.get(name[place]) or known.get(character)):
            said.append(_spelt(ways[0], name[place]))
            others = alike
    return [] if others else said
