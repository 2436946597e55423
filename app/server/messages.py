"""What the server's processes tell each other, besides `telephony.events` and `dialog.actions`."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from telephony.config import Seconds, SipConfig

PULSE_EVERY: Seconds = 1


@dataclass(frozen=True)
class Pulse:
    """Still working."""


# From the supervisor


@dataclass(frozen=True)
class SipSetup:
    config: SipConfig
    recognisers: tuple[Path, ...]
    """Their sockets, in the order to try them."""
    recognition_timeout: Seconds
    apology: bytes
    """Played when recognition fails."""
    operator: str | None


@dataclass(frozen=True)
class Reload:
    """The directory's snapshot has changed."""


@dataclass(frozen=True)
class Drain:
    """Answer no more calls."""


@dataclass(frozen=True)
class Stop:
    """Hang up and exit."""


# To the supervisor


@dataclass(frozen=True)
class Ready:
    pass


@dataclass(frozen=True)
class Loaded:
    """A recognition process is ready, or has taken up a new directory."""

    revision: int
    model: str
    apology: bytes
    operator: str | None


@dataclass(frozen=True)
class Failed:
    message: str


@dataclass(frozen=True)
class Drained:
    pass


@dataclass(frozen=True)
class Note:
    """For the log."""

    event: str
    fields: dict[str, object]
    level: str = "info"


@dataclass(frozen=True)
class Thought:
    """How long recognition and synthesis took over one turn."""

    seconds: Seconds


@dataclass(frozen=True)
class CallStarted:
    """Also the first message to the recognition process."""

    id: str
    started_at: datetime
    caller: str
    peer: str
    sip_call_id: str


@dataclass(frozen=True)
class CallEnded:
    id: str
    reason: str
