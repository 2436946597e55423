"""Who is refused, and what a switchboard makes of floods and of messages that are not well formed."""

from collections import Counter

import pytest

from telephony.addresses import Address
from telephony.admission import Admission
from telephony.config import Limits, Media, SipConfig
from telephony.events import Answered, Refused
from tests.telephony.audio import heard_tone
from tests.telephony.phone import Phone
from tests.telephony.rough import burst, send_malformed_rtp, send_malformed_sip, served
from tests.telephony.rtp import tone
from tests.telephony.sip import offer


def test_the_rate_limit_looks_back_one_second():
    admission = Admission(SipConfig(Address("127.0.0.1", 1), Media("127.0.0.1"), limits=Limits(calls_per_second=2)))
    assert [admission.refusal("127.0.0.1", 0, now) for now in (0, 0.5, 0.9, 1.1, 1.2, 1.6)] == [
        *(None, None, 503),
        *(None, 503, None),
    ]


def test_a_caller_outside_the_allow_list_is_refused(switchboard, phone):
    board = switchboard(allow=("127.0.0.4/31",))
    # What counts is where the packet came from, whatever it claims.
    assert phone.dial(board.address, sender="<sip:2001@127.0.0.5>").status() == 403
    assert board.expect(Refused) == Refused("127.0.0.1", 403)
    with Phone("127.0.0.5") as pbx:
        assert pbx.dial(board.address).status() == 200


@pytest.mark.parametrize("lines", [2, 4])
def test_a_call_beyond_the_lines_gets_busy_until_one_is_free(switchboard, phone, lines):
    board = switchboard(lines=lines)
    calls = [board.answer(phone) for _ in range(lines)]
    assert phone.dial(board.address).status() == 486
    assert board.expect(Refused).status == 486
    calls[0].hang_up()
    board.answer(phone)


def test_a_switchboard_that_is_winding_down_refuses(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    board.order("stop_answering")
    board.order("hang_up")
    call.expect("BYE")
    assert phone.dial(board.address).status() == 503


def test_options_is_answered_and_a_subscription_is_not(switchboard, phone):
    board = switchboard()
    assert phone.ask(board.address, "OPTIONS") == 200
    assert phone.ask(board.address, "SUBSCRIBE", [("Event", "presence"), ("Expires", "600")]) == 489


def test_an_offer_with_no_common_codec_is_refused(switchboard, phone):
    board = switchboard(media=Media("127.0.0.1", ports=(7000, 7199), codecs=("PCMA",)))
    assert phone.dial(board.address).status() == 488
    assert board.all(Answered) == []


def test_plain_audio_is_refused_where_srtp_is_required(switchboard, phone):
    board = switchboard(media=Media("127.0.0.1", ports=(7000, 7199), srtp="required"))
    assert phone.dial(board.address).status() == 488


def test_a_call_cannot_be_taken_over(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    ours = call.answer()["To"].partition("tag=")[2]
    replaces = ("Replaces", f"{call.id};to-tag={ours};from-tag={call.tag}")
    assert phone.dial(board.address, headers=[replaces]).status() == 403
    assert not call.ended


def test_a_burst_is_refused_and_the_next_call_is_served(switchboard, phone):
    board = switchboard()
    statuses = burst(phone, board.address, calls=200, a_second=100)
    assert set(statuses) <= {200, 486, 503} and statuses[200] < 200
    served(phone, board.address)


def test_calls_that_end_as_fast_as_they_come_do_not_use_up_the_sockets(switchboard, phone):
    board = switchboard()
    unusable = offer(("127.0.0.1", 9), payload=3)
    calls = [phone.dial(board.address, sdp=unusable) for _ in range(80)]
    assert set(Counter(call.status() for call in calls)) <= {486, 488}
    served(phone, board.address)


def test_malformed_sip_and_rtp_leave_a_call_going(switchboard, phone):
    board = switchboard()
    call = board.answer(phone)
    assert all(status >= 400 for status in send_malformed_sip(board.address))
    send_malformed_rtp(call)
    board.frames.clear()
    call.audio.say(tone(10, 600))
    assert heard_tone(board) == pytest.approx(600, abs=20)
    served(phone, board.address)


def test_an_overloaded_machine_takes_only_the_transfers_that_come_back(switchboard, phone):
    board = switchboard("overloaded = True")
    assert phone.dial(board.address).status() == 503
    assert board.expect(Refused) == Refused("127.0.0.1", 503, overloaded=True)
    phone.call(board.address, user="failed-62501")
