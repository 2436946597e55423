"""One call inside a recognition process: what comes from its line is fed to the dialog, and the actions go back.

Nobody who has gone is listened to. A process that is behind would otherwise spend itself on calls that are over, while
the new ones wait until they are over too, and so never catch up.
"""

import time
import traceback

from app.server.link import Link
from app.server.messages import CallStarted, Due, Note, Spent, Thought
from dialog.actions import Action
from dialog.call import Call
from telephony.events import Ended, Heard, Pressed, TransferEnded

_IDLE_BATCH = 0.004
"""Frames that take longer than this ran recognition or synthesis."""


class Conversation:
    def __init__(self, link: Link, call: Call, supervisor: Link, logged: bool) -> None:
        self.link = link
        self._call, self._supervisor, self._logged = call, supervisor, logged
        self._started: CallStarted | None = None
        self._work = self._spent = 0.0
        """Seconds of recognition and synthesis since the last turn, and of CPU in all."""
        self.waited = 0.0
        """How long the latest events waited for the CPU, before they were attended to and meanwhile."""
        self._turns = self._lines = self._frames = 0
        self._awaiting = self._faulted = self._gone = False

    def attend(self) -> bool:
        """Deal with what has come. False once the link is to be closed."""
        if self.link.deserted:
            return False
        began, cpu = time.monotonic(), time.thread_time()
        times: list[float] = []
        try:
            messages = self.link.receive()
            self._gone = Ended in map(type, messages)
            for message in messages:
                if isinstance(message, float):
                    times.append(message)
                elif not self._call.ended:
                    self._take(message)
        except Exception:
            # One call's bug must not cost the others. With the link closed, its caller is taken to the operator.
            self._note("call_failed", "error", why=traceback.format_exc(limit=-6))
            return False
        if times:
            self.link.send(Due(times[-1], self._frames + self._call.slack))
        self.link.flush()
        now, cpu = time.monotonic(), time.thread_time() - cpu
        self._spent, self.waited = self._spent + cpu, now - min([began, *times]) - cpu
        self._report(now - began)
        if self.link.broken:
            self._supervisor.send(Spent(self._spent))
        return not self.link.broken

    def _take(self, message: object) -> None:
        try:
            actions = self._react(message)
        except Exception:
            if self._faulted or not isinstance(message, tuple | Heard | Pressed):
                raise
            # The call apologises and goes on to the operator by itself, and so keeps its turns for the record.
            self._faulted = True
            self._note("call_failed", "error", why=traceback.format_exc(limit=-6))
            actions = self._call.fail()
        for action in actions:
            self.link.send(action)
        if self._call.ended and self._started is not None:
            self.link.send(self._call.record(self._started.id, self._started.started_at, self._started.caller))

    def _react(self, message: object) -> list[Action]:
        if type(message) is tuple:  # Nearly all are, and matching a pattern would cost as much as a quiet frame.
            self._frames += 1
            return self._call.skip_frame() if self._gone else self._call.frame(*message)
        match message:
            case Heard(pcm, played):
                return self._react((pcm, played))
            case CallStarted():
                self._started = message
                return self._call.start(message.failed)
            case Pressed(key):
                return self._call.key(key)
            case TransferEnded(extension, "connected"):
                return self._call.put_through(extension, message.answered)
            case TransferEnded(caller_lost=True):
                return self._call.lose_caller()
            case TransferEnded():
                return self._call.transfer_result(False)
            case Ended():
                return self._call.hang_up()
        return []

    def _report(self, seconds: float) -> None:
        call = self._call
        self._work += seconds if seconds > _IDLE_BATCH else 0
        if len(call.turns) > self._turns and call.turns[-1].kind == "speech":
            self._supervisor.send(Thought(self._work, self.waited))
            self._work = 0
        if self._logged:
            for turn in call.turns[self._turns :]:
                self._note("heard", kind=turn.kind, heard=turn.heard, decision=turn.decision)
            for speaker, text in call.transcript[self._lines :]:
                if speaker == "system":
                    self._note("said", text=text)
            if (awaiting := call.awaiting) is not None and not self._awaiting:
                self._note("awaiting", answer=awaiting.question.value)
            self._awaiting = awaiting is not None
        self._turns, self._lines = len(call.turns), len(call.transcript)

    def _note(self, event: str, level: str = "info", **fields: object) -> None:
        self._supervisor.send(Note(event, {"call": self._started and self._started.id, **fields}, level))
