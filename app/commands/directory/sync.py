"""`chahao sync`."""

import socket
from typing import TYPE_CHECKING, Annotated

import typer

from app.commands.directory.lists import contents_or_nothing, report_import, warn_of
from app.commands.directory.output import PANEL, AsJson

if TYPE_CHECKING:
    from app.settings import Settings
    from data.contents import Change

commands = typer.Typer()


@commands.command(rich_help_panel=PANEL)
def sync(
    source: Annotated[str | None, typer.Argument(help="A server, URL or path, instead of sync.source.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and change nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Go ahead, however many entries would go.")] = False,
    as_json: AsJson = False,
) -> None:
    """Make the directory match an LDAP or Active Directory server, or a list at a URL or path."""
    from app.settings import load_settings
    from app.syncing.once import planned

    settings = load_settings(sync={"source": source})
    if dry_run:
        change = planned(settings.sync, lambda: contents_or_nothing(settings), cautious=False)
    else:
        change = _sync(settings, cautious=not yes, reported=source is None)
    warn_of(change, dry_run)
    report_import(change, dry_run, as_json)


def _sync(settings: "Settings", cautious: bool, reported: bool) -> "Change":
    """If it is `reported`, its outcome is the one that the servers show."""
    from app.directories import open_database
    from app.syncing.once import source_of, sync_once
    from data.sync.source import SyncError
    from data.sync.turns import record_outcome

    source_of(settings.sync)
    with open_database(settings) as database:
        try:
            change = sync_once(settings.sync, database, cautious=cautious)
        except SyncError as error:
            if reported:
                record_outcome(database, socket.gethostname(), error.trouble)
            raise SyncError(error.trouble, f"nothing was changed: {error}") from None
        if reported:
            record_outcome(database, socket.gethostname())
    return change
