"""Trains the `hmm` model.

hmmlearn's Baum-Welch fits one Gaussian a state within the syllables of the aligned labels. Its
mixture training is too slow for hours of speech, so from there it is Viterbi training: align with
our kernel, double the components, and refit each state by EM.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import scipy.linalg
import scipy.special
from hmmlearn.hmm import GaussianHMM
from numpy.typing import NDArray

from spotter import channel
from spotter.acoustic.cepstra import STEPS_PER_FRAME, cepstra, normalised, spliced
from spotter.acoustic.hmm import BACKGROUNDS, STATES, TOPOLOGY, Mixtures
from spotter.alignment import best_states, spell
from spotter.errors import SpotterError
from spotter.features import FRAME_SECONDS
from spotter.fillers import silence
from spotter.syllables import BLANK, FIRST_FINAL, TONES, UNITS, encode_all
from spotter.training.corpus import Corpus, Utterance

Features = NDArray[np.float32]
"""(steps, features)"""
Labels = NDArray[np.int16]
"""(2, steps): each step's state among the finest units, and among the context-independent ones; -1 if unknown."""

_COMPONENTS = ((1, 2, 4), (1, 2, 4, 8, 16, 32, 32))
"""The first stage, on plain features, only gives the alignment from which the second learns its projection."""
_SENTENCES_A_SPEAKER = 200
_RIDGE = 1e-3
_LONGEST_SYLLABLE_STEPS = 16
_BOOTSTRAP_SYLLABLES = 60
_MOST_STEPS = 12_000
_EM_ITERATIONS = 4
_PRIOR_STEPS = 12.0
"""Each component's mean and variance are drawn toward its whole state's by this many steps."""
_COHORT = 4


def train_hmms(corpus: Corpus, report: Callable[[str], None]) -> Mixtures:
    random = np.random.default_rng(0)
    utterances, raw = _recordings(corpus)
    loud_steps = np.concatenate([features[loud] for features, loud in raw])
    mean, deviation = (moment(loud_steps, axis=0, dtype=float).astype(np.float32) for moment in (np.mean, np.std))
    standard = [normalised(*one, mean, deviation) for one in raw]
    labels = _bootstrap(utterances, standard, np.concatenate([loud for _, loud in raw]))
    projection = np.eye(3 * len(mean), len(mean), -len(mean), np.float32)
    for stage, sizes in enumerate(_COMPONENTS):
        if stage:
            projection = discriminants(np.concatenate([spliced(one) for one in standard]), labels[0], len(mean))
        recordings = [spliced(one) @ projection for one in standard]
        steps, means = np.concatenate(recordings), np.zeros((BACKGROUNDS.stop, 1, len(mean)), np.float32)
        mixtures = Mixtures(mean, deviation, projection, means[..., 0], means, means + 1)
        for components in sizes:
            groups = [random.permutation(group)[:_MOST_STEPS] for group in _groups(labels, mixtures)]
            mixtures = _refit(mixtures, [steps[group] for group in groups], components)
            if components < _COMPONENTS[-1][-1]:
                labels = np.hstack([_align(mixtures, *pair) for pair in zip(utterances, recordings, strict=True)])
            report(f"stage {stage + 1}: {components} components a state, from {(labels[0] >= 0).sum()} steps")
    return mixtures


def discriminants(steps: Features, states: NDArray[np.int16], count: int) -> Features:
    """Linear discriminant analysis of the steps of speech: (features, count), with unit variance within a state."""
    steps, classes = steps[states > BLANK], np.unique(states[states > BLANK], return_inverse=True)[1]
    sizes = np.bincount(classes)
    means = np.array([np.bincount(classes, column) for column in steps.T]).T / sizes[:, None]
    between = np.cov(means.T, fweights=sizes, ddof=0)
    within = np.cov(steps.T, ddof=0) - between + _RIDGE * np.eye(len(between))
    return np.asarray(scipy.linalg.eigh(between, within)[1][:, : -count - 1 : -1], np.float32)


def _recordings(corpus: Corpus) -> tuple[list[Utterance], list[tuple[Features, NDArray[np.bool_]]]]:
    utterances = [utterance for utterance in corpus.sentences(_SENTENCES_A_SPEAKER) if utterance.boundaries]
    if not utterances:
        raise SpotterError("the HMMs need sentences with aligned labels: see `chahao train labels`")
    return utterances, [cepstra(channel.band_limited(corpus.samples(u), *channel.TELEPHONE_BAND)) for u in utterances]


