"""The errors that the dialog reports to its user."""


class DialogError(Exception):
    """Something the user can put right; the message says what."""
