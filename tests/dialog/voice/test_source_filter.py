import numpy as np
import pytest
import pyworld
import scipy.signal

from dialog.voice import vocoder


def steady(hertz, voiced, envelope):
    return np.tile(np.r_[np.log(hertz), voiced, envelope].astype(np.float32), (200, 1))


@pytest.mark.parametrize("hertz", [83, 220])
def test_a_vowel_has_its_pitch_and_power(hertz):
    samples = vocoder.synthesise(steady(hertz, 1, np.zeros(vocoder.BANDS)))
    assert len(samples) == 16000
    assert np.median(pyworld.dio(samples.astype(float), 8000)[0]) == pytest.approx(hertz, rel=0.01)
    assert samples.var() == pytest.approx(1, rel=0.15)


@pytest.mark.parametrize("voiced", [0, 1])
def test_the_spectrum_follows_the_envelope(voiced):
    envelope = np.where(np.arange(vocoder.BANDS) < vocoder.BANDS // 2, 0, -4.6)
    hertz, power = scipy.signal.welch(vocoder.synthesise(steady(100, voiced, envelope)), 8000)
    low, high = power[(hertz > 250) & (hertz < 950)].mean(), power[(hertz > 1750) & (hertz < 3450)].mean()
    assert 10 * np.log10(low / high) == pytest.approx(20, abs=1.5)


def test_the_shortest_phrase():
    assert len(vocoder.synthesise(steady(70, 1, np.zeros(vocoder.BANDS))[:1])) == 80
