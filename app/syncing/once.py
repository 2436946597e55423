"""One sync, from the source to the database."""

from collections.abc import Callable

from app.errors import AppError
from app.settings.sync import SyncSettings
from data.collection import collection_paused
from data.contents import Change, Contents
from data.database import Database
from data.history import commit
from data.importing import plan_import
from data.lists.reading import Hints
from data.store import read_contents
from data.sync.caution import check_caution
from data.sync.fetching import fetch_list
from data.sync.source import Source, SyncError


def source_of(sync: SyncSettings) -> Source:
    if not sync.source:
        raise AppError("there is nothing to sync with; set sync.source to an LDAP server, a URL or a path")
    columns = {
        theirs: ours for ours, each in sync.columns.items() for theirs in ([each] if isinstance(each, str) else each)
    }
    return Source(
        sync.source,
        Hints(columns, sync.encoding, sync.sheets, as_is=sync.as_is),
        user=sync.user,
        password_file=sync.password_file,
        tls_authority=sync.tls_authority,
        require_tls=sync.require_tls,
        timeout_seconds=sync.timeout_seconds,
        base=sync.base,
        filter=sync.filter,
        page_size=sync.page_size,
        redirect_hosts=sync.redirect_hosts,
    )


def sync_once(sync: SyncSettings, database: Database, *, cautious: bool = True) -> Change:
    """The directory is read only once the source has answered, so that edits made meanwhile are not in the way."""
    change = planned(sync, lambda: read_contents(database), cautious=cautious)
    commit(database, change)
    return change


def planned(sync: SyncSettings, contents: Callable[[], Contents], *, cautious: bool) -> Change:
    source = source_of(sync)
    try:
        with collection_paused():
            found = fetch_list(source)
            change = plan_import(contents(), found, f"sync {source}", keep=sync.keep)
        if cautious:
            check_caution(change, found, sync.most_lost_percent / 100)
    except SyncError as error:
        raise SyncError(error.trouble, f"{source}: {error}") from None
    return change
