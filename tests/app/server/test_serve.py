"""`chahao serve` from outside: calls, logs, metrics, reloading and shutting down."""

import os
import re
import signal
import socket
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from telephony.addresses import free_address
from tests.app.server.running import load, variables
from tests.conftest import ROOT
from tests.telephony.peers import program, start_pbx
from tests.telephony.phone import wait_for
from tests.telephony.rough import served


def own_places():
    return {"sip__listen": free_address(), "server__monitor": "", "server__state_folder": "state"}


def all_gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def test_a_busy_extension_comes_back_and_all_of_it_is_logged_counted_and_recorded(serve, database, phone):
    server = serve(database, server__log_conversations=True).ready()
    assert server.get("/health")[0] == 200 and server.get("/other")[0] == 404
    call = phone.call(server.address, id='x"\\y<z>')
    call.hear()
    assert server.metric("chahao_lines_busy") == 1
    call.press("62501")
    assert call.take_transfer(486) == "62501"
    server.expect("transfer", result="busy")
    call.hear()
    call.press("0")
    assert call.take_transfer() == "9"

    record = server.record_of(call)
    assert (record.outcome, record.caller, [turn.heard for turn in record.turns]) == (
        "operator",
        "2001",
        ["62501", "0"],
    )
    assert record.node.endswith(str(server.address))
    assert [event["result"] for event in server.events("transfer", call=record.id)] == ["busy", "connected"]
    assert server.events("call_ended", call=record.id, reason="transferred") and server.events("said", call=record.id)
    assert server.metric("chahao_calls_total", outcome="operator") == 1
    assert server.metric("chahao_transfers_total", result="busy") == 1


def test_an_import_takes_effect_and_the_call_in_progress_goes_on(serve, database, office, phone):
    server = serve(database).ready()
    before, revision = phone.call(server.address), server.health()["revision"]
    before.hear()
    office.write_text(office.read_text().replace("62301", "77001"))
    load(database, office)
    server.wait_until(revision=revision + 1)
    after = phone.call(server.address)
    after.hear()
    after.press("77001")
    before.press("62301")
    assert (after.take_transfer(), before.take_transfer()) == ("77001", "62301")
    assert not server.events("process_died")


def test_sigterm_lets_calls_finish_and_a_second_does_not(serve, database, phone):
    program("kamailio", "kamailio")
    server = serve(database, "--lines", 8).ready()
    family = server.family()
    finishing, lingering = phone.call(server.address), phone.call(server.address)
    finishing.hear(), lingering.hear()
    server.process.terminate()
    server.wait_until(status="draining")
    assert server.get("/health")[0] == 503
    assert phone.dial(server.address).status() == 503
    finishing.press("62501")
    assert finishing.take_transfer() == "62501"
    finishing.expect("BYE")
    assert not lingering.ended

    server.process.send_signal(signal.SIGINT)
    lingering.expect("BYE")
    assert server.process.wait(60) == 0
    assert sorted(record.outcome for record in server.records()) == ["hung_up", "transferred"]
    wait_for(lambda: all_gone(family))


def test_a_killed_supervisor_leaves_nothing_running(serve, database, phone):
    program("kamailio", "kamailio")
    server = serve(database, "--lines", 5).ready()
    family = server.family()
    server.process.kill()
    server.process.wait()
    wait_for(lambda: all_gone(family))


def test_a_registered_extension_with_many_lines_keeps_its_password_to_itself(serve, database, phone, tmp_path, chahao):
    (tmp_path / "password").write_text("open sesame\n")
    with start_pbx(free_address()) as pbx:
        sip = {"sip__pbx": pbx.address, "sip__user": 100, "sip__password_file": tmp_path / "password"}
        server = serve(database, "--lines", 6, **sip).ready()
        server.wait_until(status="ok", registration="registered")
        calls = [served(phone, pbx.address) for _ in range(6)]
        assert phone.dial(pbx.address).status() == 486
        server.expect("call_refused", status=486)
        assert server.metric("chahao_refusals_total") == 1
        for call in calls:
            call.hang_up()
        server.process.terminate()
        assert server.process.wait(60) == 0
        assert phone.dial(pbx.address).status() == 404
    assert "sesame" not in server.log
    assert chahao("--database", database, "report").returncode == 0
    assert re.search(
        r'Every line was busy</span></td><td class="number">1<', (tmp_path / "chahao-report.html").read_text()
    )


@pytest.mark.parametrize(
    ("flags", "settings", "complaint"),
    [
        (["--listen", "192.0.2.20:5060"], {}, "needs sip.allow"),
        (["--listen", "nowhere"], {}, "not an IPv4 address and port"),
        (["--lines", "0"], {}, "sip.lines"),
        (["--lines", "32"], {"sip__rtp_ports": "4000,4050"}, "at least 128 ports"),
        ([], {"sip__transfer": "bridge", "sip__password": "sesame"}, "need sip.pbx"),
        ([], {"sip__pbx": "127.0.0.1", "sip__password_file": "missing"}, "sip.password_file"),
        ([], {"sip__tls_certificate": "missing", "sip__tls_key": "missing"}, "not a PEM certificate"),
    ],
)
def test_bad_settings_get_one_clear_line(chahao, flags, settings, complaint):
    result = chahao("serve", *flags, env=variables(settings | own_places()))
    assert result.returncode == 1 and complaint in result.stderr
    assert len(result.stderr.splitlines()) == 1 and "sesame" not in result.stderr


def test_a_port_in_use_is_named(serve, database):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        server = serve(database, "--listen", f"127.0.0.1:{other.getsockname()[1]}")
        assert server.process.wait(60) == 1
    assert "already in use" in server.log


def test_a_model_that_cannot_load_stops_the_start(serve, database):
    server = serve(database, recognition__weights_folder="missing")
    assert server.process.wait(120) == 1
    assert "missing is not a folder" in server.log


@pytest.mark.parametrize("command", ["serve", "demo"])
def test_without_pjsua2_it_says_how_to_get_it(chahao, tmp_path, command):
    (tmp_path / "pjsua2.py").write_text("raise ImportError('no wheel for this platform')")
    result = chahao(command, env=variables(own_places()) | {"PYTHONPATH": str(tmp_path)})
    assert result.returncode == 1 and "pip install pjsua2-python" in result.stderr and "Traceback" not in result.stderr


def test_a_burst_beyond_the_cpu_is_refused_with_lines_to_spare(serve, database, phone):
    program("kamailio", "kamailio")
    (Path.cwd() / "sitecustomize.py").write_text(
        "import app.server.pacing as pacing\npacing._WINDOW, pacing.USUAL_SHARE = 600, 1e-9"
    )
    with patch.dict(os.environ, PYTHONPATH=os.pathsep.join([str(Path.cwd()), str(ROOT)])):
        server = serve(database, "--lines", 8, server__admit_by_lag=True).ready()
    calls = [phone.call(server.address) for _ in range(4)]
    server.wait_until(busy=4)
    calls[-1].hear()
    assert phone.dial(server.address).status() == 503
    server.expect("call_refused", reason="overloaded")
    assert server.metric("chahao_overload_refusals_total") == server.metric("chahao_refusals_total", status="503") == 1
    calls[0].hang_up()
    served(phone, server.address)
