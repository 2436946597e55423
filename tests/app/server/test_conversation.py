"""A call in a recognition process, with the test as its SIP process."""

import socket
from datetime import UTC, datetime

from app.receptionist import Receptionist
from app.server.conversation import Conversation
from app.server.link import Link
from app.server.messages import CallStarted
from app.settings import Settings
from data.calls import CallRecord
from data.directory import Directory
from dialog.actions import Transfer
from dialog.pcm import SILENCE, split_frames, to_pcm
from dialog.understanding.interpreter import Interpreter
from telephony.events import Heard, TransferEnded


class Told(list):
    send = list.append


def test_a_bug_in_recognition_sends_that_caller_to_the_operator_with_a_record(monkeypatch):
    settings = Settings(dialog={"operator": "9"}, recognition={"model": "compact"})
    receptionist = Receptionist(settings, Directory(()), warm=False)
    monkeypatch.setattr(Interpreter, "understand", lambda *_: 1 / 0)
    (line, inner), supervisor, received = map(Link, socket.socketpair()), Told(), []
    conversation = Conversation(inner, receptionist.answer(), supervisor, logged=False)
    frames = [SILENCE] * 300 + split_frames(to_pcm(receptionist.speak("王小明"))) + [SILENCE] * 400
    started = CallStarted("id", datetime.now(UTC), "2001", "127.0.0.1", "x")
    for message in (started, *map(Heard, frames), TransferEnded("9", "connected", 200)):
        line.send(message)
        line.flush()
        assert conversation.attend()
        received += line.receive()
    line.close(), inner.close()
    assert Transfer("9") in received and "ZeroDivisionError" in supervisor[0].fields["why"]
    assert [(each.outcome, each.detail) for each in received if isinstance(each, CallRecord)] == [
        ("operator", "a fault")
    ]
