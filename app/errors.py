"""The errors that the command reports to its user."""

from data.errors import DataError
from dialog.errors import DialogError
from spotter.errors import SpotterError
from telephony.errors import TelephonyError


class AppError(Exception):
    """Something the user can put right; the message says what."""


USER_ERRORS = (AppError, DataError, DialogError, SpotterError, TelephonyError, OSError)
"""Shown as one line. Anything else is a bug."""
