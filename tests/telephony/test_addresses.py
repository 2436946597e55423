import socket

import pytest

from telephony.addresses import Address, check_free, user_and_host
from telephony.errors import TelephonyError


@pytest.mark.parametrize("text", ["", "pbx:5060", "127.0.0.1:", "127.0.0.1:0", "127.0.0.1:70000", "[::1]:5060"])
def test_not_an_address(text):
    with pytest.raises(ValueError, match="is not"):
        Address.parse(text)


def test_the_port_may_be_left_out():
    assert Address.parse("localhost") == ("127.0.0.1", 5060)


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as other, pytest.raises(TelephonyError, match="already in use"):
        check_free(Address(*other.getsockname()))


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        ('"Lin \\" <sip:1@a>" <sips:2001@pbx.example:5061;transport=tls>;tag=1', ("2001", "pbx.example:5061")),
        ("sip:+8862;npdi@127.0.0.1?Subject=x", ("+8862", "127.0.0.1")),
        ("<tel:+8862;phone-context=x>", ("+8862", "")),
        ("<sip:127.0.0.1>", ("", "127.0.0.1")),
        ("<sip:a\r\nb@c d>", ("", "")),
    ],
)
def test_only_plain_users_and_hosts_are_taken(header, parts):
    assert user_and_host(header) == parts
