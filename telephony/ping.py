"""Whether a PBX is there: an OPTIONS (RFC 3261, section 11), to which any answer will do."""

import socket
import ssl
import time
import uuid
from contextlib import ExitStack, suppress

from telephony.addresses import SIP_PORT
from telephony.config import Seconds, SipConfig
from telephony.errors import TelephonyError

_TLS_PORT = 5061
_RESEND_EVERY: Seconds = 1


def ping(config: SipConfig, patience: Seconds) -> str:
    """The status that `config.pbx` answers with, such as "200 OK"."""
    assert config.pbx is not None
    host, _, port = config.pbx.host.partition(":")
    transport, deadline = config.pbx.transport, time.monotonic() + patience
    try:
        with ExitStack() as stack:
            kind = socket.SOCK_DGRAM if transport == "udp" else socket.SOCK_STREAM
            connection = stack.enter_context(socket.socket(type=kind))
            connection.settimeout(patience)
            # A trunk is known by its address.
            connection.bind((config.listen.host, 0))
            connection.connect((host, int(port or (_TLS_PORT if transport == "tls" else SIP_PORT))))
            if transport == "tls" and config.tls is not None:
                context = ssl.create_default_context(cafile=config.tls.authority)
                context.load_cert_chain(config.tls.certificate, config.tls.key)
                connection = stack.enter_context(context.wrap_socket(connection, server_hostname=host))
            request = _options(config.pbx.host, transport, "{}:{}".format(*connection.getsockname()))
            connection.settimeout(_RESEND_EVERY if transport == "udp" else patience)
            while time.monotonic() < deadline:
                connection.sendall(request)
                with suppress(TimeoutError):
                    version, _, status = connection.recv(4096).decode(errors="replace").partition(" ")
                    if version != "SIP/2.0":
                        raise TelephonyError("it does not answer in SIP")
                    return "".join(filter(str.isprintable, status.partition("\r")[0]))
    except (OSError, UnicodeError, OverflowError) as error:
        raise TelephonyError(getattr(error, "strerror", None) or str(error)) from None
    raise TelephonyError("no answer")


def _options(pbx: str, transport: str, own: str) -> bytes:
    token = uuid.uuid4().hex
    lines = (
        f"OPTIONS sip:{pbx} SIP/2.0",
        f"Via: SIP/2.0/{transport.upper()} {own};branch=z9hG4bK{token};rport",
        "Max-Forwards: 70",
        f"From: <sip:chahao@{own}>;tag={token[:8]}",
        f"To: <sip:{pbx}>",
        f"Call-ID: {token}",
        "CSeq: 1 OPTIONS",
        "Content-Length: 0",
    )
    return "\r\n".join([*lines, "", ""]).encode()
