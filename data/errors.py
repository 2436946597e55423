"""The errors that the directory reports to its user."""


class DataError(Exception):
    """Something the user can put right; the message says what."""


class NoDatabaseError(DataError):
    """Nothing has been imported yet, or the command was run in another folder."""


class NoEntriesError(DataError):
    """A list was read to its end, and nobody is in it."""
