"""A relay between a line and a recognition process that the test plays."""

import socket
import tempfile
from datetime import UTC
from pathlib import Path

import pytest

from app.server.link import Link
from app.server.messages import AfterHours, CallStarted, Due, SipSetup
from data.calls import CALLER_KEPT, CallRecord
from dialog.actions import HangUp, Play, StopPlaying, Transfer
from dialog.hours import OfficeHours
from telephony.events import Answered, Ended, Heard, TransferEnded

pytest.importorskip("pjsua2")
from app.server.relay import Relay, Stage
from telephony.line import State


class FakeLine:
    def __init__(self):
        self.state, self.playing, self.done, self.orders = State.TALKING, False, False, []

    def play(self, pcm):
        self.playing = True
        self.orders.append(pcm)

    def stop_playing(self):
        self.playing = False

    def transfer(self, extension):
        self.state = State.TRANSFERRING
        self.orders.append(extension)

    def gather(self, frames):
        self.orders.append(frames)

    def hang_up(self):
        self.state = State.ENDED


class Rig:
    def __init__(self, folder, operator="9", **setup):
        self.listener = socket.create_server(str(folder / "r"), family=socket.AF_UNIX)
        self.line, self.told, self.now = FakeLine(), [], 0
        setup = SipSetup(None, (folder / "gone", folder / "r"), 10, b"sorry", operator, **setup)
        self.relay = Relay(self.line, Answered("2001", "127.0.0.1", "x", "62501"), setup, self, 0)
        self.relay.poll(0)
        self.recogniser = Link(self.listener.accept()[0])

    def poll(self):
        self.now += 0.5
        self.relay.poll(self.now)

    def send(self, message):
        self.told.append(message)

    def order(self, *messages):
        for message in messages:
            self.recogniser.send(message)
        self.recogniser.flush()
        self.poll()

    def happen(self, event, state=State.TALKING):
        self.line.state, self.line.done = state, isinstance(event, Ended)
        self.relay.handle(event)
        self.poll()

    def lose_recognition(self):
        self.recogniser.close()
        self.poll()
        assert self.relay.stage is Stage.APOLOGISING

    def finish_playing(self):
        self.line.playing = False
        self.poll()

    @property
    def records(self):
        return [(each.outcome, each.detail) for each in self.told if isinstance(each, CallRecord)]


@pytest.fixture
def rig():
    rigs = []
    with tempfile.TemporaryDirectory() as folder:  # A socket's path must be short.
        yield lambda **options: rigs.append(Rig(Path(folder), **options)) or rigs[-1]
    for each in rigs:
        each.listener.close(), each.recogniser.close()


def test_events_go_one_way_and_actions_the_other_until_the_record(rig):
    call = rig()
    started = call.recogniser.receive()[1]
    assert (type(started), started.failed) == (CallStarted, "62501")
    call.happen(Heard(b"frame", b""))
    assert call.recogniser.receive() == [call.now, (b"frame", b"")]
    call.order(Play(b"hello"), StopPlaying(), Transfer("62301"))
    assert (call.line.orders, call.line.playing, call.relay.stage) == ([b"hello", "62301"], False, Stage.CONVERSING)
    call.order(HangUp(), CallRecord(started.id, started.started_at, 1, "hung_up"))
    assert (call.relay.stage, call.relay.finished) == (Stage.RECORDED, False)
    call.happen(Ended("hung_up"), State.ENDED)
    assert (call.records, call.relay.finished) == ([("hung_up", "")], True)


def test_a_reply_that_is_owed_is_looked_for_at_once_and_says_what_may_be_gathered(rig):
    call = rig()
    call.happen(Heard(b"frame", b""))
    for answered, frames in ((0.0, 5), (call.now, 19), (call.now, 99)):
        call.recogniser.send(Due(answered, frames))
        call.recogniser.flush()
        call.relay.poll(call.now + 0.01)
    assert call.line.orders == [5, 19]


def test_without_recognition_the_apology_is_heard_out_and_the_operator_tried(rig):
    call = rig()
    call.lose_recognition()
    call.poll()
    assert call.line.orders == [b"sorry"]
    call.finish_playing()
    assert (call.line.orders[-1], call.relay.stage) == ("9", Stage.LAST_RESORT)
    call.happen(TransferEnded("9", "connected", 200), State.BRIDGED)
    assert (call.records, call.relay.finished) == ([("operator", "recognition failed")], False)


def test_the_operator_is_tried_only_once(rig):
    call = rig()
    call.lose_recognition()
    call.finish_playing()
    call.happen(TransferEnded("9", "busy", 486))
    assert call.line.state is State.ENDED
    call.happen(Ended("hung_up"), State.ENDED)
    assert (call.line.orders, call.records) == ([b"sorry", "9"], [("failed", "recognition failed")])


@pytest.mark.parametrize("guard", ["66701", None])
def test_out_of_hours_the_day_operator_is_not_rung(rig, guard):
    always_closed = OfficeHours([], ["01-01..12-31"])
    call = rig(after_hours=AfterHours(always_closed, UTC, b"closed", guard))
    call.lose_recognition()
    call.finish_playing()
    assert call.line.orders == [b"closed", *filter(None, [guard])]


def test_silence_from_recognition_has_a_limit(rig):
    call = rig()
    call.relay.poll(9)
    assert call.relay.stage is Stage.CONVERSING
    call.relay.poll(11)
    assert call.relay.stage is Stage.APOLOGISING


def test_a_transfer_under_way_is_left_to_finish(rig):
    call = rig()
    call.order(Transfer("62301"))
    call.lose_recognition()
    call.finish_playing()
    assert "9" not in call.line.orders
    call.happen(TransferEnded("62301", "busy", 486, caller_lost=True), State.ENDED)
    call.happen(Ended("kept_by_pbx"), State.ENDED)
    assert call.records == [("failed", f"recognition failed; {CALLER_KEPT}")]
