"""The commented settings file and the tables of docs/settings.md, both made from the fields' docstrings.

`python -m app.settings.reference docs/settings.md` brings that page up to date.
"""

import json
import sys
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from app.settings import Settings
from app.settings.fields import Key, alternatives, settings_of

_PREAMBLE = """\
## The settings of chahao. Each is shown with its default: to change one, take the # from the start of its line.
## "" means unset. Paths start from this file's folder.
## A variable such as CHAHAO_SIP__LISTEN overrides the file."""
_GENERATED_BELOW = "<!-- The rest is written by `python -m app.settings.reference docs/settings.md`. -->\n"


def commented_file() -> str:
    lines = [_PREAMBLE]
    for table, fields in _tables():
        if table:
            lines += ["", "", f"[{'.'.join(table)}]"]
        for name, field in fields:
            lines += ["", *textwrap.wrap(_description(field), 110, initial_indent="## ", subsequent_indent="## ")]
            lines.append(f"# {name} = {_default(field) or _toml('')}")
    return "\n".join(lines) + "\n"


def updated_page(page: str) -> str:
    lines = []
    for table, fields in _tables():
        heading = f"`[{'.'.join(table)}]`" if table else "General"
        lines += ["", f"## {heading}", "", "| Setting | Default | Meaning |", "|---|---|---|"]
        for name, field in fields:
            cells = (f"`{name}`", f"`{default}`" if (default := _default(field)) else "unset", _description(field))
            lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return page.partition(_GENERATED_BELOW)[0] + _GENERATED_BELOW + "\n".join(lines) + "\n"


def _tables() -> Iterator[tuple[Key, list[tuple[str, FieldInfo]]]]:
    for table, items in groupby(settings_of(Settings).items(), key=lambda item: item[0][:-1]):
        yield table, [(key[-1], field) for key, field in items]


def _description(field: FieldInfo) -> str:
    choices = [c for kind in alternatives(field.annotation) if get_origin(kind) is Literal for c in get_args(kind)]
    text = " ".join((field.description or "").split())
    return f"{text} One of {', '.join(map(_toml, choices))}." if choices else text


def _default(field: FieldInfo) -> str:
    default = field.get_default(call_default_factory=True)
    return "" if default is None else _toml(to_jsonable_python(default))


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated_page(path.read_text(encoding="utf-8")), encoding="utf-8")
