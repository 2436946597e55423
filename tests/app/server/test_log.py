import json

import pytest

from app.server.log import Log

HOSTILE = 'a b=c"\r\n2026 info ready\x1b[2J\u2028\x85\udcff'


def test_a_callers_text_stays_one_value_on_one_line(capsys):
    Log("text")("call_started", sip_call_id=HOSTILE, name="王小明", nothing=None)
    (line,) = capsys.readouterr().err.splitlines()
    quoted, _, rest = line.partition(" call_started sip_call_id=")[2].rpartition(" ")
    assert line.isprintable() and json.loads(quoted) == HOSTILE and rest == "name=王小明"


@pytest.mark.parametrize("value", [HOSTILE, "王小明", 486, 1.5])
def test_json_round_trips(capsys, value):
    Log("json")("event", "warning", field=value)
    (line,) = capsys.readouterr().err.splitlines()
    assert json.loads(line).items() >= {"level": "warning", "event": "event", "field": value}.items()
