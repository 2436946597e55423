"""The supervisor's account of calls: what is logged and counted, and a record for each even if its process dies."""

import socket
import time
import uuid
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime

from app.server.archive import Archive
from app.server.log import Log
from app.server.messages import CallEnded, CallStarted, Note, Thought
from app.server.monitor import Metrics
from data.calls import CallRecord, RefusalReason, Refusals
from telephony.config import Seconds
from telephony.events import Refused

_REFUSAL_LOG_EVERY: Seconds = 1
_REFUSALS_STORED_EVERY: Seconds = 10
_REASONS: dict[int, RefusalReason] = {403: "forbidden", 486: "busy", 503: "unavailable"}


class Ledger:
    def __init__(self, listen: str, archive: Archive, metrics: Metrics, log: Log) -> None:
        self.node = f"{socket.gethostname()}/{listen}"
        self._archive, self._metrics, self._log = archive, metrics, log
        self._in_progress: dict[str, str] = {}
        """The process of each call that holds a line."""
        self._unrecorded: dict[str, tuple[str, CallStarted]] = {}
        self._refusal_logged: dict[int, Seconds] = {}
        self._refusals: Counter[RefusalReason] = Counter()
        self._refusals_due: Seconds = 0

    @property
    def busy(self) -> int:
        return len(self._in_progress)

    @property
    def conversations(self) -> int:
        """The calls that still need recognition, as a bridged one does not."""
        return len(self._unrecorded)

    def enter(self, process: str, message: object) -> None:
        match message:
            case CallStarted(call):
                self._in_progress[call], self._unrecorded[call] = process, (process, message)
                self._archive.spool.begin(self._lost(message, "the server was killed"))
                self._log(
                    "call_started",
                    call=call,
                    caller=message.caller,
                    peer=message.peer,
                    sip_call_id=message.sip_call_id,
                    process=process,
                    sent_back_from=message.failed,
                )
            case CallEnded(call, reason):
                del self._in_progress[call]
                self._log("call_ended", call=call, reason=reason)
            case CallRecord():
                self._record(message)
            case Refused(peer, status, overloaded):
                why: RefusalReason = "overloaded" if overloaded else _REASONS.get(status, "other")
                self._refusals[why] += 1
                self._metrics.refusals.labels(status).inc()
                self._metrics.overload_refusals.inc(overloaded)
                # A flood is counted in full, and logged once a second.
                if time.monotonic() >= self._refusal_logged.get(status, 0) + _REFUSAL_LOG_EVERY:
                    self._refusal_logged[status] = time.monotonic()
                    self._log("call_refused", "warning", peer=peer, status=status, reason=why)
            case Thought(seconds, waited):
                self._metrics.thinking.observe(seconds)
                self._metrics.lag.observe(waited)
            case Note(event, fields, level):
                if event == "transfer":
                    self._metrics.transfers.labels(fields["result"]).inc()
                self._log(event, level, **fields)

    def write_off(self, process: str) -> None:
        """Close the calls of a process that has ended."""
        for call in [call for call, owner in self._in_progress.items() if owner == process]:
            self.enter(process, CallEnded(call, "process_ended"))
        for lost in [started for owner, started in self._unrecorded.values() if owner == process]:
            self._record(self._lost(lost, "the SIP process ended"))

    def store_refusals(self, at_once: bool = False) -> None:
        """Every few seconds, so that a flood makes few rows."""
        if self._refusals and (at_once or time.monotonic() >= self._refusals_due):
            name, now = uuid.uuid4().hex, datetime.now(UTC)
            counts = [Refusals(f"{name}-{why}", now, self.node, why, count) for why, count in self._refusals.items()]
            self._archive.spool.refusals.put(name, counts)
            self._refusals, self._refusals_due = Counter(), time.monotonic() + _REFUSALS_STORED_EVERY

    def _lost(self, call: CallStarted, detail: str) -> CallRecord:
        duration = (datetime.now(UTC) - call.started_at).total_seconds()
        return CallRecord(
            call.id, call.started_at, duration, "failed", caller=call.caller, node=self.node, detail=detail
        )

    def _record(self, record: CallRecord) -> None:
        del self._unrecorded[record.id]
        self._archive.add(replace(record, node=self.node))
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
