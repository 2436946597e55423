"""Quiet calls through `Call`, with no SIP. It uses only released names, so that any version can be put under it.

Run as a script, with the version to measure on PYTHONPATH. For each line of JSON in, a request, it prints one.
"""

import json
import re
import sys
import time
from pathlib import Path

import numpy as np

from app.directories import load_directory
from app.receptionist import Receptionist
from app.settings import Settings
from dialog.actions import HangUp, Play, StopPlaying, Transfer
from spotter.audio import read_audio

FRAME, PATIENCE, REACTION = 160, 60 * 50, 25
SPEECH_DB, HISS_DB = -24, -62


def frames_of(samples):
    pcm = (np.clip(samples, -1, 0.9999) * 32768).astype("<i2").tobytes()
    return [pcm[at : at + 2 * FRAME] for at in range(0, len(pcm) - 2 * FRAME + 1, 2 * FRAME)]


def on_a_line(samples):
    """The request at a usual level, and the faint hiss that goes on all through the call."""
    powers = np.square(samples[: len(samples) // FRAME * FRAME]).reshape(-1, FRAME).mean(axis=1)
    speech = samples * 10 ** (SPEECH_DB / 20) / np.sqrt(powers[powers > powers.max() / 316].mean())
    hiss = np.random.default_rng(len(samples)).normal(0, 10 ** (HISS_DB / 20), PATIENCE * FRAME)
    return speech, hiss


def key_for(prompt, name):
    """A truthful answer to a question about who was meant."""
    if offers := re.findall(r"第(.)位，([^。]*)", prompt):
        return next((str(place) for place, (_, who) in enumerate(offers, 1) if name in who), "*")
    return ("1" if name in prompt else "2") if "嗎？" in prompt else None


def ring(call, request, hiss, name):
    """The extension dialled, if any."""
    actions, playing, idle, saying = call.start(), 0, 0, []
    for quiet in hiss:
        for action in actions:
            if isinstance(action, Transfer | HangUp):
                return getattr(action, "extension", None)
            playing = playing + len(action.pcm) // (2 * FRAME) if isinstance(action, Play) else playing
            playing = 0 if isinstance(action, StopPlaying) else playing
        idle, playing, actions = 0 if playing or saying else idle + 1, max(playing - 1, 0), []
        if idle == REACTION and call.awaiting and "？" in call.prompt:
            key = key_for(call.prompt, name)
            actions, saying = (call.key(key), []) if key else ([], request[::-1])
        actions = actions + call.frame(saying.pop() if saying else quiet)
    return None


def main():
    settings = Settings(dialog={"operator": "9"})
    receptionist = Receptionist(settings, load_directory(settings, Path(sys.argv[1])))
    for line in sys.stdin:
        case = json.loads(line)
        speech, hiss = on_a_line(read_audio(Path(case["audio"])))
        request, hiss = frames_of(speech + hiss[: len(speech)]), frames_of(hiss)
        began = time.process_time()
        dialled = ring(receptionist.answer(), request, hiss, case["name"])
        print(json.dumps({"seconds": time.process_time() - began, "dialled": dialled}), flush=True)


if __name__ == "__main__":
    main()
