"""What the switchboard reports."""

from dataclasses import dataclass, field
from typing import Literal

TransferResult = Literal["connected", "busy", "unanswered", "refused"]
Ending = Literal["caller_hung_up", "hung_up", "transferred", "callee_hung_up", "vanished", "too_long", "kept_by_pbx"]
OVERLOADED = "Overloaded"
"""The reason phrase of a 503 for want of CPU."""


@dataclass(frozen=True, slots=True)
class Answered:
    """Audio flows from now on. Every answered call has exactly one `Ended`."""

    caller: str
    """The user part of From, or empty where that is not plainly a number or a name."""
    peer: str
    sip_call_id: str
    """The caller's own text."""
    failed: str = ""
    """The extension that did not take the call, if the PBX has sent it back to `failed-EXTENSION`."""


@dataclass(frozen=True, slots=True)
class Heard:
    """One frame for every 20 ms that the call is neither on hold nor put through."""

    pcm: bytes
    played: bytes | None = None
    """The frame that went out in the same 20 ms; empty if there was nothing to play."""


@dataclass(frozen=True, slots=True)
class Pressed:
    key: str


@dataclass(frozen=True, slots=True)
class TransferEnded:
    """`connected` is that the PBX or the extension has the call. That may follow `unanswered`, however much later."""

    extension: str
    result: TransferResult
    status: int
    caller_lost: bool = False
    """It failed, and the PBX has not given the caller back."""
    answered: bool = field(default=False, compare=False)
    """Somebody is known to have picked up. Asterisk reports success as soon as the extension rings."""


@dataclass(frozen=True, slots=True)
class Ended:
    reason: Ending


LineEvent = Answered | Heard | Pressed | TransferEnded | Ended


@dataclass(frozen=True, slots=True)
class Refused:
    peer: str
    status: int
    overloaded: bool = False


@dataclass(frozen=True, slots=True)
class RegistrationChanged:
    status: int
    reason: str

    def __str__(self) -> str:
        return "registered" if self.registered else f"{self.status} {self.reason}"

    @property
    def registered(self) -> bool:
        return 200 <= self.status < 300

    @property
    def denied(self) -> bool:
        """The PBX is there, and does not accept the user or the password."""
        return self.status in (401, 403, 404, 407)
