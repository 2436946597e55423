"""The console's password, stored as a salted scrypt hash (RFC 7914)."""

import hashlib
import hmac
import secrets
import unicodedata
from pathlib import Path

from app.errors import AppError

SHORTEST = 10
_COST = {"n": 2**15, "r": 8, "p": 3, "maxmem": 2**26}


def store_password(file: Path, password: str) -> None:
    if len(password) < SHORTEST:
        raise AppError(f"the password needs at least {SHORTEST} characters")
    salt = secrets.token_hex(16)
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    file.touch(mode=0o600)
    file.write_text(f"scrypt {salt} {_digest(password, salt)}\n")


def is_password(stored: str, attempt: str) -> bool:
    _, salt, digest = (*stored.split(), "", "", "")[:3]
    return hmac.compare_digest(digest.encode(), _digest(attempt, salt).encode())


def _digest(password: str, salt: str) -> str:
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(typed, salt=salt.encode(), **_COST).hex()
