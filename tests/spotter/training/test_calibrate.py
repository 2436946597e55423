import numpy as np
import pytest

from spotter.confusions import Confusions
from spotter.syllables import BASES, encode
from spotter.training.calibrate import confusion_counts, fit_choices, syllable_surprisals
from tests.spotter.scripted import posteriors


def test_the_weights_behind_simulated_choices_are_recovered():
    random, truth = np.random.default_rng(0), np.array([1.5, -0.7])
    features = random.standard_normal((4000, 4, 2))
    offsets = np.tile([0.0, 1.0, 0.0, -np.inf], (4000, 1))
    chosen = (features @ truth + offsets + random.gumbel(size=offsets.shape)).argmax(axis=1)
    assert fit_choices(features, offsets, chosen, np.zeros(2)) == pytest.approx(truth, abs=0.1)


def test_substitution_costs_are_learnt_from_mistakes():
    counts = 200 * confusion_counts(posteriors("ba1 da1 ga1"), ("ba1", "da1", "ga1"))
    counts += 40 * confusion_counts(posteriors("ba1"), ("da1",))
    ba, da, ga = map(BASES.index, ("ba", "da", "ga"))
    costs = Confusions(counts).edit_costs.substitution
    assert costs[ba, ba] == 0
    assert costs[ba, da] == pytest.approx(np.log(40 / 200), abs=0.1)
    assert max(costs[ba, ga], costs[da, ba]) < -6


def test_surprisals_are_a_distribution_that_favours_what_was_seen():
    surprisals = syllable_surprisals([("shi4", "de5")] * 500)
    assert np.exp(-surprisals).sum() == pytest.approx(1, abs=1e-4)
    assert surprisals[encode("shi4")] < surprisals[encode("shi1")] < surprisals[encode("miu4")]
