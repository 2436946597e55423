"""Calls from rooms that go on sounding. The rooms are recorded people, and the callers are synthesised."""

import numpy as np
import pytest

from dialog.actions import StopPlaying
from dialog.meaning import Question
from dialog.simulation import Echo
from spotter.audio import read_audio
from spotter.channel import active_level, babble
from tests.dialog.office import ending, entry, office
from tests.dialog.sounds import hiss

TWO = office(entry("林志明", "電機系", "101"), entry("陳淑芬", "會計室", "102"))
CALLER = -24


def at(samples, db):
    return samples * np.float32(10 ** (db / 20) / active_level(samples))


@pytest.fixture(scope="module")
def talk(cases):
    sentences = [read_audio(case["audio"]) for case in cases if case["condition"] == "none"][:30]

    def talk(talkers, db, seed=0):
        return at(babble(sentences, talkers, 30, np.random.default_rng(seed)), db) + hiss(30, -62)

    return talk


@pytest.fixture
def say(synthesised):
    return lambda text, db=CALLER: at(synthesised(text), db)


@pytest.fixture(params=[(1, None), (6, None), (1, Echo(-12, 0.3))], ids=["talker", "crowd", "talker and echo"])
def line(request, dial, talk):
    talkers, echo = request.param
    return dial(TWO, accept=0.5, background=talk(talkers, CALLER - 15), echo=echo)


def test_the_room_cuts_no_prompt_takes_no_turn_and_stops_no_transfer(line, say):
    line.answer(say("請幫我轉林志明"))
    assert ending(line) == ("transferred", "101")
    assert len(line.call.turns) == 1
    assert not any(isinstance(action, StopPlaying) for _, action in line.actions)


def test_the_callers_own_no_still_stops_a_transfer(line, say):
    line.listen()
    line.speak(say("林志明"))
    line.pause(1.8)
    line.speak(say("不是", CALLER - 3))
    line.listen()
    assert not line.dialled
    assert line.call.awaiting.question is not Question.OBJECTION


@pytest.mark.parametrize("words", ["不是", "陳淑芬"])
def test_somebody_further_off_neither_declines_nor_redirects(dial, talk, say, words):
    line = dial(TWO, accept=0.5, background=talk(1, CALLER - 18))
    line.answer(say("請幫我轉林志明"))
    line.speak(say(words, CALLER - 16))
    assert ending(line) == ("transferred", "101")


def test_a_room_with_no_caller_in_it_is_offered_the_keypad_and_then_the_operator(dial, talk):
    line = dial(TWO, background=talk(1, -36))
    line.pause(120)
    assert "按鍵" in line.call.transcript[2][1]
    assert line.dialled == ["9"]


def test_a_room_that_names_somebody_is_not_put_through_unasked(dial, say):
    line = dial(TWO, accept=0.5, background=np.pad(say("林志明今天有來上班嗎", -38), (2000, 8000)))
    line.pause(120)
    assert line.dialled == ["9"]


def test_a_room_that_drew_a_question_cannot_consent_over_it(dial, say):
    talk = np.concatenate([say("林志明今天有來上班嗎", -38), np.zeros(6000, np.float32), say("可以", -38)])
    line = dial(TWO, background=hiss(5, -62))
    line.pause(0.3)
    line.speak(talk)
    line.pause(5)
    assert "對嗎" in line.call.prompt
    assert not line.dialled


@pytest.mark.parametrize("seed", range(4))
def test_a_crowd_that_drowns_the_caller_out_rings_nobody(dial, talk, say, seed):
    line = dial(TWO, background=talk(8, CALLER, seed))
    line.answer(say("林志明", CALLER - 6))
    assert not {"101", "102"} & set(line.dialled)


def test_a_caller_who_is_drowned_out_is_told_so_and_can_use_the_keys(dial, talk, say):
    line = dial(TWO, background=talk(8, CALLER, seed=1))
    line.listen()
    line.answer(say("林志明", CALLER - 6))
    assert "背景的聲音比較大" in line.call.prompt
    line.answer("102")
    assert ending(line) == ("transferred", "102")


@pytest.mark.parametrize("wait", [1, 6], ids=["over the greeting", "after it"])
def test_a_soft_spoken_caller_in_a_quiet_room_is_heard(dial, say, wait):
    line = dial(TWO, accept=0.5, background=hiss(5, -72))
    line.pause(wait)
    line.speak(say("請幫我轉林志明", -52))
    line.pause(2)
    assert ending(line) == ("transferred", "101")


def test_a_hello_over_the_greeting_is_not_taken_for_the_room(dial, say):
    line = dial(TWO, accept=0.5, background=hiss(5, -62))
    line.speak(say("喂，你好"))
    line.answer(say("林志明"))
    assert ending(line) == ("transferred", "101")


def test_a_caller_who_was_misjudged_over_the_greeting_still_gets_through(dial, say):
    line = dial(TWO, accept=0.5, background=hiss(5, -62))
    line.pause(1)
    line.speak(say("今天天氣很好，我們下午一起出去走一走吧"))
    line.answer(say("林志明"))
    if line.call.awaiting.question is Question.CONFIRM:
        line.answer(say("對"))
    assert ending(line) == ("transferred", "101")


def test_no_action_comes_within_the_slack_that_was_promised(line, say, monkeypatch):
    call, frame, promised, slacks = line.call, line.call.frame, [0], []

    def watched(*audio):
        actions, promised[0] = frame(*audio), promised[0] - 1
        assert not actions or promised[0] <= 0
        slacks.append(call.slack)
        promised[0] = max(promised[0], call.slack)
        return actions

    monkeypatch.setattr(call, "frame", watched)
    line.answer(say("請幫我轉林志明"))
    assert ending(line) == ("transferred", "101")
    assert sum(slack > 8 for slack in slacks) > 50
