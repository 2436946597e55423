"""A scheduled sync, in a process of its own, so that a large or hung source costs the server nothing.

The settings come pickled on stdin, and the outcome goes to stdout as JSON.
"""

import json
import os
import pickle
import sys
from typing import TypedDict

from app.errors import USER_ERRORS
from app.settings import Settings

_NICENESS = 10
_WARNINGS_LOGGED = 10


class Outcome(TypedDict, total=False):
    trouble: str
    why: str
    added: int
    changed: int
    removed: int
    warnings: list[str]


def _run(settings: Settings) -> Outcome:
    from app.directories import open_database
    from app.syncing.once import sync_once
    from data.notices import Exposure
    from data.sync.source import SyncError

    try:
        with open_database(settings) as database:
            change = sync_once(settings.sync, database)
    except USER_ERRORS as error:
        return Outcome(trouble=error.trouble if isinstance(error, SyncError) else "failed", why=str(error))
    # The same warnings would come every hour, so they go with a change. No loss of privacy is ever left out.
    exposures = sum(isinstance(notice, Exposure) for notice in change.notices)
    warnings = change.notices[: exposures + _WARNINGS_LOGGED] if change else []
    return Outcome(added=len(change.added), changed=len(change.changed), removed=len(change.removed), warnings=warnings)


if __name__ == "__main__":
    os.nice(_NICENESS)
    print(json.dumps(_run(pickle.load(sys.stdin.buffer))))
