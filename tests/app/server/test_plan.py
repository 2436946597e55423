from itertools import pairwise

import pytest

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


def test_without_kamailio_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    with pytest.raises(TelephonyError, match="apt install kamailio"):
        find_kamailio()
