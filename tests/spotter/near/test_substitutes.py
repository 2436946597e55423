import numpy as np
import pytest

from spotter.near.substitutes import substitutes
from spotter.syllables import BASES, encode_all
from tests.spotter.scripted import hear, random_posteriors


@pytest.mark.parametrize("seed", range(3))
def test_each_score_is_that_of_aligning_the_changed_reading(seed):
    scores, reading = hear(random_posteriors(seed, frames=14)).scores, ("wang2", "xiao3", "ming2")
    own = scores.align_anywhere(encode_all([reading])).fit[0]
    for place, found in enumerate(substitutes(scores, reading).bases):
        changed = [(*reading[:place], base + "1", *reading[place + 1 :]) for base in BASES]
        assert found == pytest.approx(scores.align_anywhere(encode_all(changed)).fit - own, abs=1e-3)


def test_the_tone_that_was_heard_beats_the_listed_one():
    tones = substitutes(hear("wang1 ming2").scores, ("wang2", "ming2")).tones
    assert tones[0, 0] > 3
    assert np.delete(tones[1], 1).max() < -2


def test_a_reading_that_cannot_fit_has_none():
    assert substitutes(hear("a1").scores, ("a1",) * 9) is None
