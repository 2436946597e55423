import socket
from itertools import pairwise

import pytest

from app.errors import AppError
from app.server.plan import make_plan
from app.settings import Settings
from telephony.dispatcher import find_kamailio
from telephony.errors import TelephonyError


def plan(**sip):
    return make_plan(Settings.model_validate({"sip": sip}))


def test_the_default_is_one_process_on_loopback():
    default = plan()
    (config,) = default.sip.values()
    assert (default.dispatcher, config.listen.host, config.allow, config.lines) == (
        None,
        "127.0.0.1",
        ("127.0.0.0/8",),
        4,
    )


@pytest.mark.parametrize(("transfer", "shares"), [("refer", [4, 4, 1]), ("auto", [2, 2, 2, 2, 1])])
def test_lines_and_rtp_ports_are_shared_out(transfer, shares):
    configs = plan(lines=9, transfer=transfer, pbx="127.0.0.1", rtp_ports=(4001, 4200)).sip.values()
    assert [config.lines for config in configs] == shares
    ports = [4000, *(port for config in configs for port in config.media.ports), 4201]
    assert all(earlier < later for earlier, later in pairwise(ports))


def test_behind_the_dispatcher_only_audio_faces_the_network():
    facing = {"listen": "127.0.0.2:5060", "public_address": "127.0.0.3", "allow": ["127.0.0.4"]}
    made = plan(lines=8, pbx="127.0.0.4", user="100", **facing)
    assert {(config.listen.host, config.media.public_host) for config in made.sip.values()} == {
        ("127.0.0.1", "127.0.0.3")
    }
    assert [config.contact for config in made.sip.values() if config.register_every] == ["<sip:100@127.0.0.3:5060>"]
    assert made.dispatcher.allow == ("127.0.0.4/32",)


def inner_ports(made):
    return {made.dispatcher.inner.port, *(config.listen.port for config in made.sip.values())}


def test_inner_ports_are_not_among_those_that_linux_gives_to_other_sockets():
    ports = inner_ports(plan(lines=256, rtp_ports=(4000, 5999)))
    assert len(ports) == 65 and min(ports) > 60999


def test_inner_ports_keep_off_those_that_the_settings_name():
    ports = inner_ports(plan(lines=64, listen="127.0.0.1:65535", rtp_ports=(61000, 65400)))
    assert min(ports) > 65400 and max(ports) < 65535


def test_an_inner_port_that_is_in_use_is_passed_over(monkeypatch):
    monkeypatch.setattr("random.randrange", lambda _: 0)
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(taken := plan(lines=8).dispatcher.inner)
        assert taken.port not in inner_ports(plan(lines=8))


def test_too_few_inner_ports_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("app.server.plan._INNER_PORTS", range(61000, 61003))
    with pytest.raises(AppError, match="need 4 free ports"):
        plan(lines=8)


def test_without_kamailio_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    with pytest.raises(TelephonyError, match="apt install kamailio"):
        find_kamailio()
