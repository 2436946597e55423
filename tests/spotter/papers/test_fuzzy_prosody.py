import numpy as np
import pytest

from spotter.frames import frame_scores
from spotter.papers.anti_models import anti_model_ratios
from spotter.papers.fuzzy_prosody import FuzzyProsody, secondary_weight
from spotter.syllables import encode_all
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import hear, posteriors, target


def test_the_weighting_function():
    # At the usual distance the sigmoid is a half: 0.6 / 2 + 0.4. At 0 it is 0.023.
    assert secondary_weight(np.array([])) == 1
    assert secondary_weight(np.array([2.5])) == pytest.approx(0.7)
    assert secondary_weight(np.array([2.5, 0.0])) == pytest.approx(0.6 * (0.5 * 0.023) ** 0.5 + 0.4, abs=1e-3)


def test_an_initial_counts_three_quarters_of_a_final():
    # An evenly split unit has no ratio to its anti-model, and a sure one has log(1000).
    for heard, weight in (("ba1|pa1", 1.0), ("ba1|bo1", 0.75)):
        scores = frame_scores(posteriors(heard))
        ratio = anti_model_ratios(scores, scores.align_anywhere(encode_all([["ba1"]])))
        assert ratio[0] == pytest.approx(weight * np.log(1000) / 2, abs=0.02)


def test_only_fuzzy_search_survives_a_syllable_that_is_not_in_the_lattice():
    hearing, vocabulary = hear("chen2 zi4 qiang2"), Vocabulary([target("chen2 zhi4 qiang2")])
    assert [list(FuzzyProsody(fuzzy, depth=1).order(hearing, vocabulary).scores) for fuzzy in (False, True)] == [
        [],
        [0],
    ]


def test_a_secondary_keyword_tells_namesakes_apart():
    vocabulary = Vocabulary([target("chen2 yi2 jun1", "zi1 gong1 xi4"), target("chen2 yi2 jun1", "li4 shi3 xi4")])
    assert list(FuzzyProsody().order(hear("li4 shi3 xi4 chen2 yi2 jun1"), vocabulary).scores) == [1, 0]
