"""The Kamailio configuration, in front of real switchboards."""

import select
import socket
import threading
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from telephony.addresses import Address, free_address
from telephony.config import LOOPBACK_ONLY, Limits, Pbx, Tls
from telephony.dispatcher import Dispatcher, refusal_in
from telephony.events import Answered, Ended, Pressed, Refused, RegistrationChanged, TransferEnded
from tests.telephony.audio import heard_tone
from tests.telephony.peers import Baresip, Kamailio, certificate, sipp, start_pbx
from tests.telephony.phone import Phone, wait_for
from tests.telephony.rough import burst, send_malformed_sip, served
from tests.telephony.rtp import tone
from tests.telephony.sip import Message


@pytest.fixture(params=["for machines", "for processes"])
def inner(request):
    return free_address() if request.param == "for processes" else None


@pytest.fixture
def dispatcher(tmp_path):
    with ExitStack() as running:

        def start(boards, listen=None, allow=LOOPBACK_ONLY, limits=None, **options):
            nodes = tuple(board.address for board in boards)
            config = Dispatcher(listen or free_address(), nodes, allow, limits or Limits(), **options)
            return running.enter_context(Kamailio(config.write(tmp_path / "dispatcher"), config.listen))

        yield start


def refusals(kamailio):
    return [refusal for line in kamailio.output.splitlines() if (refusal := refusal_in(line))]


def test_every_line_is_used_before_busy_and_calls_go_on_through_it(switchboard, dispatcher, phone, inner):
    small, large = switchboard(lines=1), switchboard(lines=3)
    front = dispatcher([small, large], inner=inner)
    assert phone.ask(front.address, "OPTIONS") == 200
    calls = [phone.call(front.address) for _ in range(4)]
    assert phone.dial(front.address).status() == 486
    assert wait_for(lambda: refusals(front)) == [Refused("127.0.0.1", 486)]

    call = {call.id: call for call in calls}[small.expect(Answered).sip_call_id]
    assert [call.invite(direction).wait().status for direction in ("sendonly", "sendrecv")] == [200, 200]
    assert call.info("Signal=4\r\n") == 200 and small.expect(Pressed) == Pressed("4")
    small.order("transfer", "62501")
    assert call.take_transfer() == "62501"
    call.expect("BYE")
    assert small.expect(Ended) == Ended("transferred")


def test_behind_nat_it_routes_by_its_public_address(switchboard, dispatcher, phone):
    board = switchboard()
    front = dispatcher([board], inner=free_address(), public_host="127.0.0.7")
    call = phone.call(front.address)
    assert call.answer().routes[-1].startswith(f"<sip:127.0.0.7:{front.address.port}")
    board.expect(Answered)
    board.order("hang_up")
    call.expect("BYE")


def test_a_client_that_ignores_record_route(switchboard, dispatcher, tmp_path, inner):
    boards = [switchboard(), switchboard()]
    sipp(tmp_path, dispatcher(boards, inner=inner).address, "uac", "-m", 2, "-d", 500)
    assert [board.expect(Ended) for board in boards] == [Ended("caller_hung_up")] * 2


def test_a_caller_outside_the_allow_list_is_refused(switchboard, dispatcher, phone, inner):
    front = dispatcher([switchboard()], allow=("127.0.0.4/31", "127.0.0.8/32"), inner=inner)
    assert phone.dial(front.address).status() == 403
    assert wait_for(lambda: refusals(front)) == [Refused("127.0.0.1", 403)]
    for host in ("127.0.0.5", "127.0.0.8"):
        with Phone(host) as pbx:
            pbx.call(front.address).hang_up()


def test_a_process_learns_the_real_peer_and_a_caller_cannot_claim_another(switchboard, dispatcher):
    inner, claim = free_address(), [("X-Chahao-Peer", "127.0.0.99")]
    behind, alone = switchboard(proxy=inner), switchboard()
    with Phone("127.0.0.5") as pbx:
        for board, address in ((behind, dispatcher([behind], inner=inner).address), (alone, alone.address)):
            pbx.call(address, headers=claim)
            assert board.expect(Answered).peer == "127.0.0.5"


def test_bursts_and_malformed_messages(switchboard, dispatcher, phone):
    front = dispatcher([switchboard(), switchboard()], limits=Limits(calls_per_second=5), inner=free_address())
    statuses = burst(phone, front.address, calls=150, a_second=100)
    assert set(statuses) <= {200, 486, 503} and statuses[503] > 75
    assert all(status >= 400 for status in send_malformed_sip(front.address))
    served(phone, front.address)


