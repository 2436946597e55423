"""How one call is to be handled."""

from dataclasses import dataclass

from spotter.decision import Thresholds
from spotter.features import Seconds


@dataclass(frozen=True, slots=True)
class Policy:
    operator: str | None = None
    """The extension of whoever is on duty."""
    is_open: bool = True
    announce: bool = False
    """Read out the number unless the caller asks to be put through."""
    recorded: bool = False
    thresholds: Thresholds = Thresholds()  # noqa: RUF009 (it is frozen)
    barge_in: bool = True
    echo_db: float = -60.0
    """An echo of our own prompts to allow for, besides any that is found and cancelled."""
    answer_time: Seconds = 6.0
    objection_time: Seconds = 1.2
