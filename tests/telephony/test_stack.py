"""Codecs, transports and encryption, against baresip."""

import pytest

from telephony.addresses import free_address
from telephony.config import Media, Tls
from telephony.events import Answered
from tests.telephony.audio import heard_tone, pcm
from tests.telephony.peers import Baresip, certificate
from tests.telephony.phone import wait_for
from tests.telephony.rtp import pitch, tone


@pytest.mark.parametrize(
    ("codec", "transport", "encryption"),
    [("G722", "udp", None), ("PCMA", "tcp", "srtp"), ("PCMU", "tls", "srtp-mand")],
)
def test_audio_flows_both_ways(switchboard, tmp_path, codec, transport, encryption):
    chain, key = certificate(tmp_path)
    tls = Tls(free_address().port, str(chain), str(key))
    board = switchboard(
        tls=tls, media=Media("127.0.0.1", ports=(7000, 7199), srtp="required" if transport == "tls" else "optional")
    )
    uri = f"sip:100@127.0.0.1:{tls.port if transport == 'tls' else board.address.port};transport={transport}"
    with Baresip(tmp_path / "baresip", uri, tone(60, 600), codec, encryption, chain) as baresip:
        board.expect(Answered)
        board.order("play", pcm(tone(60, 1000)))
        assert heard_tone(board) == pytest.approx(600, abs=20)
        wait_for(lambda: (abs(baresip.heard()) > 0.1).sum() > 2000)
        assert pitch(baresip.heard()) == pytest.approx(1000, abs=20)
        assert ("SRTP is Enabled" in baresip.output) == bool(encryption)
