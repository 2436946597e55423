import numpy as np
import pytest
import soundfile

from telephony.frames import split
from telephony.keys import KEYS
from telephony.tones import ToneDetector, ringing
from tests.telephony.audio import pcm
from tests.telephony.rtp import key_tone, tone


def keys_in(samples):
    detector = ToneDetector()
    return "".join(detector.hear(frame) or "" for frame in split(pcm(samples)))


@pytest.mark.parametrize("offset", range(0, 160, 23))
def test_the_fastest_dialling_in_noise_wherever_frames_begin(offset):
    dialled = np.concatenate([np.zeros(offset), *(np.pad(key_tone(key, 0.05), (0, 360)) for key in KEYS + "##")])
    noise = np.random.default_rng(offset).normal(0, 0.02, len(dialled))
    assert keys_in(dialled + noise) == KEYS + "##"


@pytest.mark.parametrize(("detuning", "keys"), [(0.985, "#"), (1.015, "#"), (0.965, ""), (1.035, "")])
def test_frequency_tolerance(detuning, keys):
    assert keys_in(tone(0.1, 941 * detuning, 1477 * detuning)) == keys


@pytest.mark.parametrize(
    ("low", "high", "keys"), [(0.2, 0.085, "1"), (0.015, 0.02, "1"), (0.2, 0.03, ""), (0.2, 0, "")]
)
def test_levels_and_twist(low, high, keys):
    assert keys_in(tone(0.1, 697, amplitude=low) + tone(0.1, 1209, amplitude=high)) == keys


def test_a_blip_is_no_key_and_a_short_break_does_not_double_one():
    assert keys_in(np.pad(key_tone("5", 0.02), 400)) == ""
    broken = key_tone("5", 0.3)
    broken[1200:1280] = 0
    assert keys_in(broken) == "5"


def test_ringing_is_no_key():
    assert keys_in(np.frombuffer(ringing(), np.int16) / 32768) == ""


def test_recorded_speech_presses_no_key(cases):
    sentences = [case["audio"] for case in cases if case["condition"] in ("embedded", "none", "taiwan")]
    assert [path.name for path in sentences if keys_in(soundfile.read(path)[0])] == []
