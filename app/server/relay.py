"""One call inside a SIP process: events go to a recognition process, and its actions come back to the line."""

import socket
import uuid
from datetime import UTC, datetime
from enum import Enum, auto

from app.server.link import Link
from app.server.messages import CallEnded, CallStarted, Due, Note, SipSetup
from data.calls import CALLER_KEPT, NOT_KNOWN_ANSWERED, Callee, CallRecord, Outcome
from dialog.actions import HangUp, Play, StopPlaying, Transfer
from telephony.config import Seconds
from telephony.events import Answered, Ended, Heard, LineEvent, TransferEnded
from telephony.line import Line, State

_SELDOM: Seconds = 0.5
"""Recognition speaks when it is spoken to, so it is asked only this often while it owes no reply."""


class Stage(Enum):
    CONVERSING = auto()
    """Recognition decides what is done, and will write the record."""
    APOLOGISING = auto()
    """Recognition is lost. The apology plays, or a transfer that was under way is left to finish."""
    LAST_RESORT = auto()
    """The operator is being tried, or the call has been hung up."""
    RECORDED = auto()
    """A bridged call goes on for long after this."""


class Relay:
    """Gives the supervisor exactly one record of the call, whatever becomes of the recognition process."""

    def __init__(self, line: Line, answered: Answered, setup: SipSetup, supervisor: Link, now: Seconds) -> None:
        self._line, self._setup, self._supervisor = line, setup, supervisor
        self._call = CallStarted(
            uuid.uuid4().hex, datetime.now(UTC), answered.caller, answered.peer, answered.sip_call_id, answered.failed
        )
        self.stage = Stage.CONVERSING
        self.record: CallRecord | None = None
        self._recogniser: Link | None = None
        self._unsent: list[object] = [self._call]
        self._last_word = self._next_exchange = now
        self._unanswered: Seconds | None = None
        """When the last events were sent, until they have had their reply."""
        self._trouble = ""
        """Why recognition is no longer part of this call."""
        self._apology, self._operator = setup.fallback_at(self._call.started_at)
        self._last_transfer: TransferEnded | None = None
        supervisor.send(self._call)

    @property
    def finished(self) -> bool:
        return self.stage is Stage.RECORDED and self._line.done

    @property
    def _connected(self) -> bool:
        return self._last_transfer is not None and self._last_transfer.result == "connected"

    def handle(self, event: LineEvent) -> None:
        if isinstance(event, TransferEnded):
            self._last_transfer = event
            known = {"answered": event.answered} if self._connected else {"caller_lost": event.caller_lost}
            self._note("transfer", "info", extension=event.extension, result=event.result, status=event.status, **known)
        elif isinstance(event, Ended):
            self._supervisor.send(CallEnded(self._call.id, event.reason))
        if self.stage is Stage.CONVERSING:
            self._unsent.append((event.pcm, event.played) if isinstance(event, Heard) else event)

    def poll(self, now: Seconds) -> None:
        if self.stage is Stage.CONVERSING:
            if self._unsent or self._unanswered is not None or now >= self._next_exchange:
                self._exchange(now)
        elif self.stage is Stage.RECORDED:
            return
        elif self._line.done or self._connected:
            self._keep(self._own_record())
        elif self._line.state is State.TALKING and not self._line.playing:
            if self.stage is Stage.APOLOGISING and self._operator is not None:
                self._line.transfer(self._operator)
            else:
                self._line.hang_up()
            self.stage = Stage.LAST_RESORT

    def _exchange(self, now: Seconds) -> None:
        link = self._recogniser = self._recogniser or self._connect()
        self._next_exchange = now + _SELDOM
        if link is not None:
            for message in link.receive():
                self._last_word = now
                self._obey(message)
            if self._unsent:
                for message in (float(now), *self._unsent):
                    link.send(message)
                self._unsent.clear()
                self._unanswered = now
            link.flush()
        if self.stage is not Stage.CONVERSING:
            return
        if link is not None and link.broken:
            self._apologise("recognition failed")
        elif now - self._last_word > self._setup.recognition_timeout:
            self._apologise("recognition did not answer")

    def _connect(self) -> Link | None:
        for path in self._setup.recognisers:
            connection = socket.socket(socket.AF_UNIX)
            connection.setblocking(False)
            if connection.connect_ex(str(path)) == 0:
                return Link(connection)
            connection.close()
        return None

    def _obey(self, message: object) -> None:
        match message:
            case Play(pcm):
                self._line.play(pcm)
            case Due(answered, frames):
                self._unanswered = None if answered == self._unanswered else self._unanswered
                self._line.gather(frames)
            case StopPlaying():
                self._line.stop_playing()
            case Transfer(extension):
                self._line.transfer(extension)
            case HangUp():
                self._line.hang_up()
            case CallRecord():
                self._keep(message)
                if not self._connected:
                    self._line.hang_up()

    def _apologise(self, trouble: str) -> None:
        self._enter(Stage.APOLOGISING)
        self._trouble = trouble
        self._note("recognition_lost", "error", why=trouble)
        self._line.stop_playing()
        self._line.play(self._apology)

    def _own_record(self) -> CallRecord:
        call, transfer = self._call, self._last_transfer
        outcome: Outcome = "failed"
        callee, details = None, [self._trouble]
        if transfer is not None and self._connected:
            outcome = "operator" if transfer.extension == self._operator else "transferred"
            callee = Callee("", extension=transfer.extension)
            details += [NOT_KNOWN_ANSWERED] * (outcome == "transferred" and not transfer.answered)
        elif transfer is not None and transfer.caller_lost:
            details.append(CALLER_KEPT)
        duration, detail = (datetime.now(UTC) - call.started_at).total_seconds(), "; ".join(details)
        return CallRecord(call.id, call.started_at, duration, outcome, callee, caller=call.caller, detail=detail)

    def _keep(self, record: CallRecord) -> None:
        self._enter(Stage.RECORDED)
        self.record = record
        self._supervisor.send(record)

    def _enter(self, stage: Stage) -> None:
        """Any but CONVERSING, to which there is no way back."""
        self.stage = stage
        if self._recogniser is not None:
            self._recogniser.close()
            self._recogniser = None

    def _note(self, event: str, level: str = "info", **fields: object) -> None:
        self._supervisor.send(Note(event, {"call": self._call.id, **fields}, level))
