"""Socket addresses, and the only shapes of text that are ever put into a SIP URI."""

import re
import socket
from ipaddress import IPv4Address
from typing import NamedTuple, Self
from urllib.parse import unquote

from telephony.errors import TelephonyError

HOST = r"[A-Za-z0-9][A-Za-z0-9.-]{0,252}(?::[0-9]{1,5})?"
USER = r"[A-Za-z0-9+*#_.-]{1,64}"
LOOPBACK = "127.0.0.1"
SIP_PORT = 5060
RETURNED = "failed-"
"""A PBX sends a failed transfer back by calling this and the extension."""
_LONGEST_NAME = 40


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `HOST:PORT` or `HOST`. The pjsua2 wheel has no IPv6."""
        host, colon, port = text.partition(":")
        try:
            address = cls(str(IPv4Address(LOOPBACK if host == "localhost" else host)), int(port) if colon else SIP_PORT)
        except ValueError:
            raise ValueError(f"{text!r} is not an IPv4 address and port, such as 127.0.0.1:5060") from None
        if not 0 < address.port < 65536:
            raise ValueError(f"{address.port} is not a port from 1 to 65535")
        return address

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def check_free(address: Address, kinds: tuple[int, ...] = (socket.SOCK_DGRAM, socket.SOCK_STREAM)) -> Address:
    """Raise unless `address` can be listened on. Port 0 gives some free port."""
    for kind in kinds:
        with socket.socket(type=kind) as probe:
            # Connections of an earlier run that are still closing do not stand in a listener's way.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, kind == socket.SOCK_STREAM)
            try:
                probe.bind(address)
            except OSError as error:
                raise TelephonyError(f"cannot listen on {address}: {error.strerror}") from error
            address = Address(*probe.getsockname())
    return address


def free_address(host: str = LOOPBACK) -> Address:
    """A port that is free for both UDP and TCP."""
    for _ in range(20):
        try:
            return check_free(Address(host, 0))
        except TelephonyError:
            continue
    raise TelephonyError(f"no port is free on {host}")


def sip_uri(user: str, host: str, transport: str = "udp") -> str:
    if not re.fullmatch(USER, user) or not re.fullmatch(HOST, host):
        raise TelephonyError(f"{user!r} at {host!r} cannot be dialled")
    return f"sip:{user.replace('#', '%23')}@{host}{transport_parameter(transport)}"


def transport_parameter(transport: str) -> str:
    return "" if transport == "udp" else f";transport={transport}"


def user_and_host(header: str) -> tuple[str, str]:
    """The two parts of the URI in a From or Refer-To value. A part that is not plainly one comes back empty."""
    uri = re.sub(r'^\s*"(?:[^"\\]|\\.)*"', "", header).rpartition("<")[2].partition(">")[0]
    scheme, _, rest = uri.strip().partition(":")
    user, _, host = (rest, "", "") if scheme == "tel" else rest.rpartition("@")
    user, host = (re.split("[;?]", part)[0] for part in (unquote(user), host))
    return user if re.fullmatch(USER, user) else "", host if re.fullmatch(HOST, host) else ""


def display_name(header: str) -> str:
    """That of a From value, with nothing left in it that could end a quoted string or pass for an address."""
    found = re.match(r'\s*(?:"((?:[^"\\]|\\.)*)"|([^<"]*))\s*<', header)
    name = (found[1] or found[2] or "") if found else ""
    return "".join(c for c in name if c.isprintable() and c not in '"\\<>\ufffd')[:_LONGEST_NAME].strip()


def failed_extension(*uris: str) -> str:
    """From the first that is `failed-EXTENSION`; empty if none is."""
    users = (user_and_host(uri)[0] for uri in uris)
    return next((user.removeprefix(RETURNED) for user in users if user.startswith(RETURNED)), "")
