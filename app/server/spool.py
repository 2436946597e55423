"""Everything bound for the database waits in the state folder, where no hang, outage or kill can lose it.

A call has a file from its first moment, in a folder that its server holds a lock on. It says what is true if that
server is never heard of again. Several servers may share a state folder.
"""

import os
import pickle
import shutil
import threading
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from filelock import FileLock, Timeout
from pydantic import ConfigDict, TypeAdapter, ValidationError

from app.server.log import Log
from data.calls import CallRecord, Refusals

_Item = TypeVar("_Item")
_BYTES = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")
_FILES_AT_ONCE = 200


class Queue(Generic[_Item]):
    """Files named KIND-NAME.COUNT.json. Writing an item to the database twice must be harmless."""

    def __init__(self, folder: Path, kind: str, codec: TypeAdapter[list[_Item]], log: Log) -> None:
        self._folder, self._kind, self._codec, self._log = folder, kind, codec, log
        self._in_memory: list[_Item] = []
        self._lock = threading.Lock()

    def __len__(self) -> int:
        return len(self._in_memory) + sum(int(path.suffixes[0][1:]) for path in self._files())

    def put(self, name: str, items: list[_Item], folder: Path | None = None) -> None:
        """In the place of any by that name. In another `folder`, they are not yet part of the queue."""
        try:
            write_whole((folder or self._folder) / self.file_name(name, len(items)), self._codec.dump_json(items))
        except OSError as error:
            if folder is None:
                if not self._in_memory:
                    self._log("records_in_memory", "error", count=len(items), why=str(error))
                with self._lock:
                    self._in_memory += items

    def file_name(self, name: str, count: int) -> str:
        return f"{self._kind}-{name}.{count}.json"

    def drain(self, write: Callable[[Sequence[_Item]], None]) -> None:
        """Each item is let go only once `write` has returned."""
        if held := list(self._in_memory):
            write(held)
            with self._lock:
                del self._in_memory[: len(held)]
        files = self._files()
        for start in range(0, len(files), _FILES_AT_ONCE):
            batch = files[start : start + _FILES_AT_ONCE]
            write([item for path in batch for item in self._read(path)])
            for path in batch:
                path.unlink(missing_ok=True)

    def _files(self) -> list[Path]:
        return list(self._folder.glob(f"{self._kind}-*.*.json"))

    def _read(self, path: Path) -> list[_Item]:
        try:
            return self._codec.validate_json(path.read_bytes())
        except ValidationError:
            self._log("records_unreadable", "error", file=path.replace(path.with_suffix(".unreadable")))
        except FileNotFoundError:
            pass  # Another server on this machine has just written them.
        return []


class Spool:
    def __init__(self, folder: Path, log: Log) -> None:
        self._folder, self._log = folder, log
        self.calls = Queue(folder, "calls", TypeAdapter(list[CallRecord], config=_BYTES), log)
        self.refusals = Queue(folder, "refusals", TypeAdapter(list[Refusals]), log)
        self.in_progress = folder / f"in-progress-{uuid.uuid4().hex}"
        self._ownership = _lock_on(self.in_progress)

    def open(self) -> None:
        self._ownership.acquire()
        self.in_progress.mkdir(mode=0o700)

    def begin(self, provisional: CallRecord) -> None:
        self.calls.put(provisional.id, [provisional], self.in_progress)

    def end(self, record: CallRecord) -> None:
        self.calls.put(record.id, [record])
        with suppress(OSError):
            (self.in_progress / self.calls.file_name(record.id, 1)).unlink()

    def recover(self) -> None:
        """Queue the calls of servers that have gone, with what their SIP processes could still say of them."""
        for folder in set(self._folder.glob("in-progress-*/")) - {self.in_progress}:
            with suppress(Timeout, FileNotFoundError), _lock_on(folder):
                self._take_over(folder)

    def close(self) -> None:
        if self._ownership.is_locked:
            with suppress(OSError):
                self._take_over(self.in_progress)
            self._ownership.release()

    def _take_over(self, folder: Path) -> None:
        left = list(folder.glob("calls-*.json"))
        for path in left:
            if not (self._folder / path.name).exists():
                path.replace(self._folder / path.name)
        for path in folder.glob("last-words-*"):
            with suppress(Exception):  # It may have been cut short, and the provisional records then stand.
                for record in pickle.loads(path.read_bytes()):
                    self.calls.put(record.id, [record])
        if left:
            self._log("records_recovered", "warning", count=len(left))
        shutil.rmtree(folder, ignore_errors=True)
        folder.with_suffix(".lock").unlink(missing_ok=True)


def write_whole(path: Path, content: bytes, durably: bool = False) -> None:
    partial = path.with_name(f".{os.getpid()}-{threading.get_ident()}.partial")
    with partial.open("wb") as stream:
        stream.write(content)
        if durably:
            stream.flush()
            os.fsync(stream.fileno())
    partial.replace(path)


def _lock_on(folder: Path) -> FileLock:
    return FileLock(folder.with_suffix(".lock"), timeout=0, thread_local=False)
