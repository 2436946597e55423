"""The probability that an unlisted name, one syllable from a matched one, is what was said.

Two good syllables of three are strong evidence against arbitrary speech and none against such a
name. So each place is asked by itself: what are the odds of all the other syllables there, each as
likely as it is in names, against the listed one? A logistic model calibrates those odds.
"""

from collections.abc import Collection

import numpy as np
import scipy.special
from numpy.typing import NDArray

from spotter.hearing import Hearing
from spotter.keywords import Reading
from spotter.matching import Match
from spotter.near.substitutes import substitutes
from spotter.syllables import encode
from spotter.vocabulary import Vocabulary

NEAR_CUES = {
    "bias": "always 1",
    "odds": "the log odds of another syllable in any of the places",
    "excess": "the same where they are above even, since a network that is sure is not surer for being more so",
    "rarity": "the surprisal of the most doubted syllable: a network is slow to hear a rare one",
    "fit": "how well the whole reading fits",
    "doubt": "how unsure the network was",
    "doubt_odds": "their product: on a bad line a rival says less",
    "syllables": "how many the reading has",
    "runs_on": "whether it has two, and all that is unexplained is a third, as when 王明華 is said for 王明",
}
_ODDS_RANGE = (-9.0, 9.0)
_WORST_FIT = -15.0
_MOST_DOUBT = 2.0
_USUAL_SURPRISAL = 7.0


def near_name(
    hearing: Hearing, vocabulary: Vocabulary, match: Match, listed: Collection[Reading] = (), runs_on: bool = False
) -> float:
    """For a full name. The `listed` rivals are left out, since they compete with it under their own names."""
    cues = near_cues(hearing, vocabulary, match, len(match.reading), listed, runs_on)
    return _probability(cues, hearing.calibration.near_weights)


def near_address(
    hearing: Hearing, vocabulary: Vocabulary, match: Match, named: int, listed: Collection[Reading] = ()
) -> float:
    """For a form of address such as 王主任, whose first `named` syllables are from the name."""
    return _probability(near_cues(hearing, vocabulary, match, named, listed), hearing.calibration.address_weights)


def near_cues(
    hearing: Hearing,
    vocabulary: Vocabulary,
    match: Match,
    places: int,
    listed: Collection[Reading] = (),
    runs_on: bool = False,
) -> NDArray[np.float64]:
    """NEAR_CUES, for a change in any of the first `places` syllables."""
    by_place = _odds_by_place(hearing, vocabulary, match.reading, listed)[:places]
    odds, doubt = np.clip(np.logaddexp.reduce(by_place), *_ODDS_RANGE), min(hearing.doubt, _MOST_DOUBT)
    values = {
        "bias": 1,
        "odds": odds,
        "excess": max(odds, 0),
        "rarity": hearing.calibration.surprisals[encode(match.reading[by_place.argmax()])] - _USUAL_SURPRISAL,
        "fit": max(match.fit, _WORST_FIT),
        "doubt": doubt,
        "doubt_odds": doubt * odds,
        "syllables": min(len(match.reading), 4) - 3,
        "runs_on": runs_on,
    }
    return np.array([values[cue] for cue in NEAR_CUES], float)


def _odds_by_place(
    hearing: Hearing, vocabulary: Vocabulary, reading: Reading, listed: Collection[Reading]
) -> NDArray[np.float64]:
    """(syllables,) in logs. The frame scores already allow for the model's confusions and for accents."""
    others = substitutes(hearing.scores, reading)
    if others is None:
        return np.full(len(reading), np.inf)
    ratios = (others.bases[:, :, None] + others.tones[:, None, :]).reshape(len(reading), -1)
    priors = np.stack([vocabulary.syllable_shares(n, hearing.calibration.surprisals) for n in range(len(reading))])
    for rival in (reading, *(other for other in listed if len(other) == len(reading))):
        for place, syllable in enumerate(rival):
            if rival[:place] + rival[place + 1 :] == reading[:place] + reading[place + 1 :]:
                priors[place, encode(syllable)] = 0
    return np.asarray(scipy.special.logsumexp(ratios, axis=1, b=priors), float)


def _probability(cues: NDArray[np.float64], weights: NDArray[np.float64] | None) -> float:
    return 0.0 if weights is None else float(scipy.special.expit(cues @ weights))
