"""The server's log: one event a line on stderr, written by the supervisor alone."""

import json
import re
import sys
from contextlib import suppress
from datetime import datetime

_LONGEST_VALUE = 2000
_BARE = re.compile(r"[\w.:/@+*#-]+")


class Log:
    def __init__(self, form: str) -> None:
        self._json = form == "json"

    def __call__(self, event: str, level: str = "info", **fields: object) -> None:
        """Fields that are None or empty are left out. No value can break its line or pass for another field."""
        time = datetime.now().astimezone().isoformat(timespec="milliseconds")
        given = {name: value for name, value in fields.items() if value not in (None, "")}
        if self._json:
            pairs = {"time": time, "level": level, "event": event, **given}.items()
            line = "{" + ", ".join(f'"{name}": {_quoted(value)}' for name, value in pairs) + "}"
        else:
            line = " ".join([time, level, event, *(f"{name}={_bare(value)}" for name, value in given.items())])
        with suppress(OSError):  # A full disk or a closed pipe is no reason to drop calls.
            sys.stderr.write(line + "\n")


def _quoted(value: object) -> str:
    if isinstance(value, int | float):
        return json.dumps(value)
    text = str(value)[:_LONGEST_VALUE]
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _bare(value: object) -> str:
    text = str(value)[:_LONGEST_VALUE]
    return text if _BARE.fullmatch(text) else _quoted(value)
