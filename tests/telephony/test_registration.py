"""Registering with a real registrar, Kamailio."""

import pytest

from telephony.addresses import free_address
from telephony.config import Pbx, Tls
from telephony.events import Answered, RegistrationChanged
from tests.telephony.peers import certificate, start_pbx
from tests.telephony.phone import wait_for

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
