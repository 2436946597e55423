"""The lines of one SIP process: answering, refusing, and staying registered."""

import time
from collections import deque
from collections.abc import Callable, Iterator

from telephony.admission import UNAVAILABLE, Admission
from telephony.config import Seconds, SipConfig
from telephony.events import OVERLOADED, LineEvent, Refused, RegistrationChanged
from telephony.leg import Leg
from telephony.line import Line, State
from telephony.quarantine import Quarantine
from telephony.registration import Registration
from telephony.stack import Arrival, Stack

_REFUSAL_DELAY: Seconds = 0.15
"""In a flood, a refused call keeps its leg this long. Every leg is then taken, and pjsua2 refuses the rest cheaply,
without opening the media sockets that it would run out of."""
_FLOOD, _FLOOD_TIME = 8, 0.6
"""Refusals, within seconds."""
_IN_CALL: Seconds = 0.08
"""Waking costs more than all that is then done."""
_TALKED_OVER: Seconds = 0.02
"""The prompt may have to stop."""
_IDLE: Seconds = 0.2

Event = tuple[Line, LineEvent] | Refused | RegistrationChanged


class Switchboard:
    def __init__(self, config: SipConfig, overloaded: Callable[[], bool] = lambda: False) -> None:
        """`overloaded` is asked first at each call, and may itself call `stop_answering`."""
        self._overloaded = overloaded
        self._last_refusals: deque[Seconds] = deque([-_FLOOD_TIME] * _FLOOD, _FLOOD)
        self.lines: list[Line] = []
        self._config = config
        self._quarantine = Quarantine(config.media) if config.lines else None
        self._stack = Stack(config)
        self._admission = Admission(config)
        self._refusals: deque[tuple[Seconds, Leg, Refused]] = deque()
        self._registration = Registration(self._stack, config.register_every) if config.register_every else None

    def poll(self) -> Iterator[Event]:
        """Wait a moment for something to happen. Call it constantly, from one thread."""
        patience = _IN_CALL if self.lines or self._refusals else _IDLE
        arrivals = self._stack.poll(_TALKED_OVER if any(line.talked_over for line in self.lines) else patience)
        now = time.monotonic()
        # First the calls in progress, so that a line given up in this poll is free for a call that came in it.
        for line in self.lines:
            for event in line.poll(now):
                yield line, event
        self.lines = [line for line in self.lines if not line.done]
        for arrival in arrivals:
            if not arrival.leg.ended and (refusal := self._admit(arrival, now)):
                yield refusal
        while self._refusals and self._refusals[0][0] <= now:
            _, leg, refusal = self._refusals.popleft()
            leg.hang_up(refusal.status, OVERLOADED * refusal.overloaded)
        for port in self._stack.ports:
            port.settle()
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

    def _admit(self, arrival: Arrival, now: Seconds) -> Refused | None:
        busy = sum(line.state is not State.ENDED for line in self.lines)
        overloaded = self._overloaded()
        status = self._admission.refusal(arrival.peer, busy, now)
        # A caller whom the PBX sends back has waited once already, and may have no other fallback.
        if status is None and (arrival.failed or not overloaded):
            self.lines.append(Line(self._stack, self._config, arrival, self._stack.ports.pop(0)))
            return None
        refusal = Refused(arrival.peer, status or UNAVAILABLE, overloaded=status is None)
        flooded = now < self._last_refusals[0] + _FLOOD_TIME
        self._last_refusals.append(now)
        self._refusals.append((now + _REFUSAL_DELAY * flooded, arrival.leg, refusal))
        return refusal
