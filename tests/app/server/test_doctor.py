import re
import socket

import pytest

from app.server.doctor import _Doctor
from app.settings import Settings
from telephony.addresses import free_address
from tests.app.server.running import variables
from tests.telephony.peers import start_pbx


@pytest.fixture
def doctor(chahao):
    """Gives the exit status, and each line by its subject."""
    pytest.importorskip("pjsua2")

    def run(**settings):
        usual = {"sip__listen": free_address(), "server__monitor": "", "server__state_folder": "state"}
        result = chahao("doctor", env=variables(usual | {"recognition__model": "compact"} | settings))
        assert "Traceback" not in result.stderr and "sesame" not in result.stdout + result.stderr
        return result.returncode, {line.split()[1]: line for line in result.stdout.splitlines()}

    return run


def test_all_is_well(doctor, database):
    with start_pbx(free_address()) as pbx:
        sip = {"sip__pbx": pbx.address, "sip__user": 100, "sip__password": "open sesame", "sip__lines": 5}
        status, lines = doctor(database=database, dialog__operator=9, **sip)
    assert status == 0 and all(line.startswith("ok") for line in lines.values()), lines
    assert re.search(r"a turn takes \d+ ms, so .* about \d+ busy lines", lines["capacity"])


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_a_trunk_is_ok_only_while_its_pbx_answers(transport):
    pytest.importorskip("pjsua2")

    def verdict():
        settings = Settings(sip={"pbx": str(address), "pbx_transport": transport}, server={"monitor": ""})
        return _Doctor(settings).registration()[0]

    with start_pbx(address := free_address()):
        assert verdict() == "ok"
    assert verdict() == "FAIL"


def test_each_fault_comes_with_its_cure(doctor):
    with start_pbx(free_address()) as pbx:
        sip = {"sip__pbx": pbx.address, "sip__user": 100, "sip__password": "sesame", "sip__allow": "127.0.0.9"}
        status, lines = doctor(recognition__weights_folder="missing", **sip)
    assert status == 1
    cures = {"database": "chahao import", "models": "missing", "peers": "add 127.0.0.1", "registration": "the password"}
    assert all(lines[subject].startswith("FAIL") and cure in lines[subject] for subject, cure in cures.items()), lines


def test_a_port_in_use(doctor, database):
    with socket.create_server(("127.0.0.1", 0)) as other:
        listen = f"127.0.0.1:{other.getsockname()[1]}"
        status, lines = doctor(database=database, sip__listen=listen, recognition__weights_folder="missing")
    assert status == 1 and "already in use" in lines["ports"]


def test_a_running_server_is_asked_about_its_registration(doctor, serve, database):
    with start_pbx(free_address()) as pbx:
        server = serve(database, sip__pbx=pbx.address, sip__user=100, sip__password="sesame").ready()
        server.expect("registration_failed", status=401)
        assert server.get("/health")[0] == 503 and "sesame" not in server.log
        _, lines = doctor(**server.settings | {"sip__password": "open sesame"})
    assert "running" in lines["ports"] and "401" in lines["registration"]
