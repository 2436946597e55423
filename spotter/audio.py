"""Recordings of any common format, rate and channel count, as the spotter's samples."""

from pathlib import Path

import numpy as np
import soundfile
import soxr

from spotter.errors import AudioError
from spotter.features import SAMPLE_RATE, Samples, Seconds

LONGEST: Seconds = 28.0
"""Whisper's encoder has positions for 30 s."""
_RATES = range(4000, 768_001)
_MOST_CHANNELS = 8


def read_audio(path: Path, longest: Seconds = LONGEST) -> Samples:
    """Decode a file to mono at SAMPLE_RATE. A file that breaks off gives what it holds."""
    try:
        with path.open("rb") as stream:
            if not stream.peek(1):
                raise AudioError(f"{path}: the file is empty")
            with soundfile.SoundFile(stream) as recording:
                rate = recording.samplerate
                if rate not in _RATES or recording.channels > _MOST_CHANNELS:
                    raise AudioError(f"{path}: {recording.channels} channels at {rate} Hz is no recording of speech")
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
    """Up to one sample past `most`, in a single read: MP3 comes out garbled if it is read in blocks."""
    frames = np.full((min(recording.frames, most + 1), recording.channels), np.nan, np.float32)
    try:
        frames = recording.read(out=frames)
    except soundfile.LibsndfileError:
        frames = frames[~np.isnan(frames[:, 0])]
        if not len(frames):
            raise
    return np.asarray(frames.mean(axis=1), np.float32)
