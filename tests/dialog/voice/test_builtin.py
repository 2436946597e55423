import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from data.readings import read_text
from dialog.errors import DialogError
from dialog.voice import vocoder
from dialog.voice.builtin import PACKAGED, BuiltInVoice
from dialog.voice.phrase import Phrase
from dialog.voice.tokens import STATES, STOP, tokenise, unroll
from spotter.syllables import BASES


@pytest.fixture(scope="module")
def voice():
    return BuiltInVoice()


def say(voice, syllables):
    return voice.speak(Phrase("", tuple(syllables.split())))


def test_the_weights_are_under_10_mb():
    assert 0 < sum(file.stat().st_size for file in PACKAGED.iterdir()) < 10_000_000


def test_our_own_recogniser_follows_it(synthesised, spotter):
    text = "會計室的曾經理今天下午在圖書館開會，請明天早上再打電話來"
    heard, meant = spotter.hear(synthesised(text)).syllables, read_text(text).readings[0]
    assert Levenshtein.distance([s[:-1] for s in heard], [s[:-1] for s in meant]) <= 0.25 * len(meant)


def test_the_second_tone_rises_and_the_fourth_falls(voice):
    def rise(syllable):
        parameters = vocoder.analyse(say(voice, syllable))
        pitch = parameters[vocoder.level(parameters) > -2.5, vocoder.PITCH]
        return pitch[len(pitch) * 3 // 4] - pitch[len(pitch) // 4]

    assert rise("yang2") > 0 > rise("yang4")


def test_a_third_tone_before_another_is_spoken_as_a_second(voice):
    assert np.array_equal(say(voice, "li3 lao3 shi1"), say(voice, "li2 lao3 shi1"))


def test_every_syllable_can_be_spoken(voice):
    samples = say(voice, " ".join(f"{base}{index % 5 + 1}" for index, base in enumerate(BASES)))
    assert np.isfinite(samples).all()
    assert 0.15 < len(samples) / 8000 / len(BASES) < 0.4


def test_speed(voice):
    text = "qing3 wen4 nin2 yao4 zhao3 na3 yi2 wei4"
    assert len(say(BuiltInVoice(speed=0.5), text)) / len(say(voice, text)) == pytest.approx(1.9, abs=0.15)


def test_a_folder_with_no_voice_in_it(tmp_path):
    with pytest.raises(DialogError, match="cannot load the voice"):
        BuiltInVoice(tmp_path)


def test_each_step_knows_its_token_and_its_place():
    durations = np.ones((3, STATES), np.int64)
    durations[1, 0] = 4
    indices, positions = unroll(tokenise([STOP, "ma1", STOP]), durations)
    assert indices[:, 0].tolist() == [0] * 8 + [1] * 11 + [2] * 8
    assert positions[8:12, 0].tolist() == [0.75, 0.25, -0.25, -0.75]
