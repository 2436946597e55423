"""A SIP process. It does no heavy work: one busy Python thread beside pjsua2 loses 40% of the callers' audio."""

import gc
import os
import pickle
import time
from collections import deque
from contextlib import suppress
from dataclasses import replace

from app.server.child import run_child
from app.server.link import Link
from app.server.messages import PULSE_EVERY, Admit, Drain, Drained, Ready, SipSetup, Stop, Used
from app.server.relay import Relay
from data.calls import CallRecord
from telephony.events import Answered
from telephony.line import Line
from telephony.switchboard import Switchboard

_LAST_RECORDS = 3
"""Seconds to wait, after hanging up on everyone, for the records of those calls."""
_ORDERS_EVERY = 0.4
_MAYBE_UNREAD = 8
"""Records that a supervisor may have been sent, and not have read, before it was killed."""


class SipProcess:
    def __init__(self, supervisor: Link, setup: SipSetup) -> None:
        self._supervisor, self._setup = supervisor, setup
        self._switchboard = Switchboard(setup.config, self._overloaded)
        self._relays: dict[Line, Relay] = {}
        self._records: deque[CallRecord] = deque(maxlen=_MAYBE_UNREAD)
        self._next_pulse = self._next_orders = 0.0
        self._used = time.process_time()
        self._room = True
        self._draining = self._stopping = False

    def run(self, orders: list[object]) -> None:
        self._supervisor.send(Ready())
        gc.freeze()
        self._obey(orders)
        while not (self._stopping or self._supervisor.broken):
            if self._draining and not self._switchboard.lines and not self._relays:
                self._draining = False
                self._supervisor.send(Drained())
            self._step()
        self._switchboard.stop_answering()
        for line in self._switchboard.lines:
            line.hang_up()
        deadline = time.monotonic() + _LAST_RECORDS
        while self._relays and time.monotonic() < deadline:
            self._step()
        if self._supervisor.broken:
            self._leave_last_words()
        self._switchboard.close()

    def _obey(self, orders: list[object]) -> None:
        for order in orders:
            match order:
                case Admit(room):
                    self._room = room
                case Drain():
                    self._draining = True
                    self._switchboard.stop_answering()
                case Stop():
                    self._stopping = True

    def _overloaded(self) -> bool:
        """Orders are otherwise read too seldom to decide on a call by."""
        self._obey(self._supervisor.receive())
        return not self._room

    def _step(self) -> None:
        for event in self._switchboard.poll():
            if not isinstance(event, tuple):
                self._supervisor.send(event)
            elif isinstance(event[1], Answered):
                self._relays[event[0]] = Relay(event[0], event[1], self._setup, self._supervisor, time.monotonic())
            else:
                self._relays[event[0]].handle(event[1])
        now = time.monotonic()
        for line, relay in list(self._relays.items()):
            relay.poll(now)
            if relay.record is not None and relay.finished:
                self._records.append(relay.record)
                del self._relays[line]
        if now >= self._next_orders:
            self._next_orders = now + _ORDERS_EVERY
            self._obey(self._supervisor.receive())
        if now >= self._next_pulse:
            self._next_pulse = now + PULSE_EVERY
            before, self._used = self._used, time.process_time()
            self._supervisor.send(Used(self._used - before))
        self._supervisor.flush()

    def _leave_last_words(self) -> None:
        """For the next supervisor, which passes over those that are in the log already."""
        if self._setup.last_words is not None:
            records = [replace(record, node=self._setup.node) for record in self._records]
            with suppress(OSError):
                (self._setup.last_words / f"last-words-{os.getpid()}").write_bytes(pickle.dumps(records))


if __name__ == "__main__":
    run_child(lambda supervisor, setup, orders: SipProcess(supervisor, setup).run(orders))
