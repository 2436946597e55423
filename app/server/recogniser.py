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
from app.server.capacity import time_a_turn
from app.server.child import run_child
from app.server.conversation import Conversation
from app.server.link import Link
from app.server.messages import PULSE_EVERY, AfterHours, Behind, Loaded, Note, Pulse, Reload, Stop
from app.settings import Settings
from data.directory import Directory
from dialog.hours import OfficeHours

_LONGEST_WAIT = 0.1
_LAST_RECORDS = 3
"""Seconds that the SIP processes are given to end their calls, if the supervisor is gone."""


class Recogniser:
    def __init__(self, supervisor: Link, settings: Settings, snapshot: Path, address: Path) -> None:
        self._supervisor, self._settings, self._snapshot = supervisor, settings, snapshot
        directory = _read(snapshot)
        self._receptionist = Receptionist(settings, directory)
        self._conversations: set[Conversation] = set()
        self._compiler = ThreadPoolExecutor(1)
        self._compiling: Future[int] | None = None
        self._stale: Reload | None = None
        self._turn_seconds = time_a_turn(self._receptionist)
        self._waited = 0.0

        address.unlink(missing_ok=True)
        self._listener = socket.create_server(str(address), family=socket.AF_UNIX)
        self._listener.setblocking(False)
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)
        self._selector.register(supervisor, selectors.EVENT_READ)
        self._announce(directory.revision)

    def run(self, orders: list[object]) -> None:
        # Calls must not wait long for the thread that compiles a new directory, nor for a collection of the old one.
        sys.setswitchinterval(0.001)
        gc.freeze()
        next_pulse = next_round = 0.0
        while Stop() not in orders and not self._supervisor.broken:
            for order in orders:
                if isinstance(order, Reload) and not (self._stale and self._stale.prompts):
                    self._stale = order
            if (now := time.monotonic()) >= next_pulse:
                next_pulse = now + PULSE_EVERY
                self._supervisor.send(Behind(self._waited))
                self._waited = 0
                for conversation in self._conversations:
                    conversation.link.send(Pulse())
            if now >= next_round:
                next_round = now + _LONGEST_WAIT
                self._keep_directory_fresh()
                for conversation in self._conversations:
                    conversation.link.flush()
            self._supervisor.flush()
            orders = self._attend()
        self._selector.unregister(self._supervisor)
        deadline = time.monotonic() + _LAST_RECORDS
        while self._conversations and self._supervisor.broken and time.monotonic() < deadline:
            self._attend()

    def _attend(self) -> list[object]:
        orders = []
        for key, _ in self._selector.select(_LONGEST_WAIT):
            if key.fileobj is self._supervisor:
                orders = self._supervisor.receive()
            elif key.fileobj is self._listener:
                self._answer_all()
            elif key.data.attend():
                self._waited = max(self._waited, key.data.waited)
            else:
                self._selector.unregister(key.fileobj)
                self._conversations.remove(key.data)
                key.data.link.close()
        return orders

    def _answer_all(self) -> None:
        """At one call a round, they would queue up unheard whenever rounds are slower than calls come."""
        while True:
            try:
                connection, _ = self._listener.accept()
            except BlockingIOError:
                return
            self._answer(Link(connection))

    def _answer(self, link: Link) -> None:
        link.send(Pulse())
        link.flush()  # Which finds out whether the call was given up while it waited.
        logged = self._settings.server.log_conversations
        conversation = Conversation(link, self._receptionist.answer(live=True), self._supervisor, logged)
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
            self._compiling, self._stale = self._compiler.submit(self._compile, self._stale.prompts), None

    def _compile(self, prompts: bool) -> int:
        directory = _read(self._snapshot)
        self._receptionist.use(directory)
        if prompts:
            self._receptionist.load_prompts()
        return directory.revision

    def _announce(self, revision: int) -> None:
        receptionist, dialog = self._receptionist, self._settings.dialog
        day, night = receptionist.fallback, receptionist.closed_fallback
        hours = OfficeHours(dialog.hours, dialog.holidays, dialog.workdays)
        after_hours = AfterHours(hours, self._settings.zone, night.pcm, night.operator)
        loaded = Loaded(revision, receptionist.model_name, day.pcm, day.operator, after_hours, self._turn_seconds)
        self._supervisor.send(loaded)


def _read(snapshot: Path) -> Directory:
    try:
        directory: Directory = pickle.loads(snapshot.read_bytes())
    except Exception as error:
        raise AppError(f"the saved directory {snapshot} is unusable ({error}); the database is needed") from error
    return directory


if __name__ == "__main__":
    run_child(lambda supervisor, setup, orders: Recogniser(supervisor, *setup).run(orders))
