"""A recognition process: the conversations of many calls on one thread, a connection for each."""

import gc
import pickle
import selectors
import socket
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from app.errors import AppError
from app.receptionist import Receptionist
from app.server.child import run_child
from app.server.conversation import Conversation
from app.server.link import Link
from app.server.messages import PULSE_EVERY, Loaded, Note, Pulse, Reload, Stop
from app.settings import Settings
from data.directory import Directory

_LONGEST_WAIT = 0.1


class Recogniser:
    def __init__(self, supervisor: Link, settings: Settings, snapshot: Path, address: Path) -> None:
        self._supervisor, self._settings, self._snapshot = supervisor, settings, snapshot
        directory = _read(snapshot)
        self._receptionist = Receptionist(settings, directory)
        self._conversations: set[Conversation] = set()
        self._compiler = ThreadPoolExecutor(1)
        self._compiling: Future[int] | None = None
        self._stale = False

        address.unlink(missing_ok=True)
        self._listener = socket.create_server(str(address), family=socket.AF_UNIX)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)
        self._selector.register(supervisor, selectors.EVENT_READ)
        self._announce(directory.revision)

    def run(self, orders: list[object]) -> None:
        # Calls must not wait long for the thread that compiles a new directory, nor for a collection of the old one.
        sys.setswitchinterval(0.001)
        gc.freeze()
        next_pulse = 0.0
        while Stop() not in orders and not self._supervisor.broken:
            self._stale |= Reload() in orders
            self._keep_directory_fresh()
            if time.monotonic() >= next_pulse:
                next_pulse = time.monotonic() + PULSE_EVERY
                for link in (self._supervisor, *(each.link for each in self._conversations)):
                    link.send(Pulse())
            self._supervisor.flush()
            for conversation in self._conversations:
                conversation.link.flush()
            orders = self._attend()

    def _attend(self) -> list[object]:
        orders = []
        for key, _ in self._selector.select(_LONGEST_WAIT):
            if key.fileobj is self._supervisor:
                orders = self._supervisor.receive()
            elif key.fileobj is self._listener:
                self._answer()
            elif not key.data.attend():
                self._selector.unregister(key.fileobj)
                self._conversations.remove(key.data)
                key.data.link.close()
        return orders

    def _answer(self) -> None:
        link, logged = Link(self._listener.accept()[0]), self._settings.server.log_conversations
        conversation = Conversation(link, self._receptionist.answer(), self._supervisor, logged)
        self._conversations.add(conversation)
        self._selector.register(link, selectors.EVENT_READ, conversation)

    def _keep_directory_fresh(self) -> None:
        if self._compiling is not None and self._compiling.done():
            if error := self._compiling.exception():
                self._supervisor.send(Note("reload_failed", {"why": repr(error)}, "error"))
            else:
                self._announce(self._compiling.result())
            self._compiling = None
        if self._stale and self._compiling is None:
            self._stale, self._compiling = False, self._compiler.submit(self._compile)

    def _compile(self) -> int:
        directory = _read(self._snapshot)
        self._receptionist.use(directory)
        return directory.revision

    def _announce(self, revision: int) -> None:
        fallback = self._receptionist.fallback
        self._supervisor.send(Loaded(revision, self._receptionist.model_name, fallback.pcm, fallback.operator))


def _read(snapshot: Path) -> Directory:
    try:
        directory: Directory = pickle.loads(snapshot.read_bytes())
    except Exception as error:
        raise AppError(f"the saved directory {snapshot} is unusable ({error}); the database is needed") from error
    return directory


if __name__ == "__main__":
    run_child(lambda supervisor, setup, orders: Recogniser(supervisor, *setup).run(orders))
