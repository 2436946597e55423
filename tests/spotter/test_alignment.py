import itertools

import numpy as np
import pytest

from spotter.frames import frame_scores
from spotter.syllables import BLANK, FINAL_OF, INITIAL_OF, TONES, encode, encode_all
from spotter.trellis import IMPOSSIBLE
from tests.spotter.scripted import posteriors, random_posteriors


def every_path_score(scores, reading):
    """The best CTC path that spells `reading` over all the frames, by trying every one."""
    units = [table[encode(syllable) // TONES] for syllable in reading for table in (INITIAL_OF, FINAL_OF)]
    paths = itertools.product({BLANK, *units}, repeat=len(scores))
    spelt = (path for path in paths if [unit for unit, _ in itertools.groupby(path) if unit != BLANK] == units)
    return max(scores[np.arange(len(scores)), path].sum() for path in spelt)


@pytest.mark.parametrize("seed", range(3))
def test_against_trying_every_path(seed):
    scores = frame_scores(random_posteriors(seed, frames=6))
    readings = [("wang2", "ming2"), ("li3",), ("ma1", "ma5")]
    fits = scores.align_whole(encode_all(readings)).fit - scores.fillers.before[0]
    assert fits == pytest.approx([every_path_score(scores.ratios, reading) for reading in readings], abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_syllable_anywhere_ties_with_the_free_loop(seed):
    scores = frame_scores(random_posteriors(seed))
    every_base = np.arange(len(INITIAL_OF), dtype=np.int16)[:, None] * TONES
    assert scores.align_anywhere(every_base).fit.max() == pytest.approx(0, abs=1e-3)


def test_a_keyword_is_found_between_other_syllables():
    found = frame_scores(posteriors("zhao3 wang2 ming2 ba5")).align_anywhere(encode_all([("wang2", "ming2")]))
    assert found.fit[0] == pytest.approx(0, abs=1e-4)
    assert found.steps[0].tolist() == [[[8, 9], [9, 10]], [[14, 15], [15, 16]]]


def test_a_wrong_unit_is_charged_to_its_own_syllable():
    found = frame_scores(posteriors("wang2 ning2")).align_anywhere(encode_all([("wang2", "ming2")]))
    assert (found.costs[0] < -5).tolist() == [[False, False], [True, False]]


def test_other_speech_counts_against_a_whole_utterance():
    scores, codes = frame_scores(posteriors("bu2 shi4")), encode_all([("shi4",), ("bu2", "shi4")])
    assert scores.align_anywhere(codes).fit == pytest.approx([0, 0], abs=1e-4)
    assert (scores.align_whole(codes).fit < -10).tolist() == [True, False]


def test_a_reading_longer_than_the_recording():
    assert frame_scores(posteriors("")).align_anywhere(encode_all([("a1",) * 3])).fit[0] == IMPOSSIBLE
