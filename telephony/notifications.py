"""What a PBX has said of each REFER of a call (RFC 3515). pjsua2 credits every NOTIFY to whichever was sent last."""

import re
from dataclasses import dataclass

from telephony.config import Seconds

_TRYING, _FINAL = 100, 200


@dataclass(eq=False)
class Referred:
    sequence: int | None = None
    """The REFER's CSeq, by which a NOTIFY names it."""
    response: int | None = None
    """The final response to the REFER itself."""
    notified: bool = False
    result: int | None = None
    """The final status of the call that it asked for."""
    result_at: Seconds = 0

    @property
    def is_open(self) -> bool:
        return self.result is None and (self.response or 0) < 300


def header(message: str, *names: str) -> str:
    head = message.partition("\r\n\r\n")[0]
    found = re.search(rf"^(?:{'|'.join(names)})\s*:\s*(.*?)\s*$", head, re.IGNORECASE | re.MULTILINE)
    return found[1] if found else ""


def sequence_of(message: str) -> int | None:
    number = re.match(r"\d{1,10}", header(message, "cseq"))
    return int(number[0]) if number else None


def note(referrals: list[Referred], notify: str, now: Seconds) -> None:
    """`referrals` are in the order in which they were sent."""
    event = re.match(r"refer\b(?:.*;\s*id\s*=\s*(\d{1,10}))?", header(notify, "event", "o"), re.IGNORECASE)
    fragment = re.match(r"\s*SIP/2\.0 ([1-6]\d\d)", notify.partition("\r\n\r\n")[2])
    if event is None or fragment is None:
        return
    status, waiting = int(fragment[1]), [each for each in referrals if each.is_open]
    if event[1]:
        waiting = [each for each in waiting if each.sequence == int(event[1])]
    elif status == _TRYING and waiting and not waiting[-1].notified:
        # Only the first REFER's may lack an id, but Asterisk's all do. Each series starts with a 100.
        for earlier in waiting[:-1]:
            referrals.remove(earlier)
        waiting = waiting[-1:]
    if waiting:
        waiting[0].notified = True
        if status >= _FINAL:
            waiting[0].result, waiting[0].result_at = status, now