def test_tls_ends_at_the_dispatcher_and_srtp_passes(switchboard, dispatcher, tmp_path):
    chain, key = certificate(tmp_path)
    board, tls = switchboard(), Tls(free_address().port, str(chain), str(key))
    dispatcher([board], tls=tls, inner=free_address())
    uri = f"sip:100@127.0.0.1:{tls.port};transport=tls"
    with Baresip(tmp_path / "baresip", uri, tone(60, 600), encryption="srtp-mand", authority=chain) as baresip:
        board.expect(Answered)
        assert heard_tone(board) == pytest.approx(600, abs=20)
        board.order("hang_up")
        wait_for(lambda: "session closed" in baresip.output)


def test_a_bridge_goes_out_through_it(switchboard, dispatcher, phone):
    inner = free_address()
    board = switchboard(lines=2, transfers="bridge", pbx=Pbx(phone.address), proxy=inner)
    front = dispatcher([board], inner=inner)
    caller = phone.call(front.address)
    board.expect(Answered)
    board.order("transfer", "62501")
    callee = phone.incoming()
    assert callee.server == front.address
    callee.respond(callee.expect("INVITE"), 200)
    assert board.expect(TransferEnded).result == "connected"
    callee.hang_up()
    caller.expect("BYE")


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_one_registration_brings_calls_to_every_process(switchboard, dispatcher, phone, tmp_path, transport):
    listen, inner, plain, secure = (free_address() for _ in range(4))
    chain, key = certificate(tmp_path)
    tls = Tls(free_address().port, str(chain), str(key), str(chain))
    pbx = Pbx(str(secure if transport == "tls" else plain), transport, "100", password="open sesame")
    contact = f"<sip:100@127.0.0.1:{tls.port if transport == 'tls' else listen.port};transport={transport}>"
    boards = [switchboard(lines=1, pbx=pbx, proxy=inner) for _ in range(2)]
    dispatcher(boards, listen, inner=inner, tls=tls, pbx_transport=transport)
    with start_pbx(plain, (secure, chain, key)):
        registrar = switchboard(lines=0, pbx=pbx, proxy=inner, register_every=10, contact=contact)
        assert registrar.expect(RegistrationChanged).registered
        calls = [phone.call(plain) for _ in boards]
        for board in boards:
            board.expect(Answered)
            board.order("hang_up")
        wait_for(lambda: all(call.ended for call in calls))


class Nodes(threading.Thread):
    """Many nodes that answer pings, and refuse each call with `status`."""

    def __init__(self, count, status="486 Busy Here"):
        super().__init__(daemon=True)
        self._sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(count)]
        for each in self._sockets:
            each.bind(("127.0.0.1", 0))
        self.all = [SimpleNamespace(address=Address(*each.getsockname())) for each in self._sockets]
        self.invited, self._status, self._open = [], status, True

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self._open = False
        self.join()
        for each in self._sockets:
            each.close()

    def run(self):
        while self._open:
            for each in select.select(self._sockets, [], [], 0.1)[0]:
                data, source = each.recvfrom(65536)
                request = Message.parse(data)
                response = request.response(200, "node")
                if request.method == "INVITE":
                    response.first_line = f"SIP/2.0 {self._status}"
                    self.invited.append(each)
                if request.method != "ACK":
                    each.sendto(bytes(response), source)


def test_the_one_free_line_is_found_among_sixty_four_nodes(switchboard, dispatcher, phone, inner):
    board = switchboard(lines=1)
    with Nodes(63) as full:
        front = dispatcher([*full.all[:30], board, *full.all[30:]], inner=inner)
        for _ in range(12):
            call = phone.call(front.address)
            board.expect(Answered)
            board.order("hang_up")
            call.expect("BYE")
        call = phone.call(front.address)
        full.invited.clear()
        assert phone.dial(front.address).status() == 486
        assert len(set(full.invited)) == 63
        assert wait_for(lambda: refusals(front)) == [Refused("127.0.0.1", 486)]
        call.hang_up()
        wait_for(lambda: Ended("caller_hung_up") in board.events)


def test_overload_is_final_on_one_machine_and_not_among_several(dispatcher, phone, inner):
    with Nodes(3, "503 Overloaded") as nodes:
        front = dispatcher(nodes.all, inner=inner)
        assert phone.dial(front.address).status() == 503
        assert wait_for(lambda: refusals(front)) == [Refused("127.0.0.1", 503, overloaded=True)]
        assert len(set(nodes.invited)) == (1 if inner else 3)


def test_requests_sent_back_to_back_keep_their_order(switchboard, dispatcher, phone):
    board = switchboard()
    call = phone.call(dispatcher([board], inner=free_address()).address)
    board.expect(Answered)
    for _ in range(25):
        with phone.lock:
            sent = [
                call.request("INFO", [("Content-Type", "application/dtmf-relay")], "Signal=1\r\n") for _ in range(8)
            ]
        assert [each.wait().status for each in sent] == [200] * 8
