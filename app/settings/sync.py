"""The `[sync]` table."""

from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from app.settings.section import Section

_SCHEMES = ("ldaps", "ldap", "https", "http")


class SyncSettings(Section):
    """Where the office keeps its list, for `chahao sync` and for `chahao serve` to follow."""

    source: str | None = None
    """An LDAP or Active Directory server (ldaps://HOST or ldap://HOST), a list's https:// URL, or its path."""
    every_minutes: float = Field(60, ge=0, le=525_600)
    """How often `chahao serve` syncs. 0 leaves it to `chahao sync`."""
    most_lost_percent: float = Field(10, ge=0, le=100)
    """A sync that would remove, unlist or renumber more of the entries than this changes nothing."""
    keep: bool = False
    """Keep the imported entries that the source does not have, as `chahao import --keep` does."""
    columns: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    """The attribute or header of any of our columns, as in {extension = "ipPhone", related = ["l", "roomNumber"]}."""

    user: str | None = None
    """Whom to log in as: a distinguished name, USER@DOMAIN, or a web server's user. Unset, nobody."""
    password_file: Path | None = None
    """A file that holds the password. For a URL with no `user`, it holds a bearer token."""
    tls_authority: Path | None = None
    """The PEM certificates that the server's own is checked against. Unset, those that this machine trusts."""
    require_tls: bool = True
    """ldap:// must offer StartTLS, and http:// is refused except on loopback."""
    timeout_seconds: float = Field(30, gt=0, le=600)
    """How long to wait for each answer."""

    base: str = ""
    """Where an LDAP search starts, such as OU=Staff,DC=example,DC=org."""
    filter: str = "(objectClass=person)"
    """Which LDAP entries to read."""
    page_size: int = Field(500, ge=1, le=10_000)
    """How many LDAP entries to ask for at a time."""

    redirect_hosts: tuple[str, ...] = ()
    """Other hosts that a URL may redirect to, such as ["*.example.org"]."""
    sheets: tuple[str, ...] = ()
    """The sheets of a workbook to read. Empty means all."""
    encoding: str | None = None
    """Of a text file, where it cannot be told."""
    as_is: bool = False
    """Take a list that does not look like a phone list, as `chahao import --as-is` does."""

    @field_validator("source")
    @classmethod
    def _usable_address(cls, source: str | None) -> str | None:
        if source and "://" in source:
            url = urlsplit(source)
            if url.scheme not in _SCHEMES or not url.hostname or url.port == 0:
                raise ValueError(f"write a path, or a URL that starts with {', '.join(f'{s}://' for s in _SCHEMES)}")
            if "@" in url.netloc:
                raise ValueError("leave the user and password out of it; they go in sync.user and sync.password_file")
            if url.scheme.startswith("ldap") and url.path.strip("/"):
                raise ValueError("name only the server; where to search goes in sync.base")
        return source

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.user and not self.password_file:
            raise ValueError("sync.user needs sync.password_file")
        if (self.source or "").lower().startswith(("ldap://", "ldaps://")):
            if not self.base:
                raise ValueError('an LDAP source needs sync.base, as in base = "DC=example,DC=org"')
            if self.password_file and not self.user:
                raise ValueError("sync.password_file needs sync.user")
        return self
