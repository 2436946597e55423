"""Who is let in: by the secret in the printed link, or by the password."""

import hmac
import secrets
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from pathlib import Path

from app.console.passwords import is_password
from data.calls import Seconds

_IDLE: Seconds = 8 * 3600
_MOST_SESSIONS, _MOST_CLIENTS = 200, 10_000
_FREE_TRIES, _FREE_TRIES_IN_ALL = 3, 30
_LONGEST_WAIT: Seconds = 900
_LONGEST_WAIT_FOR_ALL: Seconds = 5
"""Guessing from many addresses is slowed too, but must not lock the office out."""


def _token() -> str:
    return secrets.token_urlsafe(24)


@dataclass
class Session:
    id: str = field(default_factory=_token)
    token: str = field(default_factory=_token)
    """Sent back with every change, which a page of another site cannot do."""
    password: str = ""
    """The hash that stood when it began."""
    seen: Seconds = field(default_factory=time.monotonic)
    notices: list[tuple[str, str]] = field(default_factory=list)
    """For the next page: a kind and a text."""
    turns: OrderedDict[str, bytes] = field(default_factory=OrderedDict)
    """The latest speech from trying it, which is kept nowhere else."""


class Access:
    def __init__(self, password_file: Path, by_link: bool) -> None:
        self.secret = _token() if by_link else None
        self._password_file = password_file
        self._sessions: OrderedDict[str, Session] = OrderedDict()
        self._failures: OrderedDict[str | None, tuple[int, Seconds]] = OrderedDict()
        """By client, and under None for all: how many, and when the next try may be."""
        self._lock, self._hashing = threading.Lock(), threading.Lock()

    @property
    def has_password(self) -> bool:
        return bool(self._password())

    def session(self, cookie: str) -> Session | None:
        """A change of password ends every session."""
        session = self._sessions.get(cookie)
        if session is None or time.monotonic() > session.seen + _IDLE or session.password != self._password():
            return None
        session.seen = time.monotonic()
        return session

    def by_link(self, secret: str) -> Session | None:
        return self._open() if self.secret and hmac.compare_digest(secret.encode(), self.secret.encode()) else None

    def by_password(self, attempt: str, client: str) -> Session | Seconds:
        """A session; or the seconds to wait before any try is looked at, which is 0 if this one was wrong."""
        with self._lock:
            now = time.monotonic()
            if (wait := max(self._failures.get(who, (0, now))[1] for who in (client, None)) - now) > 0:
                return wait
            # Counted beforehand, so that guesses sent all at once gain nothing.
            self._count(client, _FREE_TRIES, _LONGEST_WAIT)
            self._count(None, _FREE_TRIES_IN_ALL, _LONGEST_WAIT_FOR_ALL)
        with self._hashing:
            if not (self.has_password and is_password(self._password(), attempt)):
                return 0
        with self._lock:
            for who in (client, None):
                self._failures.pop(who, None)
        return self._open()

    def close(self, session: Session) -> None:
        self._sessions.pop(session.id, None)

    def _password(self) -> str:
        try:
            return self._password_file.read_text()
        except FileNotFoundError:
            return ""

    def _count(self, who: str | None, free: int, longest: Seconds) -> None:
        failures = self._failures.pop(who, (0, 0))[0] + 1
        wait = min(2 ** min(failures - free, 20), longest) if failures >= free else 0
        self._failures[who] = failures, time.monotonic() + wait
        if len(self._failures) > _MOST_CLIENTS:
            self._failures.popitem(last=False)

    def _open(self) -> Session:
        session = Session(password=self._password())
        with self._lock:
            self._sessions[session.id] = session
            if len(self._sessions) > _MOST_SESSIONS:
                self._sessions.popitem(last=False)
        return session
