"""A call in a recognition process, with the test as its SIP process."""

import socket
from datetime import UTC, datetime

import pytest

from app.receptionist import Receptionist
from app.server.conversation import Conversation
from app.server.link import Link
from app.server.messages import CallStarted, Pulse
from app.settings import Settings
from data.calls import CallRecord
from data.directory import Directory
from dialog.actions import Transfer
from dialog.pcm import FRAME_TIME, SILENCE, split_frames, to_pcm
from dialog.understanding.interpreter import Interpreter
from telephony.events import Ended, Heard, TransferEnded


class Told(list):
    send = list.append


STARTED = CallStarted("id", datetime.now(UTC), "2001", "127.0.0.1", "x")


@pytest.fixture
def receptionist():
    settings = Settings(dialog={"operator": "9"}, recognition={"model": "compact"})
    return Receptionist(settings, Directory(()), warm=False)


def test_a_bug_in_recognition_sends_that_caller_to_the_operator_with_a_record(receptionist, monkeypatch):
    monkeypatch.setattr(Interpreter, "understand", lambda *_: 1 / 0)
    (line, inner), supervisor, received = map(Link, socket.socketpair()), Told(), []
    conversation = Conversation(inner, receptionist.answer(), supervisor, logged=False)
    frames = [SILENCE] * 300 + split_frames(to_pcm(receptionist.speak("王小明"))) + [SILENCE] * 400
    for message in (STARTED, *map(Heard, frames), TransferEnded("9", "connected", 200)):
        line.send(message)
        line.flush()
        assert conversation.attend()
        received += line.receive()
    line.close(), inner.close()
    assert Transfer("9") in received and "ZeroDivisionError" in supervisor[0].fields["why"]
    assert [(each.outcome, each.detail) for each in received if isinstance(each, CallRecord)] == [
        ("operator", "a fault")
    ]


def left_waiting(receptionist, *last_words):
    """A call in which a name has been said, while the process was busy."""
    line, inner = map(Link, socket.socketpair())
    call = receptionist.answer()
    frames = [SILENCE] * 300 + split_frames(to_pcm(receptionist.speak("王小明"))) + [SILENCE] * 100
    for message in (STARTED, *map(Heard, frames), *last_words):
        line.send(message)
    line.flush()
    return line, Conversation(inner, call, Told(), logged=False), call, len(frames) * FRAME_TIME


def test_a_caller_who_is_still_there_is_answered_however_late(receptionist):
    line, conversation, call, _ = left_waiting(receptionist)
    assert conversation.attend()
    line.close(), conversation.link.close()
    assert [turn.kind for turn in call.turns] == ["speech"]


def test_a_caller_who_has_hung_up_meanwhile_is_recorded_without_being_listened_to(receptionist):
    line, conversation, _, seconds = left_waiting(receptionist, Ended("caller_hung_up"))
    assert conversation.attend()
    record = line.receive()[-1]
    line.close(), conversation.link.close()
    assert (record.outcome, record.turns, record.duration) == ("hung_up", (), pytest.approx(seconds))


def test_a_call_that_its_sip_process_has_given_up_is_dropped_unheard(receptionist):
    line, conversation, call, _ = left_waiting(receptionist)
    line.close()
    conversation.link.send(Pulse())
    conversation.link.flush()
    assert not conversation.attend()
    conversation.link.close()
    assert not call.transcript
