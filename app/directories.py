"""The directory and the call log that the settings point to.

The imports are inside the functions, because a command that is given a list file should not wait for SQLAlchemy.
"""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from app.settings import Settings
from data.directory import Directory

if TYPE_CHECKING:
    from data.call_log import CallLog
    from data.database import Database

logger = logging.getLogger(__name__)


def load_directory(settings: Settings, file: Path | None = None) -> Directory:
    """From a list file if one is given, else from the database. Unlisted entries are included."""
    from data.collection import collection_paused

    with collection_paused():
        directory = _load_list(file, settings) if file else _load_stored(settings)
    if mute := [entry.name.text for entry in directory.entries if not entry.name.readings]:
        logger.warning("%d names cannot be pronounced, such as %s; give them a reading", len(mute), mute[0])
    return directory


def _load_list(file: Path, settings: Settings) -> Directory:
    from data.lists.reading import read_list
    from data.pronouncing import pronounce

    found = read_list(file, remarks=False)
    return pronounce(enumerate(found.cards, 1), found.departments, settings.locale)


def _load_stored(settings: Settings) -> Directory:
    from data.store import read_directory

    with open_database(settings, create=False) as database:
        return read_directory(database, settings.locale)


def open_database(settings: Settings, *, create: bool = True, impatient: bool = False) -> "Database":
    from data.database import Database

    return Database(settings.database, create=create, impatient=impatient)


def open_call_log(settings: Settings, database: "Database") -> "CallLog":
    from data.call_log import CallLog

    calls = settings.calls
    return CallLog(database, record=calls.record, recording_days=calls.recording_days, log_days=calls.log_days)
