"""How a SIP or recognition process starts: its link to the supervisor is its standard input."""

import gc
import select
import signal
import socket
import sys
import traceback
from collections.abc import Callable
from typing import Any

from app.errors import USER_ERRORS
from app.server.link import Link
from app.server.messages import Failed

_LAST_WORDS = 5
_YOUNG_OBJECTS = 20_000
"""A turn makes thousands that are freed as soon as it ends, and would be looked through many times before that."""


def run_child(work: Callable[[Link, Any, list[object]], None]) -> None:
    """Call `work` with the link, the supervisor's first message, and any that came along with it."""
    # A service manager may signal every process at once, but it is the supervisor that lets calls finish.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    gc.set_threshold(_YOUNG_OBJECTS)
    supervisor = Link(socket.socket(fileno=sys.stdin.fileno()))
    messages: list[object] = []
    while not messages and not supervisor.broken:
        select.select([supervisor], [], [])
        messages = supervisor.receive()
    try:
        if messages:
            work(supervisor, messages[0], messages[1:])
    except USER_ERRORS as error:
        supervisor.send(Failed(str(error)))
    except Exception:
        supervisor.send(Failed(traceback.format_exc(limit=-6)))
    supervisor.close(_LAST_WORDS)
