"""Fits a model's confusions, evidence weights and confidence on the held-out speakers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import scipy.optimize
import scipy.special
from numpy.typing import NDArray

from spotter.acoustic.model import AcousticModel, Posteriors
from spotter.calibration import Calibration
from spotter.confidence import CUES, confidences, cues, runs_on
from spotter.errors import SpotterError
from spotter.evidence import PARTS
from spotter.frames import frame_scores
from spotter.hearing import Hearing, analyse, listen_again
from spotter.keywords import Reading
from spotter.matching import find
from spotter.near.chance import NEAR_CUES, near_cues
from spotter.prosody import ToneModels
from spotter.ranking import Hypothesis, rank
from spotter.syllables import BASES, BLANK, FINAL_OF, INITIAL_OF, TONES, UNITS, encode, encode_all
from spotter.training.corpus import Corpus
from spotter.training.trials import SIZES, Trial, Trials
from spotter.vocabulary import Vocabulary

_STARTING_WEIGHTS = {"initials": 0.75, "finals": 1.0, "leftover": 1.0, "tones": 1.0, "surprisal": 1.0, "pauses": -3.0}
"""The paper's INITIAL and FINAL weights; the others are what Bayes' rule gives a perfect model."""
_RIVALS = 12
_TONE_RIVALS_FOR_WEIGHTS = 0.5
"""Far more than chance gives, or too few trials would turn on tone to fit its weights."""
_REGULARISATION = 1.0
_NEAR_SIZES = (300, 1275)
_NEAR_ODDS = 0.36
"""How many requests are for an unlisted name one syllable from a listed one, for each that is for a listed name."""
_WORTH_CHECKING = 0.5
_WORST_ADDRESS_FIT = -10.0

_Outcome = tuple[Hearing, Vocabulary, list[Hypothesis], int | None]


def calibrate(
    corpus: Corpus, model: AcousticModel, tone_models: ToneModels, rounds: int, report: Callable[[str], None]
) -> Calibration:
    """`rounds` is how many times each held-out sentence is used, with other cuts and another line."""
    if not corpus.held_out or not all(utterance.boundaries for utterance in corpus.held_out):
        raise SpotterError("calibration needs aligned labels of held-out speakers: see `chahao train labels`")
    sentences = [u.syllables for u in corpus.sentences()]
    if not sentences:
        raise SpotterError("calibration needs sentences: recordings whose kind is `continuous`")
    surprisals = syllable_surprisals(sentences)
    maker = Trials(corpus, surprisals, np.random.default_rng(0))
    trials = [trial for _ in range(rounds) for trial in maker.recordings()]
    posteriors = [model.posteriors(trial.samples) for trial in trials]
    report(f"{len(trials)} recordings by {len({u.speaker for u in corpus.held_out})} held-out speakers")
    counts = sum(confusion_counts(heard, trial.said) for trial, heard in zip(trials, posteriors, strict=True)) / rounds
    start = np.array([_STARTING_WEIGHTS.get(part, 0.0) for part in PARTS])
    calibration = Calibration(
        np.asarray(counts, np.float32), surprisals, bigram_counts(sentences), start, np.zeros(len(CUES))
    )
    hearings = [
        analyse(t.samples, heard, calibration, tone_models, listen_again(model, t.samples, calibration, tone_models))
        for t, heard in zip(trials, posteriors, strict=True)
    ]

    weights = _fit_evidence(_outcomes(maker, trials, hearings, SIZES[-2:], _TONE_RIVALS_FOR_WEIGHTS), start)
    report(_described("evidence", PARTS, weights))
    calibration = replace(calibration, evidence_weights=weights)
    hearings = [replace(hearing, calibration=calibration) for hearing in hearings]

    weights = _fit_listed(_outcomes(maker, trials, hearings, SIZES, 0.0))
    report(_described("confidence", CUES, weights))
    calibration = replace(calibration, listed_weights=weights)
    hearings = [replace(hearing, calibration=calibration) for hearing in hearings]

    near, address = _fit_near(maker, trials, hearings)
    report(_described("near names", NEAR_CUES, near))
    report(_described("near addresses", NEAR_CUES, address))
    return replace(calibration, near_weights=near, address_weights=address)


def syllable_surprisals(sentences: Sequence[Reading]) -> NDArray[np.float32]:
    """A smoothed unigram: a base syllable's share, times its tone's share of that."""
    counts = np.bincount([encode(s) for sentence in sentences for s in sentence], minlength=len(BASES) * TONES)
    counts = counts.reshape(-1, TONES)
    bases = counts.sum(axis=1, keepdims=True) + counts.sum() / len(BASES) / 20 + 1
    tones = (counts + 0.03 * bases) / (counts + 0.03 * bases).sum(axis=1, keepdims=True)
    return np.asarray(-np.log(bases / bases.sum() * tones).ravel(), np.float32)


def bigram_counts(sentences: Sequence[Reading]) -> NDArray[np.uint16]:
    counts = np.zeros((len(BASES), len(BASES)), np.intp)
    for sentence in sentences:
        bases = np.array([encode(syllable) for syllable in sentence]) // TONES
        np.add.at(counts, (bases[:-1], bases[1:]), 1)
    return counts.clip(0, np.iinfo(np.uint16).max).astype(np.uint16)


def confusion_counts(posteriors: Posteriors, said: Reading) -> NDArray[np.float64]:
    """(UNITS, UNITS): what the model heard on each said unit's best frame, and between the syllables."""
    counts = np.zeros((UNITS, UNITS))
    alignment = frame_scores(posteriors).align_whole(encode_all([said]))
    between = np.ones(len(posteriors.units), bool)
    for code, spans in zip(alignment.codes[0], alignment.steps[0], strict=True):
        between[spans[0, 0] : spans[1, 1]] = False
        for unit, (start, end) in zip((INITIAL_OF[code // TONES], FINAL_OF[code // TONES]), spans, strict=True):
            if len(heard := posteriors.units[start:end]):
                counts[unit] += heard[heard[:, unit].argmax()]
    counts[BLANK] = posteriors.units[between].sum(axis=0)
    return counts


def fit_choices(
    features: NDArray[np.float64], offsets: NDArray[np.float64], chosen: NDArray[np.intp], start: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Conditional logit: the weights under which each trial's `chosen` option is likeliest, held near `start`.

    `features` is (trials, options, weights). `offsets` is (trials, options), and -inf for an unused option.
    """
    trials = np.arange(len(chosen))

    def cost(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        log_shares = scipy.special.log_softmax(features @ weights + offsets, axis=1)
        gradient = np.einsum("to,tow->w", np.exp(log_shares), features) - features[trials, chosen].sum(axis=0)
        drift = _REGULARISATION * (weights - start)
        return float(drift @ (weights - start) / 2 - log_shares[trials, chosen].sum()), gradient + drift

    return np.asarray(scipy.optimize.minimize(cost, start, jac=True, method="L-BFGS-B").x)


def _described(model: str, names: Iterable[str], weights: NDArray[np.float64]) -> str:
    return f"{model}: " + ", ".join(f"{name} {weight:.2f}" for name, weight in zip(names, weights, strict=True))


def _outcomes(
    maker: Trials, trials: Sequence[Trial], hearings: Sequence[Hearing], sizes: Sequence[int], tone_rivals: float
) -> Iterator[_Outcome]:
    for size in sizes:
        for index, vocabulary, right in maker.lists(trials, size, tone_rivals):
            if ranked := rank(hearings[index], vocabulary):
                yield hearings[index], vocabulary, ranked, right


def _fit_evidence(outcomes: Iterator[_Outcome], start: NDArray[np.float64]) -> NDArray[np.float64]:
    """Option 0 is that no listed name was said, which is what puts even odds at an evidence of 0."""
    features, offsets, chosen = [], [], []
    for hearing, vocabulary, ranked, right in outcomes:
        targets = [hypothesis.target for hypothesis in ranked[:_RIVALS]]
        if right is None or right in targets:
            features.append(np.zeros((1 + _RIVALS, len(PARTS))))
            features[-1][1 : 1 + len(targets)] = [hypothesis.primary.parts for hypothesis in ranked[:_RIVALS]]
            offsets.append(np.full(1 + _RIVALS, -np.inf))
            places = max(1, len(hearing.best_path) - len(ranked[0].primary.reading) + 1)
            offsets[-1][: 1 + len(targets)] = np.log(places), *vocabulary.log_priors[targets]
            chosen.append(0 if right is None else 1 + targets.index(right))
    return fit_choices(np.array(features), np.array(offsets), np.array(chosen), start)


def _fit_listed(outcomes: Iterator[_Outcome]) -> NDArray[np.float64]:
    rows, listed = [], []
    for hearing, vocabulary, ranked, right in outcomes:
        rows.append(cues(hearing, vocabulary, ranked))
        listed.append(any(hypothesis.target == right for hypothesis in ranked))
    return _fit_logistic(np.array(rows).reshape(-1, len(CUES)), listed)


def _fit_near(
    maker: Trials, trials: Sequence[Trial], hearings: Sequence[Hearing]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The weights for names, on trials that would pass without them, and for addresses.

    A name's first syllable stands in for a surname, and the rest for a title.
    """
    names, addresses = [], []
    for size in _NEAR_SIZES:
        for index, vocabulary, target, is_near in maker.near_lists(trials, size):
            hearing, said = hearings[index], trials[index].name
            ranked = rank(hearing, vocabulary)
            if (
                ranked
                and ranked[0].target == target
                and confidences(hearing, vocabulary, ranked).sum() > _WORTH_CHECKING
            ):
                best, listed = ranked[0].primary, {hypothesis.primary.reading for hypothesis in ranked}
                row = near_cues(hearing, vocabulary, best, len(best.reading), listed, runs_on(hearing, ranked[0]))
                names.append((row, is_near))
            for match in find(hearing, [(maker.near(said, 0) if is_near else said,)]):
                if match.fit > _WORST_ADDRESS_FIT:
                    addresses.append((near_cues(hearing, vocabulary, match, 1), is_near))
    return _fit_at_near_odds(names), _fit_at_near_odds(addresses)


def _fit_at_near_odds(examples: Sequence[tuple[NDArray[np.float64], bool]]) -> NDArray[np.float64]:
    """Half of the trials were near names, so that there are enough to fit; the bias puts that right."""
    rows = np.array([row for row, _ in examples]).reshape(-1, len(NEAR_CUES))
    weights = _fit_logistic(rows, [is_near for _, is_near in examples])
    weights[list(NEAR_CUES).index("bias")] += np.log(_NEAR_ODDS)
    return weights


def _fit_logistic(rows: NDArray[np.float64], labels: Sequence[bool]) -> NDArray[np.float64]:
    """Logistic regression, as a choice between two options, the first of which has no cues."""
    options = np.stack([np.zeros_like(rows), rows], axis=1)
    return fit_choices(options, np.zeros((len(rows), 2)), np.array(labels, np.intp), np.zeros(rows.shape[1]))
