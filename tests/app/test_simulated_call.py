"""`chahao call` from a room, on a line that echoes."""

import json

import numpy as np
import pytest
import soundfile

from app.errors import AppError
from app.settings import Settings
from app.simulated_call import run_call
from data.sample import SAMPLE_DIRECTORY
from spotter.channel import active_level


def test_a_background_and_an_echo(chahao, cases, tmp_path):
    talk = next(case["audio"] for case in cases if case["condition"] == "none")
    room = ("--background", talk, "--background-db", -18, "--echo", -10, "--echo-delay", 0.3, "--output", "call.wav")
    done = chahao("call", "--directory", SAMPLE_DIRECTORY, "--json", *room, "say:請幫我轉電機系的林志明", "key:1")
    assert json.loads(done.stdout)["extension"] == "62601"
    frames = soundfile.read(tmp_path / "call.wav", dtype="float32")[0].reshape(-1, 160)
    assert active_level(frames[-40:].ravel()) > 1e-4, "the room goes on sounding"


def test_a_silent_background_is_refused(tmp_path):
    soundfile.write(tmp_path / "room.wav", np.zeros(8000), 8000)
    with pytest.raises(AppError, match=r"room\.wav is silent"):
        run_call(Settings(), SAMPLE_DIRECTORY, [], True, background=tmp_path / "room.wav")
