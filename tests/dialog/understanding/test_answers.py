"""Answers of one syllable."""

import pytest

from dialog.meaning import Context, Question
from dialog.understanding.words import Kind
from spotter.syllables import UNIT_NAMES
from tests.dialog.scripted import understood
from tests.spotter.scripted import hear, posteriors


@pytest.mark.parametrize("heard", ["shi4", "si4", "dui4", "hao3", "xing2", "xin2", "en1"])
def test_any_word_for_yes_is_plain_when_it_is_what_was_heard(roster, heard):
    meaning = understood(roster, hear(heard), Context(Question.CONFIRM))
    assert (meaning.command, meaning.faint) == (Kind.YES, False)


def test_a_syllable_that_only_might_have_been_a_yes_is_faint(roster):
    heard = posteriors("ji4|shi4")
    heard.units[:, [UNIT_NAMES.index("sh"), UNIT_NAMES.index("ir")]] *= 0.3
    meaning = understood(roster, hear(heard), Context(Question.CONFIRM))
    assert (meaning.heard, meaning.command, meaning.faint) == (("ji4",), Kind.YES, True)
