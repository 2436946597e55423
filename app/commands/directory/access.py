"""The two ways in which the administrator's commands use the database."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from app.commands.directory.output import print_change, warn

if TYPE_CHECKING:
    from app.settings import Settings
    from data.contents import Change, Contents


def current_contents() -> tuple["Settings", "Contents"]:
    from app.directories import open_database
    from app.settings import load_settings
    from data.store import read_contents

    settings = load_settings()
    with open_database(settings, create=False) as database:
        return settings, read_contents(database)


def change_by_hand(plan: Callable[["Contents"], "Change"], *, create: bool = False) -> None:
    from app.directories import open_database
    from app.settings import load_settings
    from data.history import commit
    from data.store import read_contents

    with open_database(load_settings(), create=create) as database:
        change = plan(read_contents(database))
        commit(database, change)
    print_change(change)
    warn(change.notices)
    if not change:
        print("Nothing to change.")
