"""How one SIP process is set up."""

from dataclasses import dataclass, field
from typing import Literal

from telephony.addresses import Address, sip_uri

Seconds = float
Transfers = Literal["refer", "bridge", "auto"]

LEGS = 4
"""The pjsua2 wheel is compiled for this many calls a process; a higher `maxCalls` is silently clamped."""
LOOPBACK_ONLY = ("127.0.0.0/8",)


def lines_a_process(transfers: Transfers) -> int:
    """A line that may be bridged keeps a second leg in reserve."""
    return LEGS if transfers == "refer" else LEGS // 2


@dataclass(frozen=True)
class Tls:
    port: int
    certificate: str
    key: str
    authority: str | None = None
    """What the certificates of servers that we connect to are checked against."""


@dataclass(frozen=True)
class Pbx:
    host: str
    transport: str = "udp"
    user: str | None = None
    auth_user: str | None = None
    password: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Media:
    host: str
    public_host: str | None = None
    ports: tuple[int, int] = (4000, 4999)
    codecs: tuple[str, ...] = ("PCMU", "PCMA", "G722")
    srtp: Literal["off", "optional", "required"] = "optional"
    inband_keys: bool = True


@dataclass(frozen=True)
class Limits:
    ring: Seconds = 30
    call: Seconds = 300
    bridge: Seconds = 4 * 3600
    rtp_timeout: Seconds = 30
    calls_per_second: int = 20


@dataclass(frozen=True)
class SipConfig:
    listen: Address
    media: Media
    lines: int = LEGS
    public_host: str | None = None
    allow: tuple[str, ...] = LOOPBACK_ONLY
    tls: Tls | None = None
    pbx: Pbx | None = None
    register_every: Seconds | None = None
    """None for a process that does not register."""
    proxy: Address | None = None
    """The dispatcher that our own requests go through."""
    contact: str | None = None
    """The URI to register, where calls should not come straight to this process."""
    transfers: Transfers = "refer"
    limits: Limits = Limits()

    @property
    def own_contact(self) -> str:
        """Where the PBX reaches us, by the transport by which we reach it."""
        pbx = self.pbx or Pbx("")
        port = self.tls.port if self.tls and pbx.transport == "tls" else self.listen.port
        return f"<{sip_uri(pbx.user or 'chahao', f'{self.public_host or self.listen.host}:{port}', pbx.transport)}>"
