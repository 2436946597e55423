"""Registering with a real registrar, Kamailio."""

import socket

import pytest

from telephony.addresses import free_address
from telephony.config import Pbx, Tls
from telephony.events import Answered, RegistrationChanged
from tests.telephony.peers import certificate, start_pbx
from tests.telephony.phone import PATIENCE, wait_for
from tests.telephony.sip import Message

PASSWORD = "open sesame"


def rings(phone, pbx):
    return phone.dial(pbx.address).status() == 200


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_calls_come_through_the_pbx_even_after_it_restarts(switchboard, phone, transport):
    address = free_address()
    board = switchboard(pbx=Pbx(str(address), transport, "100", password=PASSWORD), register_every=1)
    for _ in range(2):
        with start_pbx(address) as pbx:
            wait_for(lambda: rings(phone, pbx), every=0.3)
            assert board.expect(Answered).caller == "2001"


def test_a_wrong_password_is_reported(switchboard, phone):
    with start_pbx(free_address()) as pbx:
        board = switchboard(pbx=Pbx(str(pbx.address), user="100", password="wrong"), register_every=1)
        assert board.expect(RegistrationChanged).denied
        assert phone.dial(pbx.address).status() == 404


def test_closing_unregisters(switchboard, phone):
    with start_pbx(free_address()) as pbx:
        board = switchboard(pbx=Pbx(str(pbx.address), user="100", password=PASSWORD), register_every=10)
        assert board.expect(RegistrationChanged).registered
        assert board.close() == 0
        assert phone.dial(pbx.address).status() == 404


@pytest.mark.parametrize("trusted", [True, False])
def test_by_tls_only_with_a_pbx_whose_certificate_is_trusted(switchboard, tmp_path, trusted):
    ours, theirs, secure = certificate(tmp_path), certificate(tmp_path, "pbx"), free_address()
    tls = Tls(free_address().port, *map(str, ours), authority=str((theirs if trusted else ours)[0]))
    with start_pbx(free_address(), (secure, *theirs)):
        board = switchboard(pbx=Pbx(str(secure), "tls", "100", password=PASSWORD), register_every=10, tls=tls)
        assert board.expect(RegistrationChanged).registered == trusted


def test_by_tcp_the_contact_is_where_we_listen(switchboard, phone):
    with socket.create_server(("127.0.0.1", 0)) as pbx:
        pbx.settimeout(PATIENCE)
        listen, address = free_address("127.0.0.220"), "{}:{}".format(*pbx.getsockname())
        board = switchboard(listen=listen, pbx=Pbx(address, "tcp", "100"), register_every=10)
        with pbx.accept()[0] as connection:
            assert Message.parse(connection.recv(4000))["Contact"].lower() == f"<sip:100@{listen};transport=tcp>"
            assert "transport" not in board.answer(phone).answer()["Contact"]


SLOW_NAMES = """
import socket, time
def look_up(name):
    time.sleep(4)
    return {"pbx.invalid": "127.0.0.1"}[name]
socket.gethostbyname = look_up
"""


def test_calls_go_on_while_the_name_of_the_pbx_is_looked_up(switchboard, phone):
    with start_pbx(free_address()) as pbx:
        named = Pbx(f"pbx.invalid:{pbx.address.port}", user="100", password=PASSWORD)
        board = switchboard(SLOW_NAMES, pbx=named, register_every=10)
        board.answer(phone)
        wait_for(lambda: len(board.frames) > 10)
        assert not board.all(RegistrationChanged)
        assert board.expect(RegistrationChanged).registered
