"""Warnings by how much they matter, since only the first few are read. A plain string is an ordinary one."""

from collections.abc import Iterable


class Exposure(str):
    """Someone has become less private."""


class Grave(str):
    """Callers may be given a wrong number, or not find someone, and nothing else would show it."""


class Slight(str):
    """Most likely as it should be."""


_ORDER: dict[type, int] = {Exposure: 0, Grave: 1, str: 2, Slight: 3}


def gravest_first(notices: Iterable[str]) -> list[str]:
    return sorted(dict.fromkeys(notices), key=lambda notice: _ORDER[type(notice)])
