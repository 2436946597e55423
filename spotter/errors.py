"""The errors that the spotter reports to its user."""


class SpotterError(Exception):
    """Something the user can put right; the message says what."""


class AudioError(SpotterError):
    """A recording cannot be used."""


class ModelError(SpotterError):
    """A model's weights are missing or damaged."""
