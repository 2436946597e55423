"""Processes, nodes and the database, killed in mid-call."""

import pytest

from telephony.addresses import free_address
from tests.app.server.running import load, variables
from tests.data.postgresql import running_server
from tests.telephony.peers import Kamailio, program
from tests.telephony.rough import served


@pytest.fixture(scope="module")
def postgresql():
    with running_server() as server:
        yield server


def greeted(phone, address):
    call = served(phone, address)
    call.hear()
    return call


def put_through(*calls):
    for call in calls:
        call.press("62501")
    assert [call.take_transfer() for call in calls] == ["62501"] * len(calls)


def test_a_caller_whose_recognition_dies_goes_to_the_operator(serve, database, phone):
    server = serve(database).ready()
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
