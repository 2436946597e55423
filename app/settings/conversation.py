"""The `[dialog]` table."""

from app.settings.section import Section


class DialogSettings(Section):
    operator: str | None = None
    """The operator's extension."""
