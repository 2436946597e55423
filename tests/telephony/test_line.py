"""Calls to a real switchboard: audio, keys, hold, and every way for a call to end."""

import socket
import struct
import time

import numpy as np
import pytest

from telephony.config import Limits, Media
from telephony.events import Answered, Ended, Pressed
from tests.telephony.audio import heard_tone, pcm
from tests.telephony.phone import Call, wait_for
from tests.telephony.rtp import PCMA, PCMU, key_tone, pitch, tone
from tests.telephony.sip import offer


def assert_audio_flows_both_ways(board, call):
    board.frames.clear()
    call.audio.say(tone(2, 600))
    board.order("play", pcm(tone(2, 1000)))
    assert pitch(call.hear()) == pytest.approx(1000, abs=20)
    assert heard_tone(board) == pytest.approx(600, abs=20)


def keys_until(board, last):
    wait_for(lambda: Pressed(last) in board.events)
    return "".join(event.key for event in board.all(Pressed))


@pytest.mark.parametrize("payload", [PCMU, PCMA])
def test_audio_flows_both_ways(switchboard, phone, payload):
    board = switchboard()
    assert_audio_flows_both_ways(board, board.answer(phone, payload=payload))


def test_an_invite_with_no_offer(switchboard, phone):
    board = switchboard()
    call = board.answer(phone, sdp="")
    assert "a=crypto" not in call.answer().body
    assert_audio_flows_both_ways(board, call)


