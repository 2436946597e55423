"""A caller over SIP who hears the greeting out, says one recording, and answers a question with key 1."""

import time
from dataclasses import dataclass

import numpy as np

from tests.telephony.phone import wait_for

PAUSE = 0.7
"""Quiet for this long, a prompt is over."""
ASKED = 2.4
"""Quiet for this long with no transfer, it was a question."""
REPLY_PATIENCE = 5


@dataclass
class Observation:
    reply_delay: float | None
    """From the last packet of speech sent to the first of sound received. None if a reply was playing already."""
    cut_in: bool
    gaps: np.ndarray
    dialled: str | None


def converse(call, request):
    audio = call.audio

    def quiet_for(seconds):
        return (
            audio.sound and not audio.speaking and time.time() - max([audio.sound[-1][0], *audio.sent[-1:]]) > seconds
        )

    def over():
        return call.has("REFER") or call.ended

    wait_for(lambda: quiet_for(PAUSE) or over(), every=0.2)
    audio.say(request.samples)
    wait_for(lambda: not audio.speaking or over(), every=0.2)
    spoken = audio.sent[min(request.spoken_frames[1], len(audio.sent) - 1)] if audio.sent else time.time()

    def reply():
        return next((at for at, _ in audio.sound if at > spoken), None)

    wait_for(lambda: reply() or time.time() - spoken > REPLY_PATIENCE, every=0.2)
    # A reader's long pause may be taken for the end. That reply stops as they go on, and the last one is timed.
    early = [at for at, _ in audio.sound if audio.sent and audio.sent[0] < at <= spoken]
    delay = None if early and spoken - early[-1] < 0.1 else (reply() or np.inf) - spoken
    wait_for(lambda: quiet_for(ASKED) or over(), every=0.2)
    if not over():
        call.press("1")
        wait_for(lambda: quiet_for(2 * ASKED) or over(), every=0.2)
    gaps, dialled = np.diff(audio.arrivals), None
    if call.has("REFER"):
        dialled = call.take_transfer()
        call.expect("BYE")
    call.hang_up()
    call.forget()
    return Observation(delay, bool(early), gaps, dialled)
