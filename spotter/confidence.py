"""Turns scores into probabilities, in three steps.

Given that someone listed was named, the scores share the probability out among the targets. Whether
anyone listed was named is a logistic model: its rivals are speech with no name in it, and a name
that is not listed. Last, `near` takes off the chance of an unlisted name one syllable from the best.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.near.chance import near_name
from spotter.ranking import Hypothesis
from spotter.syllables import encode_all
from spotter.vocabulary import Vocabulary

CUES = {
    "bias": "always 1",
    "odds": "the log odds of all the targets together against no name at all",
    "agreement": "the log of the share of those odds that goes to targets which sound like the best one",
    "typicality": "how like the listed names the best one is, and so how many unlisted ones sound close to it",
    "surprisal": "how rare its syllables are in running speech",
    "syllables": "how many it has",
    "fit": "how well it fits",
    "doubt": "how unsure the network was",
    "doubt_fit": "their product: on a bad line a poor fit says less",
    "stray": "whether any syllable heard is explained by no keyword or carrier",
    "stray_odds": "the odds again, if so: each stray syllable is a chance of a false match",
    "size": "the log of the number of targets",
}
"""What the logistic model sees."""
_WORST_FIT = -15.0
_MOST_DOUBT = 2.0


def confidences(hearing: Hearing, vocabulary: Vocabulary, ranked: Sequence[Hypothesis]) -> NDArray[np.float64]:
    """For each hypothesis, the probability that it is what was asked for."""
    return listed_or_near(hearing, vocabulary, ranked)[0]


def listed_or_near(
    hearing: Hearing, vocabulary: Vocabulary, ranked: Sequence[Hypothesis]
) -> tuple[NDArray[np.float64], float]:
    """The `confidences`, and the probability of an unlisted name that is one syllable from the best."""
    scores = np.array([hypothesis.score for hypothesis in ranked])
    shares = np.exp(scores - np.logaddexp.reduce(scores))
    named = np.exp(-np.logaddexp(0, -cues(hearing, vocabulary, ranked) @ hearing.calibration.listed_weights))
    best, readings = ranked[0].primary, [hypothesis.primary.reading for hypothesis in ranked]
    chance = near_name(hearing, vocabulary, best, set(readings), runs_on(hearing, ranked[0]))
    # Those are its odds against the best reading, and it competes with the others as that reading does.
    rival = chance * shares[[reading == best.reading for reading in readings]].sum()
    near = rival / (rival + 1 - chance)
    return np.asarray(shares * named * (1 - near)), float(named * near)


def cues(hearing: Hearing, vocabulary: Vocabulary, ranked: Sequence[Hypothesis]) -> NDArray[np.float64]:
    best = ranked[0].primary
    codes = encode_all([best.reading])
    odds = np.logaddexp.reduce([hypothesis.score for hypothesis in ranked])
    fit, doubt = max(best.fit, _WORST_FIT), min(hearing.doubt, _MOST_DOUBT)
    stray = stray_syllables(hearing, ranked[0]) > 0
    values = {
        "bias": 1,
        "odds": odds,
        "agreement": np.logaddexp.reduce([h.score for h in ranked if h.primary.reading == best.reading]) - odds,
        "typicality": np.logaddexp(0, vocabulary.typicality(codes[0], hearing.calibration.surprisals)),
        "surprisal": hearing.calibration.surprisal(codes)[0],
        "syllables": len(best.reading),
        "fit": fit,
        "doubt": doubt,
        "doubt_fit": doubt * fit,
        "stray": stray,
        "stray_odds": stray * odds,
        "size": np.log(len(vocabulary.relations)),
    }
    return np.array([values[cue] for cue in CUES], float)


def stray_syllables(hearing: Hearing, hypothesis: Hypothesis) -> int:
    around = hypothesis.surroundings
    words = (hypothesis.primary, *around.secondaries, *around.carriers, *around.others)
    return max(0, len(hearing.best_path) - sum(len(word.reading) for word in words))


def runs_on(hearing: Hearing, hypothesis: Hypothesis) -> bool:
    """Whether a two-syllable name is followed by the one syllable that nothing explains."""
    name, around = hypothesis.primary, hypothesis.surroundings
    following = next((heard.start for heard in hearing.best_path if heard.start >= name.frames.stop), None)
    if len(name.reading) != 2 or following is None or stray_syllables(hearing, hypothesis) != 1:
        return False
    words = (*around.secondaries, *around.carriers, *around.others)
    return not any(word.frames.start - 1 <= following < word.frames.stop for word in words)
