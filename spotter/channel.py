"""What a room and a telephone line do to speech, for training and for robustness tests."""

import io
import subprocess
from collections.abc import Sequence
from functools import cache
from typing import Literal

import numpy as np
import scipy.signal
import soundfile

from spotter.errors import SpotterError
from spotter.features import SAMPLE_RATE, Samples, Seconds

PACKET = SAMPLE_RATE // 50
TELEPHONE_BAND = (300.0, 3400.0)
Codec = Literal["ULAW", "ALAW", "GSM610"]
AMR_MODES = 8
"""From 4.75 to 12.2 kbit/s."""

_SOX_SAMPLES = ("-t", "f32", "-r", str(SAMPLE_RATE), "-c", "1", "-")


def level(samples: Samples) -> float:
    """The root mean square, never quite zero."""
    return float(np.sqrt(np.dot(samples, samples) / max(len(samples), 1))) + 1e-8


def active_level(samples: Samples) -> float:
    """The level of the packets within 25 dB of the loudest, which pauses do not lower."""
    powers = np.square(np.pad(samples, (0, PACKET - len(samples) % PACKET))).reshape(-1, PACKET).mean(axis=1)
    return float(np.sqrt(powers[powers >= powers.max() * 10**-2.5].mean())) + 1e-8


def band_limited(samples: Samples, low: float, high: float, order: int = 4) -> Samples:
    """A Butterworth band-pass between two frequencies in hertz."""
    sections = scipy.signal.butter(order, (low, high), "bandpass", fs=SAMPLE_RATE, output="sos")
    return np.asarray(scipy.signal.sosfilt(sections, samples), np.float32)


def with_noise(samples: Samples, noise: Samples, snr_db: float, random: np.random.Generator) -> Samples:
    """Add a random stretch of `noise`, repeated if it is too short."""
    stretch = _stretch(noise, len(samples), random)
    return np.asarray(samples + stretch * (level(samples) / level(stretch) * 10 ** (-snr_db / 20)), np.float32)


def with_talker(samples: Samples, talk: Samples, down_db: float, random: np.random.Generator) -> Samples:
    """Add a random stretch of `talk`, which is `down_db` softer while both speak. `talk` has an active level of 1."""
    stretch = _stretch(talk, len(samples), random)
    return np.asarray(samples + stretch * (active_level(samples) * 10 ** (-down_db / 20)), np.float32)


def monologue(speech: Sequence[Samples]) -> Samples:
    """Recordings end to end, each at an active level of 1."""
    return np.concatenate([sentence / np.float32(active_level(sentence)) for sentence in speech])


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


def through_amr(samples: Samples, mode: int) -> Samples:
    """AMR-NB, the codec of mobile calls, in one of its AMR_MODES. It needs sox."""
    try:
        coded = _sox(
            np.clip(samples, -1, 1).astype(np.float32).tobytes(), *_SOX_SAMPLES, "-t", "amr-nb", f"-C{mode}", "-"
        )
        decoded = np.frombuffer(_sox(coded, "-t", "amr-nb", "-", *_SOX_SAMPLES), np.float32)[: len(samples)]
    except (OSError, subprocess.CalledProcessError) as error:
        raise SpotterError("AMR-NB needs sox with that format (Debian: sox and libsox-fmt-all)") from error
    return np.pad(decoded, (0, len(samples) - len(decoded)))


@cache
def has_amr() -> bool:
    try:
        through_amr(np.zeros(PACKET, np.float32), 0)
    except SpotterError:
        return False
    return True


def clipped(samples: Samples, over_db: float) -> Samples:
    """Turned up until the peak would be `over_db` beyond full scale."""
    return np.asarray(np.clip(samples * (10 ** (over_db / 20) / (np.abs(samples).max() + 1e-8)), -1, 1), np.float32)


def with_packet_loss(samples: Samples, rate: float, random: np.random.Generator) -> Samples:
    """Replace a share of the 20 ms packets with silence, as a receiver with no concealment does."""
    kept = random.random(-(-len(samples) // PACKET)) >= rate
    return np.asarray(samples * np.repeat(kept, PACKET)[: len(samples)], np.float32)


def _stretch(sound: Samples, length: int, random: np.random.Generator) -> Samples:
    start = random.integers(len(sound))
    return sound.take(np.arange(start, start + length), mode="wrap")


def _sox(content: bytes, *arguments: str) -> bytes:
    return subprocess.run(["sox", "-D", *arguments], input=content, capture_output=True, check=True).stdout
