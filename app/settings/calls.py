"""The `[calls]` table."""

from pydantic import Field

from app.settings.section import Section

_LONGEST_DAYS = 36_500


class CallSettings(Section):
    """What is kept of each call."""

    log_days: int = Field(365, ge=1, le=_LONGEST_DAYS)
    """How many days a call stays in the log."""
    record: bool = False
    """Keep what callers say, in the database. Where you are, they may have to be told or asked."""
    recording_days: int = Field(30, ge=1, le=_LONGEST_DAYS)
    """How many days a recording is kept."""
