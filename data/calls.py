"""What is remembered of a call."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

Outcome = Literal["transferred", "announced", "operator", "hung_up", "failed"]
"""`failed` is our fault or the line's, such as a process that died."""
Seconds = float
NOT_KNOWN_ANSWERED = "the PBX took the call, and did not say that anyone answered"
CALLER_KEPT = "the transfer failed, and the PBX kept the caller"
RefusalReason = Literal["overloaded", "busy", "unavailable", "forbidden", "other"]


@dataclass(frozen=True, slots=True)
class Callee:
    """An entry as it was at the time; the log outlives the directory."""

    name: str
    department: str | None = None
    extension: str | None = None
    confidence: float | None = None


@dataclass(frozen=True, slots=True)
class Turn:
    """One answer of the caller's."""

    kind: Literal["speech", "keys", "silence"]
    heard: str = ""
    """Toned syllables with spaces between, or the keys."""
    prompt: str = ""
    """The text that the caller was answering."""
    decision: Literal["accept", "confirm", "reject"] | None = None
    """Set when the turn was taken as a request for someone; None for yes, no and other commands."""
    candidates: tuple[Callee, ...] = ()
    at: Seconds = 0.0
    """When it ended, from the start of the call."""
    reply_delay: Seconds | None = None
    """From the end of speech to the start of our reply."""
    audio: bytes | None = field(default=None, repr=False)
    """8 kHz 16-bit little-endian samples. They are stored only where recording is switched on."""


@dataclass(frozen=True, slots=True)
class CallRecord:
    id: str
    """Unique across servers and restarts."""
    started_at: datetime
    """With a time zone."""
    duration: Seconds
    outcome: Outcome
    callee: Callee | None = None
    """Who was reached or announced."""
    confirmed: bool = False
    """The caller said yes to the callee, or chose them from an offer."""
    turns: tuple[Turn, ...] = ()
    caller: str = ""
    node: str = ""
    """Which server answered."""
    detail: str = ""
    """Why it ended so, in a few words."""


@dataclass(frozen=True, slots=True)
class Refusals:
    """The calls that one server refused for one reason, within a few seconds."""

    id: str
    at: datetime
    node: str
    reason: RefusalReason
    count: int
