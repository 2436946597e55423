"""The two ways to put a caller through: REFER (RFC 3515), and a second call of our own."""

import time

from telephony.addresses import sip_uri
from telephony.config import Pbx, Seconds
from telephony.errors import NoLegError, TelephonyError
from telephony.events import TransferResult
from telephony.leg import Leg
from telephony.stack import Stack

OK = 200
TIMED_OUT = 408
UNREACHABLE = 503
_TOO_SOON: Seconds = 1.0
"""A success within this long of the REFER is the PBX's own, and not somebody's picking up."""
_SILENT: Seconds = 3.0


def result_of(status: int) -> TransferResult:
    if OK <= status < 300:
        return "connected"
    if status in (486, 600):
        return "busy"
    return "unanswered" if status in (TIMED_OUT, 480, 487) else "refused"


class Referral:
    def __init__(self, caller: Leg, uri: str) -> None:
        self._caller = caller
        self._sent = self._heard = time.monotonic()
        self._packets: int | None = caller.packets_received()
        caller.refer(uri)
        self._referred = caller.referrals[-1]

    @property
    def refused(self) -> bool:
        """The PBX would not even try."""
        return (self._referred.response or 0) >= 300

    @property
    def accepted(self) -> bool:
        """So the PBX may have taken the caller."""
        return not self.refused and (self._referred.response is not None or self._referred.notified)

    @property
    def succeeded(self) -> bool:
        """The PBX has said so."""
        return result_of(self._referred.result or 0) == "connected"

    @property
    def answered(self) -> bool:
        return self.succeeded and self._referred.result_at > self._sent + _TOO_SOON

    def status(self) -> int | None:
        """The final status, or None while the extension rings."""
        if self.refused:
            return self._referred.response
        if self._referred.result is None and self._caller.ended and self.accepted:
            return OK  # Many a PBX accepts a blind transfer, and hangs up on us with no word of how it went.
        return self._referred.result

    def nudge(self, now: Seconds) -> None:
        """Once, if the audio stops and no result comes. A PBX that has taken the caller then hangs up on us."""
        if self._packets is not None and self.accepted and now >= self._heard + _SILENT:
            self._packets, self._heard, before = self._caller.packets_received(), now, self._packets
            if self._packets == before and not self._caller.held:
                self._packets = None
                self._caller.invite_again()

    def give_up(self) -> None:
        """A REFER cannot be taken back, so it may yet succeed."""


class Bridge:
    def __init__(self, stack: Stack, pbx: Pbx, extension: str, caller: str, name: str = "") -> None:
        self._stack = stack
        self._uri = sip_uri(extension, pbx.host, pbx.transport)
        # From must be our own identity, by which the PBX authenticates the call.
        named = f'"{name}" ' if name else ""
        self._headers = {"P-Asserted-Identity": f"{named}<{sip_uri(caller, pbx.host)}>"} if caller else {}
        self._dial()

    def status(self) -> int | None:
        if self._waiting:
            self._dial()
            return None
        if self.callee.confirmed:
            return OK
        if self.callee.ended:
            return self.callee.status if self.callee.status >= 300 else UNREACHABLE
        return None

    def give_up(self) -> None:
        self.callee.hang_up()

    def _dial(self) -> None:
        self.callee, self._waiting = Leg(self._stack.outgoing), False
        try:
            self.callee.dial(self._uri, self._headers)
        except TelephonyError as error:
            # The spare leg may be taken for a moment, by a call that is being refused or hung up.
            self._waiting = isinstance(error, NoLegError)
