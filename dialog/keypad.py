"""Gathers key presses into entries."""

from bisect import bisect_right
from collections.abc import Sequence

from dialog.pcm import frames_in

KEYS = frozenset("0123456789*#")
_BETWEEN_KEYS = frames_in(2.5)
_AFTER_WHOLE_ENTRY = frames_in(1.2)
"""The wait when the keys already mean something, as 1 means yes, but also begin a longer extension."""
_MOST_KEYS = 20


class Keypad:
    def __init__(self, extensions: Sequence[str]) -> None:
        """`extensions` are sorted."""
        self._extensions = extensions
        self._wait = 0
        self.keys = ""

    def press(self, key: str, single_keys: str) -> str | None:
        """The entry, if this key completes one. # ends an entry, and * is an entry of its own."""
        if key == "#":
            return self._take() or None
        if key == "*":
            self.keys = key
            return self._take()
        self.keys += key
        after = bisect_right(self._extensions, self.keys)
        whole = self.keys in (*single_keys, *self._extensions[max(after - 1, 0) : after])
        may_go_on = any(longer.startswith(self.keys) for longer in self._extensions[after : after + 1])
        # A wrong number is heard to its end, or its last digits would be taken for another entry.
        self._wait = _AFTER_WHOLE_ENTRY if whole else _BETWEEN_KEYS
        return self._take() if (whole and not may_go_on) or len(self.keys) >= _MOST_KEYS else None

    def tick(self) -> str | None:
        """One frame has passed. The entry, if the caller has stopped pressing."""
        self._wait -= 1
        return self._take() if self._wait <= 0 else None

    def _take(self) -> str:
        keys, self.keys = self.keys, ""
        return keys
