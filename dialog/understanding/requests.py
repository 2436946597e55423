"""Whom a parse asks for: its wanted clauses, joined where they speak of one person, the plainest request first."""

from dataclasses import dataclass

from dialog.understanding.grammar.chart import Clause, Parse
from dialog.understanding.grammar.patterns import Label
from dialog.understanding.mentions import ORDINALS, Entity, Mention

CUED = 3.0
"""From this weight, a rule says in so many words that someone is asked for: 找…, 轉…, …在嗎."""
CLOSE_MARGIN = 3.0
"""Within these nats of a parse with other roles, the roles are in doubt."""
FIRM = 11.0
"""The score from which a clause counts in a sentence of unknown words."""
_FIRM_AMONG_KNOWN_WORDS, _FIRM_DUTY, _FIRM_DEPARTMENT, _FIRM_STRANGER = 3.5, 4.0, 7.5, 14.0
WELL_HEARD = 5.0
"""The gain from which a name counts wherever it stands."""
_HEADS = (
    *ORDINALS,
    Entity.NAME,
    Entity.DIGITS,
    Entity.SURNAME,
    Entity.GIVEN,
    Entity.SPELLING,
    Entity.TITLE,
    Entity.DEPARTMENT,
    Entity.DUTY,
    Entity.OPERATOR,
    Entity.DESK,
)
"""The most telling first."""
_ALONE = frozenset((Entity.DIGITS, Entity.OPERATOR, Entity.DESK, *ORDINALS))
_PERSONAL = (Entity.NAME, Entity.SURNAME, Entity.GIVEN)


@dataclass(frozen=True, slots=True)
class Request:
    clauses: tuple[Clause, ...]
    """The first holds the head."""

    @property
    def mentions(self) -> tuple[Mention, ...]:
        return tuple(mention for clause in self.clauses for mention in clause.entities)

    @property
    def places(self) -> set[int]:
        """Its syllables."""
        return {place for clause in self.clauses for place in range(clause.start, clause.stop)}

    @property
    def head(self) -> Mention:
        """What the others qualify. Of two departments it is the later, which is the narrower."""
        return min(reversed(self.clauses[0].entities), key=_rank)

    @property
    def cued(self) -> bool:
        return any(clause.cue >= CUED for clause in self.clauses)

    @property
    def in_doubt(self) -> bool:
        return self.clauses[0].margin < CLOSE_MARGIN

    @property
    def names_in_full(self) -> bool:
        """It holds a full name, listed or not."""
        first = self.clauses[0].entities
        whole = any(
            a.symbol == Entity.SURNAME and b.symbol == Entity.GIVEN and a.stop == b.start for a in first for b in first
        )
        return whole or bool(self.of(Entity.NAME, Entity.SYLLABLE))

    def of(self, *symbols: str) -> list[Mention]:
        return [mention for mention in self.mentions if mention.symbol in symbols]


def is_firm(clause: Clause, parse: Parse) -> bool:
    """Short words turn up by chance in any long sentence, so a clause needs either length or known company."""
    if clause.label.wants and any(word.symbol == Entity.NAME and word.gain >= WELL_HEARD for word in clause.entities):
        return True
    if clause.score >= _needed(clause):
        return True
    large = 2 * (clause.stop - clause.start) >= parse.utterance.length
    if large and clause.label.wants and clause.score >= FIRM / 2:
        return True
    alone = all(other is clause or other.label in (Label.CHAT, Label.MORE) for other in parse.clauses)
    return parse.mostly_explained and ((large and alone) or clause.score >= _FIRM_AMONG_KNOWN_WORDS)


def _needed(clause: Clause) -> float:
    """Any syllables will do for a name that is not listed, and few for a department's. A duty is asked about anyway."""
    words = clause.entities
    if any(word.symbol == Entity.SYLLABLE for word in words):
        return _FIRM_STRANGER
    if len(words) == 1 and words[0].symbol == Entity.DUTY:
        return _FIRM_DUTY
    long_department = len(words) == 1 and words[0].symbol == Entity.DEPARTMENT and len(words[0].reading) > 2
    return _FIRM_DEPARTMENT if long_department and clause.label.wants else FIRM


def requests(parse: Parse) -> list[Request]:
    """Only the firm ones, though among known words they may have qualifiers that are not."""
    wanted = [Request((clause,)) for clause in parse.clauses if clause.label.wants and _asks(clause, parse)]
    wanted.sort(key=lambda one: (not is_firm(one.clauses[0], parse), _rank(one.head), -one.clauses[0].score))
    joined: list[Request] = []
    for one in wanted:
        firm = is_firm(one.clauses[0], parse)
        if not firm and (one.of(Entity.SURNAME, Entity.GIVEN) or not parse.mostly_explained):
            continue
        if (place := next((n for n, other in enumerate(joined) if _qualifies(one, other)), None)) is not None:
            joined[place] = Request(joined[place].clauses + one.clauses)
        elif firm:
            joined.append(one)
    return sorted(joined, key=lambda one: (not one.cued, _rank(one.head), -one.head.start))


def set_aside(parse: Parse, *labels: Label) -> list[Request]:
    """What the firm clauses with these roles mention."""
    return [Request((c,)) for c in parse.labelled(*labels) if _asks(c, parse) and is_firm(c, parse)]


def _asks(clause: Clause, parse: Parse) -> bool:
    """A bare 一 chooses only where it is all that was said, and 總 is a title only after a surname."""
    entities = clause.entities
    if len(entities) == 1 and len(entities[0].reading) == 1 and entities[0].symbol != Entity.SURNAME:
        return entities[0].symbol in ORDINALS and parse.utterance.length == 1
    return any(mention.symbol in _HEADS for mention in entities)


def _qualifies(one: Request, other: Request) -> bool:
    """`one`, which is no more telling, says more about the person in `other`."""
    if one.head.symbol in _ALONE or other.head.symbol in _ALONE or one.names_in_full:
        return False
    if names := other.of(Entity.NAME):
        if one.cued and not other.cued:
            return False  # In 我跟王小明約好了，幫我轉人事室 it is the office that is asked for.
        name = "".join(names[0].reading)
        return all("".join(part.reading) in name for part in one.of(Entity.SURNAME, Entity.GIVEN))
    return not any(one.of(symbol) and other.of(symbol) for symbol in (*_PERSONAL, Entity.TITLE, Entity.DUTY))


def _rank(mention: Mention) -> int:
    return _HEADS.index(mention.symbol) if mention.symbol in _HEADS else len(_HEADS)
