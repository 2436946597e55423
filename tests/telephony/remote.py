"""A switchboard in a process of its own, as pjsua2 needs, with a test in the place of the dialog."""

import sys
import threading
from multiprocessing import Pipe
from subprocess import Popen

from telephony.events import Answered, Heard
from tests.telephony.phone import PATIENCE, wait_for

_PROGRAM = """
from multiprocessing.connection import Connection
from telephony.switchboard import Switchboard

test = Connection(0)
config, prelude = test.recv()
overloaded = False
exec(prelude)
switchboard, latest = Switchboard(config, lambda: overloaded), None
test.send("ready")
while (order := test.recv() if test.poll() else ()) is not None:
    if order:
        getattr(switchboard if order[0] == "stop_answering" else latest, order[0])(*order[1:])
    for event in switchboard.poll():
        if isinstance(event, tuple):
            line, event = event
            latest = line if type(event).__name__ == "Answered" else latest
        test.send(event)
switchboard.close()
"""


class RemoteSwitchboard:
    def __init__(self, config, prelude=""):
        """`prelude` is Python that the process runs first."""
        self.address = config.listen
        self.events, self.frames, self.crashed = [], [], False
        self._connection, theirs = Pipe()
        with theirs:
            self.process = Popen([sys.executable, "-c", _PROGRAM], stdin=theirs.fileno())
        self._connection.send((config, prelude))
        assert self._connection.poll(PATIENCE) and self._connection.recv() == "ready"
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def order(self, method, *arguments):
        """Call a method of the line that was answered last."""
        self._connection.send((method, *arguments))

    def all(self, kind):
        return [event for event in list(self.events) if isinstance(event, kind)]

    def expect(self, kind):
        event = wait_for(lambda: self.all(kind))[0]
        self.events.remove(event)
        return event

    def answer(self, phone, **options):
        call = phone.call(self.address, **options)
        self.expect(Answered)
        return call

    def close(self):
        """Shut it down in good order, which takes over a second, and give its exit status."""
        self._connection.send(None)
        return self.process.wait(PATIENCE)

    def kill(self):
        self.crashed = self.crashed or (not self._connection.closed and bool(self.process.poll()))
        self.process.kill()
        self.process.wait()
        self._reader.join()
        self._connection.close()

    def _read(self):
        try:
            while True:
                event = self._connection.recv()
                self.frames.append(event.pcm) if isinstance(event, Heard) else self.events.append(event)
        except (EOFError, OSError):
            pass
