"""What the administrator's commands print: results on stdout, and warnings and progress on stderr."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

from data.cards import as_text

if TYPE_CHECKING:
    from data.contents import Change, StoredEntry

PANEL = "Directory"
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2, default=str))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A line a row and nothing cut off, so that it can be searched. Columns that are empty throughout are left out."""
    from rich.cells import cell_len

    body = [[printable("" if cell is None else str(cell)) for cell in row] for row in rows]
    columns = [column for column in zip(header, *body, strict=True) if any(column[1:])]
    widths = [max(map(cell_len, set(column))) for column in columns]
    for row in zip(*columns, strict=True):
        print(
            "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


def printable(text: str) -> str:
    """A caller's name or a skipped cell must not be able to command the terminal."""
    return text if text.isprintable() else "".join(" " if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)


def warn(notices: Sequence[str], most: int | None = None) -> None:
    for notice in notices[:most]:
        print(f"warning: {printable(notice)}", file=sys.stderr)
    if most is not None and len(notices) > most:
        print(f"warning: and {len(notices) - most:,} more; --dry-run shows them all", file=sys.stderr)


def entry_as_json(entry: "StoredEntry") -> dict[str, Any]:
    extension = entry.card.extensions[0] if entry.card.extensions else None
    by_hand = {"added_by_hand": entry.added_by_hand, "corrected": sorted(entry.corrected_from)}
    return {"id": entry.id, **entry.card._asdict(), "extension": extension, **by_hand}


def print_change(change: "Change") -> None:
    """A line an entry: + for added, ~ for changed, - for removed."""
    for entry in change.added:
        print(f"+ {entry.card}")
    for before, after in change.changed:
        if before.removed_by_hand != after.removed_by_hand:
            print(f"{'-' if after.removed_by_hand else '+'} {after.card}")
        else:
            print(f"~ {before.card}: {_differences(before.card, after.card)}")
    for entry in change.removed:
        print(f"- {entry.card}")
    for department in change.departments:
        known = change.contents.departments.get(department.card.name)
        earlier = known.card if known else type(department.card)(department.card.name)
        print(f"~ department {department.card.name}: {_differences(earlier, department.card)}")


def _differences(before: Any, after: Any) -> str:
    changed = [(field, old, new) for field, old, new in zip(before._fields, before, after, strict=True) if old != new]
    return ", ".join(f"{field} {as_text(old) or '(none)'} → {as_text(new) or '(none)'}" for field, old, new in changed)
