"""Configuration for Kamailio, whose dispatcher spreads calls over SIP processes or over machines."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from telephony.addresses import LOOPBACK, Address
from telephony.config import Limits, Tls
from telephony.errors import TelephonyError
from telephony.events import OVERLOADED, Refused

_ROUTING = Path(__file__).with_name("dispatcher.cfg")


@dataclass(frozen=True)
class Dispatcher:
    listen: Address
    nodes: tuple[Address, ...]
    allow: tuple[str, ...]
    limits: Limits
    public_host: str | None = None
    tls: Tls | None = None
    inner: Address | None = None
    """A loopback socket for nodes on the same machine, through which they also reach the PBX."""
    pbx_transport: str = "udp"

    def write(self, folder: Path) -> Path:
        """Write `kamailio.cfg` and `dispatcher.list`, and give the path of the first."""
        nodes, config = folder.resolve() / "dispatcher.list", folder.resolve() / "kamailio.cfg"
        folder.mkdir(parents=True, exist_ok=True)
        text = "\n".join(self._preamble(nodes)) + "\n\n" + _ROUTING.read_text()
        nodes.write_text("".join(f"1 sip:{node}\n" for node in self.nodes))
        config.write_text(text.replace("LONGEST_CALL", str(round(self.limits.call + self.limits.bridge))))
        return config

    def _preamble(self, nodes: Path) -> list[str]:
        allowed = " || ".join(f'is_in_subnet("$si", "{network}")' for network in self.allow)
        lines = [
            "#!KAMAILIO",
            "# Written by chahao.",
            f"#!define LIST_FILE {_quoted(nodes)}",
            f"#!define ALLOWED {allowed}",
            f'#!define OURSELVES "sip:{self.inner or self._own_address}"',
            f'#!define OVERLOADED "{OVERLOADED}"',
            f"#!define CALLS_PER_SECOND {self.limits.calls_per_second}",
            "debug=0",
            "corelog=3",
            "sip_parser_log=3",
            "# Two workers would let back-to-back NOTIFYs overtake each other.",
            "children=1",
            "tcp_children=1",
            "max_branches=30",
            f"max_while_loops={len(self.nodes) + 100}",
            "# While a name is looked up, nothing is signalled.",
            "dns_cache_min_ttl=300",
            "auto_aliases=no",
            "tcp_connection_lifetime=3605",
            "tcp_accept_no_cl=no",
            'server_header="Server: chahao"',
            self._listener("udp", self.listen.port),
            self._listener("tcp", self.listen.port),
        ]
        if self.inner is None:
            lines += ['#!define FROM_NODE ds_is_from_list("1")']
        else:
            lines += ["#!define INNER", '#!define FROM_NODE $Rn == "inner"', f'listen=udp:{self.inner} name "inner"']
            lines += [f'#!define PBX_SOCKET "{self.pbx_transport}"']
        if self.tls is not None:
            lines += ["enable_tls=yes", self._listener("tls", self.tls.port), 'loadmodule "tls.so"']
            lines += [f'modparam("tls", "config", {_quoted(_write_tls(self.tls, nodes.parent))})']
        return lines

    @property
    def _own_address(self) -> Address:
        return Address(LOOPBACK, self.listen.port) if self.listen.host == "0.0.0.0" else self.listen

    def _listener(self, transport: str, port: int) -> str:
        advertised = f" advertise {self.public_host}:{port}" if self.public_host else ""
        return f'listen={transport}:{self.listen.host}:{port}{advertised} name "{transport}"'


def _write_tls(tls: Tls, folder: Path) -> Path:
    """Callers need no certificate; the PBX, when we connect to it, needs one from `authority`."""
    ours = f"method = TLSv1.2+\ncertificate = {_quoted(tls.certificate)}\nprivate_key = {_quoted(tls.key)}\n"
    checks = f"verify_certificate = yes\nca_list = {_quoted(tls.authority)}\n" if tls.authority else ""
    path = folder / "tls.cfg"
    path.write_text(f"[server:default]\n{ours}\n[client:default]\n{ours}{checks}")
    return path


def _quoted(path: Path | str) -> str:
    if re.search(r'["\\\n]', str(path)):
        raise TelephonyError(f"Kamailio cannot be given a path with quotes or backslashes in it: {path}")
    return f'"{path}"'


def find_kamailio() -> str:
    found = shutil.which("kamailio", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin", "/usr/local/sbin"]))
    if found is None:
        raise TelephonyError(
            "more lines than one SIP process holds need Kamailio: `apt install kamailio` (and kamailio-tls-modules "
            "for TLS), then `systemctl disable --now kamailio`, since chahao starts its own"
        )
    return found


def kamailio_command(config: Path) -> list[str]:
    """In the foreground, logging to stderr."""
    return [find_kamailio(), "-DD", "-E", "-m", "128", "-M", "8", "-f", str(config), "-Y", str(config.parent)]


def refusal_in(log_line: str) -> Refused | None:
    """What the routing script's NOTE_REFUSAL wrote."""
    found = re.fullmatch(r"\s*\d+\(\d+\) WARNING: refused ([\d.]+) (\d{3})( overloaded)?", log_line)
    return Refused(found[1], int(found[2]), bool(found[3])) if found else None
