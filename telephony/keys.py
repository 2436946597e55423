"""Key presses, which one gateway may report by RFC 4733, by SIP INFO and as tones, all at once."""

import re
from dataclasses import dataclass
from typing import Literal

from telephony.config import Seconds

KEYS = "0123456789*#"
"""In the order of their RFC 4733 event codes."""
Method = Literal["rfc4733", "info", "inband"]
_SAME_PRESS: Seconds = 3.0
"""Tones are heard as a key goes down, while INFO is sent only when it comes up."""


def key_in_info(message: str) -> str | None:
    """The key in a SIP INFO request, as application/dtmf-relay or application/dtmf.

    pjsua2 reads these too, but takes `Signal=10`, which is *, for 1.
    """
    headers, _, body = message.partition("\r\n\r\n")
    if not re.search(r"^(content-type|c)\s*:\s*application/dtmf", headers, re.IGNORECASE | re.MULTILINE):
        return None
    signal = re.search(r"^\s*(?:signal\s*=\s*)?(1[01]|[0-9*#])\s*$", body, re.IGNORECASE | re.MULTILINE)
    if signal is None:
        return None
    return KEYS[int(signal[1])] if signal[1].isdigit() else signal[1]


@dataclass
class _Press:
    key: str
    at: Seconds
    methods: set[Method]


class Keypad:
    """Counts a press once: a report is a repeat if the same key has just come by other methods only."""

    def __init__(self) -> None:
        self._recent: list[_Press] = []

    def is_new(self, key: str, method: Method, now: Seconds) -> bool:
        self._recent = [press for press in self._recent if now - press.at < _SAME_PRESS]
        for press in self._recent:
            if press.key == key and method not in press.methods:
                press.methods.add(method)
                return False
        self._recent.append(_Press(key, now, {method}))
        return True
