"""Messages between our own processes, over a Unix socket that only they can reach."""

import pickle
import select
import socket
import struct
import time

_LENGTH = struct.Struct("I")
_READ = 1 << 16


class Link:
    """Never blocks, so that a process that hangs cannot hold up the one at the other end."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self.broken = False
        self.deserted = False
        """The other end has gone, though what it sent before that may still be unread."""
        self._socket = connection
        self._incoming = bytearray()
        self._outgoing = bytearray()
        self._queued: list[object] = []

    def fileno(self) -> int:
        return self._socket.fileno()

    def send(self, message: object) -> None:
        """Queue a message for `flush`."""
        self._queued.append(message)

    def flush(self) -> None:
        if self._queued:
            # One pickle for all: most of a small one's cost is in finding its classes.
            body, self._queued = pickle.dumps(self._queued), []
            self._outgoing += _LENGTH.pack(len(body)) + body
        if self._outgoing:
            try:
                del self._outgoing[: self._socket.send(self._outgoing)]
            except BlockingIOError:
                pass
            except OSError:
                self.deserted = True
                self._outgoing.clear()

    def receive(self) -> list[object]:
        """The whole messages that have come. Afterwards, `broken` says whether there can be any more."""
        try:
            data = self._socket.recv(_READ)
        except BlockingIOError:
            return []
        except OSError:
            data = b""
        self.broken = not data
        self._incoming += data
        messages: list[object] = []
        while len(self._incoming) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._incoming)[0]
            if len(self._incoming) < end:
                break
            messages += pickle.loads(self._incoming[_LENGTH.size : end])
            del self._incoming[:end]
        return messages

    def close(self, patience: float = 0) -> None:
        """Wait up to `patience` seconds for what is queued to go out."""
        deadline = time.monotonic() + patience
        self.flush()
        while self._outgoing and time.monotonic() < deadline:
            select.select([], [self], [], 0.1)
            self.flush()
        self._socket.close()
