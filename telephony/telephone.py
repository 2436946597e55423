"""The calling side, for the demonstration: a telephone that also stands in for every extension of the office."""

from telephony.addresses import Address, sip_uri
from telephony.config import Media, SipConfig
from telephony.leg import Leg
from telephony.stack import Stack


class Telephone:
    """One call at a time. It obeys a REFER, and answers the call that this brings to its own address."""

    def __init__(self, address: Address) -> None:
        self._stack = Stack(SipConfig(address, Media(address.host, ports=(5000, 5050), srtp="off"), lines=1))
        self._legs: list[Leg] = []

    @property
    def in_call(self) -> bool:
        return bool(self._legs) and not self._legs[0].ended

    @property
    def speaking(self) -> bool:
        return self._stack.ports[0].playing

    @property
    def referred_to(self) -> str | None:
        return self._legs[0].referred_to

    def dial(self, server: Address) -> None:
        self.hang_up()
        call = Leg(self._stack.account)
        call.successor = Leg(self._stack.account)
        self._legs = [call, call.successor]
        self._stack.ports[0].reset()
        call.dial(sip_uri("100", str(server)), {})

    def say(self, pcm: bytes) -> None:
        self._stack.ports[0].play(pcm)

    def press(self, key: str) -> None:
        self._legs[0].press(key)

    def poll(self) -> list[bytes]:
        """Wait up to 10 ms, and give the frames that have been heard."""
        for arrival in self._stack.poll():
            arrival.leg.answer()
            self._legs.append(arrival.leg)
        call, port = self._legs[0], self._stack.ports[0]
        if call.media_changed:
            call.media_changed, port.listening = False, True
            call.connect(port)
        return port.take_heard()

    def hang_up(self) -> None:
        for leg in self._legs:
            leg.hang_up()

    def close(self) -> None:
        self.hang_up()
        self._stack.close()
