"""The errors that the command reports to its user."""


class AppError(Exception):
    """Something the user can put right; the message says what."""
