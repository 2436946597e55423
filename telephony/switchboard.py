"""The lines of one SIP process: answering, refusing, and staying registered."""

import time
from collections import deque
from collections.abc import Iterator

from telephony.admission import UNAVAILABLE, Admission
from telephony.config import Seconds, SipConfig
from telephony.events import LineEvent, Refused, RegistrationChanged
from telephony.leg import Leg
from telephony.line import Line, State
from telephony.quarantine import Quarantine
from telephony.registration import Registration
from telephony.stack import Arrival, Stack

_REFUSAL_DELAY: Seconds = 0.15
"""A refused call keeps its leg this long. In a flood every leg is then taken, and pjsua2 refuses the rest cheaply,
without opening the media sockets that it would run out of."""

Event = tuple[Line, LineEvent] | Refused | RegistrationChanged


class Switchboard:
    def __init__(self, config: SipConfig) -> None:
        self.lines: list[Line] = []
        self._config = config
        self._quarantine = Quarantine(config.media) if config.lines else None
        self._stack = Stack(config)
        self._admission = Admission(config)
        self._refusals: deque[tuple[Seconds, Leg, int]] = deque()
        self._registration = Registration(self._stack, config.register_every) if config.register_every else None

    def poll(self) -> Iterator[Event]:
        """Wait up to 10 ms for something to happen. Call it constantly, from one thread."""
        arrivals = self._stack.poll()
        now = time.monotonic()
        # First the calls in progress, so that a line given up in this poll is free for a call that came in it.
        for line in self.lines:
            for event in line.poll(now):
                yield line, event
        self.lines = [line for line in self.lines if not line.done]
        for arrival in arrivals:
            if not arrival.leg.ended and (status := self._admit(arrival, now)):
                yield Refused(arrival.peer, status)
        while self._refusals and self._refusals[0][0] <= now:
            _, leg, status = self._refusals.popleft()
            leg.hang_up(status)
        for peer, status in self._stack.take_overflow():
            yield Refused(peer, status)
        if self._quarantine is not None:
            self._quarantine.poll(now)
        if self._registration is not None:
            yield from self._registration.poll(now)

    def stop_answering(self) -> None:
        self._admission.open = False

    def close(self) -> None:
        """Hang up on everyone and unregister."""
        for line in self.lines:
            line.hang_up()
        for _, leg, _ in self._refusals:
            leg.hang_up(UNAVAILABLE)
        self._stack.close()

    def _admit(self, arrival: Arrival, now: Seconds) -> int | None:
        busy = sum(line.state is not State.ENDED for line in self.lines)
        status = self._admission.refusal(arrival.peer, busy, now)
        if status is None:
            self.lines.append(Line(self._stack, self._config, arrival, self._stack.ports.pop(0)))
        else:
            self._refusals.append((now + _REFUSAL_DELAY, arrival.leg, status))
        return status
