"""How fast calls may be taken, so that those that are answered are served in time. It does no I/O.

A call's work comes some seconds after it is answered, so waiting for replies to be late would let a burst in whole.
Instead, the calls taken in any few seconds, at what calls have lately cost, may use only a share of the CPU of those
seconds. That share is then steered by the replies, since it depends on what else the machine has to do.
Whatever the share, that work must also fit beside what SIP is taking.
"""

import math
from collections import deque

from telephony.config import Seconds

USUAL_SHARE = 0.3
"""Of the cores, for recognition. SIP takes nearly as much again, and turns come at random, so they need slack."""
LEAST_COST: Seconds = 0.075
"""About what SIP takes for a call on a fast CPU. Faster networks do not shrink that, so no call counts for less."""
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.75
_WINDOW: Seconds = 5
"""Callers who ring together finish speaking over about this long."""
_FEW: Seconds = 7
"""Calls in progress that cost less in all than the share of so many seconds are served in time however they bunch."""
_LATE: Seconds = 0.4
"""A turn that waited this long for the CPU."""
_BEHIND: Seconds = 0.9
_WHEN_LATE, _WHEN_BEHIND = 0.93, 0.8
_TO_TAKE_EFFECT: Seconds = 4
"""After a cut, turns are still late for this long, from calls that were taken before it."""
_GROWTH = 0.005
"""Of the share, each second in which calls are being refused and none is late."""
_FULLEST = 0.55
"""Of the machine, for SIP and recognition together. Turns show no lateness until it is all but full, and by then the
calls already taken lose audio and starve recognition for as long as they last."""
_SIP_AVERAGED: Seconds = 2
_PRESSED_FOR: Seconds = 5
_CALLS_AVERAGED = 30
_ALWAYS_TAKEN = 4


class Pacing:
    def __init__(self, cores: float, call_cost: Seconds, now: Seconds, all_cores: float) -> None:
        """`cores` are those that recognition can use, and `call_cost` is a first estimate of a call's CPU time."""
        self._cores, self._all_cores, self.call_cost = cores, all_cores, call_cost
        self._sip_cores = 0.0
        self.share = USUAL_SHARE
        self._taken: deque[Seconds] = deque()
        self._now = now
        self._pressed_until = self._behind_until = self._steady_until = now

    def has_room(self, conversations: int, now: Seconds) -> bool:
        elapsed, self._now = now - self._now, now
        while self._taken and self._taken[0] <= now - _WINDOW:
            self._taken.popleft()
        cost = max(self.call_cost, LEAST_COST)
        few = conversations * cost < _FEW * min(self.share, USUAL_SHARE) * self._cores
        paced = len(self._taken) * cost < _WINDOW * self.share * self._cores
        room = (few or paced) and now >= self._behind_until
        self._sip_cores *= math.exp(-elapsed / _SIP_AVERAGED)
        fits = self._sip_cores + len(self._taken) * self.call_cost / _WINDOW < _FULLEST * self._all_cores
        if not room:
            self._pressed_until = now + _PRESSED_FOR
        if now >= self._steady_until and (now < self._pressed_until or self.share < USUAL_SHARE):
            self.share = min(_MOST_SHARE, self.share * (1 + _GROWTH * elapsed))
        return (room and fits) or conversations < _ALWAYS_TAKEN

    def call_taken(self) -> None:
        self._taken.append(self._now)

    def call_ended(self, cost: Seconds) -> None:
        self.call_cost += (cost - self.call_cost) / _CALLS_AVERAGED

    def sip_used(self, cpu: Seconds) -> None:
        self._sip_cores += cpu / _SIP_AVERAGED

    def turn_answered(self, waited: Seconds) -> None:
        if waited > _LATE and self._now >= self._steady_until:
            self.share = max(_LEAST_SHARE, self.share * (_WHEN_BEHIND if waited > _BEHIND else _WHEN_LATE))
            self._steady_until = self._now + _TO_TAKE_EFFECT

    def audio_waited(self, waited: Seconds, now: Seconds) -> None:
        """While a process is far behind, nothing is taken."""
        if waited > _BEHIND:
            self._behind_until = max(self._behind_until, now + waited)
