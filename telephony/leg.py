"""One SIP dialog. pjsua2's callbacks only take notes here; whoever owns the leg reads them and acts afterwards.

An exception in a callback aborts the process at exit, and one poll may bring many messages, so nothing is decided
inside one.
"""

import re
import time
from collections import deque
from contextlib import suppress

from telephony.addresses import user_and_host
from telephony.errors import NoLegError, TelephonyError
from telephony.keys import KEYS, Method, key_in_info
from telephony.library import pj
from telephony.notifications import Referred, header, note, sequence_of

_TOO_MANY = 70010
"""PJ_ETOOMANY, which the Python module does not name."""
_KEY_MILLISECONDS = 160
_CRYPTO = re.compile(r"^a=crypto:.*\n", re.MULTILINE)


class Leg:
    def __init__(self, account: pj.Account, slot: int = pj.PJSUA_INVALID_ID) -> None:
        """`slot` is pjsua2's number for an incoming call; without one, the leg is for `dial`."""
        self.confirmed = False
        self.held = False
        self.media_changed = False
        self.status = 0
        """The last status code, once the leg has ended."""
        self.keys: deque[tuple[str, Method]] = deque()
        self.referrals: list[Referred] = []
        """Our REFERs."""
        self.reinvitation_answered = True
        self.encrypted = False
        self._audio_stream = 0
        self.successor: Leg | None = None
        """Set this to a new leg to obey a REFER with it. Otherwise the far end cannot make us dial."""
        self.referred_to: str | None = None
        self._call: _Call | None = _Call(self, account, slot)

    @property
    def ended(self) -> bool:
        return self._call is None

    @property
    def refer_response(self) -> int | None:
        """The final response to our latest REFER itself."""
        return self.referrals[-1].response if self.referrals else None

    @property
    def refer_result(self) -> int | None:
        """The final status of the call that it asked for."""
        return self.referrals[-1].result if self.referrals else None

    def identify(self) -> tuple[str, str]:
        """The far end's From value and the Call-ID. Both are the caller's own text."""
        assert self._call is not None
        info = self._call.getInfo()
        return info.remoteUri, info.callIdString

    def dial(self, uri: str, headers: dict[str, str]) -> None:
        assert self._call is not None
        options = _audio_only()
        for name, value in headers.items():
            extra = pj.SipHeader()
            extra.hName, extra.hValue = name, value
            options.txOption.headers.append(extra)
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

    def hang_up(self, status: int = 0, reason: str = "") -> None:
        """BYE, CANCEL or a refusal with `status`, whichever the state calls for."""
        if self._call is not None:
            options = pj.CallOpParam()
            options.statusCode, options.reason = status, reason
            if self._call.getId() != pj.PJSUA_INVALID_ID:  # Hanging up what was never dialled aborts.
                with suppress(pj.Error):
                    self._call.hangup(options)
            self._call = None

    def refer(self, uri: str) -> None:
        self.referrals.append(Referred())
        if self._call is not None:
            try:
                self._call.xfer(f"<{uri}>", pj.CallOpParam())
            except pj.Error:
                self.referrals[-1].response = pj.PJSIP_SC_INTERNAL_SERVER_ERROR

    def invite_again(self) -> None:
        """A re-INVITE that changes nothing, unless the last one is still unanswered."""
        if self._call is not None and self.reinvitation_answered:
            with suppress(pj.Error):  # One of theirs is under way, so they are there.
                self._call.reinvite(pj.CallOpParam())
                self.reinvitation_answered = False

    def press(self, key: str) -> None:
        """By RFC 4733, or by INFO if the far end does not take that."""
        if self._call is not None:
            try:
                self._call.dialDtmf(key)
            except pj.Error:
                press = pj.CallSendDtmfParam()
                press.method, press.digits, press.duration = pj.PJSUA_DTMF_METHOD_SIP_INFO, key, _KEY_MILLISECONDS
                with suppress(pj.Error):
                    self._call.sendDtmf(press)

    def packets_received(self) -> int:
        """Of audio, and RTCP's reports on ours, which are all that a party who suppresses silence may send."""
        if self._call is not None:
            with suppress(pj.Error):
                # Each struct lives only as long as the one that holds it.
                statistics = self._call.getStreamStat(self._audio_stream)
                counts = statistics.rtcp
                return int(counts.rxStat.pkt + counts.txStat.updateCount)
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


