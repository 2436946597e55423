"""The supervisor's account of calls: what is logged and counted, and a record for each even if its process dies."""

import socket
import time
from dataclasses import replace
from datetime import UTC, datetime

from app.server.archive import Archive
from app.server.log import Log
from app.server.messages import CallEnded, CallStarted, Note, Thought
from app.server.monitor import Metrics
from data.calls import CallRecord
from telephony.config import Seconds
from telephony.events import Refused

_REFUSAL_LOG_EVERY: Seconds = 1


class Ledger:
    def __init__(self, listen: str, archive: Archive, metrics: Metrics, log: Log) -> None:
        self._node = f"{socket.gethostname()}/{listen}"
        self._archive, self._metrics, self._log = archive, metrics, log
        self._in_progress: dict[str, str] = {}
        """The process of each call that holds a line."""
        self._unrecorded: dict[str, tuple[str, CallStarted]] = {}
        self._refusal_logged: dict[int, Seconds] = {}

    @property
    def busy(self) -> int:
        return len(self._in_progress)

    def enter(self, process: str, message: object) -> None:
        match message:
            case CallStarted(call):
                self._in_progress[call], self._unrecorded[call] = process, (process, message)
                self._log(
                    "call_started",
                    call=call,
                    caller=message.caller,
                    peer=message.peer,
                    sip_call_id=message.sip_call_id,
                    process=process,
                )
            case CallEnded(call, reason):
                del self._in_progress[call]
                self._log("call_ended", call=call, reason=reason)
            case CallRecord():
                self._record(message)
            case Refused(peer, status):
                self._metrics.refusals.labels(status).inc()
                # A flood is counted in full, and logged once a second.
                if time.monotonic() >= self._refusal_logged.get(status, 0) + _REFUSAL_LOG_EVERY:
                    self._refusal_logged[status] = time.monotonic()
                    self._log("call_refused", "warning", peer=peer, status=status)
            case Thought(seconds):
                self._metrics.thinking.observe(seconds)
            case Note(event, fields, level):
                if event == "transfer":
                    self._metrics.transfers.labels(fields["result"]).inc()
                self._log(event, level, **fields)

    def write_off(self, process: str) -> None:
        """Close the calls of a process that has ended."""
        for call in [call for call, owner in self._in_progress.items() if owner == process]:
            self.enter(process, CallEnded(call, "process_ended"))
        for lost in [started for owner, started in self._unrecorded.values() if owner == process]:
            duration = (datetime.now(UTC) - lost.started_at).total_seconds()
            detail = "the SIP process ended"
            self._record(CallRecord(lost.id, lost.started_at, duration, "failed", caller=lost.caller, detail=detail))

    def _record(self, record: CallRecord) -> None:
        del self._unrecorded[record.id]
        self._archive.add(replace(record, node=self._node))
        self._metrics.calls.labels(record.outcome).inc()
        self._metrics.duration.observe(record.duration)
        self._log(
            "call_outcome",
            call=record.id,
            outcome=record.outcome,
            extension=record.callee and record.callee.extension,
            turns=len(record.turns),
            seconds=round(record.duration, 1),
            detail=record.detail,
        )
