from dataclasses import replace

import numpy as np
import pytest

from spotter.acoustic.loading import load_model
from spotter.frames import frame_scores
from spotter.papers.filler_structures import structured_fillers
from spotter.papers.tree_trellis import n_best
from spotter.syllables import BASES, TONES, UNIT_NAMES, decode, encode_all
from tests.spotter.scripted import posteriors, random_posteriors


@pytest.mark.parametrize("model", ["network", "hmm"])
@pytest.mark.parametrize("structure", ["syllabic", "initial-final", "constrained"])
@pytest.mark.parametrize("antitrust", [1.0, 1.1])
def test_a_star_gives_the_n_best_of_exhaustive_search(model, structure, antitrust):
    random = np.random.default_rng(len(structure))
    if model == "hmm":
        scores = frame_scores(load_model("hmm").posteriors(np.sin(np.arange(9000) ** 1.5 / 200).astype(np.float32)))
    else:
        scores = frame_scores(random_posteriors(len(structure)))
    scores = replace(scores, fillers=structured_fillers(scores, structure, True, antitrust))
    few = random.integers(len(BASES) * TONES, size=15)
    codes = encode_all(list({tuple(map(decode, random.choice(few, random.integers(1, 5)))) for _ in range(400)}))
    rows, found = n_best(scores, scores.topology.syllables, codes, 25)
    every = scores.align_anywhere(codes).fit
    assert found == pytest.approx(np.sort(every)[::-1][:25], abs=0.01)
    assert found == pytest.approx(every[rows], abs=0.01)
    assert len(set(rows)) == 25


def best_filler(heard, structure):
    return structured_fillers(frame_scores(heard), structure, False, 1.0).after[0]


def test_only_the_looser_structures_take_an_illegal_syllable():
    heard = posteriors("ma1 ga1 ma1")
    heard.units[9] = np.roll(heard.units[9], UNIT_NAMES.index("v") - UNIT_NAMES.index("a"))
    assert best_filler(heard, "syllabic") < -10
    assert best_filler(heard, "constrained") > -1


def test_only_the_loosest_takes_two_finals_in_a_row():
    heard = posteriors("ma1 gu1 ma1")
    heard.units[8] = heard.units[0]
    assert best_filler(heard, "constrained") < -10
    assert best_filler(heard, "initial-final") == pytest.approx(0, abs=1e-3)
