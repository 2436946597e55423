"""A caller whose every syllable is heard as written, so that understanding is tested with no voice and no network."""

import re
from functools import cache

from data.readings import read_text
from dialog.actions import Transfer
from dialog.conversation import Conversation
from dialog.meaning import Context, Question
from dialog.policy import Policy
from dialog.prompts.script import Script
from dialog.understanding.interpreter import Interpreter
from spotter.calibration import load_calibration, load_tone_models
from spotter.spotting import Spotter
from tests.spotter.scripted import hear

OPERATOR = "9"


@cache
def _spotter():
    return Spotter(None, load_calibration("whisper", None), load_tone_models(None))


@cache
def _script():
    return Script("zh-TW", {})


def hearing_of(text):
    """A comma is a pause, and `[si4]` a syllable as it is heard."""
    return hear(" ".join(map(_syllables, filter(None, re.split(r"(，|\[.*?\])", text)))))


def _syllables(piece):
    return "." if piece == "，" else piece[1:-1] if piece[0] == "[" else " ".join(read_text(piece).readings[0])


def understood(roster, said, context=None):
    """`said` is a text or a hearing."""
    hearing = hearing_of(said) if isinstance(said, str) else said
    return Interpreter(_spotter(), roster).interpret(hearing, context or Context())


class Talk:
    """A conversation in text. A turn of digits alone is keyed."""

    def __init__(self, roster, *turns, operator=OPERATOR):
        self._roster = roster
        self.conversation = Conversation(Policy(operator), roster.extensions, roster.alike, roster.spell)
        self.reply = self.conversation.greet()
        self.say(*turns)

    def say(self, *turns):
        for turn in turns:
            if turn.isdigit():
                self.reply = self.conversation.hear_keys(turn)
            else:
                self.reply = self.conversation.hear(understood(self._roster, turn, self.conversation.context))
        return self

    @property
    def prompt(self):
        return "".join(map(_script().text, self.reply.prompts))

    @property
    def question(self):
        return self.reply.then.question if isinstance(self.reply.then, Context) else None

    @property
    def offered(self):
        return [party.entry.name.text for party in self.reply.then.offered]

    @property
    def reaches(self):
        """The extension that is dialled if the caller says no more."""
        if self.question is Question.OBJECTION:
            self.reply = self.conversation.hear_nothing()
        return self.reply.then.extension if isinstance(self.reply.then, Transfer) else None
