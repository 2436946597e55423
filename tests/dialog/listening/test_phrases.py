"""The recogniser here reads a phrase's meaning off its samples: NAME is a name, and anything else is chat."""

import numpy as np

from dialog.listening.endpointing import FIRST_LOOK, USUAL
from dialog.listening.phrases import Phrases
from dialog.meaning import Guess, Meaning
from dialog.pcm import to_pcm
from spotter.decision import Thresholds

NAME, CHAT = 0.5, 0.25


def follow(*levels):
    """Two seconds a phrase. The last pause asked for, the meaning, and the seconds of each recognition."""
    heard = []

    def understand(samples):
        heard.append(len(samples) / 8000)
        guesses = (Guess((), 0.99),) if NAME in samples else ()
        return Meaning(("la1",) * round(2 * heard[-1]), guesses=guesses, all_understood=CHAT not in samples)

    phrases, speech = Phrases(understand, Thresholds()), b""
    for level in levels:
        speech += to_pcm(np.full(16000, level))
        pause = phrases.hear(speech)
    return pause, phrases.meaning(speech), heard


def test_a_short_turn_is_heard_whole_and_not_again():
    assert follow(CHAT, NAME)[2] == [2, 4]


def test_the_cost_of_a_long_turn_grows_with_its_length():
    five, ten = (sum(follow(*[CHAT] * count, NAME)[2]) for count in (5, 10))
    assert ten - five == 10


def test_a_name_after_a_long_story_ends_the_turn_at_once():
    pause, meaning, heard = follow(*[CHAT] * 8, NAME)
    assert (pause, len(meaning.guesses), len(meaning.heard), max(heard)) == (FIRST_LOOK, 1, 36, 6)
    assert not meaning.all_understood


def test_a_name_before_a_long_story_is_not_lost():
    pause, meaning, _ = follow(NAME, *[CHAT] * 8)
    assert (pause, len(meaning.guesses)) == (USUAL, 1)


def test_a_little_more_of_the_same_pause_is_not_heard_again():
    heard = []
    phrases = Phrases(lambda samples: heard.append(samples) or Meaning(("la1",)), Thresholds())
    speech = to_pcm(np.full(64000, CHAT))
    phrases.hear(speech)
    phrases.hear(speech + bytes(640))
    phrases.meaning(speech + bytes(640))
    assert len(heard) == 1
