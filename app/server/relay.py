"""One call inside a SIP process: events go to a recognition process, and its actions come back to the line."""

import socket
import uuid
from datetime import UTC, datetime

from app.server.link import Link
from app.server.messages import CallEnded, CallStarted, Note, SipSetup
from data.calls import Callee, CallRecord, Outcome
from dialog.actions import HangUp, Play, StopPlaying, Transfer
from telephony.config import Seconds
from telephony.events import Answered, Ended, LineEvent, TransferEnded
from telephony.line import Line, State


class Relay:
    """Gives the supervisor exactly one record of the call, whatever becomes of the recognition process."""

    def __init__(self, line: Line, answered: Answered, setup: SipSetup, supervisor: Link, now: Seconds) -> None:
        self._line, self._setup, self._supervisor = line, setup, supervisor
        self._call = CallStarted(
            uuid.uuid4().hex, datetime.now(UTC), answered.caller, answered.peer, answered.sip_call_id
        )
        self._recogniser: Link | None = None
        self._unsent: list[object] = [self._call]
        self._last_word = now
        self._ended = self._recorded = False
        self._trouble: str | None = None
        """Why recognition is no longer part of this call."""
        self._extension: str | None = None
        """The last one tried."""
        self._tried_operator = self._connected = False
        supervisor.send(self._call)

    @property
    def finished(self) -> bool:
        return self._ended and self._recorded

    def handle(self, event: LineEvent) -> None:
        if isinstance(event, TransferEnded):
            self._connected = event.result == "connected"
            self._note("transfer", extension=event.extension, result=event.result, status=event.status)
        elif isinstance(event, Ended):
            self._ended = True
            self._supervisor.send(CallEnded(self._call.id, event.reason))
        if self._trouble is None and not self._recorded:
            self._unsent.append(event)

    def poll(self, now: Seconds) -> None:
        if self._recorded:
            return
        if self._trouble is None:
            self._exchange(now)
        elif self._ended or self._connected:
            self._record_alone()
        elif self._line.state is State.TALKING and not self._line.playing:
            if self._setup.operator is None or self._tried_operator:
                self._line.hang_up()
            else:
                self._tried_operator = True
                self._transfer(self._setup.operator)

    def _exchange(self, now: Seconds) -> None:
        link = self._recogniser = self._recogniser or self._connect()
        if link is not None:
            for message in self._unsent:
                link.send(message)
            self._unsent.clear()
            link.flush()
            for message in link.receive():
                self._last_word = now
                self._obey(message)
        if self._recorded:
            self._disconnect()
        elif link is not None and link.broken:
            self._rescue("recognition failed")
        elif now - self._last_word > self._setup.recognition_timeout:
            self._rescue("recognition did not answer")

    def _connect(self) -> Link | None:
        for path in self._setup.recognisers:
            connection = socket.socket(socket.AF_UNIX)
            connection.setblocking(False)
            if connection.connect_ex(str(path)) == 0:
                return Link(connection)
            connection.close()
        return None

    def _disconnect(self) -> None:
        if self._recogniser is not None:
            self._recogniser.close()
            self._recogniser = None

    def _obey(self, message: object) -> None:
        match message:
            case Play(pcm):
                self._line.play(pcm)
            case StopPlaying():
                self._line.stop_playing()
            case Transfer(extension):
                self._transfer(extension)
            case HangUp():
                self._line.hang_up()
            case CallRecord():
                self._record(message)
                if not self._connected:
                    self._line.hang_up()

    def _transfer(self, extension: str) -> None:
        self._extension = extension
        self._line.transfer(extension)

    def _rescue(self, trouble: str) -> None:
        """Apologise; `poll` then tries the operator. A transfer that is under way is left to finish."""
        self._trouble = trouble
        self._disconnect()
        self._note("recognition_lost", "error", why=trouble)
        self._line.stop_playing()
        self._line.play(self._setup.apology)

    def _record_alone(self) -> None:
        call = self._call
        outcome: Outcome = "failed"
        if self._connected:
            outcome = "operator" if self._extension == self._setup.operator else "transferred"
        callee = Callee("", extension=self._extension) if self._connected else None
        duration = (datetime.now(UTC) - call.started_at).total_seconds()
        self._record(
            CallRecord(
                call.id, call.started_at, duration, outcome, callee, caller=call.caller, detail=self._trouble or ""
            )
        )

    def _record(self, record: CallRecord) -> None:
        self._recorded = True
        self._supervisor.send(record)

    def _note(self, event: str, level: str = "info", **fields: object) -> None:
        self._supervisor.send(Note(event, {"call": self._call.id, **fields}, level))
