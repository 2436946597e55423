import numpy as np
import pytest

from spotter.features import BANDS, FLOOR, HOPS_PER_FRAME, SAMPLE_RATE, frame_count, log_mel


def tone(hertz):
    return np.sin(2 * np.pi * hertz * np.arange(SAMPLE_RATE) / SAMPLE_RATE).astype(np.float32)


@pytest.mark.parametrize("length", [0, 1, 320, 321, 8000])
def test_any_length_fills_whole_frames(length):
    assert log_mel(np.ones(length, np.float32)).shape == (HOPS_PER_FRAME * frame_count(length), BANDS)


def test_the_recording_level_makes_no_difference():
    noise = np.random.default_rng(0).standard_normal(4000).astype(np.float32)
    np.testing.assert_allclose(log_mel(noise * 0.001), log_mel(noise), atol=1e-4)


def test_a_kilohertz_lands_where_whisper_has_it():
    # 1 kHz is mel 15 of 45.25, and Whisper's 80 bands are centred on 81sts of that.
    assert log_mel(tone(1000))[50].argmax() == round(15 / 45.25 * 81) - 1


def test_digital_silence_is_the_floor():
    assert (log_mel(np.zeros(800, np.float32)) == FLOOR).all()
