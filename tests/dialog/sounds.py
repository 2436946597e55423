"""Sounds that are not speech, all synthesised."""

import numpy as np
import scipy.signal

from spotter.channel import TELEPHONE_BAND, band_limited
from spotter.features import SAMPLE_RATE


def cough(seed):
    """A loud burst of turbulence through a throat's resonances, which dies away in 200 to 450 ms."""
    random = np.random.default_rng(seed)
    time = np.arange(int(random.uniform(0.2, 0.45) * SAMPLE_RATE)) / SAMPLE_RATE
    noise = random.standard_normal(len(time))
    resonances = [(random.uniform(350, 800), 250, 1.0), (random.uniform(1200, 1800), 300, 0.6), (2600, 400, 0.3)]
    sound = sum(
        gain * scipy.signal.lfilter(*scipy.signal.iirpeak(hertz, hertz / width, SAMPLE_RATE), noise)
        for hertz, width, gain in resonances
    )
    sound = band_limited(sound * np.minimum(time / 0.01, 1) * np.exp(-3 * time / time[-1]), *TELEPHONE_BAND)
    return (0.7 * sound / np.abs(sound).max()).astype(np.float32)


def click():
    pulse = np.zeros(400, np.float32)
    pulse[100:104] = 0.9
    return band_limited(pulse, *TELEPHONE_BAND)


def hiss(seconds, db):
    return (np.random.default_rng(0).standard_normal(int(seconds * SAMPLE_RATE)) * 10 ** (db / 20)).astype(np.float32)


def buzz(seconds):
    """A vowel of sorts: the detector takes it for speech, whatever the recogniser makes of it."""
    time = np.arange(int(seconds * SAMPLE_RATE)) / SAMPLE_RATE
    harmonics = sum(np.sin(2 * np.pi * 140 * n * time) / n for n in range(2, 14))
    return (0.2 * harmonics * np.sin(np.pi * 4 * time) ** 2).astype(np.float32)
