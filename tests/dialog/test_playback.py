from dialog.actions import Play, StopPlaying
from dialog.pcm import FRAME_BYTES, SILENCE
from dialog.playback import Playback

FRAMES = [bytes([0, level]) * (FRAME_BYTES // 2) for level in (9, 8, 1, 7, 6, 5)]


def started():
    playback = Playback(lambda piece: b"".join(FRAMES))
    assert playback.start([None]) == [Play(b"".join(FRAMES))]
    return playback


def test_a_pause_is_taken_up_from_the_quietest_moment_before_it():
    playback = started()
    for _ in range(4):
        playback.advance()
    assert (playback.pause(), playback.playing) == ([StopPlaying()], False)
    assert playback.resume() == [Play(b"".join(FRAMES[2:]))]


def test_a_line_that_is_behind_is_waited_for():
    playback = started()
    for _ in range(40):
        assert playback.advance(b"") == 0
        assert playback.played == SILENCE
    for frame in FRAMES:
        assert playback.playing
        assert playback.advance(frame) > 0
        assert playback.played == frame
    assert not playback.playing


def test_a_line_that_drops_a_prompt_does_not_hang_the_call():
    playback = started()
    for _ in range(300):
        playback.advance(b"")
    assert not playback.playing


def test_a_long_recording_goes_to_the_line_a_little_at_a_time():
    recording = b"".join(FRAMES) * 100
    playback = Playback(lambda piece: recording)
    actions = playback.start([None])
    while playback.playing:
        playback.advance()
        actions += playback.top_up()
    assert b"".join(action.pcm for action in actions) == recording
    assert max(len(action.pcm) for action in actions) <= 100 * FRAME_BYTES
