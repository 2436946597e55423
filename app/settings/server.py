"""The `[sip]` table."""

from app.settings.section import Section


class SipSettings(Section):
    listen: str = "127.0.0.1:5060"
    """The address and port to answer calls on."""
