import numpy as np
import pytest

from spotter import channel
from spotter.errors import SpotterError

RANDOM = np.random.default_rng(0)
SPEECH = (0.1 * RANDOM.standard_normal(80000)).astype(np.float32)


def test_noise_comes_at_the_asked_ratio():
    added = channel.with_noise(SPEECH, RANDOM.standard_normal(999).astype(np.float32), 10, RANDOM) - SPEECH
    assert 20 * np.log10(channel.level(SPEECH) / channel.level(added)) == pytest.approx(10, abs=0.01)


def test_whole_packets_are_lost():
    packets = channel.with_packet_loss(SPEECH, 0.2, RANDOM).reshape(-1, channel.PACKET)
    assert (~packets.any(axis=1)).mean() == pytest.approx(0.2, abs=0.06)
    assert (packets.any(axis=1) == packets.all(axis=1)).all()


def test_gsm_distorts_more_than_g711():
    ulaw, gsm = (channel.level(channel.through_codec(SPEECH, codec) - SPEECH) for codec in ("ULAW", "GSM610"))
    assert 0 < 10 * ulaw < gsm


def test_the_telephone_band_removes_hum():
    hum = np.sin(2 * np.pi * 60 * np.arange(8000) / 8000).astype(np.float32)
    assert channel.level(channel.band_limited(hum, *channel.TELEPHONE_BAND)) < 0.01


def test_a_talker_is_as_far_down_as_asked_however_long_the_pauses():
    random = np.random.default_rng(0)
    caller = np.pad(SPEECH, 3 * len(SPEECH))
    talk = channel.monologue([random.standard_normal(8000).astype(np.float32) / 50])
    added = channel.with_talker(caller, talk, 12, random) - caller
    assert 20 * np.log10(channel.active_level(SPEECH) / channel.level(added)) == pytest.approx(12, abs=0.5)


def test_clipping_flattens_the_peaks():
    loud = channel.clipped(SPEECH, 12)
    assert np.abs(loud).max() == 1
    assert (np.abs(loud) == 1).mean() > 0.1


@pytest.mark.skipif(not channel.has_amr(), reason="needs sox with AMR-NB")
def test_amr_keeps_the_length_and_about_the_level():
    coded = channel.through_amr(SPEECH[:-7], 2)
    assert len(coded) == len(SPEECH) - 7
    assert 0.3 < channel.level(coded) / channel.level(SPEECH) < 1.5
    assert not np.allclose(coded, SPEECH[:-7], atol=0.01)


def test_amr_without_sox_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SpotterError, match="sox"):
        channel.through_amr(SPEECH, 2)
