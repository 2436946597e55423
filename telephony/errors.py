"""The errors that telephony reports to its user."""


class TelephonyError(Exception):
    """Something the user can put right; the message says what."""


class NoLegError(TelephonyError):
    """Every leg of this process is in use."""
