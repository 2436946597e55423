"""What a call asks of the line that carries it."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Play:
    """Add to the end of what is being played."""

    pcm: bytes = field(repr=False)
    """Whole frames of 16-bit samples."""


@dataclass(frozen=True, slots=True)
class StopPlaying:
    """Drop whatever has not been played yet."""


@dataclass(frozen=True, slots=True)
class Transfer:
    """Put the caller through, and answer with `Call.transfer_result`."""

    extension: str


@dataclass(frozen=True, slots=True)
class HangUp:
    """End the call. Its last prompt has had the time to play."""


Action = Play | StopPlaying | Transfer | HangUp
