"""Keeps new calls off RTP ports that are still being sent to.

The callers of a process that died do not know it, and go on sending. pjsua2 would take such a stream for the next call
to get that port, and play that call's audio to the wrong person.
"""

import select
import socket
import time

from telephony.config import Media, Seconds

_LISTEN: Seconds = 0.07
_AT_ONCE = 250
_CHECK_EVERY: Seconds = 5


class Quarantine:
    """pjsua2 passes over a port that it cannot bind, so each busy one is held until it falls quiet."""

    def __init__(self, media: Media) -> None:
        self._held: list[socket.socket] = []
        first, last = media.ports
        ports = range(first + first % 2, last, 2)
        for start in range(0, len(ports), _AT_ONCE):
            probes = [probe for port in ports[start : start + _AT_ONCE] if (probe := _bind(media.host, port))]
            time.sleep(_LISTEN)
            self._held += _keep_busy(probes)
        self._due = time.monotonic() + _CHECK_EVERY

    def poll(self, now: Seconds) -> None:
        if self._held and now >= self._due:
            self._held, self._due = _keep_busy(self._held), now + _CHECK_EVERY


def _bind(host: str, port: int) -> socket.socket | None:
    probe = socket.socket(type=socket.SOCK_DGRAM)
    try:
        probe.bind((host, port))
    except OSError:
        probe.close()
        return None
    return probe


def _keep_busy(probes: list[socket.socket]) -> list[socket.socket]:
    """Close those that have received nothing, and empty the others."""
    busy = select.select(probes, [], [], 0)[0]
    for probe in probes:
        if probe not in busy:
            probe.close()
    for probe in busy:
        while select.select([probe], [], [], 0)[0]:
            probe.recv(1)
    return busy
