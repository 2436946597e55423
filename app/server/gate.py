"""Feeds the pacing with what the processes report, and keeps the SIP processes told whether there is room."""

import time
from collections.abc import Iterable

from app.server.capacity import call_cost, usable_cores
from app.server.children import PythonChild
from app.server.messages import Admit, Behind, CallStarted, Loaded, Spent, Thought, Used
from app.server.pacing import Pacing

_CORES_A_RECOGNISER = 2
"""It has one thread, but what is left for SIP and for slack need not be on the same core."""


class Gate:
    def __init__(self, enabled: bool, recognisers: int) -> None:
        self._enabled, self._cores = enabled, min(usable_cores(), _CORES_A_RECOGNISER * recognisers)
        self._pacing: Pacing | None = None
        self._told: dict[str, bool] = {}

    def note(self, message: object) -> None:
        if self._pacing is None:
            if self._enabled and isinstance(message, Loaded):
                self._pacing = Pacing(self._cores, call_cost(message.turn_seconds), time.monotonic(), usable_cores())
            return
        match message:
            case CallStarted():
                self._pacing.call_taken()
            case Spent(seconds):
                self._pacing.call_ended(seconds)
            case Thought(waited=waited):
                self._pacing.turn_answered(waited)
            case Used(seconds):
                self._pacing.sip_used(seconds)
            case Behind(seconds):
                self._pacing.audio_waited(seconds, time.monotonic())

    def tell(self, processes: Iterable[PythonChild], conversations: int) -> None:
        room = self._pacing is None or self._pacing.has_room(conversations, time.monotonic())
        for process in processes:
            if not process.ready:
                self._told.pop(process.name, None)
            elif self._told.get(process.name, True) != room:
                self._told[process.name] = room
                process.send(Admit(room))
