import itertools

import numpy as np
import pytest

from spotter.papers.boundaries import Kind, prosodic_boundaries
from spotter.papers.multi_phase import match_backward
from spotter.syllables import NO_SYLLABLE, TONES
from spotter.trellis import IMPOSSIBLE


@pytest.mark.parametrize("seed", range(4))
def test_backward_matching_against_every_path(seed):
    random = np.random.default_rng(seed)
    arcs = random.normal(size=(6, 3, 9)).astype(np.float32)
    arcs[:, random.random((3, 9)) < 0.2] = IMPOSSIBLE
    hops, phrases = np.cumsum(random.integers(1, 9, 9)), random.random(9) < 0.2
    readings = [random.integers(6, size=length) for length in (1, 2, 2, 3, 3, 4)]
    codes = np.array([[*(r * TONES), *[NO_SYLLABLE] * (4 - len(r))] for r in readings], np.int16)

    def paths(reading):
        for nodes in itertools.combinations(range(9), len(reading) + 1):
            if max(np.diff(nodes)) <= 3 and not phrases[list(nodes[1:-1])].any():
                total = sum(arcs[s, b - a - 1, a] for s, (a, b) in zip(reading, itertools.pairwise(nodes), strict=True))
                if total > IMPOSSIBLE / 2:
                    yield total / (hops[nodes[-1]] - hops[nodes[0]])

    expected = [max(paths(reading), default=IMPOSSIBLE) for reading in readings]
    assert match_backward(arcs, hops, phrases, codes)[0] == pytest.approx(expected, abs=1e-5)


def test_a_dip_a_gap_and_a_pause_are_soft_hard_and_phrase_boundaries():
    levels = [(1, 10), (0.4, 3), (1, 10), (0.001, 7), (1, 10), (0.0001, 50), (1, 10)]
    envelope = np.concatenate([np.full(80 * hops, level) for level, hops in levels])
    found = prosodic_boundaries((envelope * np.sin(np.arange(len(envelope)) * np.pi / 10)).astype(np.float32))
    nearest = [np.abs(found.hops - 8 - hop).argmin() for hop in (11.5, 26.5, 65)]
    assert found.hops[nearest] - 8 == pytest.approx([11.5, 26.5, 65], abs=2)
    assert found.kinds[nearest].tolist() == [Kind.SOFT, Kind.HARD, Kind.PHRASE]
