"""What a call costs on this machine, and so how many lines it holds."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from app.server.pacing import LEAST_COST, USUAL_SHARE
from dialog.meaning import Context
from telephony.config import Seconds

if TYPE_CHECKING:
    from app.receptionist import Receptionist

_REQUEST = "你好，請幫我轉春眠不覺曉，謝謝"
"""Three seconds, with words that it knows and some that make it search for a name."""
_TRIES = 3
_TURNS_A_CALL = 2.3
"""A whole call's recognition, listening and synthesis, in such turns, as the cost benchmark measures it."""
_CALL: Seconds = 15
_EVENNESS = 0.85
"""Calls come in bunches, so at the full rate some would be refused."""


def time_a_turn(receptionist: "Receptionist") -> Seconds:
    """In CPU time, which other work on the machine changes little."""
    speech, times = receptionist.sample_speech(_REQUEST), []
    for _ in range(_TRIES):
        began = time.thread_time()
        receptionist.understand(speech, Context())
        times.append(time.thread_time() - began)
    return min(times)


def call_cost(turn: Seconds) -> Seconds:
    return _TURNS_A_CALL * turn


def lines_held(turn: Seconds, cores: float) -> int:
    """All of them busy with calls of the usual length."""
    return int(_EVENNESS * cores * USUAL_SHARE * _CALL / max(call_cost(turn), LEAST_COST))


def usable_cores() -> float:
    """Fewer than the machine has, where this process is pinned to some or its container has a quota."""
    cores: float = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, quota / period)
    return cores