def _bootstrap(utterances: Sequence[Utterance], recordings: Sequence[Features], loud: NDArray[np.bool_]) -> Labels:
    """First labels: an HMM for each base syllable divides some of its examples into states. Quiet is silence."""
    steps = np.concatenate(recordings)
    labels = np.tile(np.where(loud, -1, BLANK).astype(np.int16), (2, 1))
    examples: dict[int, list[range]] = defaultdict(list)
    offset = 0
    for utterance, features in zip(utterances, recordings, strict=True):
        edges = offset + (np.array(utterance.boundaries) / FRAME_SECONDS * STEPS_PER_FRAME).astype(int).clip(
            0, len(features)
        )
        for code, start, end in zip(encode_all([utterance.syllables])[0], edges, edges[1:], strict=False):
            if len(TOPOLOGY.syllables) < end - start <= _LONGEST_SYLLABLE_STEPS:
                labels[:, start:end] = -1
                examples[code // TONES].append(range(start, end))
        offset += len(features)
    for base, spans in examples.items():
        spans = spans[:: 1 + len(spans) // _BOOTSTRAP_SYLLABLES]
        states, at = _divide([steps[span] for span in spans]), np.concatenate(spans)
        labels[:, at] = TOPOLOGY.syllables[states, base], TOPOLOGY.coarse[states, base]
    return labels


def _divide(examples: Sequence[Features]) -> NDArray[np.intp]:
    """Each step's state, by a left-to-right HMM that starts from equal parts."""
    count, lengths, steps = len(TOPOLOGY.syllables), [len(example) for example in examples], np.concatenate(examples)
    even = np.concatenate([np.arange(length) * count // length for length in lengths])
    hmm = GaussianHMM(count, "diag", n_iter=2, params="m", init_params="")
    hmm.startprob_ = np.eye(count)[0]
    transitions = np.eye(count) + np.eye(count, k=1)
    hmm.transmat_ = transitions / transitions.sum(axis=1, keepdims=True)
    hmm.means_ = np.array([steps[even == state].mean(axis=0) for state in range(count)])
    hmm.covars_ = np.ones_like(hmm.means_)
    return np.asarray(hmm.fit(steps, lengths).predict(steps, lengths)) if len(examples) > count else even


def _align(mixtures: Mixtures, utterance: Utterance, features: Features) -> Labels:
    reading = encode_all([utterance.syllables])[0]
    spelt = np.stack([spell(chains, reading) for chains in (TOPOLOGY.syllables, TOPOLOGY.coarse)])
    # Only the states in this sentence are scored; BLANK is among them and stays the first.
    needed, columns = np.unique(np.append(spelt[0], np.int16(BLANK)), return_inverse=True)
    scores = mixtures.log_likelihoods(features, needed)
    quiet = silence(scores)
    _, start, states = best_states(scores, quiet, quiet[-1] - quiet, columns[:-1].astype(np.int16))
    labels = np.full((2, len(features)), BLANK if len(states) else -1, np.int16)
    labels[:, start : start + len(states)] = spelt[:, states]
    return labels


def _groups(labels: Labels, mixtures: Mixtures) -> list[NDArray[np.intp]]:
    """The steps that each mixture is trained on. A state with too few borrows its context-independent twin's."""
    states = [np.flatnonzero((labels == state).any(axis=0)) for state in range(STATES)]
    for fine, coarse in set(zip(TOPOLOGY.syllables.flat, TOPOLOGY.coarse.flat, strict=True)):
        if len(states[fine]) < 3 * _PRIOR_STEPS:
            states[fine] = states[coarse]
    units = np.where(labels[0] < 0, -1, TOPOLOGY.unit_of[labels[0]])
    anti_models = [np.flatnonzero(np.isin(units, cohort)) for cohort in _cohorts(mixtures)]
    return [
        *states,
        *anti_models,
        np.flatnonzero((units > BLANK) & (units < FIRST_FINAL)),
        np.flatnonzero(units >= FIRST_FINAL),
    ]


def _cohorts(mixtures: Mixtures) -> NDArray[np.intp]:
    """(UNITS, _COHORT): the other units of its kind that lie nearest each, on which its anti-model is trained."""
    centres = np.einsum("mc,mcf->mf", np.exp(mixtures.log_weights), mixtures.means)[:STATES]
    centres = np.array([centres[unit == TOPOLOGY.unit_of].mean(axis=0) for unit in range(UNITS)])
    distances = np.linalg.norm(centres[:, None] - centres, axis=-1)
    kinds = np.digitize(np.arange(UNITS), (1, FIRST_FINAL))
    distances[(kinds[:, None] != kinds) | np.eye(UNITS, dtype=bool)] = np.inf
    return np.argsort(distances, axis=1)[:, :_COHORT]


def _refit(mixtures: Mixtures, groups: Sequence[Features], components: int) -> Mixtures:
    log_weights, means, variances = mixtures.log_weights, mixtures.means, mixtures.variances
    if components > means.shape[1]:
        nudge = 0.2 * np.sqrt(variances) * np.random.default_rng(0).choice((-1, 1), means.shape).astype(np.float32)
        log_weights, variances = np.tile(log_weights, 2), np.tile(variances, (1, 2, 1))
        means = np.concatenate([means + nudge, means - nudge], axis=1)
    fitted = [fit_mixture(*start) for start in zip(groups, log_weights, means, variances, strict=True)]
    log_weights, means, variances = (np.array(part, np.float32) for part in zip(*fitted, strict=True))
    return replace(mixtures, log_weights=log_weights, means=means, variances=variances)


def fit_mixture(
    steps: Features, log_weights: NDArray[np.float32], means: Features, variances: Features
) -> tuple[NDArray[np.float32], Features, Features]:
    """A few rounds of EM from the given components. The prior keeps those with little data from collapsing."""
    moments = np.hstack([steps, steps**2])
    whole = (moments.sum(axis=0) + np.repeat(np.array([0, 1], np.float32), steps.shape[1])) / (len(steps) + 1)
    for _ in range(_EM_ITERATIONS):
        constant = log_weights - (means**2 / variances + np.log(variances)).sum(axis=1) / 2
        shares = scipy.special.softmax(
            np.hstack([means / variances, -0.5 / variances]) @ moments.T + constant[:, None], 0
        )
        counts = shares.sum(axis=1) + _PRIOR_STEPS
        means, squares = np.hsplit((shares @ moments + _PRIOR_STEPS * whole) / counts[:, None], 2)
        log_weights, variances = np.log(counts / counts.sum()), np.maximum(squares - means**2, 0.01)
    return log_weights, means, variances
