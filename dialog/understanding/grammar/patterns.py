"""A rule of the grammar, and how one is written."""

import re
from dataclasses import dataclass
from enum import StrEnum

from dialog.errors import DialogError

START, END, PAUSE, NO_PAUSE = "^", "$", "，", "+"
MARKS = frozenset((START, END, PAUSE, NO_PAUSE))
"""They match a place between syllables."""
_ELEMENT = re.compile(r"([^|?*@]+(?:\|[^|?*@]+)*)([?*]?)")


class Label(StrEnum):
    """What a clause does. The first five are also the roles of what it mentions."""

    WANTED = "wanted"
    CALLER = "caller"
    THIRD_PARTY = "third_party"
    DENIED = "denied"
    REPLACED = "replaced"
    TRANSFER = "transfer"
    NUMBER = "number"
    OPERATOR = "operator"
    LOST = "lost"
    """The caller does not know whom to ask for."""
    URGENT = "urgent"
    YES = "yes"
    GO_AHEAD = "go_ahead"
    WRONG = "wrong"
    NO = "no"
    STAY = "stay"
    WAIT = "wait"
    REPEAT = "repeat"
    START_OVER = "start_over"
    HELP = "help"
    GOODBYE = "goodbye"
    MORE = "more"
    CHAT = "chat"

    @property
    def wants(self) -> bool:
        """Whoever the clause mentions is asked for."""
        return self in (Label.WANTED, Label.TRANSFER, Label.NUMBER)

    @property
    def sets_aside(self) -> bool:
        """Whoever the clause mentions is not asked for."""
        return self in (Label.CALLER, Label.THIRD_PARTY, Label.DENIED, Label.REPLACED)


class Moment(StrEnum):
    """What a rule may wait for. Several hold at once."""

    REQUEST = "request"
    ANSWER = "answer"
    """After any question but the one that asks who is wanted."""
    YES_OR_NO = "yes_or_no"
    OFFER = "offer"
    """A yes would lead to a transfer."""
    OBJECTION = "objection"
    CONNECT = "connect"
    ANYTHING_ELSE = "anything_else"
    CHOICE = "choice"


@dataclass(frozen=True, slots=True)
class Element:
    symbols: tuple[str, ...]
    """Any one of them will do."""
    optional: bool
    repeats: bool


@dataclass(frozen=True, slots=True)
class Rule:
    elements: tuple[Element, ...]
    weight: float
    moment: Moment | None


def read_rule(pattern: str, weight: float) -> Rule:
    tokens, moment = pattern.replace(",", PAUSE).split(), None
    if tokens and tokens[0].startswith("@"):
        name = tokens.pop(0)[1:]
        if name not in set(Moment):
            raise DialogError(f"there is no question called @{name}; they are {', '.join(f'@{m}' for m in Moment)}")
        moment = Moment(name)
    elements = []
    for token in tokens:
        if not (parts := _ELEMENT.fullmatch(token)):
            raise DialogError(f"{token} is not of the form a, a|b, a? or a*")
        elements.append(Element(tuple(parts[1].split("|")), bool(parts[2]), parts[2] == "*"))
    if all(element.optional or not MARKS.isdisjoint(element.symbols) for element in elements):
        raise DialogError("it needs a word that cannot be left out")
    if any(element.repeats and not MARKS.isdisjoint(element.symbols) for element in elements):
        raise DialogError("only words can repeat")
    return Rule(tuple(elements), weight, moment)
