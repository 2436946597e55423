"""Loading and saving whole lists."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.commands.directory.access import current_contents
from app.commands.directory.output import PANEL, AsJson, entry_as_json, print_change, print_json, warn
from app.errors import AppError

if TYPE_CHECKING:
    from app.settings import Settings
    from data.contents import Change, Contents

commands = typer.Typer()
_WARNINGS_SHOWN = 30
_DIGITS_THAT_EXCEL_SHOWS = 11


@commands.command("import", rich_help_panel=PANEL)
def import_list(
    file: Annotated[Path, typer.Argument(help="A spreadsheet, text, Word, HTML, JSON, XML, vCard or LDIF.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")] = False,
    keep: Annotated[bool, typer.Option("--keep", help="Keep the entries that this file does not have.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Let the file undo corrections made by hand.")] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Replace most of the directory without asking.")] = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=HEADER", help="Say which column is which: name=承辦, extension=3, ignore=電話."),
    ] = None,
    sheet: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Read only this sheet.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a text file, such as cp950 or gb18030.")] = None,
    fill_down: Annotated[bool | None, typer.Option(help="Whether an empty department is the one above.")] = None,
    as_json: AsJson = False,
    as_is: Annotated[bool, typer.Option("--as-is", help="Take a list that does not look like a phone list.")] = False,
) -> None:
    """Make the directory match a phone list. Corrections made by hand are kept."""
    from app.directories import open_database
    from app.settings import load_settings
    from data.collection import collection_paused
    from data.history import commit
    from data.importing import plan_import, replaces_most
    from data.lists.reading import Hints, read_list

    settings = load_settings()
    with collection_paused():
        found = read_list(file, Hints(_columns(column or []), encoding, sheet or (), fill_down, as_is), _progress_bar)
        change = plan_import(
            contents_or_nothing(settings), found, f"import {file.name}", keep=keep, overwrite=overwrite
        )
        warn_of(change, dry_run)
        if not dry_run:
            if replaces_most(change) and not yes:
                _ask_to_replace(change)
            with open_database(settings) as database:
                commit(database, change, _progress_bar)
    report_import(change, dry_run, as_json)


def warn_of(change: "Change", dry_run: bool) -> None:
    """However many warnings there are, every loss of privacy is shown."""
    from data.notices import Exposure

    warn(change.notices, None if dry_run else _WARNINGS_SHOWN + sum(isinstance(n, Exposure) for n in change.notices))


def report_import(change: "Change", dry_run: bool, as_json: bool) -> None:
    if as_json:
        print_json(_as_json(change, dry_run))
    else:
        _print_outcome(change, dry_run)


@commands.command(rich_help_panel=PANEL)
def export(file: Annotated[Path, typer.Argument(help="Ending in .xlsx (best for Excel), .csv or .tsv.")]) -> None:
    """Save the directory as a list that imports back whole."""
    from data.lists.writing import write_list

    _, contents = current_contents()
    cards = [entry.card for entry in contents.current_entries()]
    write_list(file, cards, contents.current_departments())
    print(f"Wrote {len(cards):,} entries to {file}.")
    numbers = (card.extensions[0] for card in cards if len(card.extensions) == 1 and card.extensions[0].isdigit())
    fragile = next((n for n in numbers if n != str(int(n)) or len(n) > _DIGITS_THAT_EXCEL_SHOWS), None)
    if fragile and file.suffix.lower() != ".xlsx":
        warn([f"Excel alters numbers such as {fragile} when it opens a text file; to edit there, export to .xlsx"])


def _columns(options: list[str]) -> dict[str, str]:
    from data.lists.headers import COLUMNS, IGNORE

    columns = {}
    for option in options:
        ours, equals, theirs = map(str.strip, option.replace("＝", "=").partition("="))
        if not (ours and equals and theirs):
            raise AppError(f"--column {option}: write COLUMN=HEADER, as in --column name=承辦")
        if ours not in (*COLUMNS, IGNORE) and theirs in (*COLUMNS, IGNORE):
            ours, theirs = theirs, ours
        columns[theirs] = ours
    return columns


def contents_or_nothing(settings: "Settings") -> "Contents":
    """A dry run or a refused import leaves no empty database behind."""
    from app.directories import open_database
    from data.contents import Contents
    from data.errors import NoDatabaseError
    from data.store import read_contents

    try:
        with open_database(settings, create=False) as database:
            return read_contents(database)
    except NoDatabaseError:
        return Contents()


def _progress_bar(items: Sequence[Any], stage: str) -> Iterable[Any]:
    from rich.console import Console
    from rich.progress import track

    return track(items, stage, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())


def _ask_to_replace(change: "Change") -> None:
    total = len(change.contents.current_entries())
    question = f"this would remove {len(change.removed):,} and change {len(change.changed):,} of the {total:,} entries"
    if not sys.stdin.isatty():
        raise AppError(f"{question}, so nothing was done; --yes goes ahead, --keep only adds, --dry-run shows which")
    if not typer.confirm(f"{question.capitalize()}. Go ahead?", err=True):
        raise AppError("nothing was done; --keep adds the file's entries to the others")


def _as_json(change: "Change", dry_run: bool) -> dict[str, object]:
    return {
        "applied": not dry_run,
        "added": [entry_as_json(entry) for entry in change.added],
        "changed": [{"before": entry_as_json(old), "after": entry_as_json(new)} for old, new in change.changed],
        "removed": [entry_as_json(entry) for entry in change.removed],
        "departments": [department.card._asdict() for department in change.departments],
        "warnings": change.notices,
    }


def _print_outcome(change: "Change", dry_run: bool) -> None:
    from data.short_names import propose_short_name

    counts = f"{len(change.added):,} added, {len(change.changed):,} changed, {len(change.removed):,} removed"
    if change.departments:
        counts += f"; short names, readings or parents of {len(change.departments):,} departments"
    if dry_run:
        print_change(change)
        print(f"Would be {counts}. Nothing was changed.")
        return
    print(f"{counts}. `chahao undo` takes this back." if change else f"{counts}: the directory already matches.")
    described = {*change.contents.departments, *(each.card.name for each in change.departments if each.card.aliases)}
    new = dict.fromkeys(entry.card.department for entry in change.added if entry.card.department not in described)
    if example := next((f"{short} for {name}" for name in new if (short := propose_short_name(name))), None):
        print(f"Short names are proposed, such as {example}: see `chahao department list`.")
