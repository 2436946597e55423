from datetime import UTC, date, datetime
from itertools import count
from zoneinfo import ZoneInfo

from data.calls import Callee, CallRecord, Turn
from data.statistics import Unmatched, summarise

WANG, LI = Callee("王小明", "資工系", "1"), Callee("李華", "資工系", "2")
SUNDAY_EVENING = datetime(2025, 3, 2, 17, 30, tzinfo=UTC)
numbers = count()


def call(*turns, callee=None):
    return CallRecord(
        str(next(numbers)), SUNDAY_EVENING, 10, "transferred" if callee else "operator", callee, turns=turns
    )


def said(syllables, decision="reject", nearest=LI):
    return Turn("speech", syllables, decision=decision, candidates=(nearest,))


def summary(*records):
    return summarise(records, ZoneInfo("Asia/Taipei"), ["請幫我轉", "老師", "找"])


def test_days_and_hours_are_the_offices():
    found = summary(call(), call(callee=WANG))
    assert found.by_hour == {(0, 1): 2}
    assert found.by_day == {date(2025, 3, 3): {"operator": 1, "transferred": 1}}
    assert found.most_wanted == [(WANG, 1)]


def test_unmatched_strings_are_counted_by_call_without_carriers_or_tones():
    found = summary(
        call(said("zhang1 san1")),
        call(said("a1 ming2"), said("a1 ming2")),
        call(said("qing3 bang1 wo2 zhuan3 a1 ming2 lao3 shi1"), said("wang2 xiao3 ming2", "accept", WANG), callee=WANG),
        call(said("a4 ming2")),
    )
    assert found.unmatched == [
        Unmatched(("a1", "ming2"), 3, WANG, 1, LI),
        Unmatched(("zhang1", "san1"), 1, None, 0, LI),
    ]
    assert len(found.unreached) == 3


def test_declined_offer_is_unmatched_but_an_accepted_one_or_a_command_is_not():
    found = summary(
        call(said("li3 fa1", "confirm"), said("bu2 shi4", None)),
        call(said("li3 hua2", "confirm"), callee=LI),
        call(said("qing3 bang1 wo3 zhuan3"), said("en1")),
    )
    assert [item.syllables for item in found.unmatched] == [("li3", "fa1")]
