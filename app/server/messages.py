"""What the server's processes tell each other, besides `telephony.events` and `dialog.actions`.

Most of what a SIP process sends is audio, and most of a small pickle's cost is in finding its classes. So a frame goes
as the pair of its `Heard`'s fields, and each batch starts with a float: the `time.monotonic` at which it was sent.
"""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

from dialog.hours import OfficeHours
from telephony.config import Seconds, SipConfig

PULSE_EVERY: Seconds = 1


@dataclass(frozen=True)
class Pulse:
    """Still working."""


@dataclass(frozen=True)
class AfterHours:
    """What stands in for a `SipSetup`'s apology and operator while the office is closed."""

    hours: OfficeHours
    zone: tzinfo | None
    apology: bytes
    operator: str | None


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
    after_hours: AfterHours | None = None
    last_words: Path | None = None
    """The folder in which to leave the records of calls, should the supervisor be gone."""
    node: str = ""

    def fallback_at(self, moment: datetime) -> tuple[bytes, str | None]:
        closed = self.after_hours
        if closed is not None and not closed.hours.is_open(moment.astimezone(closed.zone)):
            return closed.apology, closed.operator
        return self.apology, self.operator


@dataclass(frozen=True)
class Reload:
    """The directory's snapshot has changed."""

    prompts: bool = False
    """So may the recorded prompts have."""


@dataclass(frozen=True)
class Admit:
    """Whether there is CPU for another call."""

    room: bool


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
    after_hours: AfterHours | None = None
    turn_seconds: Seconds = 0
    """The CPU time of a sample turn."""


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
    waited: Seconds = 0
    """How much later still the reply was, for want of CPU."""


@dataclass(frozen=True)
class Behind:
    """A recognition process's pulse: the longest that any audio has waited since the last."""

    seconds: Seconds


@dataclass(frozen=True)
class Used:
    """A SIP process's pulse: the CPU time that it has taken since the last."""

    seconds: Seconds


@dataclass(frozen=True)
class Spent:
    """The CPU time of recognition for a call that has ended."""

    seconds: Seconds


@dataclass(frozen=True)
class Due:
    """Ends each of recognition's replies on a call's link."""

    answered: Seconds
    """The time at which the last of the events that it has dealt with were sent."""
    frames: int
    """It needs no frame until the call has had this many. Waking it costs more than a frame does."""


@dataclass(frozen=True)
class CallStarted:
    """Also the first message to the recognition process."""

    id: str
    started_at: datetime
    caller: str
    peer: str
    sip_call_id: str
    failed: str = ""


@dataclass(frozen=True)
class CallEnded:
    id: str
    reason: str
