"""The two ways to put a caller through: REFER (RFC 3515), and a second call of our own."""

from telephony.addresses import sip_uri
from telephony.config import Pbx
from telephony.errors import NoLegError, TelephonyError
from telephony.events import TransferResult
from telephony.leg import Leg
from telephony.stack import Stack

OK = 200
TIMED_OUT = 408
UNREACHABLE = 503


def result_of(status: int) -> TransferResult:
    if OK <= status < 300:
        return "connected"
    if status in (486, 600):
        return "busy"
    return "unanswered" if status in (TIMED_OUT, 480, 487) else "refused"


class Referral:
    def __init__(self, caller: Leg, uri: str) -> None:
        self._caller = caller
        caller.refer(uri)

    @property
    def refused(self) -> bool:
        """The PBX would not even try."""
        return (self._caller.refer_response or 0) >= 300

    def status(self) -> int | None:
        """The final status, or None while the extension rings."""
        caller = self._caller
        if self.refused:
            return caller.refer_response
        if caller.refer_result is None and caller.ended and caller.refer_response is not None:
            return OK  # Many a PBX accepts a blind transfer, and hangs up on us with no word of how it went.
        return caller.refer_result

    def give_up(self) -> None:
        """A REFER cannot be taken back; if the extension answers after all, the PBX hangs up on us."""


class Bridge:
    def __init__(self, stack: Stack, pbx: Pbx, extension: str, caller: str) -> None:
        self._stack = stack
        self._uri = sip_uri(extension, pbx.host, pbx.transport)
        # From must be our own identity, by which the PBX authenticates the call.
        self._headers = {"P-Asserted-Identity": f"<{sip_uri(caller, pbx.host)}>"} if caller else {}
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
        self.callee, self._waiting = Leg(self._stack.account), False
        try:
            self.callee.dial(self._uri, self._headers)
        except TelephonyError as error:
            # The spare leg may be taken for a moment, by a call that is being refused or hung up.
            self._waiting = isinstance(error, NoLegError)
