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
        (simplify(character), _spelt(gloss, character))
        for character, glosses in grammar.characters.items()
        for written in glosses
        for gloss in _variants(written)
    ]


def _variants(gloss: Term) -> Iterator[Term]:
    """弓長張 may be said 弓長的張."""
    yield gloss
    if not gloss.text.endswith("的"):
        yield Term(f"{gloss.text}的", tuple((*reading, "de5") for reading in gloss.readings))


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
