"""Audio as the line carries it: 20 ms frames of 16-bit samples."""

import numpy as np

from spotter.features import SAMPLE_RATE, Samples, Seconds

FRAME_TIME: Seconds = 0.02
FRAME_SAMPLES = round(SAMPLE_RATE * FRAME_TIME)
FRAME_BYTES = 2 * FRAME_SAMPLES
SILENCE = bytes(FRAME_BYTES)
FULL_SCALE = 32768


def frames_in(time: Seconds) -> int:
    return round(time / FRAME_TIME)


def to_samples(pcm: bytes) -> Samples:
    return np.frombuffer(pcm, np.int16) * np.float32(1 / FULL_SCALE)


def to_pcm(samples: Samples) -> bytes:
    """Padded to whole frames."""
    pcm = np.clip(np.rint(samples * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1).astype(np.int16).tobytes()
    return pcm + bytes(-len(pcm) % FRAME_BYTES)


def split_frames(pcm: bytes) -> list[bytes]:
    return [pcm[start : start + FRAME_BYTES] for start in range(0, len(pcm), FRAME_BYTES)]


def frame_powers(pcm: bytes) -> Samples:
    """The mean square of each frame, with full scale at one."""
    return np.asarray(np.square(to_samples(pcm)).reshape(-1, FRAME_SAMPLES).mean(axis=1), np.float32)
