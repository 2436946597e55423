"""The processes that the supervisor keeps running, as it sees them."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from pathlib import Path

from app.server.link import Link
from app.server.messages import Failed, Note, Ready, Stop
from telephony.addresses import Address
from telephony.config import Seconds
from telephony.dispatcher import kamailio_command, refusal_in

_STEADY: Seconds = 10
_LONGEST_PAUSE: Seconds = 10
_HUNG: Seconds = 30


class Child(ABC):
    def __init__(self, name: str) -> None:
        self.name = name
        self.process: subprocess.Popen[bytes] | None = None
        self.ready = False
        self.failure = ""
        """Its own account of why it ended."""
        self.due: Seconds = 0
        """When it may be started again."""
        self._started: Seconds = 0
        self._pause: Seconds = 0

    def start(self) -> None:
        self.failure, self._started = "", time.monotonic()
        self.process = self._spawn()

    def reap(self) -> str:
        """Clear up after the process, ending it if need be, and say how it ended."""
        assert self.process is not None
        self.kill()
        code = self.process.wait()
        self._release()
        self.process, self.ready = None, False
        # At once after a long run; ever later while it keeps failing.
        now = time.monotonic()
        if now - self._started > _STEADY:
            self._pause = 0
        self.due, self._pause = now + self._pause, min(2 * self._pause + 0.5, _LONGEST_PAUSE)
        return self.failure or (f"ended by {signal.Signals(-code).name}" if code < 0 else f"exit status {code}")

    def kill(self) -> None:
        """With whatever it has started."""
        if self.process is not None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)

    @abstractmethod
    def fileno(self) -> int: ...

    @abstractmethod
    def receive(self) -> list[object]: ...

    @abstractmethod
    def ask_to_stop(self) -> None: ...

    @abstractmethod
    def _spawn(self) -> "subprocess.Popen[bytes]": ...

    @abstractmethod
    def _release(self) -> None: ...


class PythonChild(Child):
    """A SIP or recognition process."""

    def __init__(self, name: str, module: str, setup: object) -> None:
        super().__init__(name)
        self._module, self._setup = module, setup
        self._last_word: Seconds = 0

    def fileno(self) -> int:
        return self._link.fileno()

    def send(self, message: object) -> None:
        if self.process is not None:
            self._link.send(message)
            self._link.flush()

    def receive(self) -> list[object]:
        self._link.flush()
        messages = self._link.receive()
        if messages:
            self._last_word = time.monotonic()
        elif self._link.broken:
            self.kill()
        elif self.ready and time.monotonic() - self._last_word > _HUNG:
            self.failure = f"silent for {_HUNG:g} s"
            self.kill()
        for message in messages:
            if isinstance(message, Failed):
                self.failure = message.message
        return messages

    def ask_to_stop(self) -> None:
        if self.ready:
            self.send(Stop())
        else:
            self.kill()

    def _spawn(self) -> "subprocess.Popen[bytes]":
        ours, theirs = socket.socketpair()
        self._link = Link(ours)
        self._link.send(self._setup)
        self._link.flush()
        with theirs:
            return subprocess.Popen(
                module_command(self._module),
                stdin=theirs.fileno(),
                env=_without_secrets() | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
            )

    def _release(self) -> None:
        self._link.close()


class Kamailio(Child):
    def __init__(self, config: Path, listen: Address) -> None:
        super().__init__("kamailio")
        self._command, self._listen = tied_to_us(kamailio_command(config)), listen
        self._unread = b""

    def fileno(self) -> int:
        assert self.process is not None and self.process.stderr is not None
        return self.process.stderr.fileno()

    def receive(self) -> list[object]:
        with suppress(BlockingIOError):
            self._unread += os.read(self.fileno(), 1 << 16)
        *whole, self._unread = self._unread.split(b"\n")
        lines = [line.decode(errors="replace").strip() for line in whole if line.strip()]
        if not self.ready:
            self.failure = self.failure or next((line for line in lines if "ERROR" in line or "CRIT" in line), "")
            return [Ready()] if self._listening() else []
        self.failure = ""
        return [refusal_in(line) or Note("kamailio", {"message": line}, "warning") for line in lines]

    def ask_to_stop(self) -> None:
        if self.process is not None:
            self.process.terminate()

    def _listening(self) -> bool:
        with socket.socket() as probe:
            probe.settimeout(0.1)
            return not self.failure and probe.connect_ex(self._listen) == 0

    def _spawn(self) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(
            self._command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=_without_secrets(),
            start_new_session=True,
        )
        assert process.stderr is not None
        os.set_blocking(process.stderr.fileno(), False)
        return process

    def _release(self) -> None:
        assert self.process is not None and self.process.stderr is not None
        self.process.stderr.close()


def module_command(module: str) -> list[str]:
    """-P, because a folder named `app` or `data` where the server is started must not be imported."""
    return [sys.executable, "-P", "-m", module]


def tied_to_us(command: list[str]) -> list[str]:
    """On Linux, the command gets SIGTERM if this process is killed, rather than living on with its ports."""
    return ["setpriv", "--pdeathsig", "TERM", *command] if shutil.which("setpriv") else command


def _without_secrets() -> dict[str, str]:
    """A child is sent its settings, so it has no need of the variables that hold passwords."""
    secret = ("CHAHAO_SIP__PASSWORD", "CHAHAO_DATABASE")
    return {name: value for name, value in os.environ.items() if name.upper() not in secret}
