"""Programs that we did not write, set up to speak to loopback only: baresip, SIPp, and Kamailio as a PBX."""

import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from telephony.addresses import free_address
from tests.telephony.phone import PATIENCE, wait_for

SCENARIOS = Path(__file__).parent / "scenarios"


def program(name, package):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    if found is None:
        pytest.skip(f"needs {name}: apt install {package}")
    return found


def certificate(folder, name="server"):
    """A self-signed certificate for 127.0.0.1, and its key."""
    chain, key = folder / f"{name}.pem", folder / f"{name}.key"
    command = [program("openssl", "openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2"]
    command += ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1", "-out", chain, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return chain, key


class Running:
    """A process whose output goes to a file, and which is ended with all its children."""

    def __init__(self, command, folder):
        self._output = folder / "output.txt"
        with self._output.open("w") as output:
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=folder, start_new_session=True
            )

    @property
    def output(self):
        return self._output.read_text(errors="replace")

    def close(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def sipp(folder, server, scenario, *options):
    """Run a scenario to its end, and fail unless every call in it succeeded."""
    command = [program("sipp", "sip-tester"), str(server), "-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1"]
    command += ["-bind_local", "-p", str(free_address().port), "-mp", str(free_address().port), "-nostdin"]
    command += ["-sf", str(SCENARIOS / scenario)] if scenario.endswith(".xml") else ["-sn", scenario]
    with Running([*command, "-timeout", str(PATIENCE), "-timeout_error", *map(str, options)], folder) as client:
        assert client.process.wait(2 * PATIENCE) == 0, client.output


class Baresip(Running):
    """Dials `uri`, says `samples` (at 8 kHz), and hangs up when they run out."""

    def __init__(self, folder, uri, samples, codec="PCMU", encryption=None, authority=None):
        folder.mkdir()
        rate = 16000 if codec == "G722" else 8000
        soundfile.write(folder / "say.wav", soxr.resample(samples, 8000, rate), rate, "PCM_16")
        self._folder, self.address = folder, free_address()
        modules = ["g711", "g722", "aufile", "aubridge", "sndfile", "srtp"]
        settings = [
            "module_path /usr/lib/baresip/modules",
            f"sip_listen {self.address}",
            "net_interface 127.0.0.1",
            "dns_server 127.0.0.1:9",
            f"audio_source aufile,{folder / 'say.wav'}",
            "audio_player aubridge,nowhere",
            "audio_alert aubridge,nowhere",
            f"snd_path {folder}",
            *([f"sip_cafile {authority}"] if authority else []),
            *(f"module {module}.so" for module in modules),
            "module_tmp account.so",
            "module_app menu.so",
        ]
        (folder / "config").write_text("\n".join([*settings, ""]))
        account = f"<sip:2001@{self.address}>;regint=0;audio_codecs={codec}/{rate}/1"
        (folder / "accounts").write_text(account + (f";mediaenc={encryption}\n" if encryption else "\n"))
        command = ["stdbuf", "-oL", program("baresip", "baresip-core"), "-4", "-f", folder, "-e", f"/dial {uri}"]
        super().__init__(command, folder)

    def heard(self):
        """What it has decoded so far, at 8 kHz."""
        for path in self._folder.glob("dump-*-dec.wav"):
            content = path.read_bytes()
            if len(content) > 44:
                samples = np.frombuffer(content[44 : len(content) // 2 * 2], np.int16) / 32768
                return soxr.resample(samples, int.from_bytes(content[24:28], "little"), 8000)
        return np.zeros(0)


class Kamailio(Running):
    def __init__(self, config, address, *defines):
        command = [program("kamailio", "kamailio"), "-DD", "-E", "-f", config, "-Y", Path.cwd()]
        folder = Path.cwd() / f"kamailio-{address.port}"
        folder.mkdir(exist_ok=True)
        super().__init__([*command, *(f"-A{define}" for define in defines)], folder)
        self.address = address
        wait_for(self._listening)

    def _listening(self):
        assert self.process.poll() is None, self.output
        with socket.socket() as probe:
            return probe.connect_ex(self.address) == 0


def start_pbx(address, tls=None):
    """A registrar and proxy that knows extension 100 by the password `open sesame`. `tls` is (address, chain, key)."""
    defines = [f"UDP_SOCKET=udp:{address}", f"TCP_SOCKET=tcp:{address}"]
    if tls is not None:
        defines += [f"TLS_SOCKET=tls:{tls[0]}", f'CHAIN="{tls[1]}"', f'KEY="{tls[2]}"']
    return Kamailio(SCENARIOS / "pbx.cfg", address, *defines)
