from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from data.call_log import CallLog, Purged
from data.calls import Callee, CallRecord, Turn
from data.database import Database
from data.errors import DataError

WANG = Callee("王小明", "資訊工程學系", "62501", 0.75)
SAMPLES = bytes(range(256)) * 40
TURNS = (Turn("speech", "wang2 xiao3 ming2", "您好", "confirm", (WANG,), 3.5, 0.4), Turn("keys", "1", at=6.0))


def call(name, days_ago=0, audio=None):
    start = datetime.now(ZoneInfo("Asia/Taipei")) - timedelta(days_ago)
    turns = (replace(TURNS[0], audio=audio), TURNS[1])
    return CallRecord(name, start, 8.0, "transferred", WANG, True, turns, "0900000000", "node-1", "confirmed")


def test_calls_come_back_as_written_the_latest_first(database):
    records = [call("new"), CallRecord("bare", datetime.now(UTC) - timedelta(1), 0, "failed"), call("old", 3)]
    log = CallLog(database)
    log.write(records[::-1])
    assert log.read() == records
    assert log.read(limit=1) == records[:1]
    assert log.read(outcome="failed") == records[1:2]
    assert log.read(records[1].started_at.astimezone(ZoneInfo("Asia/Taipei"))) == records[:2]
    assert database.revision() == 0


def test_writing_again_is_harmless(database):
    log, first, second = CallLog(database, record=True), call("a", 1, SAMPLES), call("b")
    log.write([first, first])
    log.write([first, second])
    log.write([])
    assert [(record.id, len(record.turns)) for record in log.read()] == [("b", 2), ("a", 2)]


def test_batch_that_fails_is_not_half_written(database):
    log = CallLog(database)
    with pytest.raises(DataError):
        log.write([call("a"), replace(call("b"), turns=(Turn(None),))])
    assert log.read() == []


def test_odd_values_cannot_block_the_log(database):
    turn = Turn("speech", candidates=(Callee("王", confidence=np.float32(0.5)), Callee("李", confidence=float("nan"))))
    log = CallLog(database)
    log.write([replace(call("a"), caller="x\0\udc80'; DROP TABLE calls; --", turns=(turn,))])
    [record] = log.read()
    assert record.caller == "x\ufffd\ufffd'; DROP TABLE calls; --"
    assert [candidate.confidence for candidate in record.turns[0].candidates] == [0.5, 0]


@pytest.mark.parametrize(("options", "kept"), [({}, None), ({"record": True}, SAMPLES)], ids=["default", "on"])
def test_callers_are_recorded_only_when_that_is_on(database, options, kept):
    log = CallLog(database, **options)
    log.write([call("a", audio=SAMPLES)])
    assert log.audio("a", 0) == kept


def test_retention(database):
    log = CallLog(database, record=True, recording_days=7, log_days=30)
    log.write([call("new", 6, SAMPLES), call("older", 8, SAMPLES), call("oldest", 31, SAMPLES)])
    assert log.purge() == Purged(calls=1, recordings=2)
    assert [(record.id, log.audio(record.id, 0)) for record in log.read()] == [("new", SAMPLES), ("older", None)]


def test_erased_recording_is_gone_from_the_files_while_a_server_has_them_open(tmp_path):
    with Database("sqlite:///chahao.db") as server, Database("sqlite:///chahao.db") as command:
        CallLog(server, record=True).write([call("a", audio=SAMPLES)])
        assert any(SAMPLES[:256] in path.read_bytes() for path in tmp_path.iterdir())
        assert CallLog(command).erase_recordings() == 1
        assert not any(SAMPLES[:256] in path.read_bytes() for path in tmp_path.iterdir())
