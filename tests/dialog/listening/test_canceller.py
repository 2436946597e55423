"""Echo paths and callers are synthesised."""

import numpy as np
import pytest

from dialog.listening.canceller import EchoCanceller
from dialog.pcm import split_frames, to_pcm, to_samples
from spotter import channel
from tests.dialog.sounds import hiss


@pytest.fixture(scope="module")
def prompt(synthesised):
    return synthesised("您好，這裡是語音查號系統。請問您要找哪一位？為您轉接資訊工程學系王小明教授。")[: 8 * 8000]


def delayed(samples, count):
    return np.pad(samples, (count, 0))[: len(samples)]


def cancelled(heard, played):
    canceller, frames = EchoCanceller(), []
    for both in zip(split_frames(to_pcm(heard)), split_frames(to_pcm(played)), strict=True):
        frames.append(canceller.cancel(*both))
        if canceller.due:
            canceller.look()
    return to_samples(b"".join(frames)), canceller


def loss_db(before, after):
    return 20 * np.log10(channel.level(before) / channel.level(after))


@pytest.mark.parametrize("delay", [0, 37, 1999, 6200])
def test_a_line_echo_is_found_and_removed(prompt, delay):
    echo = channel.through_codec(delayed(channel.band_limited(prompt, 300, 3400), delay) / 4, "ULAW")
    left, canceller = cancelled(echo, prompt)
    assert canceller.delay == pytest.approx(delay, abs=20)
    assert loss_db(echo[16000:], left[16000:]) > 24


def test_a_speakerphones_echo_has_a_tail(prompt):
    echo = delayed(channel.reverberant(prompt, 0.2, 3, np.random.default_rng(0)), 1500) / 4
    assert loss_db(echo[24000:], cancelled(echo, prompt)[0][24000:]) > 15


@pytest.mark.parametrize("moved", [1040, 1360, 2400])
def test_an_echo_that_a_jitter_buffer_moves_is_followed(prompt, moved):
    echo = np.concatenate([delayed(prompt, 1200)[:28000], delayed(prompt, moved)[28000:]]) / 4
    assert loss_db(echo[40000:], cancelled(echo, prompt)[0][40000:]) > 20


def test_a_caller_who_talks_over_the_echo_comes_through_whole(prompt, synthesised):
    words = synthesised("不是，是林志明") / 4
    caller = np.pad(words, (24000, len(prompt) - 24000 - len(words)))
    left, _ = cancelled(delayed(prompt, 1200) / 4 + caller, prompt)
    assert loss_db(caller[24000:], (left - caller)[24000:]) > 15


def test_a_line_with_no_echo_is_left_exactly_as_it_is(prompt, synthesised):
    heard = np.resize(synthesised("請幫我轉資工系的王小明老師"), len(prompt)) + hiss(8, -50)
    left, canceller = cancelled(heard, prompt)
    assert canceller.delay is None
    assert to_pcm(left) == to_pcm(heard)
