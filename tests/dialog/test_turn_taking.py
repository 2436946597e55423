"""Barge-in and the end of a turn. Callers are recorded where a test takes `cases` or `recorded`, else synthesised."""

import numpy as np
import pytest

from dialog.actions import StopPlaying
from dialog.pcm import FRAME_TIME, frame_powers, to_pcm, to_samples
from dialog.simulation import Echo
from spotter.audio import read_audio
from tests.dialog.office import NEVER_SURE, ending, entry, office
from tests.dialog.sounds import click, cough, hiss

TWO = office(entry("林志明", "電機系", "101"), entry("陳淑芬", "會計室", "102"))


def stops(line):
    return [frame for frame, action in line.actions if isinstance(action, StopPlaying)]


def with_pause(first, seconds, second):
    return np.concatenate([np.trim_zeros(first), np.zeros(int(8000 * seconds), np.float32), second])


def test_recorded_speech_stops_the_prompt_within_200_ms(dial, cases):
    delays = []
    for case in [case for case in cases if case["condition"] == "word"][::12]:
        samples = read_audio(case["audio"])
        powers = frame_powers(to_pcm(samples))
        line = dial(TWO, echo=Echo(-20, 0.12))
        line.pause(1.5)
        onset = len(line.said) + np.argmax(powers > powers.max() / 100)
        line.speak(samples)
        delays.append((min(stops(line), default=np.inf) - onset) * FRAME_TIME)
    assert np.mean(np.array(delays) <= 0.2) >= 0.85


@pytest.mark.parametrize("echo", [None, Echo(-20, 0.2)])
def test_barge_in_keeps_the_first_syllable(dial, synthesised, echo):
    line = dial(TWO, echo=echo, top={"calls": {"record": True}})
    line.pause(0.8)
    line.speak(synthesised("陳淑芬"))
    assert stops(line)
    assert ending(line) == ("transferred", "102")
    kept, opening = to_samples(line.call.turns[0].audio), synthesised("陳淑芬")[:1600]
    assert np.correlate(kept, opening).max() == pytest.approx(opening @ opening, rel=0.1)


def test_a_key_stops_the_prompt_at_once(dial):
    line = dial(TWO)
    line.pause(0.5)
    line.press("101")
    assert stops(line) == [25]
    assert ending(line) == ("transferred", "101")


def test_with_barge_in_off_speech_is_ignored_and_keys_still_work(dial, synthesised):
    line = dial(TWO, barge_in=False)
    line.speak(synthesised("林志明"))
    line.press("1")
    assert not stops(line)
    assert not line.call.turns
    line.press("02")
    assert ending(line) == ("transferred", "102")


@pytest.mark.parametrize(("db", "delay"), [(-20, 0.0), (-12, 0.06), (-6, 0.24), (-3, 0.5), (-12, 0.76)])
def test_our_own_echo_interrupts_nothing_with_no_setting(dial, db, delay):
    line = dial(TWO, echo=Echo(db, delay))
    for _ in range(3):
        line.answer(None)
    assert not stops(line)
    assert [turn.kind for turn in line.call.turns] == ["silence"] * 3


def test_a_soft_voice_can_interrupt_once_the_line_is_known_to_have_no_echo(dial, synthesised):
    line = dial(TWO)
    line.pause(2)
    line.speak(synthesised("林志明") / 20)
    assert stops(line)


@pytest.mark.parametrize("sound", [click(), hiss(2, -25), *map(cough, range(1000, 1012))], ids=lambda _: "")
def test_clicks_hiss_and_coughs_do_not_interrupt(dial, sound):
    line = dial(TWO)
    line.pause(0.7)
    line.speak(sound)
    line.listen()
    assert not stops(line)
    assert not line.call.turns


def test_a_beep_that_gets_past_the_detector_costs_the_caller_nothing(dial):
    line = dial(TWO)
    line.pause(0.7)
    line.speak(np.sin(np.arange(1200, dtype=np.float32) * 2 * np.pi * 440 / 8000) / 4)
    line.listen()
    assert stops(line)
    assert not line.call.turns


def test_a_prompt_that_was_paused_for_nothing_goes_on_from_where_it_was(dial, synthesised):
    whole, line = dial(TWO), dial(TWO)
    whole.listen()
    line.pause(2)
    line.speak(synthesised("今天天氣很好"))
    line.listen()
    (stop,) = stops(line)
    greeting, rest = (np.trim_zeros(to_samples(b"".join(frames))) for frames in (whole.played, line.played[stop:]))
    assert np.array_equal(greeting[-len(rest) :], rest)
    assert (len(greeting) - len(rest)) / 8000 == pytest.approx(stop * FRAME_TIME - 0.35, abs=0.4)
    assert not line.call.turns


def test_a_turn_ends_over_steady_noise(dial, synthesised):
    line = dial(TWO)
    noise, name = hiss(12, -42), synthesised("請幫我轉林志明")
    noise[48000 : 48000 + len(name)] += name
    line.speak(noise)
    assert line.call.turns[0].candidates[0].name == "林志明"
    assert line.call.turns[0].at < 6 + len(name) / 8000 + 0.7


@pytest.mark.parametrize("opening", ["請幫我轉", "我要找，那個", "電機系的"])
def test_a_hesitation_in_mid_request_does_not_end_the_turn(dial, synthesised, opening):
    line = dial(TWO)
    line.answer(with_pause(synthesised(opening), 1.2, synthesised("林志明")))
    assert not stops(line)
    assert [turn.candidates[0].name for turn in line.call.turns] == ["林志明"]


def test_a_caller_who_goes_on_after_a_whole_name_is_heard_to_the_end(dial, synthesised):
    line = dial(TWO)
    line.answer(with_pause(synthesised("林志明"), 0.7, synthesised("分機是幾號")))
    assert stops(line), "the reply had begun"
    assert len(line.call.turns) == 1
    assert [speaker for speaker, _ in line.call.transcript] == ["system", "caller", "system"]
    assert ending(line) == ("announced", "101")


def test_a_no_hard_on_the_heels_of_a_name_stops_the_transfer(dial, synthesised):
    line = dial(TWO)
    line.answer(with_pause(synthesised("林志明"), 0.7, synthesised("不是")))
    line.finish()
    assert not line.dialled


def test_a_sure_request_ends_sooner_than_an_unsure_one(dial, synthesised):
    delays = []
    for accept, text in (0.5, "林志明"), (NEVER_SURE, "林志明"), (0.5, "請幫我轉"):
        line = dial(TWO, accept=accept)
        line.answer(synthesised(text))
        delays.append(line.call.turns[0].reply_delay)
    assert delays == [0.36, 0.6, 1.6]


def test_a_caller_who_never_stops_is_cut_short(dial, synthesised):
    line = dial(TWO)
    line.listen()
    started = len(line.said) * FRAME_TIME
    line.speak(np.tile(np.trim_zeros(synthesised("今天天氣很好")), 30)[: 22 * 8000])
    assert line.call.turns[0].at == pytest.approx(started + 20, abs=1)
