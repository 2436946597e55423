import numpy as np
import pytest

from spotter.papers.lexical_fillers import LexicalFillers, log_bigram, unit_counts
from spotter.syllables import BASES, UNIT_NAMES
from spotter.vocabulary import Vocabulary
from tests.spotter.scripted import hear, target


def test_a_bigram_backs_off_to_the_unigram():
    probabilities = np.exp(log_bigram(np.array([[0.0, 900.0], [98.0, 0.0]])))
    assert probabilities.sum(axis=1) == pytest.approx([1, 1])
    assert probabilities[0, 0] == pytest.approx(100 * 0.099 / 1000)


def test_unit_counts_follow_from_syllable_counts():
    counts = np.zeros((len(BASES), len(BASES)))
    counts[BASES.index("ni"), BASES.index("hao")] = 7
    found = unit_counts(counts)
    assert {(UNIT_NAMES[a], UNIT_NAMES[b]): found[a, b] for a, b in np.argwhere(found)} == {
        ("i", "h"): 7,
        ("h", "ao"): 7,
    }


@pytest.mark.parametrize("unit", ["phonemic", "syllabic"])
def test_a_common_phrase_is_weaker_evidence_than_a_rare_one(unit):
    vocabulary = Vocabulary([target("yi2 ge4"), target("miao4 qiong2")])
    common, rare = LexicalFillers(unit).ratios(hear("ta1 yi2 ge4 he2 miao4 qiong2"), vocabulary)
    assert 0 < common < rare - 3
