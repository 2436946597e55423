"""Where a list is kept, and the ways in which getting it can fail."""

import ssl
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from data.errors import DataError
from data.lists.reading import NO_HINTS, Hints

Trouble = Literal["unavailable", "partial", "empty", "unreadable", "too_many_changes", "failed"]


class SyncError(DataError):
    """Nothing was changed. `trouble` may be shown to anyone, while the message may name people."""

    def __init__(self, trouble: Trouble, message: str) -> None:
        super().__init__(message)
        self.trouble = trouble


@dataclass(frozen=True, slots=True)
class Source:
    address: str
    """A path, or a URL of LDAP or HTTP."""
    hints: Hints = NO_HINTS
    user: str | None = None
    password_file: Path | None = None
    tls_authority: Path | None = None
    require_tls: bool = True
    timeout_seconds: float = 30
    base: str = ""
    filter: str = "(objectClass=person)"
    page_size: int = 500
    redirect_hosts: tuple[str, ...] = ()

    def __str__(self) -> str:
        """Without a URL's query, which often holds a key."""
        return self.address.partition("?")[0] if self.scheme else self.address

    @property
    def scheme(self) -> str:
        """Empty for a path."""
        return urlsplit(self.address).scheme if "://" in self.address else ""

    def password(self) -> str | None:
        """Read at each sync, so that changing it needs no restart."""
        if self.password_file is None:
            return None
        try:
            password = self.password_file.read_text(encoding="utf-8-sig").strip("\r\n")
        except (OSError, UnicodeDecodeError) as error:
            why = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
            raise SyncError("unavailable", f"the password file {self.password_file} cannot be read: {why}") from None
        if not password or "\n" in password:
            # LDAP takes an empty password for an anonymous visit, which may see only part of the directory.
            raise SyncError("unavailable", f"the password file {self.password_file} must hold one line, the password")
        return password

    def tls(self) -> ssl.SSLContext:
        """It verifies the server's certificate and its name, and nothing turns that off."""
        try:
            return ssl.create_default_context(cafile=self.tls_authority)
        except OSError as error:
            raise SyncError(
                "unavailable", f"{self.tls_authority} cannot be read as PEM certificates: {error}"
            ) from None


def why_unavailable(error: object) -> str:
    text = str(error)
    if "CERTIFICATE_VERIFY_FAILED" in text:
        reason = text.partition("certificate verify failed: ")[2].partition(" (_ssl")[0]
        return f"its certificate is not trusted ({reason}); use the name that is in it, and set sync.tls_authority"
    return f"it does not answer ({text})"
