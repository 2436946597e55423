"""A SIP process. It does no heavy work: one busy Python thread beside pjsua2 loses 40% of the callers' audio."""

import gc
import time

from app.server.child import run_child
from app.server.link import Link
from app.server.messages import PULSE_EVERY, Drain, Drained, Pulse, Ready, SipSetup, Stop
from app.server.relay import Relay
from telephony.events import Answered
from telephony.line import Line
from telephony.switchboard import Switchboard

_LAST_RECORDS = 3
"""Seconds to wait, after hanging up on everyone, for the records of those calls."""


class SipProcess:
    def __init__(self, supervisor: Link, setup: SipSetup) -> None:
        self._supervisor, self._setup = supervisor, setup
        self._switchboard = Switchboard(setup.config)
        self._relays: dict[Line, Relay] = {}
        self._next_pulse = 0.0
        self._draining = False

    def run(self, orders: list[object]) -> None:
        self._supervisor.send(Ready())
        gc.freeze()
        while Stop() not in orders and not self._supervisor.broken:
            if Drain() in orders:
                self._draining = True
                self._switchboard.stop_answering()
            if self._draining and not self._switchboard.lines and not self._relays:
                self._draining = False
                self._supervisor.send(Drained())
            self._step()
            orders = self._supervisor.receive()
        self._switchboard.stop_answering()
        for line in self._switchboard.lines:
            line.hang_up()
        deadline = time.monotonic() + _LAST_RECORDS
        while self._relays and time.monotonic() < deadline:
            self._step()
        self._switchboard.close()

    def _step(self) -> None:
        for event in self._switchboard.poll():
            match event:
                case (line, Answered() as answered):
                    self._relays[line] = Relay(line, answered, self._setup, self._supervisor, time.monotonic())
                case (line, line_event):
                    self._relays[line].handle(line_event)
                case _:
                    self._supervisor.send(event)
        now = time.monotonic()
        for line, relay in list(self._relays.items()):
            relay.poll(now)
            if relay.finished:
                del self._relays[line]
        if now >= self._next_pulse:
            self._next_pulse = now + PULSE_EVERY
            self._supervisor.send(Pulse())
        self._supervisor.flush()


if __name__ == "__main__":
    run_child(lambda supervisor, setup, orders: SipProcess(supervisor, setup).run(orders))
