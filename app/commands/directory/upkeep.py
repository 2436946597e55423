"""Setting up, checking, and taking changes back."""

import sys
from collections import Counter
from dataclasses import asdict
from itertools import groupby
from typing import Annotated

import typer

from app.commands.directory.access import current_contents
from app.commands.directory.output import PANEL, AsJson, print_json, print_table
from app.errors import AppError

commands = typer.Typer()
_FINDINGS_SHOWN = 10


@commands.command(rich_help_panel=PANEL)
def init(force: Annotated[bool, typer.Option("--force", help="Replace the file if it is there.")] = False) -> None:
    """Write a settings file, with every setting explained and commented out."""
    from app.settings.loading import settings_file
    from app.settings.reference import commented_file

    file = settings_file()
    if file.exists() and not force:
        raise AppError(f"{file} is already there; --force replaces it")
    file.write_text(commented_file(), encoding="utf-8")
    print(f"Wrote {file}.")


@commands.command(rich_help_panel=PANEL)
def check(
    everything: Annotated[bool, typer.Option("--all", help="Show every finding, not ten of each kind.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if anything is found.")] = False,
    as_json: AsJson = False,
) -> None:
    """Find trouble before callers do, and say what to do about it."""
    from data.checks import check_directory
    from dialog.understanding.words import command_words

    settings, contents = current_contents()
    findings = check_directory(contents, settings.locale, command_words())
    if as_json:
        print_json([asdict(finding) for finding in findings])
    else:
        counts = Counter(finding.kind for finding in findings)
        for kind, group in groupby(findings, key=lambda finding: finding.kind):
            print(f"{kind.replace('_', ' ').capitalize()} ({counts[kind]:,})")
            for finding in list(group)[: None if everything else _FINDINGS_SHOWN]:
                print(f"  {finding.problem}\n    → {finding.advice}")
            if counts[kind] > _FINDINGS_SHOWN and not everything:
                print(f"  and {counts[kind] - _FINDINGS_SHOWN:,} more, which --all shows")
            print()
        print(f"Checked {len(contents.current_entries()):,} entries: {len(findings) or 'nothing'} to look at.")
    if strict and findings:
        sys.exit(1)


@commands.command(rich_help_panel=PANEL)
def undo() -> None:
    """Take back the last change to the directory. Run again, it takes back the one before."""
    from app.directories import open_database
    from app.settings import load_settings
    from data import history

    settings = load_settings()
    with open_database(settings, create=False) as database:
        undone = history.undo(database)
    print(f"Took back: {undone.description}, of {undone.made_at.astimezone(settings.zone):%Y-%m-%d %H:%M}.")


@commands.command("history", rich_help_panel=PANEL)
def show_history(as_json: AsJson = False) -> None:
    """Show the changes that can be taken back, the last first."""
    from app.directories import open_database
    from app.settings import load_settings
    from data.history import past_changes

    settings = load_settings()
    with open_database(settings, create=False) as database:
        changes = past_changes(database)
    if as_json:
        print_json([asdict(change) for change in changes])
    elif changes:
        rows = ((f"{c.made_at.astimezone(settings.zone):%Y-%m-%d %H:%M}", c.description) for c in changes)
        print_table(("when", "change"), rows)
    else:
        print("There is nothing to undo.")
