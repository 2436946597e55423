import numpy as np
import pytest

from spotter.alignment import align
from spotter.fillers import Fillers
from spotter.frames import frame_scores
from spotter.lattice import DEPTH, REACH, build_lattice
from spotter.syllables import BASES, BLANK, TONES
from tests.spotter.scripted import posteriors, random_posteriors


def lattice_of(heard):
    return build_lattice(frame_scores(heard))


def test_the_best_path_is_what_was_said():
    path = lattice_of(posteriors(". wang2 xiao3 . ming2")).best_path()
    assert [(heard.syllable, heard.start) for heard in path] == [("wang2", 8), ("xiao3", 14), ("ming2", 26)]


def test_an_arc_keeps_rival_syllables():
    lattice = lattice_of(posteriors("chen2|cheng2"))
    assert {BASES[base] for base in lattice.bases[0, 1, :2]} == {"chen", "cheng"}


def test_a_final_whose_initial_is_barely_heard_still_gets_an_arc():
    heard = posteriors("wang2 an1")
    heard.units[8, :] = heard.units[8] * 1e-4 + heard.units[0]
    assert [heard.syllable for heard in lattice_of(heard).best_path()] == ["wang2", "an1"]


def test_silence_has_no_syllables():
    assert lattice_of(posteriors(". .")).best_path() == []


def test_each_arc_lists_the_syllables_that_align_best_with_its_frames():
    scores = frame_scores(random_posteriors(1))
    lattice = build_lattice(scores)
    every_base = np.arange(len(BASES), dtype=np.int16)[:, None] * TONES
    assert len(lattice.nodes) > REACH
    for reach in range(REACH):
        for node, (start, end) in enumerate(zip(lattice.nodes, lattice.nodes[reach + 1 :], strict=False)):
            blanks = np.cumsum([0, *scores.ratios[start:end, BLANK]], dtype=np.float32)
            fits = align(
                scores.ratios[start:end], scores.topology, Fillers(blanks, blanks[-1] - blanks, blanks), every_base
            ).fit
            assert lattice.scores[reach, node] == pytest.approx(np.sort(fits)[::-1][:DEPTH], rel=1e-4, abs=1e-3)
