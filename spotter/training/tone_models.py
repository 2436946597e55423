"""Fits the tone HMMs and contour models of `spotter.prosody` with hmmlearn."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from hmmlearn.hmm import GaussianHMM
from numpy.typing import NDArray

from spotter import channel
from spotter.acoustic.model import AcousticModel
from spotter.errors import SpotterError
from spotter.frames import frame_scores
from spotter.pitch import track_pitch
from spotter.prosody import STATES, UNKNOWN, ToneModels, contour, prosodic_frames, tone_contexts, voiced_spans
from spotter.segmentation import final_spans
from spotter.syllables import TONES, encode_all
from spotter.training.corpus import Corpus

Final = NDArray[np.float64]
"""The prosodic frames of one FINAL."""
Context = tuple[int, int, int]

_SENTENCES_A_SPEAKER = 30
_FEWEST_FINALS = 120
"""A context with fewer than this shares the model of a wider one."""
_MOST_FINALS = 250
_ITERATIONS = 3
_RIDGE = 1e-4


def collect_finals(corpus: Corpus, model: AcousticModel) -> Iterator[tuple[Context, Final]]:
    """The FINALs of the training sentences over a telephone band, as the spotter itself would cut them."""
    for utterance in corpus.sentences(_SENTENCES_A_SPEAKER):
        samples = channel.band_limited(corpus.samples(utterance), *channel.TELEPHONE_BAND)
        alignment = frame_scores(model.posteriors(samples)).align_whole(encode_all([utterance.syllables]))
        frames = prosodic_frames(track_pitch(samples))
        spans = voiced_spans(frames, final_spans(alignment, len(frames))[0])
        contexts = np.concatenate(tone_contexts(alignment.codes)).T.tolist()
        for (before, tone, after), (start, end) in zip(contexts, spans, strict=True):
            yield (before, tone, after), frames[start:end]


def fit_tone_models(finals: Sequence[tuple[Context, Final]]) -> ToneModels:
    random = np.random.default_rng(0)
    pools: dict[Context, list[Final]] = defaultdict(list)
    for context, final in finals:
        for wider in set(_widening(context)):
            pools[wider].append(final)
    if any(not pools[UNKNOWN, tone, UNKNOWN] for tone in range(TONES)):
        raise SpotterError("the tone models need sentences that have all five tones among them")
    groups = [[final for (_, other, _), final in finals if other != tone] for tone in range(TONES)]
    groups = [_sampled(group, (TONES - 1) * _MOST_FINALS, random) for group in groups]
    numbers: dict[Context, int] = {}
    contexts = np.zeros((TONES + 1, TONES, TONES + 1), np.intp)
    for context in product(range(TONES + 1), range(TONES), range(TONES + 1)):
        *narrow, widest = _widening(context)
        tied = next((wider for wider in narrow if len(pools[wider]) >= _FEWEST_FINALS), widest)
        if tied not in numbers:
            numbers[tied] = len(groups)
            groups.append(pools[tied])
        contexts[context] = numbers[tied]
    hmms = [fit_hmm(group if n < TONES else _sampled(group, _MOST_FINALS, random)) for n, group in enumerate(groups)]
    contours = [np.array([contour(final) for final in group]) for group in groups]
    return ToneModels(
        contexts,
        np.log(np.array([hmm.transmat_ for hmm in hmms]).clip(1e-9)),
        np.array([hmm.means_ for hmm in hmms]),
        precision_factors(np.array([hmm.covars_ for hmm in hmms])),
        np.array([points.mean(axis=0) for points in contours]),
        precision_factors(np.array([_covariance(points) for points in contours])),
    )


def fit_hmm(finals: Sequence[Final]) -> GaussianHMM:
    """Baum-Welch, from each FINAL cut into equal parts."""
    parts = [np.concatenate(same) for same in zip(*(np.array_split(final, STATES) for final in finals), strict=True)]
    size = parts[0].shape[1]
    hmm = GaussianHMM(STATES, "full", n_iter=_ITERATIONS, params="tmc", init_params="", implementation="log")
    hmm.covars_prior = np.tile(np.eye(size) * _RIDGE * len(finals), (STATES, 1, 1))
    hmm.startprob_ = np.eye(STATES)[0]
    transitions = 3 * np.eye(STATES) + np.eye(STATES, k=1)
    hmm.transmat_ = transitions / transitions.sum(axis=1, keepdims=True)
    hmm.means_ = np.array([part.mean(axis=0) for part in parts])
    hmm.covars_ = np.array([_covariance(part) for part in parts])
    return hmm.fit(np.concatenate(finals), [len(final) for final in finals])


def precision_factors(covariances: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.linalg.cholesky(np.linalg.inv(covariances)), np.float64)


def _widening(context: Context) -> list[Context]:
    """The tone before matters more than the tone after, so it is given up last."""
    before, tone, after = context
    return [context, (before, tone, UNKNOWN), (UNKNOWN, tone, after), (UNKNOWN, tone, UNKNOWN)]


def _sampled(finals: list[Final], most: int, random: np.random.Generator) -> list[Final]:
    return [finals[index] for index in random.permutation(len(finals))[:most]]


def _covariance(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.cov(points.T, ddof=0) + _RIDGE * np.eye(points.shape[1]))
