"""One answered call, from the greeting until it is put through or ends."""

import time
from enum import Enum, auto

from telephony.addresses import sip_uri, user_and_host
from telephony.config import Seconds, SipConfig
from telephony.errors import TelephonyError
from telephony.events import Answered, Ended, Ending, Heard, LineEvent, Pressed, TransferEnded
from telephony.frames import SILENCE
from telephony.keys import Keypad
from telephony.port import Port
from telephony.stack import Arrival, Stack
from telephony.tones import ToneDetector, ringing
from telephony.transfer import TIMED_OUT, Bridge, Referral, result_of

_ADDRESS_INCOMPLETE = 484
_RTP_CHECK_EVERY: Seconds = 1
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
        self._answered = Answered(caller, peer, sip_call_id)
        self._events: list[LineEvent] = []
        self._keypad = Keypad()
        self._tones = ToneDetector() if config.media.inband_keys else None
        self._transfer: Referral | Bridge | None = None
        self._extension = ""
        now = time.monotonic()
        self._call_deadline = now + config.limits.call
        self._ring_deadline = self._next_rtp_check = self._last_rtp = now
        self._packets = 0
        self._leg.answer()

    @property
    def playing(self) -> bool:
        return self.state is State.TALKING and self._port.playing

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
        self._port.reset()
        self._stack.ports.append(self._port)
        del self._port  # It is the next call's now.

    def poll(self, now: Seconds) -> list[LineEvent]:
        if self.state is State.ANSWERING and self._leg.confirmed:
            self.state, self._port.listening = State.TALKING, True
            self._events.append(self._answered)
        if self.state in (State.TALKING, State.TRANSFERRING):
            self._listen(now)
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
        if leg.media_changed:
            leg.media_changed, self._port.paused = False, leg.held
            leg.connect(self._port)
        for frame, played in self._port.take_frames():
            if self._tones is not None and (key := self._tones.hear(frame)):
                leg.keys.append((key, "inband"))
            keyed = self._tones is not None and self._tones.sounding
            self._events.append(Heard(SILENCE if keyed else frame, played))
        if leg.keys:
            self._events += map(Pressed, self._take_keys(now))

    def _take_keys(self, now: Seconds) -> list[str]:
        reports = [self._leg.keys.popleft() for _ in range(len(self._leg.keys))]
        return [key for key, method in reports if self._keypad.is_new(key, method, now)]

    def _bridge(self) -> Bridge:
        assert self._config.pbx is not None
        return Bridge(self._stack, self._config.pbx, self._extension, self._answered.caller)

    def _follow_transfer(self, now: Seconds) -> None:
        transfer = self._transfer
        assert transfer is not None
        if isinstance(transfer, Referral) and transfer.refused and self._config.transfers == "auto":
            if self._leg.ended:
                return
            transfer = self._transfer = self._bridge()
        if isinstance(transfer, Bridge) and not self._port.playing:
            self._port.play(_RINGING)
        status = transfer.status() or (TIMED_OUT if now > self._ring_deadline else None)
        if status is None:
            return
        result = result_of(status)
        self._events.append(TransferEnded(self._extension, result, status))
        self._port.stop_playing()
        if result != "connected":
            transfer.give_up()
            self.state, self._transfer, self._last_rtp = State.TALKING, None, now
        elif isinstance(transfer, Referral):
            self.hang_up("transferred")
        else:
            self.state, self._call_deadline, self._last_rtp = State.BRIDGED, now + self._config.limits.bridge, now
            self._port.reset()
            self._leg.disconnect(self._port)
            self._leg.media_changed = True

    def _relay(self, now: Seconds) -> None:
        assert isinstance(self._transfer, Bridge)
        caller, callee = self._leg, self._transfer.callee
        if caller.media_changed or callee.media_changed:
            caller.media_changed = callee.media_changed = False
            caller.connect(callee)
        callee.keys.clear()
        for key in self._take_keys(now):
            callee.press(key)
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
            self._next_rtp_check = now + _RTP_CHECK_EVERY
            packets = self._leg.packets_received()
            if packets != self._packets or self._leg.held:
                self._packets, self._last_rtp = packets, now
            elif now - self._last_rtp > self._config.limits.rtp_timeout:
                return "vanished"
        return None
