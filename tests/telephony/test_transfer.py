import pytest

from telephony.config import Limits, Media, Pbx
from telephony.events import Answered, Ended, Pressed, TransferEnded
from telephony.keys import key_in_info
from tests.telephony.audio import pcm
from tests.telephony.phone import Call, wait_for
from tests.telephony.rtp import pitch, tone
from tests.telephony.sip import offer


def assert_back_with_the_dialog(board, call):
    board.order("play", pcm(tone(60, 1000)))
    wait_for(lambda: pitch(call.hear(0.1)) == pytest.approx(1000, abs=20))
    call.press("1")
    assert board.expect(Pressed) == Pressed("1")


def test_refer_then_hang_up(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("transfer", "62501")
    wait_for(lambda: call.has("REFER"))
    assert call.requests[0]["Refer-To"] == "<sip:62501@127.0.0.1>"
    call.take_transfer()
    call.expect("BYE")
    assert board.expect(TransferEnded) == TransferEnded("62501", "connected", 200)
    assert board.expect(Ended) == Ended("transferred")


def test_a_pbx_that_hangs_up_once_it_has_accepted_has_transferred(switchboard, phone):
    board = switchboard(pbx=Pbx("127.0.0.5:5070"))
    call = board.answer(phone)
    board.order("transfer", "*81#")
    refer = call.expect("REFER")
    assert refer["Refer-To"] == "<sip:*81%23@127.0.0.5:5070>"
    call.respond(refer, 202)
    call.hang_up()
    assert board.expect(TransferEnded).result == "connected"


@pytest.mark.parametrize(
    ("status", "result"), [(486, "busy"), (480, "unanswered"), (404, "refused"), (None, "unanswered")]
)
def test_a_failed_refer_comes_back_and_another_can_follow(switchboard, phone, status, result):
    board = switchboard(limits=Limits(ring=30 if status else 2))
    call = board.answer(phone)
    board.order("transfer", "62501")
    call.take_transfer(status)
    assert board.expect(TransferEnded).result == result
    assert_back_with_the_dialog(board, call)
    board.order("transfer", "9")
    assert call.take_transfer() == "9"
    assert board.expect(TransferEnded) == TransferEnded("9", "connected", 200)


def test_a_pbx_that_refuses_refer(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("transfer", "62501")
    call.respond(call.expect("REFER"), 405)
    assert board.expect(TransferEnded) == TransferEnded("62501", "refused", 405)
    assert_back_with_the_dialog(board, call)


def test_an_extension_cannot_carry_a_host_or_a_header(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    for extension in ("1@127.0.0.3", "1>\r\nX-Added: 1", ""):
        board.order("transfer", extension)
        assert board.expect(TransferEnded).result == "refused"
    assert not call.has("REFER")


def test_a_withheld_number_is_referred_to_the_peer(switchboard, phone):
    board = switchboard()
    call = board.answer(phone, sender="<sip:anonymous@anonymous.invalid>")
    board.order("transfer", "62501")
    assert call.expect("REFER")["Refer-To"] == "<sip:62501@127.0.0.1>"


def test_a_caller_cannot_make_us_dial(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    assert call.request("REFER", [("Refer-To", f"<sip:0900@{phone.address}>")]).wait().status == 403
    assert_back_with_the_dialog(board, call)
    assert list(phone.calls) == [call.id]


@pytest.fixture
def ringing(switchboard, phone):
    """A caller, and the second call that the switchboard has placed for them."""

    def start(transfers="bridge", **limits):
        board = switchboard(lines=2, transfers=transfers, pbx=Pbx(phone.address), limits=Limits(**limits))
        caller = board.answer(phone)
        board.order("transfer", "62501")
        if transfers == "auto":
            caller.respond(caller.expect("REFER"), 501)
        callee = phone.incoming()
        invite = callee.expect("INVITE")
        callee.respond(invite, 180)
        return board, caller, callee, invite

    return start


@pytest.mark.parametrize("transfers", ["bridge", "auto"])
def test_a_bridge_rings_then_carries_audio_and_keys(ringing, phone, transfers):
    board, caller, callee, invite = ringing(transfers)
    assert (invite.user, invite["P-Asserted-Identity"]) == ("62501", f"<sip:2001@{phone.address}>")
    assert pitch(caller.hear()) == pytest.approx(460, abs=30)
    callee.respond(invite, 200)
    assert board.expect(TransferEnded).result == "connected"
    caller.press("42")
    wait_for(lambda: callee.audio.keys == ["4", "2"])
    caller.audio.say(tone(5, 600))
    callee.audio.say(tone(5, 1000))
    assert pitch(callee.hear()) == pytest.approx(600, abs=20)
    assert pitch(caller.hear()) == pytest.approx(1000, abs=20)
    callee.hang_up()
    caller.expect("BYE")
    assert board.expect(Ended) == Ended("callee_hung_up")


def test_a_bridge_survives_hold_and_ends_with_the_caller(ringing):
    board, caller, callee, invite = ringing()
    callee.respond(invite, 200)
    board.expect(TransferEnded)
    assert [caller.invite(direction).wait().status for direction in ("sendonly", "sendrecv")] == [200, 200]
    caller.audio.say(tone(5, 600))
    assert pitch(callee.hear()) == pytest.approx(600, abs=20)
    caller.hang_up()
    callee.expect("BYE")


def test_a_bridge_waits_for_a_leg(switchboard, phone):
    board = switchboard(lines=4, transfers="bridge", pbx=Pbx(phone.address))
    other, *_, caller = [board.answer(phone) for _ in range(4)]
    board.order("transfer", "62501")
    assert pitch(caller.hear()) == pytest.approx(460, abs=30)
    other.hang_up()
    assert phone.incoming().expect("INVITE").user == "62501"


def test_a_busy_extension_comes_back_from_a_bridge(ringing):
    board, caller, callee, invite = ringing()
    callee.respond(invite, 486)
    assert board.expect(TransferEnded) == TransferEnded("62501", "busy", 486)
    assert_back_with_the_dialog(board, caller)


def test_an_unanswered_bridge_is_cancelled(ringing):
    board, caller, callee, invite = ringing(ring=2)
    callee.expect("CANCEL")
    callee.respond(invite, 487)
    assert board.expect(TransferEnded).result == "unanswered"
    assert_back_with_the_dialog(board, caller)


def test_a_caller_who_leaves_stops_the_ringing(ringing):
    board, caller, callee, invite = ringing()
    caller.hang_up()
    callee.expect("CANCEL")
    callee.respond(invite, 487)
    assert board.expect(Ended) == Ended("caller_hung_up")


def test_a_bridge_has_a_length_limit(ringing):
    board, caller, callee, invite = ringing(bridge=1)
    callee.respond(invite, 200)
    assert board.expect(Ended) == Ended("too_long")
    wait_for(lambda: caller.ended and callee.ended)


def rung_out(switchboard, phone):
    """A caller who is back with the dialog, and the REFER that is still open."""
    board = switchboard(limits=Limits(ring=1.5))
    call = board.answer(phone)
    board.order("transfer", "62501")
    refer = call.expect("REFER")
    call.respond(refer, 202)
    assert board.expect(TransferEnded) == TransferEnded("62501", "unanswered", 408)
    return board, call, refer


def test_a_late_failure_is_not_credited_to_the_next_refer(switchboard, phone):
    board, call, first = rung_out(switchboard, phone)
    board.order("transfer", "9")
    second = call.expect("REFER")
    call.respond(second, 202)
    call.report(first, 486)
    call.report(second, 200)
    assert board.expect(TransferEnded) == TransferEnded("9", "connected", 200)


@pytest.mark.parametrize("next_refer", [False, True])
def test_a_late_success_ends_the_call(switchboard, phone, next_refer):
    board, call, first = rung_out(switchboard, phone)
    if next_refer:
        board.order("transfer", "9")
        call.respond(call.expect("REFER"), 202)
    call.report(first, 200)
    call.expect("BYE")
    ended = board.expect(TransferEnded)
    assert (ended, ended.answered) == (TransferEnded("62501", "connected", 200), True)


def test_an_ended_calls_refer_is_not_credited_to_the_next_in_its_slot(switchboard, phone):
    board = switchboard()
    earlier = board.answer(phone)
    board.order("transfer", "62501")
    stale = earlier.expect("REFER")
    earlier.hang_up()
    board.expect(Ended)
    board.events.clear()
    for _ in range(3):  # Slots are used in turn.
        board.answer(phone).hang_up()
        board.expect(Ended)
    call = board.answer(phone)
    board.order("transfer", "62301")
    wait_for(lambda: call.has("REFER"))
    earlier.respond(stale, 603)
    assert phone.ask(board.address, "OPTIONS") == 200
    call.take_transfer()
    assert board.expect(TransferEnded) == TransferEnded("62301", "connected", 200)


def test_a_caller_who_sends_no_audio_in_silence_is_still_there_after_a_failed_refer(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    call.audio.peer = None
    board.order("transfer", "62501")
    call.take_transfer(486)
    invite = call.expect("INVITE")
    assert "a=crypto" not in invite.body
    with phone.lock:
        call.respond(invite, 200)
        call.audio.peer = None
    assert board.expect(TransferEnded) == TransferEnded("62501", "busy", 486)
    board.order("play", pcm(tone(60, 1000)))
    assert pitch(call.hear()) == pytest.approx(1000, abs=20)


def test_a_dialog_that_answers_nothing_after_a_failed_refer_is_given_up(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    call.audio.peer = None
    board.order("transfer", "62501")
    call.take_transfer(486)
    assert board.expect(TransferEnded).caller_lost


@pytest.mark.parametrize(("callers_events", "callees_events"), [(True, True), (False, False), (True, False)])
def test_keys_cross_a_bridge_both_ways_as_each_side_takes_them(switchboard, phone, callers_events, callees_events):
    board = switchboard(lines=2, transfers="bridge", pbx=Pbx(phone.address))
    caller = Call(phone, board.address)
    caller.invite(sdp=offer(caller.audio.address, events=callers_events)).wait()
    board.expect(Answered)
    board.order("transfer", "62501")
    callee = phone.incoming()
    callee.respond(callee.expect("INVITE"), 200, offer(callee.audio.address, events=callees_events))
    board.expect(TransferEnded)

    def keys_at(side):
        return side.audio.keys + [key_in_info(bytes(each).decode()) for each in side.requests if each.method == "INFO"]

    for presser, events, other, key in ((caller, callers_events, callee, "*"), (callee, callees_events, caller, "7")):
        presser.press(key) if events else presser.info(f"Signal={key}\r\nDuration=120\r\n")
        assert wait_for(lambda other=other: keys_at(other)) == [key]


def test_a_bridged_invite_has_the_callers_name_and_no_keys_and_fits_a_packet(switchboard, phone):
    board = switchboard(lines=2, transfers="bridge", pbx=Pbx(phone.address))
    board.answer(phone, sender='"王\\"小明" <sip:0912345678@127.0.0.1>')
    board.order("transfer", "62501")
    invite = phone.incoming().expect("INVITE")
    assert invite["P-Asserted-Identity"] == f'"王小明" <sip:0912345678@{phone.address}>'
    assert "a=crypto" not in invite.body and len(bytes(invite)) < 1300


def test_a_bridge_offers_srtp_where_it_is_required(switchboard, phone):
    media = Media("127.0.0.1", ports=(7000, 7199), srtp="required")
    board = switchboard(lines=2, transfers="bridge", pbx=Pbx(phone.address), media=media)
    caller = Call(phone, board.address)
    key = f"a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:{'A' * 40}\r\n"
    caller.invite(sdp=offer(caller.audio.address).replace("AVP", "SAVP") + key).wait()
    board.expect(Answered)
    board.order("transfer", "62501")
    body = phone.incoming().expect("INVITE").body
    assert "RTP/SAVP" in body and "a=crypto" in body
