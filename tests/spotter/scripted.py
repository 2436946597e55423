"""A stand-in for the network, whose output is written by the test, so that the search can be checked exactly."""

import numpy as np

from spotter.acoustic.model import Posteriors
from spotter.calibration import load_calibration, load_tone_models
from spotter.features import FRAME, MARGIN_FRAMES
from spotter.hearing import analyse
from spotter.keywords import Target
from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, TONES, UNITS, encode

FRAMES_A_SYLLABLE = 6


def posteriors(script):
    """`wang2 ming2|min2 .`: syllables, equally likely rivals joined by `|`, and `.` for a pause."""
    slots = script.split()
    units = np.full((2 * MARGIN_FRAMES + FRAMES_A_SYLLABLE * len(slots), UNITS), 1e-7, np.float32)
    tones = np.full((len(units), TONES), 1e-3, np.float32)
    units[:, BLANK] = 1
    for index, slot in enumerate(slots):
        frame = MARGIN_FRAMES + FRAMES_A_SYLLABLE * index
        for syllable in slot.split("|") if slot != "." else ():
            base, tone = divmod(encode(syllable), TONES)
            units[frame : frame + 2, BLANK] = 1e-6
            units[frame, INITIAL_OF[base]] = units[frame + 1, FINAL_OF[base]] = tones[frame + 1, tone] = 1
    return Posteriors(units / units.sum(axis=1, keepdims=True), tones / tones.sum(axis=1, keepdims=True))


def random_posteriors(seed, frames=30):
    """Peaky and full of errors, as a poor network's would be."""
    random = np.random.default_rng(seed)
    units = np.exp(4 * random.standard_normal((frames, UNITS)))
    units[:, BLANK] *= 3000
    tones = random.dirichlet(np.full(TONES, 0.3), frames) + 1e-4
    return Posteriors((units / units.sum(axis=1, keepdims=True)).astype(np.float32), tones.astype(np.float32))


def hear(heard):
    """A Hearing of a script or of Posteriors. Its audio is a level hum, which favours no tone much."""
    heard = posteriors(heard) if isinstance(heard, str) else heard
    times = np.arange((len(heard.units) - 2 * MARGIN_FRAMES) * FRAME)
    samples = (times % 50 / 50 - 0.5).astype(np.float32)
    return analyse(samples, heard, load_calibration("whisper", None), load_tone_models(None))


def keyword(*readings):
    return tuple(tuple(reading.split()) for reading in readings)


def target(name, *secondaries):
    return Target(keyword(name), tuple(map(keyword, secondaries)))
