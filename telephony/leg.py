"""One SIP dialog. pjsua2's callbacks only take notes here; whoever owns the leg reads them and acts afterwards.

An exception in a callback aborts the process at exit, and one poll may bring many messages, so nothing is decided
inside one.
"""

from collections import deque
from contextlib import suppress

from telephony.addresses import user_and_host
from telephony.errors import NoLegError, TelephonyError
from telephony.keys import KEYS, Method, key_in_info
from telephony.library import pj

_TOO_MANY = 70010
"""PJ_ETOOMANY, which the Python module does not name."""


class Leg:
    def __init__(self, account: pj.Account, slot: int = pj.PJSUA_INVALID_ID) -> None:
        """`slot` is pjsua2's number for an incoming call; without one, the leg is for `dial`."""
        self.confirmed = False
        self.held = False
        self.media_changed = False
        self.status = 0
        """The last status code, once the leg has ended."""
        self.keys: deque[tuple[str, Method]] = deque()
        self.refer_response: int | None = None
        """The final response to our REFER itself."""
        self.refer_result: int | None = None
        """The final status of the call that our REFER asked for."""
        self.successor: Leg | None = None
        """Set this to a new leg to obey a REFER with it. Otherwise the far end cannot make us dial."""
        self.referred_to: str | None = None
        self._call: _Call | None = _Call(self, account, slot)

    @property
    def ended(self) -> bool:
        return self._call is None

    def identify(self) -> tuple[str, str]:
        """The far end's From value and the Call-ID. Both are the caller's own text."""
        assert self._call is not None
        info = self._call.getInfo()
        return info.remoteUri, info.callIdString

    def dial(self, uri: str, headers: dict[str, str]) -> None:
        assert self._call is not None
        options = _audio_only()
        for name, value in headers.items():
            header = pj.SipHeader()
            header.hName, header.hValue = name, value
            options.txOption.headers.append(header)
        try:
            self._call.makeCall(uri, options)
        except pj.Error as error:
            self._call = None
            kind = NoLegError if error.status == _TOO_MANY else TelephonyError
            raise kind(f"cannot call {uri}: {error.reason}") from None

    def answer(self) -> None:
        if self._call is not None:
            options = _audio_only()
            options.statusCode = pj.PJSIP_SC_OK
            try:
                self._call.answer(options)
            except pj.Error:
                self.hang_up(pj.PJSIP_SC_NOT_ACCEPTABLE_HERE)

    def hang_up(self, status: int = 0) -> None:
        """BYE, CANCEL or a refusal with `status`, whichever the state calls for."""
        if self._call is not None:
            options = pj.CallOpParam()
            options.statusCode = status
            if self._call.getId() != pj.PJSUA_INVALID_ID:  # Hanging up what was never dialled aborts.
                with suppress(pj.Error):
                    self._call.hangup(options)
            self._call = None

    def refer(self, uri: str) -> None:
        self.refer_response = self.refer_result = None
        if self._call is not None:
            try:
                self._call.xfer(f"<{uri}>", pj.CallOpParam())
            except pj.Error:
                self.refer_response = pj.PJSIP_SC_INTERNAL_SERVER_ERROR

    def press(self, key: str) -> None:
        if self._call is not None:
            with suppress(pj.Error):  # The far end does not take RFC 4733.
                self._call.dialDtmf(key)

    def packets_received(self) -> int:
        if self._call is not None:
            with suppress(pj.Error):
                # Each struct lives only as long as the one that holds it.
                statistics = self._call.getStreamStat(0)
                return int(statistics.rtcp.rxStat.pkt)
        return 0

    def connect(self, other: "Leg | pj.AudioMedia") -> None:
        """Pass audio both ways. Needed again after every change of media, or audio is dead after a hold."""
        ours, theirs = self._audio(), other._audio() if isinstance(other, Leg) else other
        if ours is not None and theirs is not None:
            with suppress(pj.Error):
                ours.startTransmit(theirs)
                theirs.startTransmit(ours)

    def disconnect(self, port: pj.AudioMedia) -> None:
        if (ours := self._audio()) is not None:
            with suppress(pj.Error):
                ours.stopTransmit(port)
                port.stopTransmit(ours)

    def _audio(self) -> "pj.AudioMedia | None":
        if self._call is not None:
            with suppress(pj.Error):
                return self._call.getAudioMedia(-1)
        return None


def _audio_only() -> pj.CallOpParam:
    options = pj.CallOpParam(True)
    options.opt.audioCount, options.opt.videoCount = 1, 0
    return options


class _Call(pj.Call):  # type: ignore[misc]
    def __init__(self, leg: Leg, account: pj.Account, slot: int) -> None:
        super().__init__(account, slot)
        self._leg = leg

    def onCallState(self, _: pj.OnCallStateParam) -> None:
        info = self.getInfo()
        if info.state == pj.PJSIP_INV_STATE_CONFIRMED:
            self._leg.confirmed = True
        elif info.state == pj.PJSIP_INV_STATE_DISCONNECTED:
            self._leg.status = info.lastStatusCode
            # Freed any later, this object would hang up the next call to get its slot.
            self._leg._call = None

    def onCallMediaState(self, _: pj.OnCallMediaStateParam) -> None:
        info = self.getInfo()  # Iterating over getInfo().media itself reads freed memory.
        self._leg.held = not any(media.status == pj.PJSUA_CALL_MEDIA_ACTIVE for media in info.media)
        self._leg.media_changed = True

    def onDtmfDigit(self, event: pj.OnDtmfDigitParam) -> None:
        if event.method == pj.PJSUA_DTMF_METHOD_RFC2833 and event.digit in KEYS:
            self._leg.keys.append((event.digit, "rfc4733"))

    def onCallTsxState(self, event: pj.OnCallTsxStateParam) -> None:
        change = event.e.body.tsxState
        transaction = change.tsx
        if transaction.role == pj.PJSIP_ROLE_UAC:
            final = transaction.statusCode >= pj.PJSIP_SC_OK and transaction.statusCode not in (401, 407)
            if transaction.method == "REFER" and final and change.prevState < pj.PJSIP_TSX_STATE_COMPLETED:
                self._leg.refer_response = transaction.statusCode
        elif transaction.method == "INFO" and transaction.state == pj.PJSIP_TSX_STATE_TRYING:
            key = key_in_info(change.src.rdata.wholeMsg)
            if key is not None:
                self._leg.keys.append((key, "info"))

    def onCallTransferStatus(self, event: pj.OnCallTransferStatusParam) -> None:
        if event.statusCode >= pj.PJSIP_SC_OK:
            self._leg.refer_result = event.statusCode
            event.cont = False

    def onCallTransferRequest(self, event: pj.OnCallTransferRequestParam) -> None:
        leg = self._leg
        if leg.successor is None or leg.referred_to is not None:
            # Left to itself pjsua2 would dial whatever the caller names, on our account with the PBX.
            event.statusCode = pj.PJSIP_SC_FORBIDDEN
        else:
            event.newCall, leg.referred_to = leg.successor._call, user_and_host(event.dstUri)[0]

    def onCallReplaceRequest(self, event: pj.OnCallReplaceRequestParam) -> None:
        # An INVITE with Replaces does not pass through admission.
        event.statusCode = pj.PJSIP_SC_FORBIDDEN