def _with_keys_as_101(offer: str) -> str:
    """Some peers send keys by the payload number in their answer, nearly always 101, whatever was offered."""
    offered = re.search(r"^a=rtpmap:(\d+) telephone-event/8000", offer, re.MULTILINE)
    if offered is None or "a=rtpmap:101 " in offer:
        return offer
    return re.sub(rf"^(m=audio \d+ .* |a=rtpmap:|a=fmtp:){offered[1]}\b", r"\g<1>101", offer, flags=re.MULTILINE)


def _audio_only() -> pj.CallOpParam:
    options = pj.CallOpParam(True)
    options.opt.audioCount, options.opt.videoCount = 1, 0
    return options


class _Call(pj.Call):  # type: ignore[misc]
    def __init__(self, leg: Leg, account: pj.Account, slot: int) -> None:
        super().__init__(account, slot)
        self._leg = leg
        self._requests: set[int] = set()
        """Our REFERs and INVITEs that are under way, by their transactions' addresses."""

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
        in_use = (
            media for media in info.media if media.status not in (pj.PJSUA_CALL_MEDIA_NONE, pj.PJSUA_CALL_MEDIA_ERROR)
        )
        self._leg._audio_stream = next((media.index for media in in_use if media.type == pj.PJMEDIA_TYPE_AUDIO), 0)

    def onCallSdpCreated(self, event: pj.OnCallSdpCreatedParam) -> None:
        """Keys in a plain offer are refused by FreeSWITCH, and make an INVITE too long for UDP."""
        ours = event.sdp
        if event.remSdp.wholeSdp:
            self._leg.encrypted = bool(_CRYPTO.search(ours.wholeSdp))
        elif not self._leg.encrypted and "RTP/SAVP" not in ours.wholeSdp:
            ours.wholeSdp = _CRYPTO.sub("", ours.wholeSdp)
        if not (event.remSdp.wholeSdp or self._leg.confirmed):
            ours.wholeSdp = _with_keys_as_101(ours.wholeSdp)

    def onDtmfDigit(self, event: pj.OnDtmfDigitParam) -> None:
        if event.method == pj.PJSUA_DTMF_METHOD_RFC2833 and event.digit in KEYS:
            self._leg.keys.append((event.digit, "rfc4733"))

    def onCallTsxState(self, event: pj.OnCallTsxStateParam) -> None:
        change = event.e.body.tsxState
        transaction, leg = change.tsx, self._leg
        method, address = transaction.method, int(transaction.pjTransaction)
        if transaction.role == pj.PJSIP_ROLE_UAC and transaction.state == pj.PJSIP_TSX_STATE_CALLING:
            if method in ("REFER", "INVITE") and self._is_ours(request := change.src.tdata.wholeMsg):
                self._requests.add(address)
                if method == "REFER":
                    leg.referrals[-1].sequence = sequence_of(request)
        elif address in self._requests and transaction.statusCode >= pj.PJSIP_SC_OK:
            self._requests.remove(address)
            challenged = transaction.statusCode in (401, 407)
            if method == "REFER" and not challenged:
                leg.referrals[-1].response = transaction.statusCode
            elif not challenged:
                leg.reinvitation_answered = True
        elif method in ("NOTIFY", "INFO") and transaction.state == pj.PJSIP_TSX_STATE_TRYING:
            if not self._is_ours(request := change.src.rdata.wholeMsg):
                return
            if method == "NOTIFY":
                note(leg.referrals, request, time.monotonic())
            elif (key := key_in_info(request)) is not None:
                leg.keys.append((key, "info"))

    def _is_ours(self, message: str) -> bool:
        """A call that has been hung up may still have transactions, which pjsua2 reports to the next in its slot."""
        with suppress(pj.Error):
            info = self.getInfo()
            return bool(header(message, "call-id", "i") == info.callIdString)
        return False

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
