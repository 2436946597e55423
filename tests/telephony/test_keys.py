import pytest

from telephony.keys import Keypad, key_in_info


@pytest.mark.parametrize(
    ("content_type", "body", "key"),
    [
        ("application/dtmf-relay", "Signal=1\r\nDuration=160\r\n", "1"),
        ("application/dtmf-relay", "Duration=1\r\nsignal = 10\r\n", "*"),
        ("Application/DTMF", "#", "#"),
        ("application/dtmf-relay", "Signal=16\r\n", None),
        ("application/dtmf-relay", "Signal=A\r\n", None),
        ("text/plain", "1", None),
    ],
)
def test_info_bodies(content_type, body, key):
    assert key_in_info(f"INFO sip:100@127.0.0.1 SIP/2.0\r\nContent-Type: {content_type}\r\n\r\n{body}") == key


def test_two_quick_presses_count_twice_however_their_reports_interleave():
    keypad = Keypad()
    reports = ["inband", "rfc4733", "inband", "info", "rfc4733", "info"]
    assert sum(keypad.is_new("1", method, step / 10) for step, method in enumerate(reports)) == 2


def test_a_later_press_by_another_method_is_new():
    keypad = Keypad()
    assert keypad.is_new("1", "inband", 0) and keypad.is_new("2", "info", 0.1) and keypad.is_new("1", "info", 5)
