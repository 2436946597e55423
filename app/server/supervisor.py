"""Starts the server's processes, replaces those that die, and winds them down."""

import select
import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Literal

from app.errors import AppError
from app.server.archive import Archive
from app.server.children import Child, Kamailio, PythonChild
from app.server.gate import Gate
from app.server.ledger import Ledger
from app.server.log import Log
from app.server.messages import Drain, Drained, Loaded, Ready, SipSetup
from app.server.monitor import Health, Metrics, Monitor
from app.server.plan import check_ports, make_plan
from app.server.reloading import Reloading
from app.settings import Settings
from app.settings.folders import prompts_folder
from app.syncing.schedule import SyncSchedule
from telephony.addresses import Address
from telephony.config import Seconds
from telephony.dispatcher import find_kamailio
from telephony.events import Refused, RegistrationChanged

_TICK: Seconds = 0.2
_TIME_TO_EXIT: Seconds = 15


class Supervisor:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._plan = make_plan(settings)
        self._log = Log(settings.server.log_format)
        self._archive = Archive(settings, self._log)
        self._syncs = SyncSchedule(settings, self._log)
        self._metrics = Metrics(self.health)
        self._ledger = Ledger(settings.sip.listen, self._archive, self._metrics, self._log)
        self._recognisers: list[PythonChild] = []
        self._sip: list[PythonChild] = []
        self._dispatchers: list[Kamailio] = []
        self._phase: Literal["starting", "serving", "draining", "stopping"] = "starting"
        self._signals = 0
        self._next_routine: Seconds = 0
        self._loaded: dict[str, Loaded] = {}
        self._reloading = Reloading(self._archive, prompts_folder(settings), self._log)
        self._gate = Gate(settings.server.admit_by_lag, self._plan.recognisers)
        self._undrained: set[str] = set()
        self._registration = "unregistered" if settings.sip.user else "not used"

    @property
    def _children(self) -> list[Child]:
        return [*self._recognisers, *self._sip, *self._dispatchers]

    def run(self) -> None:
        """Serve until SIGTERM or SIGINT. Calls in progress then finish, unless a second signal comes.

        SIGHUP reads the directory and the recorded prompts again.
        """
        self._check_needs()
        with ExitStack() as stack:
            stack.enter_context(self._counting_signals())
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="chahao-")))
            stack.enter_context(closing(self._archive)).start()
            stack.enter_context(closing(self._syncs)).start()
            self._open_monitor(stack)
            stack.callback(self._stop)
            self._start(folder)
            self._serve_until(lambda: self._signals > 0)
            self._drain()
        self._log("stopped")

    def health(self) -> Health:
        """Also called from the monitor's threads."""
        children = self._children
        lines = sum(self._plan.sip[child.name].lines for child in self._sip if child.ready)
        registered = self._registration in ("registered", "not used")
        reachable = lines > 0 and registered and all(child.ready for child in self._dispatchers)
        status: str = self._phase
        if self._phase == "serving":
            whole = self._archive.up and not self._syncs.failing and all(child.ready for child in children)
            status = "down" if not reachable else "ok" if whole else "degraded"
        loaded = list(self._loaded.values())
        return {
            "status": status,
            "listen": self._settings.sip.listen,
            "lines": lines,
            "busy": self._ledger.busy,
            "database": "up" if self._archive.up else "down",
            "records_waiting": self._archive.waiting,
            "registration": self._registration,
            **self._syncs.health(),
            "revision": min((each.revision for each in loaded), default=0),
            "model": loaded[0].model if loaded else None,
            "processes": {c.name: process.pid if (process := c.process) and c.ready else None for c in children},
        }

    def _check_needs(self) -> None:
        """What can be found wrong at once, before the models take their seconds to load."""
        import telephony.library  # noqa: F401

        if self._plan.dispatcher is not None:
            find_kamailio()
        check_ports(self._settings.sip)

    @contextmanager
    def _counting_signals(self) -> Iterator[None]:
        def count(*_: object) -> None:
            self._signals += 1

        before = {number: signal.signal(number, count) for number in (signal.SIGTERM, signal.SIGINT)}
        before[signal.SIGHUP] = signal.signal(signal.SIGHUP, lambda *_: self._reloading.ask())
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)

    def _open_monitor(self, stack: ExitStack) -> None:
        if address := self._settings.server.monitor:
            try:
                stack.enter_context(closing(Monitor(Address.parse(address), self.health, self._metrics)))
            except OSError as error:
                self._log("no_monitor", "warning", address=address, why=error.strerror, cure="set server.monitor")

    def _start(self, folder: Path) -> None:
        """From the back to the front, so that the port opens only when a call can be served."""
        plan, settings = self._plan, self._settings
        self._log("starting", lines=plan.lines, recognisers=plan.recognisers)
        self._reloading.due()
        sockets = [folder / f"recogniser-{number + 1}" for number in range(plan.recognisers)]
        # One goes ahead, to choose the model and to fill the caches that the others read.
        self._add_recogniser(settings, sockets[0])
        if not self._all_ready():
            return
        loaded = self._loaded[sockets[0].name]
        recognition = settings.recognition.model_copy(update={"model": loaded.model})
        for path in sockets[1:]:
            self._add_recogniser(settings.model_copy(update={"recognition": recognition}), path)
        for number, (name, config) in enumerate(plan.sip.items()):
            own = number % len(sockets)
            order = (*sockets[own:], *sockets[:own])
            fallbacks = loaded.apology, loaded.operator, loaded.after_hours
            timeout, last_words = settings.server.recognition_timeout_seconds, self._archive.spool.in_progress
            setup = SipSetup(config, order, timeout, *fallbacks, last_words, self._ledger.node)
            self._sip.append(PythonChild(name, "app.server.sip_process", setup))
        if plan.dispatcher is not None:
            self._dispatchers = [Kamailio(plan.dispatcher.write(folder), plan.dispatcher.listen)]
        for child in self._children:
            self._metrics.restarts.labels(child.name)
        if self._all_ready():
            self._phase = "serving"
            self._log("ready", listen=settings.sip.listen, lines=plan.lines, model=loaded.model)

    def _add_recogniser(self, settings: Settings, path: Path) -> None:
        setup = (settings, self._archive.snapshot, path)
        self._recognisers.append(PythonChild(path.name, "app.server.recogniser", setup))

    def _all_ready(self) -> bool:
        self._serve_until(lambda: self._signals > 0 or all(child.ready for child in self._children))
        return not self._signals

    def _drain(self) -> None:
        self._undrained = {child.name for child in self._sip if child.ready}
        for child in self._sip:
            child.send(Drain())
        self._phase = "draining"
        self._log("draining", calls=self._ledger.busy)
        deadline = time.monotonic() + self._settings.server.drain_seconds
        self._serve_until(lambda: not self._undrained or self._signals > 1 or time.monotonic() > deadline)

    def _stop(self) -> None:
        """The SIP processes first: their last BYEs and records need the others."""
        self._phase = "stopping"
        self._end(self._sip)
        self._end([*self._recognisers, *self._dispatchers])
        self._ledger.store_refusals(at_once=True)

    def _end(self, children: Sequence[Child]) -> None:
        for child in children:
            child.ask_to_stop()
        deadline = time.monotonic() + _TIME_TO_EXIT
        self._serve_until(lambda: all(child.process is None for child in children) or time.monotonic() > deadline)
        for child in children:
            if child.process is not None:
                self._bury(child)

    def _serve_until(self, done: Callable[[], bool]) -> None:
        while not done():
            for child in self._children:
                if child.process is None and self._wanted(child) and time.monotonic() >= child.due:
                    child.start()
            running = [child for child in self._children if child.process is not None]
            readable = select.select(running, [], [], _TICK)[0]
            routine = time.monotonic() >= self._next_routine
            for child in running if routine else readable:
                self._attend_to(child)
            self._gate.tell(self._sip, self._ledger.conversations)
            if routine:
                self._routine()

    def _routine(self) -> None:
        self._next_routine = time.monotonic() + _TICK
        self._archive.watch()
        self._ledger.store_refusals()
        if reload := self._reloading.due():
            for recogniser in self._recognisers:
                recogniser.send(reload)

    def _wanted(self, child: Child) -> bool:
        if self._phase == "starting" and isinstance(child, Kamailio):
            return all(process.ready for process in self._sip)
        return self._phase != "stopping" and not (self._phase == "draining" and child in self._sip)

    def _attend_to(self, child: Child) -> None:
        assert child.process is not None
        dead = child.process.poll() is not None
        while messages := child.receive():
            for message in messages:
                self._read(child, message)
            if not dead:
                break
        if dead:
            self._bury(child)

    def _read(self, child: Child, message: object) -> None:
        self._gate.note(message)
        match message:
            case Ready():
                child.ready = True
            case Loaded(revision):
                child.ready, self._loaded[child.name] = True, message
                self._log("directory_loaded", revision=revision, process=child.name)
            case Drained():
                self._undrained.discard(child.name)
            case RegistrationChanged(status, reason):
                self._registration = str(message)
                if message.registered:
                    self._log("registered", pbx=self._settings.sip.pbx)
                else:
                    self._log("registration_failed", "error", pbx=self._settings.sip.pbx, status=status, why=reason)
            case Refused() if self._dispatchers and not isinstance(child, Kamailio):
                pass  # The dispatcher tries the next process, and reports it if none will do.
            case _:
                self._ledger.enter(child.name, message)

    def _bury(self, child: Child) -> None:
        why = child.reap()
        self._ledger.write_off(child.name)
        self._undrained.discard(child.name)
        self._loaded.pop(child.name, None)
        if child.name in self._plan.sip and self._plan.sip[child.name].register_every:
            self._registration = "unregistered"
        if self._phase == "starting":
            raise AppError(why if child.failure else f"{child.name} did not start: {why}")
        if self._phase != "stopping":
            self._metrics.restarts.labels(child.name).inc()
            self._log("process_died", "error", process=child.name, why=why)
