"""What a room and a telephone line do to speech, for training and for robustness tests."""

import io
from collections.abc import Sequence
from typing import Literal

import numpy as np
import scipy.signal
import soundfile

from spotter.features import SAMPLE_RATE, Samples, Seconds

PACKET = SAMPLE_RATE // 50
TELEPHONE_BAND = (300.0, 3400.0)
Codec = Literal["ULAW", "ALAW", "GSM610"]


def level(samples: Samples) -> float:
    """The root mean square, never quite zero."""
    return float(np.sqrt(np.dot(samples, samples) / max(len(samples), 1))) + 1e-8


def band_limited(samples: Samples, low: float, high: float, order: int = 4) -> Samples:
    """A Butterworth band-pass between two frequencies in hertz."""
    sections = scipy.signal.butter(order, (low, high), "bandpass", fs=SAMPLE_RATE, output="sos")
    return np.asarray(scipy.signal.sosfilt(sections, samples), np.float32)


def with_noise(samples: Samples, noise: Samples, snr_db: float, random: np.random.Generator) -> Samples:
    """Add a random stretch of `noise`, repeated if it is too short."""
    start = random.integers(len(noise))
    stretch = noise.take(np.arange(start, start + len(samples)), mode="wrap")
    return np.asarray(samples + stretch * (level(samples) / level(stretch) * 10 ** (-snr_db / 20)), np.float32)


def babble(speech: Sequence[Samples], talkers: int, length: Seconds, random: np.random.Generator) -> Samples:
    """Several equally loud people talking at once, drawn from `speech`."""
    mixture = np.zeros(int(length * SAMPLE_RATE), np.float32)
    for _ in range(talkers):
        at = 0
        while at < len(mixture):
            sentence = speech[int(random.integers(len(speech)))][: len(mixture) - at]
            mixture[at : at + len(sentence)] += sentence / level(sentence)
            at += max(len(sentence), 1)
    return mixture


def reverberant(samples: Samples, decay: Seconds, direct_db: float, random: np.random.Generator) -> Samples:
    """Add a diffuse tail that falls by 60 dB in `decay` and is `direct_db` below the direct sound."""
    taps = int(decay * SAMPLE_RATE)
    response = (random.standard_normal(taps) * 10 ** (-3 * np.arange(taps) / taps)).astype(np.float32)
    response *= 10 ** (-direct_db / 20) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(scipy.signal.fftconvolve(samples, response)[: len(samples)], np.float32)


def through_codec(samples: Samples, codec: Codec) -> Samples:
    coded = io.BytesIO()
    soundfile.write(coded, np.clip(samples, -1, 1), SAMPLE_RATE, codec, format="WAV")
    coded.seek(0)
    return np.asarray(soundfile.read(coded, len(samples), dtype="float32")[0], np.float32)


def with_packet_loss(samples: Samples, rate: float, random: np.random.Generator) -> Samples:
    """Replace a share of the 20 ms packets with silence, as a receiver with no concealment does."""
    kept = random.random(-(-len(samples) // PACKET)) >= rate
    return np.asarray(samples * np.repeat(kept, PACKET)[: len(samples)], np.float32)