def test_packets_go_out_one_at_a_time_in_speech_and_in_silence(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("play", pcm(tone(1, 1000)))
    wait_for(lambda: len(call.audio.arrivals) > 150)
    assert len(call.audio.sound) == 50
    assert np.median(np.diff(call.audio.arrivals)) == pytest.approx(0.02, abs=0.005)


def test_a_stopped_prompt_gives_way_to_the_next(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("play", pcm(tone(600, 1000)))
    call.hear()
    board.order("stop_playing")
    board.order("play", pcm(tone(60, 500)))
    wait_for(lambda: pitch(call.hear(0.1)) == pytest.approx(500, abs=20))


def test_the_caller_hangs_up_and_the_next_hears_nothing_of_that_call(switchboard, phone):
    board = switchboard(lines=1)
    first = board.answer(phone)
    board.order("play", pcm(tone(600, 1000)))
    first.hear()
    first.hang_up()
    assert board.expect(Ended) == Ended("caller_hung_up")
    second = board.answer(phone)
    wait_for(lambda: len(second.audio.arrivals) > 20)
    assert second.audio.sound == []


def test_we_hang_up(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("hang_up")
    call.expect("BYE")
    assert board.expect(Ended) == Ended("hung_up")


def test_closing_hangs_up_on_everyone(switchboard, phone):
    board = switchboard()
    calls = [board.answer(phone) for _ in range(2)]
    assert board.close() == 0
    wait_for(lambda: all(call.ended for call in calls))


def test_cancelled_calls_leave_their_lines_free(switchboard, phone):
    board = switchboard()
    for _ in range(6):
        phone.dial(board.address).cancel()
    assert [phone.dial(board.address).status() for _ in range(4)] == [200] * 4


def test_a_vanished_caller_frees_the_line(switchboard, phone):
    board = switchboard(lines=1, limits=Limits(rtp_timeout=1))
    board.answer(phone).vanish()
    assert board.expect(Ended) == Ended("vanished")
    board.answer(phone)


def test_the_caller_of_a_process_that_died_does_not_hear_the_next_call(switchboard, phone):
    board = switchboard()
    lost = board.answer(phone)
    board.kill()
    replacement = switchboard()
    assert_audio_flows_both_ways(replacement, replacement.answer(phone))
    assert lost.audio.sound == []


def test_a_call_ends_at_the_length_limit(switchboard, phone):
    board = switchboard(limits=Limits(call=1))
    board.answer(phone).expect("BYE")
    assert board.expect(Ended) == Ended("too_long")


@pytest.mark.parametrize("direction", ["sendonly", "inactive"])
def test_hold_music_is_not_heard_and_audio_returns_on_resuming(switchboard, phone, direction):
    board = switchboard()
    call = board.answer(phone)
    assert call.invite(direction).wait().status == 200
    call.audio.say(np.concatenate([np.zeros(4000), tone(0.5, 1500), np.zeros(4000)]))
    wait_for(lambda: not call.audio.speaking)
    assert call.invite().wait().status == 200
    assert not any(map(any, board.frames))
    assert_audio_flows_both_ways(board, call)


def test_silence_on_hold_is_not_taken_for_a_vanished_caller(switchboard, phone):
    board = switchboard(limits=Limits(rtp_timeout=1, call=3.5))
    board.answer(phone).invite("inactive")
    assert board.expect(Ended) == Ended("too_long")


def test_keys_by_rfc_4733(switchboard, phone):
    board = switchboard()
    board.answer(phone).press("1100*9#")
    assert keys_until(board, "#") == "1100*9#"


def test_keys_by_info(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    assert [call.info(f"Signal={signal}\r\nDuration=160\r\n") for signal in ("5", "5", "10", "*")] == [200] * 4
    call.info("7", "application/dtmf")
    call.info("Signal=11\r\nDuration=160\r\n")
    assert keys_until(board, "#") == "55**7#"


def test_keys_as_tones(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    call.audio.say(np.concatenate([np.pad(key_tone(key, 0.2), (2000, 0)) for key in "620#"]))
    assert keys_until(board, "#") == "620#"


def test_a_key_sent_in_all_three_ways_counts_once(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    for key in "77":
        call.audio.say(np.pad(key_tone(key, 0.2), (2000, 0)))
        call.press(key)
        wait_for(lambda: not call.audio.speaking)
        call.info(f"Signal={key}\r\nDuration=160\r\n")
    call.press("#")
    assert keys_until(board, "#") == "77#"


def test_audio_goes_to_where_it_comes_from_behind_nat(switchboard, phone):
    board = switchboard()
    with socket.socket(type=socket.SOCK_DGRAM) as private:
        private.bind(("127.0.0.9", 0))
        assert_audio_flows_both_ways(board, board.answer(phone, sdp=offer(private.getsockname())))


def test_the_public_address_and_the_port_range_are_advertised(switchboard, phone):
    board = switchboard(public_host="127.0.0.7", media=Media("127.0.0.1", "127.0.0.7", (5201, 5217)))
    for _ in range(10):
        call = phone.dial(board.address)
        answer = call.answer()
        host, port = answer.rtp_address
        assert host == "127.0.0.7" and 5201 <= port < 5217
        assert f"127.0.0.7:{board.address.port}" in answer["Contact"]
        call.hang_up()


def test_the_callers_number_is_read_and_a_display_name_cannot_pass_for_it(switchboard, phone):
    board = switchboard()
    phone.call(board.address, sender='"<sip:999@127.0.0.3> \udcff王" <sip:+886227@127.0.0.1;user=phone>')
    assert board.expect(Answered).caller == "+886227"


def test_audio_that_is_not_the_first_stream_keeps_a_call_up(switchboard, phone):
    board = switchboard(limits=Limits(rtp_timeout=1, call=3.5))
    call = Call(phone, board.address)
    video = "m=video 9 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\n"
    call.invite(sdp=offer(call.audio.address).replace("m=audio", video + "m=audio"))
    assert board.expect(Ended) == Ended("too_long")


def test_a_silent_party_who_sends_only_rtcp_has_not_vanished(switchboard, phone):
    board = switchboard(limits=Limits(rtp_timeout=2, call=5))
    call = board.answer(phone)
    (host, port), call.audio.peer = call.audio.peer, None
    with socket.socket(type=socket.SOCK_DGRAM) as rtcp:
        while not board.all(Ended):
            rtcp.sendto(struct.pack("!BBHI", 0x81, 201, 7, 1) + bytes(24), (host, port + 1))
            time.sleep(0.3)
    assert board.expect(Ended) == Ended("too_long")


@pytest.mark.parametrize(("user", "failed"), [("100", ""), ("failed-62501", "62501"), ("failed-*81%23", "*81#")])
def test_a_transfer_that_the_pbx_sends_back_is_told_from_a_new_call(switchboard, phone, user, failed):
    board = switchboard()
    phone.call(board.address, user=user)
    assert board.expect(Answered).failed == failed


def test_gathered_frames_wait_until_a_key_and_none_is_lost(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("gather", 10_000)
    call.audio.say(tone(0.6, 300))
    wait_for(lambda: not call.audio.speaking)
    before = len(board.frames)
    call.audio.say(tone(1, 600))
    wait_for(lambda: not call.audio.speaking)
    assert len(board.frames) == before
    call.press("5")
    assert keys_until(board, "5") == "5"
    assert len(board.frames) >= before + 40
