"""One answered call, from the greeting until it is put through or ends."""

import time
from enum import Enum, auto

from telephony.addresses import display_name, sip_uri, user_and_host
from telephony.config import Seconds, SipConfig
from telephony.errors import TelephonyError
from telephony.events import Answered, Ended, Ending, Heard, LineEvent, Pressed, TransferEnded
from telephony.frames import SILENCE
from telephony.keys import Keypad
from telephony.leg import Leg
from telephony.port import Port
from telephony.presence import Presence
from telephony.stack import Arrival, Stack
from telephony.tones import ToneDetector, ringing
from telephony.transfer import OK, TIMED_OUT, Bridge, Referral, result_of

_ACCEPTED, _ADDRESS_INCOMPLETE = 202, 484
_RTP_CHECKS = 8
"""In each `rtp_timeout`."""
_RINGING = ringing()


class State(Enum):
    ANSWERING = auto()
    TALKING = auto()
    TRANSFERRING = auto()
    BRIDGED = auto()
    ENDED = auto()


class Line:
    def __init__(self, stack: Stack, config: SipConfig, arrival: Arrival, port: Port) -> None:
        self.state = State.ANSWERING
        self._stack, self._config, self._leg, self._port = stack, config, arrival.leg, port
        sender, sip_call_id = self._leg.identify()
        caller, host = user_and_host(sender)
        peer = arrival.forwarded_for if config.proxy and arrival.forwarded_for else arrival.peer
        # A withheld number comes from anonymous.invalid (RFC 3323).
        callers_domain = host if host and not host.endswith(".invalid") else peer
        self._domain = config.pbx.host if config.pbx else callers_domain
        self._answered = Answered(caller, peer, sip_call_id, arrival.failed)
        self._name = display_name(sender)
        self._events: list[LineEvent] = []
        self._keypad, self._callees_keypad = Keypad(), Keypad()
        self._tones = ToneDetector() if config.media.inband_keys else None
        self._transfer: Referral | Bridge | None = None
        self._extension = ""
        self._presence: Presence | None = None
        """While it is found out who has the caller of a REFER that was accepted and failed."""
        self._given_up: dict[Referral, str] = {}
        """With their extensions."""
        now = time.monotonic()
        self._call_deadline = now + config.limits.call
        self._ring_deadline = self._next_rtp_check = self._last_rtp = now
        self._packets = 0
        self._leg.answer()

    @property
    def playing(self) -> bool:
        return self.state is State.TALKING and self._port.playing

    @property
    def talked_over(self) -> bool:
        return self.state is State.TALKING and self._port.talked_over

    @property
    def done(self) -> bool:
        """Ended, with nothing left to report."""
        return self.state is State.ENDED and not self._events

    def play(self, pcm: bytes) -> None:
        """Add to what is being played."""
        if self.state is State.TALKING:
            self._port.play(pcm)

    def stop_playing(self) -> None:
        if self.state is State.TALKING:
            self._port.stop_playing()

    def gather(self, frames: int) -> None:
        """Report nothing heard until the call has had so many frames, a key is pressed or something is played."""
        if self.state in (State.TALKING, State.TRANSFERRING):
            self._port.due = frames

    def transfer(self, extension: str) -> None:
        """Put the caller through. `TransferEnded` follows, unless the caller leaves first."""
        if self.state is not State.TALKING:
            return
        config = self._config
        try:
            uri = sip_uri(extension, self._domain)
        except TelephonyError:
            self._events.append(TransferEnded(extension, "refused", _ADDRESS_INCOMPLETE))
            return
        self.state, self._extension = State.TRANSFERRING, extension
        self._ring_deadline = time.monotonic() + config.limits.ring
        self._transfer = self._bridge() if config.transfers == "bridge" else Referral(self._leg, uri)

    def hang_up(self, reason: Ending = "hung_up") -> None:
        if self.state is State.ENDED:
            return
        if self.state is not State.ANSWERING:
            self._events.append(Ended(reason))
        self.state = State.ENDED
        if self._transfer is not None:
            self._transfer.give_up()
        self._leg.hang_up()
        self._port.flush()
        self._stack.ports.append(self._port)
        del self._port  # It is the next call's now.

    def poll(self, now: Seconds) -> list[LineEvent]:
        if self.state is State.ANSWERING and self._leg.confirmed:
            self.state, self._port.listening = State.TALKING, True
            self._events.append(self._answered)
        if self.state in (State.TALKING, State.TRANSFERRING):
            self._listen(now)
            if self._given_up:
                self._notice_late_success()
        if self.state is State.TRANSFERRING:
            self._follow_transfer(now)
        if self.state is State.BRIDGED:
            self._relay(now)
        if self.state is not State.ENDED and (ending := self._ending(now)):
            self.hang_up(ending)
        events, self._events = self._events, []
        return events

    def _listen(self, now: Seconds) -> None:
        leg = self._leg
        if leg.media_changed and self._port.settle():
            leg.media_changed, self._port.paused = False, leg.held
            leg.connect(self._port)
        if leg.keys:
            self._port.stir()
        for frame, played in self._port.take_frames() if self._port.worth_taking else ():
            if self._tones is not None and (key := self._tones.hear(frame)):
                leg.keys.append((key, "inband"))
            keyed = self._tones is not None and self._tones.sounding
            self._events.append(Heard(SILENCE if keyed else frame, played))
        if leg.keys:
            self._events += map(Pressed, _take_keys(leg, self._keypad, now))

    def _bridge(self) -> Bridge:
        assert self._config.pbx is not None
        return Bridge(self._stack, self._config.pbx, self._extension, self._answered.caller, self._name)

    def _follow_transfer(self, now: Seconds) -> None:
        transfer = self._transfer
        assert transfer is not None
        if isinstance(transfer, Referral) and transfer.refused and self._config.transfers == "auto":
            if self._leg.ended:
                return
            transfer = self._transfer = self._bridge()
        if isinstance(transfer, Referral):
            self._follow_referral(transfer, now)
            return
        if not self._port.playing:
            self._port.play(_RINGING)
        status = self._status(transfer, now)
        if status == OK:
            self._events.append(TransferEnded(self._extension, "connected", status, answered=True))
            self.state, self._call_deadline, self._last_rtp = State.BRIDGED, now + self._config.limits.bridge, now
            self._port.reset()
            self._leg.disconnect(self._port)
            self._leg.media_changed = True
        elif status is not None:
            self._take_back(transfer, status, now)

    def _follow_referral(self, referral: Referral, now: Seconds) -> None:
        status = self._status(referral, now)
        if status is None:
            referral.nudge(now)
        elif result_of(status) == "connected":
            self._hand_over(self._extension, status, referral.answered)
        elif not referral.accepted:
            self._take_back(referral, status, now)
        else:
            self._presence = self._presence or Presence(self._leg, now)
            present = self._presence.verdict(now)
            if present:
                self._take_back(referral, status, now)
            elif present is False and referral.status() is None:
                self._hand_over(self._extension, _ACCEPTED, answered=False)
            elif present is False:
                self._events.append(TransferEnded(self._extension, result_of(status), status, caller_lost=True))
                self.hang_up("kept_by_pbx")

    def _status(self, transfer: Referral | Bridge, now: Seconds) -> int | None:
        return transfer.status() or (TIMED_OUT if now > self._ring_deadline else None)

    def _hand_over(self, extension: str, status: int, answered: bool) -> None:
        self._events.append(TransferEnded(extension, "connected", status, answered=answered))
        self.hang_up("transferred")

    def _take_back(self, transfer: Referral | Bridge, status: int, now: Seconds) -> None:
        self._events.append(TransferEnded(self._extension, result_of(status), status))
        self._port.stop_playing()
        transfer.give_up()
        if isinstance(transfer, Referral) and transfer.status() is None:
            self._given_up[transfer] = self._extension
        self.state, self._transfer, self._presence, self._last_rtp = State.TALKING, None, None, now

    def _notice_late_success(self) -> None:
        for referral, extension in self._given_up.items():
            if referral.succeeded:
                self._hand_over(extension, OK, answered=True)
                return

    def _relay(self, now: Seconds) -> None:
        assert isinstance(self._transfer, Bridge)
        caller, callee = self._leg, self._transfer.callee
        if caller.media_changed or callee.media_changed:
            caller.media_changed = callee.media_changed = False
            caller.connect(callee)
        for presser, keypad, other in ((caller, self._keypad, callee), (callee, self._callees_keypad, caller)):
            for key in _take_keys(presser, keypad, now):
                other.press(key)
        if callee.ended:
            self.hang_up("callee_hung_up")

    def _ending(self, now: Seconds) -> Ending | None:
        if self._leg.ended:
            return "caller_hung_up"
        if self.state is State.TRANSFERRING:
            return None  # Ringing has its own limit, and a PBX may stop the audio meanwhile.
        if now > self._call_deadline:
            return "too_long"
        if now >= self._next_rtp_check:
            self._next_rtp_check = now + self._config.limits.rtp_timeout / _RTP_CHECKS
            packets = self._leg.packets_received()
            if packets != self._packets or self._leg.held:
                self._packets, self._last_rtp = packets, now
            elif now - self._last_rtp > self._config.limits.rtp_timeout:
                return "vanished"
        return None


def _take_keys(leg: Leg, keypad: Keypad, now: Seconds) -> list[str]:
    reports = [leg.keys.popleft() for _ in range(len(leg.keys))]
    return [key for key, method in reports if keypad.is_new(key, method, now)]
