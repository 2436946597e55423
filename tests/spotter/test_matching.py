from dataclasses import replace

import numpy as np
import pytest

from spotter.matching import find
from tests.spotter.scripted import hear, keyword


def test_each_keyword_gets_its_best_reading_and_place():
    no, one = find(hear("bu2 shi4 yao1"), [keyword("bu2 shi4"), keyword("yi1", "yao1")])
    assert (no.keyword, one.keyword, one.reading) == (0, 1, ("yao1",))
    assert (no.start, no.end, one.start) == pytest.approx((0, 0.32, 0.48))
    assert no.fit == pytest.approx(0, abs=0.01)
    assert no.evidence > one.evidence > 0
    assert not no.overlaps(one)


def test_a_keyword_that_cannot_fit_is_left_out():
    assert [match.keyword for match in find(hear("a1"), [keyword("a1 " * 9), keyword("a1")])] == [1]


@pytest.mark.parametrize(("said", "meant"), [("si4", "shi4"), ("shan1", "san1"), ("lin2", "ling2"), ("eng1", "en1")])
def test_an_accent_costs_far_less_than_another_sound(said, meant):
    accented, other = find(hear(said), [keyword(meant), keyword("ku" + meant[-1])])
    assert accented.fit > -3
    assert other.fit < -10


def test_a_name_counts_for_less_where_the_network_is_unsure_though_it_fits_as_well():
    name = [keyword("wang2 ming2")]
    (clear,), (unsure,) = (find(hear(script), name) for script in ("wang2 ming2", "wang2|ke2|zu2 ming2|lao2|te2"))
    assert unsure.fit == pytest.approx(clear.fit, abs=0.3)
    assert unsure.evidence < clear.evidence - 2


def test_weights_from_before_a_term_was_added_give_the_evidence_that_they_gave():
    hearing, older = hear("wang2|ke2 ming2"), np.linspace(0.1, 0.9, 9)
    hearing = replace(hearing, calibration=replace(hearing.calibration, evidence_weights=older))
    (match,) = find(hearing, [keyword("wang2 ming2")])
    assert match.evidence == pytest.approx(older @ match.parts[:9])
    assert all(match.parts[9:])
