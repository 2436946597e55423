"""From settings to processes: how many of each, and on which ports."""

import math
import random
import socket
import ssl
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from app.errors import AppError
from app.server.capacity import usable_cores
from app.settings import Settings
from app.settings.server import SipSettings
from telephony.addresses import LOOPBACK, Address, check_free
from telephony.config import LEGS, LOOPBACK_ONLY, Limits, Media, Pbx, SipConfig, Tls, lines_a_process
from telephony.dispatcher import Dispatcher
from telephony.errors import TelephonyError

_LINES_A_RECOGNISER = 16
_RTP_PORTS_A_PROCESS = 4 * LEGS
"""RTP and RTCP for each leg, and as many again, so that a call does not get the ports of the one just ended."""
_INNER_PORTS = range(61000, 65536)
"""Above those that Linux hands to any socket that asks, since a port lies unbound while its process starts or is
replaced. Asterisk and FreeSWITCH keep their audio below these too."""


@dataclass(frozen=True)
class Plan:
    sip: dict[str, SipConfig]
    """By the process's name."""
    dispatcher: Dispatcher | None
    recognisers: int

    @property
    def lines(self) -> int:
        return sum(config.lines for config in self.sip.values())


def make_plan(settings: Settings) -> Plan:
    whole = sip_config(settings.sip)
    each = lines_a_process(whole.transfers)
    shares = [min(each, whole.lines - first) for first in range(0, whole.lines, each)]
    ranges = _rtp_ranges(whole.media.ports, len(shares))
    recognisers = settings.server.recognisers or min(-(-whole.lines // _LINES_A_RECOGNISER), math.ceil(usable_cores()))
    if len(shares) == 1:
        return Plan({"sip-1": whole}, None, recognisers)

    # The dispatcher faces the network. Behind it the processes signal on loopback, and carry their own audio.
    inner, registrar, *nodes = _inner_addresses(len(shares) + 2, settings)
    behind = replace(whole, public_host=None, allow=LOOPBACK_ONLY, tls=None, register_every=None, proxy=inner)
    sip = {
        f"sip-{number}": replace(behind, listen=node, lines=lines, media=replace(whole.media, ports=ports))
        for number, (node, lines, ports) in enumerate(zip(nodes, shares, ranges, strict=True), 1)
    }
    transport = whole.pbx.transport if whole.pbx else "udp"
    if whole.pbx is not None and whole.pbx.user is not None:
        sip["registrar"] = replace(
            behind, listen=registrar, lines=0, register_every=whole.register_every, contact=whole.own_contact
        )
    return Plan(sip, replace(dispatcher_for(whole, nodes), inner=inner, pbx_transport=transport), recognisers)


def sip_config(sip: SipSettings) -> SipConfig:
    """The whole node, as if one process could hold it."""
    listen = Address.parse(sip.listen)
    public = str(sip.public_address) if sip.public_address else None
    return SipConfig(
        listen=listen,
        media=Media(listen.host, public, sip.rtp_ports, sip.codecs, sip.srtp, sip.inband_keys),
        lines=sip.lines or lines_a_process(sip.transfer),
        public_host=public,
        allow=sip.allow or LOOPBACK_ONLY,
        tls=_tls(sip),
        pbx=Pbx(sip.pbx, sip.pbx_transport, sip.user, sip.auth_user, _password(sip)) if sip.pbx else None,
        register_every=sip.register_seconds if sip.user else None,
        transfers=sip.transfer,
        limits=Limits(
            sip.ring_seconds, sip.call_seconds, sip.bridge_seconds, sip.rtp_timeout_seconds, sip.calls_per_second
        ),
    )


def check_ports(sip: SipSettings) -> None:
    try:
        listen = check_free(Address.parse(sip.listen))
        if sip.tls_certificate is not None:
            check_free(Address(listen.host, sip.tls_port), (socket.SOCK_STREAM,))
    except TelephonyError as error:
        raise AppError(f"{error}; it must be an address of this machine, and a port that nothing else uses") from None


def dispatcher_for(front: SipConfig, nodes: list[Address]) -> Dispatcher:
    return Dispatcher(front.listen, tuple(nodes), front.allow, front.limits, front.public_host, front.tls)


def _rtp_ranges(ports: tuple[int, int], processes: int) -> list[tuple[int, int]]:
    first, last = ports[0] + ports[0] % 2, ports[1]
    width = (last + 1 - first) // processes // 2 * 2
    if width < _RTP_PORTS_A_PROCESS:
        raise AppError(f"setting sip.rtp_ports: these lines need at least {processes * _RTP_PORTS_A_PROCESS} ports")
    return [(first + number * width, first + (number + 1) * width - 1) for number in range(processes)]


def _inner_addresses(count: int, settings: Settings) -> list[Address]:
    """From a random port on, so that servers that start together keep apart. Ports that the settings name come last."""
    sip, start = settings.sip, random.randrange(len(_INNER_PORTS))
    named = {Address.parse(text).port for text in (sip.listen, settings.server.monitor) if text}
    named |= {sip.tls_port, *range(sip.rtp_ports[0], sip.rtp_ports[1] + 1)}
    addresses = []
    for port in sorted([*_INNER_PORTS[start:], *_INNER_PORTS[:start]], key=lambda port: port in named):
        with suppress(TelephonyError):
            addresses.append(check_free(Address(LOOPBACK, port)))
        if len(addresses) == count:
            return addresses
    raise AppError(f"these lines need {count} free ports on {LOOPBACK}, from {_INNER_PORTS[0]} to {_INNER_PORTS[-1]}")


def _password(sip: SipSettings) -> str | None:
    if sip.password_file is None:
        return sip.password.get_secret_value() if sip.password else None
    try:
        password = sip.password_file.read_text(encoding="utf-8-sig").rstrip("\r\n")
    except OSError as error:
        raise AppError(f"setting sip.password_file: {sip.password_file}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise AppError(f"setting sip.password_file: {sip.password_file} is not UTF-8 text") from None
    if not password:
        raise AppError(f"setting sip.password_file: {sip.password_file} is empty")
    return password


def _tls(sip: SipSettings) -> Tls | None:
    if sip.tls_certificate is None or sip.tls_key is None:
        return None
    # pjsua2 would start with unusable files, and fail each handshake in silence.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(sip.tls_certificate, sip.tls_key, password="")
    except OSError as error:
        raise AppError(
            f"{sip.tls_certificate} and {sip.tls_key} are not a PEM certificate and its plain key: {error.strerror}"
        ) from None
    if sip.tls_authority is not None:
        try:
            context.load_verify_locations(sip.tls_authority)
        except OSError as error:
            raise AppError(f"setting sip.tls_authority: {sip.tls_authority}: {error.strerror}") from None
    return Tls(
        sip.tls_port,
        _absolute(sip.tls_certificate),
        _absolute(sip.tls_key),
        _absolute(sip.tls_authority) if sip.tls_authority else None,
    )


def _absolute(path: Path) -> str:
    return str(path.absolute())
