"""The errors that the directory reports to its user."""


class DataError(Exception):
    """Something the user can put right; the message says what."""
