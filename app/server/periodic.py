"""Work on the database, done every second on a thread of its own, so that a database that hangs holds up nothing."""

import threading
import time
from collections.abc import Callable

from data.calls import Seconds

_EVERY: Seconds = 1
_LAST_ROUND: Seconds = 10


class Periodic:
    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self.closing = threading.Event()
        self._began: Seconds | None = None
        self._first_round = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    @property
    def busy_for(self) -> Seconds:
        began = self._began
        return 0 if began is None else time.monotonic() - began

    def start(self, patience: Seconds | None = 0) -> None:
        """Waits up to `patience` for the first round."""
        self._thread.start()
        self._first_round.wait(patience)

    def close(self) -> None:
        """After one more round, unless that takes too long."""
        self.closing.set()
        if self._thread.is_alive():
            self._thread.join(_LAST_ROUND)

    def _run(self) -> None:
        last = False
        while not last:
            last = self._first_round.is_set() and self.closing.wait(_EVERY)
            self._began = time.monotonic()
            try:
                self._work()
            finally:
                self._began = None
                self._first_round.set()
