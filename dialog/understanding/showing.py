"""A parse, word by word, for people to read."""

from collections.abc import Sequence

from dialog.meaning import Part
from dialog.understanding.grammar.chart import Clause, Parse
from dialog.understanding.mentions import ENTITIES, Entity, Mention
from dialog.understanding.requests import Request, is_firm


def parts(parse: Parse, wanted: Sequence[Request], heard: Sequence[str]) -> tuple[Part, ...]:
    """Words that may be there by chance are left out, and their syllables shown as unknown."""
    requests = {clause: request for request in wanted for clause in request.clauses}
    clauses = (clause for clause in parse.clauses if clause in requests or _counts(clause, parse))
    found = [(w, _role(w, c, requests.get(c))) for c in clauses for w in c.mentions if w.symbol != Entity.SYLLABLE]
    shown, place = [], 0
    for word, role in found:
        shown += _unknown(heard[place : word.start])
        kind = str(word.symbol) if word.symbol.isascii() else "word"
        shown.append(Part(word.text, kind, role, tuple(heard[word.start : word.stop])))
        place = word.stop
    return (*shown, *_unknown(heard[place:]))


def _counts(clause: Clause, parse: Parse) -> bool:
    plain = not clause.entities and (parse.mostly_explained or clause.stop - clause.start > 1)
    return plain or is_firm(clause, parse)


def _role(word: Mention, clause: Clause, request: Request | None) -> str:
    if not (clause.entities and (clause.label.wants or clause.label.sets_aside)):
        return str(clause.label)
    if word.symbol not in ENTITIES:
        return "cue"
    if word != (request or Request((clause,))).head:
        return "qualifier"
    return "wanted" if clause.label.wants else str(clause.label)


def _unknown(syllables: Sequence[str]) -> list[Part]:
    return [Part("", "unknown", "", tuple(syllables))] if syllables else []
