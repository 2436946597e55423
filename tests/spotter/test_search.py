from functools import cache

import numpy as np
import pytest

from spotter.lattice import REACH
from spotter.search import SYLLABLE_BONUS, KeywordTree
from spotter.syllables import BASES, TONES, decode, encode_all
from spotter.tones import tones_in_context
from tests.spotter.scripted import hear, random_posteriors

NAMES = ["wang2 xiao3 ming2", "wang2 da4 wei3", "chen2 zhi4 qiang2", "lin2 mei3 hui4", "ou1 yang2 jia1 hao2"]


def obvious_score(lattice, reading):
    codes = encode_all([reading])
    bases, tones = codes[0] // TONES, tones_in_context(codes)[0]

    @cache
    def best(done, node):
        if done == 0:
            return 0.0
        ways = [best(done - 1, node) + lattice.deletion]
        if node:
            ways.append(best(done, node - 1) + lattice.skips[node - 1])
        for reach in range(min(REACH, node)):
            arc = reach, node - reach - 1
            ways.append(
                best(done - 1, arc[1]) + lattice.bases[bases[done - 1]][arc] + lattice.tones[tones[done - 1]][arc]
            )
        return max(ways)

    return max(best(len(reading), node) for node in range(lattice.bases.shape[2])) + SYLLABLE_BONUS * len(reading)


@pytest.mark.parametrize("seed", range(4))
def test_the_pruned_tree_against_scoring_each_keyword(seed):
    random = np.random.default_rng(seed)
    few = random.integers(len(BASES) * TONES, size=12)
    readings = list({tuple(map(decode, random.choice(few, random.integers(1, 5)))) for _ in range(300)})
    lattice = hear(random_posteriors(seed)).fuzzy
    rows, scores = KeywordTree(encode_all(readings)).search(lattice, 15)
    every = np.array([obvious_score(lattice, reading) for reading in readings])
    assert scores == pytest.approx(np.sort(every)[::-1][:15], abs=1e-3)
    assert scores == pytest.approx(every[rows], abs=1e-3)


@pytest.mark.parametrize(
    "heard",
    [
        pytest.param("qing3 zhao3 chen2 zhi4 qiang2 hao3 ma5", id="embedded"),
        pytest.param("ceng2 zi4 qiang2", id="substituted"),
        pytest.param("chen2 e4 zhi4 qiang2", id="inserted"),
        pytest.param("chen2 qiang2", id="dropped"),
        pytest.param("chen2 . . zhi4 qiang2", id="paused"),
    ],
)
def test_errors_are_survived(heard):
    rows, _ = KeywordTree(encode_all([name.split() for name in NAMES])).search(hear(heard).fuzzy, 1)
    assert NAMES[rows[0]] == "chen2 zhi4 qiang2"


def test_a_usual_confusion_costs_less_than_an_odd_one():
    rows, scores = KeywordTree(encode_all([["bin1"], ["zhen1"]])).search(hear("zen1").fuzzy, 2)
    assert rows.tolist() == [1, 0]
    assert scores[0] > scores[1] + 2


def test_an_empty_tree():
    assert len(KeywordTree(encode_all([])).search(hear("a1").fuzzy, 5)[0]) == 0
