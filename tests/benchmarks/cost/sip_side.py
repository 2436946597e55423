"""Quiet calls over SIP to a version's `chahao serve`."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from unittest.mock import patch

import numpy as np

from tests.app.server.running import Server, variables
from tests.benchmarks.calling import DIRECTORY
from tests.benchmarks.cost.dialog_side import FRAME, on_a_line
from tests.telephony.phone import wait_for
from tests.telephony.rough import served

PAUSE = 0.7
"""Quiet for this long, a prompt is over."""
PATIENCE = 2.5
"""With no transfer by then, a question has been asked."""


@contextmanager
def serving(tree, lines):
    with tempfile.TemporaryDirectory() as folder:
        database = f"sqlite:///{folder}/chahao.db"
        with patch.dict(os.environ, PYTHONPATH=str(tree)):
            command = [sys.executable, "-m", "app", "import", DIRECTORY]
            subprocess.run(command, cwd=folder, env=variables({"database": database}), check=True, capture_output=True)
            server = Server(Path(folder), database, "--lines", lines, dialog__operator="9")
        with server:
            yield server.ready()


def ring(phone, server, request):
    """The caller hears the greeting, speaks, and answers any question with key 1. The extension dialled, if any."""
    speech, hiss = on_a_line(request.samples)
    call = served(phone, server.address)
    audio = call.audio

    def quiet_for(seconds):
        since = max(audio.sound[-1][0], *audio.sent[-1:], 0) if audio.sound else np.inf
        return time.time() - since > seconds

    frames = cycle(hiss.reshape(-1, FRAME))
    audio.surroundings = lambda _: next(frames)
    wait_for(lambda: quiet_for(PAUSE), every=0.1)
    audio.say(speech)
    for _ in range(2):
        wait_for(lambda: call.has("REFER") or call.ended or (not audio.speaking and quiet_for(PATIENCE)), every=0.1)
        if call.has("REFER") or call.ended:
            break
        call.press("1")
    dialled = call.take_transfer() if call.has("REFER") else None
    if dialled:
        call.expect("BYE")
    call.hang_up()
    call.forget()
    return dialled
