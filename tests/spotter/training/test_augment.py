"""What the networks hear besides the recordings as they are."""

import numpy as np
import pytest
import scipy.signal

from spotter import channel
from spotter.features import SAMPLE_RATE
from spotter.training.accent import without_retroflexes
from spotter.training.augment import Augmenter
from spotter.training.corpus import Utterance
from spotter.training.digit_strings import DigitStrings
from spotter.training.echo import after_echo_canceller
from spotter.training.spectra import sound_of, spectra_of

RANDOM = np.random.default_rng(0)
NOISE = RANDOM.standard_normal(SAMPLE_RATE).astype(np.float32)


def power(samples, low, high):
    hertz, density = scipy.signal.welch(samples, SAMPLE_RATE)
    return density[(hertz >= low) & (hertz < high)].sum()


@pytest.mark.parametrize("length", [0, 5, 64, 1000])
def test_spectra_give_the_sound_back(length):
    assert sound_of(spectra_of(NOISE[:length]), length) == pytest.approx(NOISE[:length], abs=1e-5)


def test_a_retroflex_hiss_leaves_the_telephone_band_and_nothing_else_changes():
    hiss, vowel = channel.band_limited(NOISE[:1000], 2000, 3200), np.sin(np.arange(1400, dtype=np.float32) / 3)
    spoken = np.concatenate([hiss, vowel, hiss, vowel])
    flat = without_retroflexes(spoken, ["shan1", "xian1"], [0, 0.3, 0.6], 1.0)
    assert power(flat[:900], 2000, 3200) < power(spoken[:900], 2000, 3200) / 100
    assert flat[1800:2300] == pytest.approx(spoken[1800:2300], abs=0.02)
    assert (flat[2400:] == spoken[2400:]).all()


def test_an_echo_canceller_leaves_the_caller_and_less_echo():
    caller = np.pad(np.sin(np.arange(4000, dtype=np.float32) / 3), (4000, 0))
    left = after_echo_canceller(caller, NOISE, 10, np.random.default_rng(1))
    assert 0 < channel.level(left[:2000]) < channel.level(caller[4000:]) * 10 ** (-15 / 20)
    assert np.corrcoef(left[4000:], caller[4000:])[0, 1] > 0.9


def test_a_digit_string_sounds_as_it_is_labelled():
    syllables = ("yi1", "de5", "er4", "san1", "de5", "si4", "wu3")
    sentence = np.repeat(np.arange(len(syllables), dtype=np.float32), SAMPLE_RATE // 4)
    utterance = Utterance("a.wav", "a", "continuous", "", syllables, tuple(np.arange(len(syllables) + 1) / 4))
    strings = DigitStrings([utterance], [sentence])
    for _ in range(20):
        samples, labels = strings.draw(RANDOM)
        middles = ((np.arange(len(labels)) + 0.5) * len(samples) / len(labels)).astype(int)
        assert [syllables[int(level)] for level in samples[middles]] == labels
        assert "de5" not in labels


def test_a_speaker_with_few_digits_gives_no_strings():
    assert not DigitStrings([Utterance("a.wav", "a", "continuous", "", ("yi1",), (0, 0.3))], [NOISE])


def test_some_examples_have_loud_and_soft_syllables():
    augmenter = Augmenter([], [NOISE], np.random.default_rng(0))
    tone, ranges = np.sin(np.arange(2 * SAMPLE_RATE, dtype=np.float32) / 3), []
    for _ in range(100):
        sound = np.trim_zeros(augmenter.retimed(tone, ["a1"])[0])
        levels = [channel.level(part) for part in np.array_split(sound, 20)]
        ranges.append(20 * np.log10(max(levels) / min(levels)))
    assert 0.2 < np.mean(np.array(ranges) > 5) < 0.5
    assert np.median(ranges) < 1
