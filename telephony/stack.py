"""pjsua2's endpoint, its transports and its one account, in the only set-up found to run without aborting."""

import ctypes
import os
import re
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from telephony.addresses import failed_extension, sip_uri, transport_parameter
from telephony.config import LEGS, Seconds, SipConfig
from telephony.errors import TelephonyError
from telephony.frames import SAMPLE_RATE
from telephony.leg import Leg
from telephony.library import pj
from telephony.names import NameServer
from telephony.notifications import header
from telephony.port import Port

_MOST_SET_UPS = 20
_SOCKET_LINGER: Seconds = 0.6
"""A call's two sockets keep their places in a table of 64 for 500 ms after closing, and a full table aborts."""
_FAREWELL: Seconds = 0.2
_SHORTEST_REGISTRATION = 120


@dataclass(frozen=True)
class Arrival:
    leg: Leg
    peer: str
    """The IP address that the INVITE came from."""
    forwarded_for: str | None
    """Where our dispatcher says that it came from. Anyone else may say so too."""
    failed: str = ""
    """The extension in a call to `failed-EXTENSION`."""


class Stack:
    """One a process, used from one thread. No pjsua2 object may be left for the garbage collector to free."""

    def __init__(self, config: SipConfig) -> None:
        # The media thread needs the interpreter for every frame.
        sys.setswitchinterval(0.0005)
        self._endpoint = _Endpoint()
        try:
            with _stdout_silenced():
                self._endpoint.libCreate()
                self._endpoint.libInit(_endpoint_config())
            NameServer().serve_pjsua2()
            self._listen(config)
            self._endpoint.libStart()
            self._endpoint.audDevManager().setNullDev()
            self._choose_codecs(config.media.codecs)
            self.account = self.outgoing = _Account()
            self.account.create(_account_config(config), True)
            if config.pbx is not None and config.pbx.transport != "udp" and config.proxy is None:
                self.outgoing = _Account()
                self.outgoing.create(_connecting_account_config(config), False)
        except pj.Error as error:
            self._endpoint.libDestroy()
            raise TelephonyError(f"cannot start SIP on {config.listen}: {error.reason}") from None
        self.ports = [Port() for _ in range(config.lines)]

    def poll(self, patience: Seconds = 0.01) -> list[Arrival]:
        """Handle SIP messages and timers, waiting up to `patience` for one, and give the calls that have come in."""
        self._endpoint.libHandleEvents(round(1000 * patience))
        arrivals, self.account.arrivals = self.account.arrivals, []
        if self.outgoing.arrivals:
            arrivals, self.outgoing.arrivals = arrivals + self.outgoing.arrivals, []
        return arrivals

    def take_overflow(self) -> list[tuple[str, int]]:
        """The peer and status of each call that pjsua2 has refused by itself: no leg free, or no usable offer."""
        refused, self._endpoint.refused = self._endpoint.refused, []
        return refused

    def close(self) -> None:
        """In any other order, the media clock reads freed ports or pjsua2 aborts on a call that it still holds."""
        self._endpoint.hangupAllCalls()
        deadline = time.monotonic() + _FAREWELL
        while time.monotonic() < deadline:
            for arrival in self.poll():
                arrival.leg.hang_up(pj.PJSIP_SC_SERVICE_UNAVAILABLE)
        self._endpoint.audDevManager().setNoDev()
        self.ports.clear()
        for account in {self.outgoing, self.account}:
            account.shutdown()
        self._endpoint.libDestroy()

    def _listen(self, config: SipConfig) -> None:
        transport = pj.TransportConfig()
        transport.boundAddress, transport.port = config.listen
        transport.publicAddress = config.public_host or ""
        self._endpoint.transportCreate(pj.PJSIP_TRANSPORT_UDP, transport)
        self._endpoint.transportCreate(pj.PJSIP_TRANSPORT_TCP, transport)
        if config.tls is not None:
            transport.port = config.tls.port
            tls = transport.tlsConfig
            tls.method, tls.proto = pj.PJSIP_SSLV23_METHOD, pj.PJ_SSL_SOCK_PROTO_TLS1_2 | pj.PJ_SSL_SOCK_PROTO_TLS1_3
            tls.certFile, tls.privKeyFile = config.tls.certificate, config.tls.key
            tls.CaListFile, tls.verifyServer = config.tls.authority or "", config.tls.authority is not None
            self._endpoint.transportCreate(pj.PJSIP_TRANSPORT_TLS, transport)

    def _choose_codecs(self, names: tuple[str, ...]) -> None:
        self._endpoint.codecSetPriority("*", 0)
        for rank, name in enumerate(names):
            self._endpoint.codecSetPriority(f"{name}/", 200 - rank)


def _endpoint_config() -> pj.EpConfig:
    config = pj.EpConfig()
    # With a SIP thread of its own, pjsua2 crashed after about a thousand calls.
    config.uaConfig.threadCnt, config.uaConfig.mainThreadOnly = 0, True
    config.uaConfig.maxCalls, config.uaConfig.userAgent = LEGS, "chahao"
    config.uaConfig.mwiUnsolicitedEnabled = False
    # Its log would hold digest responses, SRTP keys and whatever callers send.
    config.logConfig.level = config.logConfig.consoleLevel = config.logConfig.msgLogging = 0
    media = config.medConfig
    media.clockRate, media.noVad, media.ecTailLen, media.sndAutoCloseTime = SAMPLE_RATE, True, 0, -1
    return config


