"""Whether a caller is still in our call once the PBX has accepted a REFER.

Asterisk takes the caller there and then, whatever becomes of the transfer, and leaves us a dialog with nobody in it.
Its audio stops, and a re-INVITE draws a BYE. A telephone that is only silent, or has put us on hold, answers that.
"""

from telephony.config import Seconds
from telephony.leg import Leg

_IN_FLIGHT: Seconds = 0.15
"""Packets that come this soon may have been sent before the PBX took the caller."""
_TO_HEAR_AUDIO: Seconds = 0.5
_TO_ANSWER: Seconds = 2.5
_TO_SAY_BYE: Seconds = 0.3
_ENOUGH_PACKETS = 3


class Presence:
    def __init__(self, leg: Leg, now: Seconds) -> None:
        self._leg, self._began = leg, now
        self._packets: int | None = None
        self._asked: Seconds | None = None
        self._answered: Seconds | None = None

    def verdict(self, now: Seconds) -> bool | None:
        """None until it is known."""
        leg = self._leg
        if leg.ended:
            return False
        if self._packets is None:
            self._packets = leg.packets_received() if now >= self._began + _IN_FLIGHT else None
            self._began = self._began if self._packets is None else now
        elif leg.packets_received() >= self._packets + _ENOUGH_PACKETS:
            return True
        elif self._asked is None:
            if now >= self._began + _TO_HEAR_AUDIO:
                self._asked = now
                leg.invite_again()
        elif leg.reinvitation_answered:
            self._answered = self._answered or now
            return True if now >= self._answered + _TO_SAY_BYE else None
        elif now >= self._asked + _TO_ANSWER:
            return False
        return None
