"""Between the tests' samples and the switchboard's frames."""

import numpy as np

from tests.telephony.phone import wait_for
from tests.telephony.rtp import LOUD, pitch


def pcm(samples):
    return (np.asarray(samples) * 32767).astype(np.int16).tobytes()


def heard_tone(board):
    """Wait until a switchboard has heard 0.3 s of sound, and give its pitch."""

    def sound():
        frames = np.frombuffer(b"".join(board.frames), np.int16).reshape(-1, 160) / 32768
        return frames[frames.std(axis=1) > LOUD]

    wait_for(lambda: len(sound()) >= 15)
    return pitch(sound().ravel())
