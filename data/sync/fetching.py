"""A source as a phone list, read just as an imported file is."""

import time
from pathlib import Path

from data.cards import PhoneList
from data.errors import DataError, NoEntriesError
from data.lists import limits
from data.lists.formats.accounts import accounts_sheet, attribute_map, attributes_needed
from data.lists.formats.detection import read_sheets
from data.lists.reading import check_size, list_of_sheets
from data.lists.sheet import Sheet
from data.sync.source import Source, SyncError

_SETTLING_SECONDS = 1.0
"""A file that has changed more lately than this may still be being written."""


def fetch_list(source: Source) -> PhoneList:
    try:
        folder = Path() if source.scheme else Path(source.address).parent
        return list_of_sheets(_sheets(source), source.hints, folder)
    except SyncError:
        raise
    except NoEntriesError as error:
        raise SyncError("empty", str(error)) from None
    except DataError as error:
        raise SyncError("unreadable", _in_settings(str(error))) from None


def _sheets(source: Source) -> list[Sheet]:
    if source.scheme.startswith("ldap"):
        from data.sync.ldap import search_accounts

        mapping = attribute_map(source.hints.columns)
        accounts = search_accounts(source, attributes_needed(mapping))
        sheet = accounts_sheet(accounts, mapping)
        sheet.labels = ["the header", *(account["dn"][0] for account in accounts)]
        return [sheet]
    if source.scheme:
        from data.sync.web import download

        content = download(source)
    else:
        content = _read_settled(Path(source.address))
    check_size(content)
    return read_sheets(content, source.hints.columns, source.hints.encoding)


def _read_settled(path: Path) -> bytes:
    try:
        before = path.stat()
        time.sleep(min(max(before.st_mtime + _SETTLING_SECONDS - time.time(), 0), _SETTLING_SECONDS))
        with path.open("rb") as stream:
            content = stream.read(limits.FILE_BYTES + 1)
        after = path.stat()
    except OSError as error:
        raise SyncError("unavailable", f"it cannot be read: {error.strerror}") from None
    if (before.st_mtime_ns, before.st_size) != (after.st_mtime_ns, after.st_size):
        raise SyncError("partial", "it is still being written")
    return content


def _in_settings(message: str) -> str:
    """The importer's advice names its options, for which a sync has settings."""
    options = {
        "--column": "sync.columns",
        "--encoding": "sync.encoding",
        "--sheet": "sync.sheets",
        "--as-is": "sync.as_is",
    }
    named = [f"{option} is {setting}" for option, setting in options.items() if option in message]
    return f"{message} (For a sync, {' and '.join(named)}.)" if named else message
