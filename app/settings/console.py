"""The `[console]` table."""

import re
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from app.settings.section import Section
from telephony.addresses import HOST, Address

_PORT = 8560


def _address(text: str) -> str:
    return str(Address.parse(text if ":" in text else f"{text}:{_PORT}"))


def _origin(text: str) -> str:
    if not re.fullmatch(f"https://{HOST}/?", text, re.IGNORECASE):
        raise ValueError("write it as https://NAME or https://NAME:PORT, with no path")
    return text.lower().removesuffix("/").removesuffix(":443")


class ConsoleSettings(Section):
    """`chahao console`."""

    listen: Annotated[str, AfterValidator(_address)] = f"127.0.0.1:{_PORT}"
    """Where to serve it. Any address but loopback needs a password, and TLS or `proxy`."""
    origin: Annotated[str, AfterValidator(_origin)] | None = None
    """What browsers are given, such as https://chahao.example.edu, where that is not the address in `listen`."""
    tls_certificate: Path | None = None
    """A PEM certificate chain, with which it is served by HTTPS."""
    tls_key: Path | None = None
    """The certificate's PEM private key."""
    proxy: IPv4Address | None = None
    """The address of a reverse proxy that does the TLS for `origin`. Nobody else may then connect."""
    upload_megabytes: int = Field(25, ge=1, le=100)
    """The largest list or recording."""
    calls: int = Field(2, ge=1, le=32)
    """Calls at once on the page for trying it."""
    call_seconds: float = Field(180, gt=0, le=3600)
    """The longest of those."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.tls_certificate is None) != (self.tls_key is None):
            raise ValueError("tls_certificate and tls_key go together")
        if self.proxy and not self.origin:
            raise ValueError("proxy needs console.origin, the https:// address that the proxy serves")
        return self
