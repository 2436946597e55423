import pytest

from telephony.notifications import Referred, note


def results(*notifications, sequences=(7, 9)):
    referrals = [Referred(sequence, 202) for sequence in sequences]
    kept = list(referrals)
    for event, status in notifications:
        note(kept, f"NOTIFY sip:a@b SIP/2.0\r\n{event}\r\nCSeq: 1 NOTIFY\r\n\r\nSIP/2.0 {status} Status\r\n", 0)
    return [each.result for each in referrals]


@pytest.mark.parametrize("event", ["Event: refer;id=9", "o:refer ; id = 9", "EVENT: Refer;x=1;id=9"])
def test_an_id_names_the_refer(event):
    assert results((event, 200)) == [None, 200]


def test_with_no_id_it_is_of_the_oldest_that_is_open():
    assert results(("Event: refer", 486), ("Event: refer", 200)) == [486, 200]


def test_a_new_series_with_no_id_is_of_the_newest():
    assert results(("Event: refer", 100), ("Event: refer", 200)) == [None, 200]


@pytest.mark.parametrize("notification", [("Event: refer;id=8", 200), ("Event: presence", 200), ("Event: refer", "x")])
def test_what_is_of_no_refer_changes_nothing(notification):
    assert results(notification) == [None, None]
