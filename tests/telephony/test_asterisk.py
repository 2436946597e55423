"""Transfers, against the stand-in for Asterisk."""

import pytest

from telephony.config import Limits
from telephony.events import Ended, TransferEnded
from tests.telephony.asterisk import take_refer
from tests.telephony.test_transfer import assert_back_with_the_dialog


@pytest.fixture
def referring(switchboard, phone):
    board = switchboard(lines=1, limits=Limits(ring=600))
    call = board.answer(phone)
    board.order("transfer", "62501")
    return board, call


@pytest.mark.parametrize("dialplan", ["rings", "early media", "refer_blind_progress=no"])
def test_success_is_not_known_to_be_an_answer(referring, dialplan):
    board, call = referring
    take_refer(call, dialplan)
    ended = board.expect(TransferEnded)
    assert (ended.result, ended.answered) == ("connected", False)
    call.expect("BYE")


@pytest.mark.parametrize(
    ("dialplan", "direct_media", "result", "status"),
    [("busy, Hangup()", False, "refused", 503), ("busy, Busy(5)", True, "busy", 486)],
)
def test_a_caller_whom_it_keeps_frees_the_line(referring, phone, dialplan, direct_media, result, status):
    board, call = referring
    take_refer(call, dialplan, direct_media=direct_media)
    assert board.expect(TransferEnded) == TransferEnded("62501", result, status, caller_lost=True)
    assert board.expect(Ended) == Ended("kept_by_pbx")
    board.answer(phone)


def test_an_extension_that_it_does_not_have_leaves_the_caller_with_us(referring):
    board, call = referring
    take_refer(call, "not in the context")
    assert board.expect(TransferEnded) == TransferEnded("62501", "refused", 404)
    assert_back_with_the_dialog(board, call)


def test_with_its_notifications_swapped_the_transfer_still_counts_and_the_line_is_freed(referring):
    board, call = referring
    take_refer(call, "rings", swapped=True)
    assert board.expect(TransferEnded).result == "connected"
    assert board.expect(Ended) == Ended("transferred")
