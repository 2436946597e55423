"""Processes, nodes and the database, killed in mid-call."""

import sys
from contextlib import closing

from app.server.archive import Archive
from app.settings import Settings
from telephony.addresses import free_address
from tests.app.server.running import load, variables
from tests.telephony.peers import Kamailio, program
from tests.telephony.phone import wait_for
from tests.telephony.rough import served


def greeted(phone, address):
    call = served(phone, address)
    call.hear()
    return call


def put_through(*calls):
    for call in calls:
        call.press("62501")
    assert [call.take_transfer() for call in calls] == ["62501"] * len(calls)


def test_a_caller_whose_recognition_dies_goes_to_whoever_is_on_duty(serve, database, phone):
    closed = {"dialog__holidays": "01-01..12-31", "dialog__operator": "8", "dialog__closed_operator": "9"}
    server = serve(database, **closed).ready()
    call = greeted(phone, server.address)
    server.child("recogniser-1").kill()
    assert call.take_transfer() == "9"
    record = server.record_of(call)
    assert (record.outcome, record.detail) == ("operator", "recognition failed")
    server.wait_until(status="ok")
    put_through(greeted(phone, server.address))
    assert server.metric("chahao_restarts_total") == 1


def test_a_caller_whose_recognition_hangs_is_told_goodbye_where_there_is_no_operator(serve, database, phone):
    server = serve(database, dialog__operator="", server__recognition_timeout_seconds=4).ready()
    server.child("recogniser-1").suspend()
    call = greeted(phone, server.address)
    call.expect("BYE")
    record = server.record_of(call)
    assert (record.outcome, record.detail) == ("failed", "recognition did not answer")


def test_a_dead_process_costs_its_own_calls_and_is_replaced(serve, database, phone):
    program("kamailio", "kamailio")
    server = serve(database, "--lines", 12, server__recognisers=2).ready()
    calls = [greeted(phone, server.address) for _ in range(3)]
    by_process = {server.expect("call_started", sip_call_id=call.id)["process"]: call for call in calls}
    for name in ("sip-1", "recogniser-2", "kamailio"):
        server.child(name).kill()
        server.expect("process_died", process=name)
    assert server.record_of(by_process["sip-1"]).outcome == "failed"
    assert by_process["sip-2"].take_transfer() == "9"
    server.wait_until(status="ok")
    put_through(by_process["sip-3"])
    server.wait_until(busy=0)
    for _ in range(12):
        served(phone, server.address)


def test_with_the_database_down_calls_go_on_even_after_a_restart(serve, postgresql, office, phone):
    database = postgresql.new_database().replace("chahao@", "chahao:sesame@")
    load(database, office)
    first = serve(database).ready()
    postgresql.stop()
    try:
        first.wait_until(status="degraded", database="down")
        put_through(greeted(phone, first.address))
        first.wait_until(records_waiting=1)
        first.process.terminate()
        assert first.process.wait(60) == 0

        second = serve(database).ready()
        put_through(greeted(phone, second.address))
        second.wait_until(records_waiting=2)
    finally:
        postgresql.start()
    second.wait_until(status="ok", records_waiting=0)
    assert [record.outcome for record in second.records()] == ["transferred"] * 2
    assert "sesame" not in first.log + second.log


def test_two_nodes_behind_one_dispatcher_with_one_killed(serve, postgresql, office, phone, chahao, tmp_path):
    database, front = postgresql.new_database(), free_address()
    load(database, office)
    doomed, survivor = [
        node.ready() for node in (serve(database, sip__rtp_ports="6000,6099"), serve(database, "--lines", 8))
    ]
    written = chahao(
        "dispatcher", doomed.address, survivor.address, "--listen", front, "--output", "out", env=variables({})
    )
    assert written.returncode == 0, written.stderr
    with Kamailio(tmp_path / "out" / "kamailio.cfg", front):
        calls = [greeted(phone, front) for _ in range(4)]
        assert [node.health()["busy"] for node in (doomed, survivor)] == [2, 2]
        done, lost = (call for call in calls if doomed.events("call_started", sip_call_id=call.id))
        put_through(done)
        assert doomed.record_of(done).outcome == "transferred"
        doomed.kill()
        going_on = [call for call in calls if call not in (done, lost)] + [phone.call(front) for _ in range(3)]
        going_on[-1].hear()
        put_through(*going_on)
        assert [survivor.record_of(call).outcome for call in going_on] == ["transferred"] * 5
    assert len({record.node for record in survivor.records()}) == 2


def test_calls_in_progress_are_recorded_whatever_is_killed(serve, database, phone):
    first = serve(database).ready()
    keyed = greeted(phone, first.address)
    keyed.press("62501")
    keyed.expect("REFER")
    first.process.kill()
    keyed.expect("BYE")
    second = serve(database).ready()
    assert [turn.heard for turn in first.record_of(keyed).turns] == ["62501"]

    silent = greeted(phone, second.address)
    second.expect("call_started")
    second.kill()
    with closing(Archive(Settings(database=database, server={"state_folder": "state"}), lambda *_, **__: None)) as next:
        next.start()
    record = second.record_of(silent)
    assert (record.outcome, record.caller, record.detail) == ("failed", "2001", "the server was killed")


SLOW_VOICE = """
import sys, time, wave
if "六二五" in sys.stdin.buffer.read().decode():
    open(sys.argv[2], "w").close()
    time.sleep(50)
with wave.open(sys.argv[1], "w") as sound:
    sound.setparams((1, 2, 8000, 0, "NONE", ""))
    sound.writeframes(bytes([0, 40] * 4 + [0, 216] * 4) * 200)
"""


def test_a_slow_voice_command_holds_up_no_other_call(serve, database, phone, tmp_path):
    (tmp_path / "voice.py").write_text(SLOW_VOICE)
    command = [sys.executable, "-S", str(tmp_path / "voice.py"), "{output}", str(tmp_path / "waiting")]
    (tmp_path / "chahao.toml").write_text(f"[voice]\ncommand = {command}\ncommand_seconds = 60\n")
    server = serve(database).ready()
    slow, other = greeted(phone, server.address), greeted(phone, server.address)
    slow.press("62501")
    wait_for((tmp_path / "waiting").exists)
    other.press("62301")
    assert other.take_transfer() == "62301"
    assert not slow.has("REFER") and not server.events("recognition_lost")