def _account_config(config: SipConfig) -> pj.AccountConfig:
    account = pj.AccountConfig()
    pbx = config.pbx
    own_host = config.public_host or config.listen.host
    account.idUri = sip_uri(pbx.user, pbx.host) if pbx and pbx.user else sip_uri("chahao", own_host)
    if pbx is not None and pbx.password is not None:
        name = pbx.auth_user or pbx.user or "chahao"
        account.sipConfig.authCreds.append(pj.AuthCredInfo("digest", "*", name, 0, pbx.password))
    if pbx is not None and config.register_every is not None:
        registration = account.regConfig
        registration.registrarUri = f"sip:{pbx.host}{transport_parameter(pbx.transport)}"
        registration.timeoutSec = max(_SHORTEST_REGISTRATION, round(2 * config.register_every))
        # Registration keeps its own time.
        registration.registerOnAdd, registration.retryIntervalSec = False, 0
    if config.proxy is not None:
        account.sipConfig.proxies.append(f"sip:{config.proxy};lr")
    account.sipConfig.contactForced = config.contact or ""
    nat = account.natConfig
    # Contact is always the address that we listen on. Left to itself pjsua2 registers a TCP connection's own port,
    # and goes on registering it after the PBX has restarted and that connection is gone.
    nat.sipOutboundUse = nat.contactRewriteUse = nat.viaRewriteUse = nat.contactUseSrcPort = 0

    media = account.mediaConfig
    first, last = config.media.ports
    first += first % 2  # RTP takes an even port and RTCP the next.
    media.transportConfig.port, media.transportConfig.portRange = first, last - first - 1
    media.transportConfig.boundAddress = config.media.host
    media.transportConfig.publicAddress = config.media.public_host or ""
    media.srtpUse = {
        "off": pj.PJMEDIA_SRTP_DISABLED,
        "optional": pj.PJMEDIA_SRTP_OPTIONAL,
        "required": pj.PJMEDIA_SRTP_MANDATORY,
    }[config.media.srtp]
    # TLS may end at the dispatcher, where this process cannot see it.
    media.srtpSecureSignaling = 0
    media.lockCodecEnabled = False
    return account


def _connecting_account_config(config: SipConfig) -> pj.AccountConfig:
    """For our own requests by TCP or TLS, in whose Contact pjsua2 would put any address that leads to the PBX.

    Calls that come in are left to the other account, since they may come by another transport.
    """
    assert config.pbx is not None
    account = _account_config(config)
    account.priority -= 1
    account.sipConfig.contactForced = config.contact or config.own_contact
    return account


@contextmanager
def _stdout_silenced() -> Iterator[None]:
    """pjsua2 prints a banner before its log level can be set."""
    sys.stdout.flush()
    saved = os.dup(1)
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


class _Endpoint(pj.Endpoint):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.refused: list[tuple[str, int]] = []

    def onRejectedIncomingCall(self, event: pj.OnRejectedIncomingCallParam) -> None:
        self.refused.append((event.rdata.srcAddress.rpartition(":")[0], event.statusCode))


class _Account(pj.Account):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.arrivals: list[Arrival] = []
        self.register_responses: list[tuple[int, str]] = []
        self._set_ups: deque[Seconds] = deque(maxlen=_MOST_SET_UPS)

    def onIncomingCall(self, event: pj.OnIncomingCallParam) -> None:
        request = event.rdata
        forwarded = re.search(r"^X-Chahao-Peer: ([0-9.]{7,15})\r$", request.wholeMsg, re.MULTILINE)
        peer = request.srcAddress.rpartition(":")[0]
        # A registered extension is called at its Contact, and then only To says what was dialled.
        failed = failed_extension(
            request.wholeMsg.partition(" ")[2].partition(" ")[0], header(request.wholeMsg, "to", "t")
        )
        self.arrivals.append(Arrival(Leg(self, event.callId), peer, forwarded[1] if forwarded else None, failed))
        # One poll reads up to 50 messages, so only a pause in here can stop calls that end as fast as they come.
        if len(self._set_ups) == _MOST_SET_UPS:
            time.sleep(max(0.0, self._set_ups[0] + _SOCKET_LINGER - time.monotonic()))
        self._set_ups.append(time.monotonic())

    def onRegState(self, event: pj.OnRegStateParam) -> None:
        self.register_responses.append((event.code, event.reason))

    def onIncomingSubscribe(self, event: pj.OnIncomingSubscribeParam) -> None:
        # By default anyone's presence subscription is accepted and kept.
        event.code = pj.PJSIP_SC_BAD_EVENT

    def register(self) -> None:
        with suppress(pj.Error):  # The last REGISTER is still under way, or the failure is reported to onRegState.
            self.setRegistration(True)
