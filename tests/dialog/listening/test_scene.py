import pytest

from dialog.listening.caller import Talker
from dialog.listening.room import Room
from dialog.listening.scene import Scene, Source
from dialog.pcm import frames_in, to_pcm
from tests.dialog.sounds import buzz

FLOOR = -70


def sound(room, seconds, level, voiced=False):
    for _ in range(frames_in(seconds)):
        room.hear(level, voiced)


def scene_with(talk=None, caller=None):
    scene = Scene()
    sound(scene.room, 5, talk or FLOOR, voiced=talk is not None)
    scene.caller = caller and Talker(caller, b"")
    return scene


def test_one_cough_does_not_raise_the_rooms_level():
    room = Room()
    for seconds, level in (3, FLOOR), (0.3, -10), (2, FLOOR):
        sound(room, seconds, level)
    assert room.level == FLOOR


def test_a_few_words_are_forgotten_but_talk_is_remembered_through_its_gaps():
    for seconds, level in (1.2, FLOOR), (4, -30):
        room = Room()
        sound(room, seconds, -30, voiced=True)
        sound(room, 3.5, FLOOR)
        assert room.level == level


@pytest.mark.parametrize("level", [-15, -35, -55])
def test_the_caller_is_whoever_stands_above_the_room_at_any_level(level):
    assert scene_with(talk=level - 12).is_caller(level, FLOOR, prompting=True)
    assert not scene_with(talk=level - 3).is_caller(level, FLOOR, prompting=False)


@pytest.mark.parametrize(("level", "source"), [(-26, Source.CALLER), (-31, Source.UNSURE), (-35, Source.ROOM)])
def test_a_voice_is_measured_against_the_callers(level, source):
    assert scene_with(talk=-40, caller=-20).source_of(Talker(level, b""), FLOOR, False, False) is source


def test_the_callers_own_voice_counts_as_nearer_than_another(synthesised):
    caller = Talker(-20, to_pcm(synthesised("請幫我轉資工系的王小明")))
    own, other = (caller.nearness(Talker(-30, to_pcm(sound))) for sound in (synthesised("不是他"), buzz(0.5)))
    assert other < -10 < own
