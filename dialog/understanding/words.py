"""The kinds of thing that a caller says, and the standard grammar's words of each kind."""

from enum import Enum, auto

from dialog.understanding.grammar.loading import standard_words


class Kind(Enum):
    YES = auto()
    NO = auto()
    WAIT = auto()
    REPEAT = auto()
    START_OVER = auto()
    HELP = auto()
    OPERATOR = auto()
    GOODBYE = auto()
    CHOICE = auto()
    TRANSFER = auto()
    """Asks to be put through."""
    NUMBER = auto()
    """Asks for the extension."""
    LEAD_IN = auto()
    """Promises more to come."""
    COURTESY = auto()
    """Means nothing here, and may end a turn."""
    TITLE = auto()
    DEPARTMENT = auto()
    ADDRESS = auto()
    """Part of a name with a title, such as 王主任."""
    DIGITS = auto()


def _texts(*classes: str) -> str:
    return " ".join(word for name in classes for word in standard_words()[name])


COMMANDS = {
    Kind.YES: _texts("yes", "short_yes"),
    Kind.NO: _texts("wrong", "no", "short_no", "unknown"),
    Kind.WAIT: _texts("wait"),
    Kind.REPEAT: _texts("repeat"),
    Kind.START_OVER: _texts("start_over"),
    Kind.HELP: _texts("help"),
    Kind.OPERATOR: _texts("operator"),
    Kind.GOODBYE: _texts("goodbye"),
}
LAST = -1
CHOICES = {0: _texts("first"), 1: _texts("second"), 2: _texts("third"), LAST: _texts("last")}
CARRIERS = {
    Kind.TRANSFER: _texts("transfer"),
    Kind.NUMBER: _texts("how_many", "look_up"),
    Kind.LEAD_IN: _texts("lead_in", "hesitation", "polite", "seek"),
    Kind.COURTESY: _texts("thanks", "courtesy", "extension", "present"),
}
HONORIFICS = tuple(standard_words()["honorific"])
"""Anyone may be called these."""
TITLES = tuple(standard_words()["title"])
"""Recognised as titles even where no entry has them."""
DIGITS = {
    "ling2": "0", "yi1": "1", "yao1": "1", "er4": "2", "liang3": "2", "san1": "3",
    "si4": "4", "wu3": "5", "liu4": "6", "qi1": "7", "ba1": "8", "jiu3": "9",
}  # fmt: skip


def command_words() -> list[str]:
    return " ".join([*COMMANDS.values(), *CHOICES.values()]).split()


def carrier_words() -> list[str]:
    """With the phrases that end in a verb of one syllable, which alone is too like a surname to be stripped."""
    phrases = [before + verb for before in f"{_texts('polite')} 我要 我想".split() for verb in "轉接找"]
    return [*" ".join(CARRIERS.values()).split(), *phrases, *HONORIFICS, *TITLES]
