"""Recordings as they would sound over a worse line or from a noisier room."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from spotter import channel
from spotter.audio import read_audio
from spotter.features import SAMPLE_RATE, Samples

WITH_VOICES = ("babble", "talker")
_BABBLE_DB, _TALKER_DB = 10, 12
_BABBLE_TALKERS = 6
_TALKER_RECORDINGS = 6
_PACKET_LOSS = 0.05
_AMR_MODE = 2
"""5.9 kbit/s"""
_CLIPPED_DB = 15


def degraded(line: str, talk: Sequence[Path], seed: int, samples: Samples) -> Samples:
    """`talk` are the recordings that the lines WITH_VOICES draw on."""
    random = np.random.default_rng(seed)
    match line:
        case "gsm":
            return channel.through_codec(samples, "GSM610")
        case "amr":
            return channel.through_amr(samples, _AMR_MODE)
        case "clipped":
            return channel.clipped(samples, _CLIPPED_DB)
        case "packet-loss":
            return channel.with_packet_loss(samples, _PACKET_LOSS, random)
        case "talker":
            monologue = channel.monologue(_drawn(talk, _TALKER_RECORDINGS, random))
            return channel.with_talker(samples, monologue, _TALKER_DB, random)
    speech = _drawn(talk, 3 * _BABBLE_TALKERS, random)
    # Longer than needed, so that the talkers do not all start with the recording.
    babble = channel.babble(speech, _BABBLE_TALKERS, len(samples) / SAMPLE_RATE + 10, random)
    return channel.with_noise(samples, babble, _BABBLE_DB, random)


def _drawn(talk: Sequence[Path], count: int, random: np.random.Generator) -> list[Samples]:
    return [read_audio(talk[index]) for index in random.integers(len(talk), size=count)]
