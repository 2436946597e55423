"""When the recognition processes are to read the directory, or the recorded prompts, again."""

from pathlib import Path

from app.server.archive import Archive
from app.server.log import Log
from app.server.messages import Reload


class Reloading:
    def __init__(self, archive: Archive, recordings: Path, log: Log) -> None:
        self._archive, self._recordings, self._log = archive, recordings, log
        self._snapshots, self._changed = 0, self._recordings_changed()
        self._asked = False

    def ask(self) -> None:
        """Safe in a signal handler."""
        self._asked = True

    def due(self) -> Reload | None:
        asked, self._asked = self._asked, False
        if asked:
            self._log("reloading", note="a change of settings needs a restart")
            self._archive.read_again()
        before = self._snapshots, self._changed
        self._snapshots, self._changed = self._archive.snapshots_written, self._recordings_changed()
        if asked or self._changed != before[1]:
            return Reload(prompts=True)
        return Reload() if self._snapshots != before[0] else None

    def _recordings_changed(self) -> int:
        """A folder's time moves when a file is added, removed or replaced, but not when one is written over."""
        try:
            return self._recordings.stat().st_mtime_ns
        except OSError:
            return 0
