"""The one audio format that crosses this package's boundary: 20 ms of native 16-bit samples at 8 kHz."""

import sys

SAMPLE_RATE = 8000
FRAME_SAMPLES = 160
FRAME_BYTES = 2 * FRAME_SAMPLES
FRAME_SECONDS = FRAME_SAMPLES / SAMPLE_RATE
SILENCE = bytes(FRAME_BYTES)
BATCH = 4
"""Frames that come together. Each more delays what is heard, and what is played or stopped, by 10 ms on average."""
_HIGH_BYTES = slice(int(sys.byteorder == "little"), None, 2)
_SIGNS = bytes(128) + b"\1" * 128


def split(pcm: bytes) -> list[bytes]:
    """Whole frames, the last one filled up with silence."""
    return [pcm[at : at + FRAME_BYTES].ljust(FRAME_BYTES, b"\0") for at in range(0, len(pcm), FRAME_BYTES)]


def is_faint(pcm: bytes) -> bool:
    """No sample reaches 256, which is true of most of a call and takes no arithmetic to see."""
    return not pcm[_HIGH_BYTES].strip(b"\0\xff")


def is_low(frame: bytes, hertz: float) -> bool:
    """It crosses zero less often than a tone of that frequency would."""
    return frame[_HIGH_BYTES].translate(_SIGNS).count(b"\1\0") < hertz * FRAME_SECONDS
