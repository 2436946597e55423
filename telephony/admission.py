"""Which incoming calls are answered."""

from collections import deque
from ipaddress import IPv4Address, IPv4Network

from telephony.config import Seconds, SipConfig

FORBIDDEN = 403
BUSY = 486
UNAVAILABLE = 503


class Admission:
    def __init__(self, config: SipConfig) -> None:
        self.open = True
        self._lines = config.lines
        self._networks = [IPv4Network(network) for network in config.allow]
        self._admitted: deque[Seconds] = deque(maxlen=config.limits.calls_per_second)

    def refusal(self, peer: str, busy_lines: int, now: Seconds) -> int | None:
        """The status to refuse a call with, or None to answer it."""
        if not any(IPv4Address(peer) in network for network in self._networks):
            return FORBIDDEN
        if not self.open or (len(self._admitted) == self._admitted.maxlen and now - self._admitted[0] < 1):
            return UNAVAILABLE
        if busy_lines >= self._lines:
            return BUSY
        self._admitted.append(now)
        return None
