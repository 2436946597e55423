"""`chahao doctor`: tries what `chahao serve` would need, one thing at a time."""

import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from ipaddress import IPv4Address, IPv4Network
from pathlib import Path
from typing import Literal

from app.directories import load_directory
from app.errors import USER_ERRORS
from app.server.capacity import lines_held, time_a_turn, usable_cores
from app.server.monitor import health_of_running_server
from app.server.plan import check_ports, make_plan, sip_config
from app.settings import Settings
from app.settings.folders import state_folder
from data.directory import Directory
from telephony.addresses import Address, check_free
from telephony.config import LEGS, Seconds
from telephony.dispatcher import kamailio_command
from telephony.errors import TelephonyError
from telephony.events import RegistrationChanged
from telephony.ping import ping

_REGISTRATION_PATIENCE: Seconds = 6
Verdict = Literal["ok", "warn", "FAIL"]
Result = tuple[Verdict, str]


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.verdict:<5}{self.subject:<14}{self.text}"


def examine(settings: Settings) -> Iterator[Finding]:
    doctor = _Doctor(settings)
    checks: dict[str, Callable[[], Result]] = {
        "database": doctor.database,
        "models": doctor.models,
        "capacity": doctor.capacity,
        "operator": doctor.operator,
        "state": doctor.state,
        "SIP": doctor.sip,
        "ports": doctor.ports,
        "peers": doctor.peers,
        "registration": doctor.registration,
    }
    if settings.sync.source:
        checks["sync"] = doctor.sync
    for subject, check in checks.items():
        try:
            verdict, text = check()
        except USER_ERRORS as error:
            verdict, text = "FAIL", str(error)
        yield Finding(verdict, subject, text)


