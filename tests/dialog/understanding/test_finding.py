"""From a hearing to mentions."""

import pytest

from dialog.understanding.finding.finder import find_mentions
from dialog.understanding.finding.muting import muted
from dialog.understanding.finding.placing import node_places
from dialog.understanding.finding.scanning import Scanner
from tests.dialog.scripted import hearing_of
from tests.spotter.scripted import hear


def fits(script, reading):
    """The best fit at each place."""
    hearing = hear(script)
    place_of, found = node_places(hearing), {}
    for _, first, last, fit in Scanner([tuple(reading.split())]).scan(hearing):
        found.setdefault((place_of[first], place_of[last]), fit)
    return found


def test_a_reading_is_found_at_every_place():
    assert fits("fen1 ji1 shi4 . fen1 ji1", "fen1 ji1") == {
        (0, 2): pytest.approx(0, abs=0.1),
        (3, 5): pytest.approx(0, abs=0.1),
    }


def test_an_accent_or_a_tone_costs_something_and_another_word_everything():
    assert -6 < fits("zong3 ji1", "zhong3 ji1")[0, 2] < -0.5
    assert -6 < fits("zong3 ji4", "zong3 ji1")[0, 2] < -0.5
    assert fits("ma2 fan2", "zong3 ji1") == {}


def test_a_last_third_tone_may_have_risen_before_the_next_word():
    assert fits("li2 lao3 shi1", "li3")[0, 1] == pytest.approx(0, abs=0.2)


def test_muting_keeps_the_other_syllables_where_they_were():
    hearing = hear("wo3 shi4 wang2 xiao3 ming2 . zhao3 lin2")
    rest = muted(hearing, {0, 1, 5})
    assert rest.syllables == ("wang2", "xiao3", "ming2", "lin2")
    assert [heard.start for heard in rest.best_path] == [hearing.best_path[n].start for n in (2, 3, 4, 6)]


def test_mentions_and_pauses_are_counted_in_syllables(roster):
    utterance = find_mentions(hearing_of("我是王小明，找林國華，分機三零一"), roster)
    found = {(m.symbol, m.text, m.start, m.stop) for m in utterance.mentions}
    assert {
        ("name", "王小明", 2, 5),
        ("name", "林國華", 6, 9),
        ("given", "國華", 7, 9),
        ("digits", "301", 11, 14),
    } <= found
    assert utterance.pauses == {5, 9}


def test_one_syllable_is_not_a_word_of_two(roster):
    assert "operator" not in {mention.symbol for mention in find_mentions(hear("ren2"), roster).mentions}
