import itertools

import numpy as np
import pytest

from spotter.syllables import BLANK
from spotter.trellis import IMPOSSIBLE, loop, sweep

# Three words: one with a skippable BLANK, one with a skippable repeat, and one with neither.
CHAINS = np.array([[1, 3, 2], [BLANK, 3, 4], [2, 1, 1]], np.int16)
SPELLINGS = [[(1, 2), (1, BLANK, 2)], [(3, 1)], [(2, 4, 1)]]


def scores_of(seed, steps=6):
    return np.random.default_rng(seed).normal(-1, 1, (steps, 5)).astype(np.float32)


def word_score(scores, word):
    """The best way to share the steps among the word's states, by trying every one."""
    best = -np.inf
    for states in SPELLINGS[word]:
        for cuts in itertools.combinations(range(1, len(scores)), len(states) - 1):
            best = max(best, sum(part[:, s].sum() for part, s in zip(np.split(scores, cuts), states, strict=True)))
    return best


def string_score(scores, follows, previous=None):
    """The best string of words and silences, by recursion."""
    if not len(scores):
        return 0.0
    ways = [scores[0, BLANK] + string_score(scores[1:], follows, previous)]
    for word, end in itertools.product(range(3), range(2, len(scores) + 1)):
        cost = np.log(np.exp(follows).mean()) if previous is None else follows[previous, word]
        ways.append(cost + word_score(scores[:end], word) + string_score(scores[end:], follows, word))
    return max(ways)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("rest", [False, True])
def test_sweep_against_every_start_and_end(seed, rest):
    scores, entering = scores_of(seed), scores_of(seed + 9)[:, 0].copy()
    spans = [(start, end) for start in range(6) for end in range(start + 1, 7) if rest or end == 6]
    expected = [
        max(entering[a] + word_score(scores[a:b], w) + scores[b:, BLANK].sum() for a, b in spans) for w in range(3)
    ]
    assert sweep(scores, CHAINS, entering, rest)[-1] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "follows", [np.full((1, 1), -0.5), np.array([[-3, -0.1, -1], [-0.2, -2, IMPOSSIBLE], [-1, -1, -0.3]])]
)
def test_loop_against_every_string(seed, follows):
    scores = scores_of(seed, 7)
    closed, _ = loop(scores, CHAINS, follows.astype(np.float32), 0)
    expected = [string_score(scores[:end], np.broadcast_to(follows, (3, 3))) for end in range(8)]
    assert closed == pytest.approx(expected, abs=1e-4)