class _Doctor:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._directory = Directory(())
        self._turn: Seconds | None = None
        self._running = health_of_running_server(settings)

    def database(self) -> Result:
        self._directory = load_directory(self._settings)
        if not self._directory.entries:
            return "FAIL", "the directory is empty; load a phone list with `chahao import FILE`"
        return "ok", f"{len(self._directory.entries)} entries, revision {self._directory.revision}"

    def sync(self) -> Result:
        from app.syncing.once import source_of
        from data.sync.fetching import fetch_list

        source = source_of(self._settings.sync)
        return "ok", f"{source} has {len(fetch_list(source).cards)} entries"

    def models(self) -> Result:
        from app.receptionist import Receptionist
        from spotter.acoustic.whisper_weights import HOW_TO_GET

        receptionist = Receptionist(self._settings, self._directory)
        model, self._turn = receptionist.model_name, time_a_turn(receptionist)
        if model == "compact" and self._settings.recognition.model == "auto":
            return "warn", f"the compact model and the voice load; for a more accurate model, {HOW_TO_GET}"
        return "ok", f"the {model} model and the voice load"

    def capacity(self) -> Result:
        if self._turn is None:
            return "warn", "no turn can be timed until the models load"
        cores, asked = usable_cores(), make_plan(self._settings).lines
        held = lines_held(self._turn, cores)
        text = f"a turn takes {1000 * self._turn:.0f} ms, so {cores:g} cores hold about {held} busy lines"
        if asked <= held:
            return "ok", text
        beyond = "refused with 503" if self._settings.server.admit_by_lag else "answered late, or not at all"
        return "warn", f"{text}, not {asked}; calls beyond that are {beyond}"

    def operator(self) -> Result:
        if self._settings.dialog.operator is None:
            return "warn", "a caller who cannot be helped is told goodbye; set dialog.operator to an extension"
        return "ok", f"extension {self._settings.dialog.operator}"

    def state(self) -> Result:
        folder = state_folder(self._settings)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            return "FAIL", f"cannot write in {folder}: {error.strerror}; set server.state_folder"
        return "ok", str(folder)

    def sip(self) -> Result:
        import telephony.library  # noqa: F401

        plan = make_plan(self._settings)
        if plan.dispatcher is None:
            return "ok", f"{plan.lines} lines in one process"
        with tempfile.TemporaryDirectory() as folder:
            command = [*kamailio_command(plan.dispatcher.write(Path(folder))), "-c"]
            checked = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if checked.returncode:
            complaint = checked.stderr.strip().partition("\n")[0]
            return "FAIL", f"Kamailio 5.6 or later is needed, with kamailio-tls-modules for TLS; it says: {complaint}"
        return "ok", f"{plan.lines} lines behind Kamailio"

    def ports(self) -> Result:
        sip = self._settings.sip
        if self._running is not None:
            status = self._running["status"]
            return "ok" if status == "ok" else "warn", f"the server is running on {sip.listen}; its health: {status}"
        check_ports(sip)
        first, last = sip.rtp_ports
        host = Address.parse(sip.listen).host
        free = sum(_is_free(Address(host, port), socket.SOCK_DGRAM) for port in range(first, last + 1))
        if free < 2 * (sip.lines or LEGS):
            return "FAIL", f"only {free} of the ports {first}-{last} are free for audio; change sip.rtp_ports"
        monitor = self._settings.server.monitor
        if monitor and not _is_free(Address.parse(monitor), socket.SOCK_STREAM):
            return "warn", f"cannot serve /health and /metrics on {monitor}; change server.monitor"
        return "ok", f"{sip.listen} is free; a firewall must pass it, and UDP {first}-{last} for audio"

    def peers(self) -> Result:
        config = sip_config(self._settings.sip)
        allowed = ", ".join(config.allow)
        if config.pbx is None:
            return "ok", f"calls are taken from {allowed}"
        name = config.pbx.host.partition(":")[0]
        try:
            pbx = IPv4Address(socket.gethostbyname(name))
        except (OSError, UnicodeError):
            return "FAIL", f"the name {name} in sip.pbx has no IPv4 address"
        if not pbx.is_loopback and IPv4Address(config.listen.host).is_loopback:
            return "FAIL", f"the PBX at {pbx} cannot reach {config.listen}; set sip.listen to this machine's address"
        if not any(pbx in IPv4Network(network) for network in config.allow):
            return "FAIL", f"calls from the PBX would be refused; add {pbx} to sip.allow"
        return "ok", f"calls are taken from {allowed}, which includes the PBX"

    def registration(self) -> Result:
        sip = self._settings.sip
        if sip.user is None:
            return self._trunk()
        # Registering from here would take a running server's place.
        state = self._running["registration"] if self._running else self._try_registering()
        if state == "registered":
            return "ok", f"{sip.pbx} accepts {sip.user}"
        if state[:3].isdigit() and RegistrationChanged(int(state[:3]), "").denied:
            return "FAIL", f"{sip.pbx} answers {state}; check sip.user, sip.auth_user and the password"
        return "FAIL", f"{sip.pbx}: {state}; check sip.pbx, sip.pbx_transport, the firewall and any certificates"

    def _trunk(self) -> Result:
        config = sip_config(self._settings.sip)
        if config.pbx is None:
            verdict: Verdict = "ok" if IPv4Address(config.listen.host).is_loopback else "warn"
            return verdict, "none: this is a trunk peer, and its PBX cannot be checked until sip.pbx names it"
        try:
            status = ping(config, _REGISTRATION_PATIENCE)
        except TelephonyError as error:
            cure = "check that the PBX is up, sip.pbx, sip.pbx_transport and the firewall"
            return "FAIL", f"{config.pbx.host}: {error}; {cure}"
        answers = f"none: this is a trunk peer, and {config.pbx.host} answers {status}"
        return "warn" if status.startswith("503") else "ok", answers

    def _try_registering(self) -> str:
        from telephony.switchboard import Switchboard

        check_ports(self._settings.sip)
        with closing(Switchboard(replace(sip_config(self._settings.sip), lines=0))) as switchboard:
            deadline = time.monotonic() + _REGISTRATION_PATIENCE
            while time.monotonic() < deadline:
                for event in switchboard.poll():
                    if isinstance(event, RegistrationChanged):
                        return str(event)
        return "no answer"


def _is_free(address: Address, kind: int) -> bool:
    try:
        check_free(address, (kind,))
    except TelephonyError:
        return False
    return True
