"""Recordings of any common format, rate and channel count, as the spotter's samples."""

from pathlib import Path

import numpy as np
import soundfile
import soxr

from spotter.errors import AudioError
from spotter.features import SAMPLE_RATE, Samples, Seconds

LONGEST: Seconds = 28.0
"""Whisper's encoder has positions for 30 s."""
_LOWEST_RATE = 4000
_BLOCK = 4096


def read_audio(path: Path, longest: Seconds = LONGEST) -> Samples:
    """Decode a file to mono at SAMPLE_RATE. A file that breaks off gives what it holds."""
    try:
        with path.open("rb") as stream:
            if not stream.peek(1):
                raise AudioError(f"{path}: the file is empty")
            with soundfile.SoundFile(stream) as recording:
                rate = recording.samplerate
                if rate < _LOWEST_RATE:
                    raise AudioError(f"{path}: {rate} Hz is too low a sample rate for speech")
                samples = _decode(recording, int(longest * rate))
    except OSError as error:
        raise AudioError(f"{path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        raise AudioError(f"{path}: not readable as WAV, FLAC, MP3 or Ogg ({error.error_string})") from error
    if len(samples) > longest * rate:
        raise AudioError(f"{path}: longer than the limit of {longest:g} s")
    if not np.isfinite(samples).all():
        raise AudioError(f"{path}: holds samples that are not numbers")
    return samples if rate == SAMPLE_RATE else np.asarray(soxr.resample(samples, rate, SAMPLE_RATE), np.float32)


def _decode(recording: soundfile.SoundFile, most: int) -> Samples:
    """Read by blocks until just past `most` samples, since a header's length cannot be trusted."""
    blocks: list[Samples] = []
    while len(blocks) * _BLOCK <= most + _BLOCK:
        try:
            block = recording.read(_BLOCK, dtype="float32", always_2d=True)
        except soundfile.LibsndfileError:
            if not blocks:
                raise
            break
        blocks.append(block.mean(axis=1))
        if len(block) < _BLOCK:
            break
    return np.concatenate(blocks)
