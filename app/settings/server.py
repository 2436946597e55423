"""The `[sip]` and `[server]` tables."""

from ipaddress import IPv4Address, IPv4Network
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, SecretStr, model_validator

from app.settings.section import Section
from telephony.addresses import HOST, USER, Address

MOST_LINES = 256


def _address(text: str) -> str:
    return str(Address.parse(text))


def _network(text: str) -> str:
    return str(IPv4Network(text, strict=False))


class SipSettings(Section):
    listen: Annotated[str, AfterValidator(_address)] = "127.0.0.1:5060"
    """The address and port to answer calls on, by UDP and TCP. Any but loopback needs `allow`."""
    allow: tuple[Annotated[str, AfterValidator(_network)], ...] = ()
    """The addresses or networks that may call, such as ["192.0.2.10", "192.0.2.64/28"]. Empty means loopback."""
    lines: int | None = Field(None, ge=1, le=MOST_LINES)
    """Calls at once. Unset, what one SIP process holds: 4, or 2 if transfers may be bridged. More needs Kamailio."""
    public_address: IPv4Address | None = None
    """The address that peers reach this machine at, where that is not the one in `listen` (NAT, or 0.0.0.0)."""
    rtp_ports: tuple[int, int] = (4000, 4999)
    """The first and last UDP port for audio."""
    codecs: tuple[Literal["PCMU", "PCMA", "G722"], ...] = Field(("PCMU", "PCMA", "G722"), min_length=1)
    """The codecs to accept, the preferred one first."""
    srtp: Literal["off", "optional", "required"] = "optional"
    """Encrypted audio (SDES keys, which only TLS keeps secret). `optional` accepts it; only `required` offers it."""
    inband_keys: bool = True
    """Also listen for key tones in the audio. RFC 4733 and SIP INFO are always understood."""

    pbx: Annotated[str, Field(pattern=f"^{HOST}$")] | None = None
    """The PBX as HOST or HOST:PORT: where to register, and the domain of the extensions to put calls through to."""
    pbx_transport: Literal["udp", "tcp", "tls"] = "udp"
    """How to reach the PBX, for registering and for bridged calls."""
    user: Annotated[str, Field(pattern=f"^{USER}$", coerce_numbers_to_str=True)] | None = None
    """The extension to register as. Unset, this is a trunk peer and does not register."""
    auth_user: Annotated[str, Field(pattern=f"^{USER}$", coerce_numbers_to_str=True)] | None = None
    """The name to authenticate with, if it is not `user`."""
    password: SecretStr | None = None
    """Best given as the variable CHAHAO_SIP__PASSWORD, or through `password_file`."""
    password_file: Path | None = None
    """A file that holds the password."""
    register_seconds: float = Field(10, ge=1, le=3000)
    """How often the registration is renewed, and so how soon a restarted PBX knows of it again."""

    tls_certificate: Path | None = None
    """A PEM certificate chain. With it, calls are also answered by TLS."""
    tls_key: Path | None = None
    """The certificate's PEM private key."""
    tls_port: int = Field(5061, ge=1, le=65535)
    """The port for TLS."""
    tls_authority: Path | None = None
    """The PEM certificates that the PBX's own is checked against, when `pbx_transport` is tls."""

    transfer: Literal["refer", "bridge", "auto"] = "refer"
    """refer hands the call to the PBX; bridge places a second call and joins the two; auto bridges if REFER fails."""
    ring_seconds: float = Field(30, gt=0)
    """How long a transfer may ring before the caller is taken back."""
    call_seconds: float = Field(300, gt=0)
    """The longest call, until it is put through."""
    bridge_seconds: float = Field(4 * 3600, gt=0)
    """The longest bridged conversation."""
    rtp_timeout_seconds: float = Field(30, gt=0)
    """A caller who is not on hold and sends no audio packets for this long is taken to have vanished."""
    calls_per_second: int = Field(20, ge=1)
    """New calls beyond this rate are refused with 503."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        host = IPv4Address(Address.parse(self.listen).host)
        if not host.is_loopback and not self.allow:
            raise ValueError(f'listening on {host} needs sip.allow, the peers that may call: allow = ["192.0.2.10"]')
        if host.is_unspecified and self.public_address is None:
            raise ValueError(f"listening on {host} needs sip.public_address, the address that peers reach it at")
        if not 1024 <= self.rtp_ports[0] < self.rtp_ports[1] <= 65535:
            raise ValueError("rtp_ports must be a first and a last port between 1024 and 65535")
        if self.pbx is None and (self.user or self.transfer != "refer"):
            raise ValueError("registering and bridging need sip.pbx, the address of the PBX")
        if (self.tls_certificate is None) != (self.tls_key is None):
            raise ValueError("tls_certificate and tls_key go together")
        if self.pbx_transport == "tls" and not (self.tls_certificate and self.tls_authority):
            raise ValueError("reaching the PBX by TLS needs tls_certificate, tls_key and tls_authority")
        if self.password and self.password_file:
            raise ValueError("give password or password_file, not both")
        return self


class ServerSettings(Section):
    recognisers: int | None = Field(None, ge=1, le=64)
    """How many recognition processes. Unset, one for every 16 lines, and at most one a core."""
    recognition_timeout_seconds: float = Field(10, ge=2)
    """If recognition does not answer for this long, the caller goes to the operator."""
    admit_by_lag: bool = True
    """Refuse calls with 503 when the CPU could not serve them in time, even if lines are free."""
    drain_seconds: float = Field(120, ge=0)
    """How long calls may go on after SIGTERM."""
    monitor: Annotated[str, AfterValidator(lambda text: text and _address(text))] = "127.0.0.1:9560"
    """Where /health and /metrics are served over HTTP. Empty for nowhere."""
    log_format: Literal["text", "json"] = "text"
    """One event a line on stderr, as key=value pairs or as JSON."""
    log_conversations: bool = False
    """Also log each prompt, and the syllables or keys heard in answer."""
    state_folder: Path | None = None
    """Holds the last directory, unwritten calls and the console's files. Unset, it is under ~/.local/state/chahao."""
