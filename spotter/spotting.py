"""The spotter: from samples and a vocabulary to ranked candidates and a decision."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import ThreadpoolController

from spotter.acoustic.loading import load_model
from spotter.acoustic.model import AcousticModel, Posteriors
from spotter.audio import LONGEST
from spotter.calibration import Calibration, load_calibration, load_tone_models
from spotter.confidence import listed_or_near, stray_syllables
from spotter.decision import Decision, Thresholds
from spotter.errors import AudioError
from spotter.features import SAMPLE_RATE, Samples
from spotter.hearing import Hearing, analyse, listen_again
from spotter.matching import Match
from spotter.papers.method import Method
from spotter.prosody import ToneModels
from spotter.ranking import SHORTLIST, Hypothesis, rank
from spotter.vocabulary import Vocabulary

MOST_CANDIDATES = 10
_THREADS = ThreadpoolController().select(user_api="blas")
"""Our products are small. A second BLAS thread only spins after each, which doubles the CPU time."""


@dataclass(frozen=True)
class Candidate:
    target: int
    """Its place among the vocabulary's targets."""
    confidence: float
    """The probability that this target was asked for. Namesakes and homophones share theirs."""
    score: float
    """Log odds against no target at all, before calibration."""
    primary: Match
    secondaries: tuple[Match, ...]
    carriers: tuple[Match, ...]
    others: tuple[Match, ...]
    """Secondary keywords that were said, but are not this target's."""
    coverage: float
    """The share of the syllables heard that all these words explain."""
    near: float = 0.0
    """The probability that an unlisted name one syllable from this one was said instead. Only the first has any."""


@dataclass(frozen=True)
class Spotting:
    decision: Decision
    candidates: tuple[Candidate, ...]
    """Best first, whatever the decision. Empty if nothing was said, or no keyword is short enough to fit."""


@dataclass(frozen=True)
class Spotter:
    model: AcousticModel
    calibration: Calibration
    tone_models: ToneModels
    thresholds: Thresholds = Thresholds()  # noqa: RUF009 (it is frozen)
    shortlist: int | None = SHORTLIST
    """How many readings go on from the lattice search to rescoring; None rescores every one."""
    method: Method | None = None
    """One of `papers.methods.METHODS`, to order the candidates in place of the default search and ranking."""

    def hear(self, samples: Samples, posteriors: Posteriors | None = None) -> Hearing:
        """The costly half, which needs no vocabulary. `posteriors` are the model's, if they are known already."""
        if len(samples) > LONGEST * SAMPLE_RATE:
            raise AudioError(f"the recording is longer than the limit of {LONGEST:g} s")
        samples = np.asarray(samples, np.float32)
        again = listen_again(self.model, samples, self.calibration, self.tone_models)
        with _THREADS.limit(limits=1):
            posteriors = posteriors or self.model.posteriors(samples)
            return analyse(samples, posteriors, self.calibration, self.tone_models, again)

    def spot(self, hearing: Hearing, vocabulary: Vocabulary, most: int = MOST_CANDIDATES) -> Spotting:
        with _THREADS.limit(limits=1):
            return self._spot(hearing, vocabulary, most)

    def _spot(self, hearing: Hearing, vocabulary: Vocabulary, most: int) -> Spotting:
        if not hearing.samples.any():
            return Spotting(Decision.REJECT, ())
        if self.method is None:
            candidates = _candidates(hearing, vocabulary, rank(hearing, vocabulary, self.shortlist))
        else:
            ordering = self.method.order(hearing, vocabulary)
            verified = {
                c.target: c for c in _candidates(hearing, vocabulary, rank(hearing, vocabulary, only=ordering.scores))
            }
            candidates = [verified[target] for target in ordering.scores if target in verified]
            if ordering.rejected:
                return Spotting(Decision.REJECT, tuple(candidates[:most]))
        decision = self.thresholds.decide([c.confidence for c in candidates], sum(c.near for c in candidates))
        return Spotting(decision, tuple(candidates[:most]))


def _candidates(hearing: Hearing, vocabulary: Vocabulary, ranked: list[Hypothesis]) -> list[Candidate]:
    if not ranked:
        return []
    shares, near = listed_or_near(hearing, vocabulary, ranked)
    return [
        Candidate(
            hypothesis.target,
            confidence,
            hypothesis.score,
            hypothesis.primary,
            hypothesis.surroundings.secondaries,
            hypothesis.surroundings.carriers,
            hypothesis.surroundings.others,
            1 - stray_syllables(hearing, hypothesis) / max(len(hearing.best_path), 1),
            near if hypothesis is ranked[0] else 0.0,
        )
        for hypothesis, confidence in zip(ranked, shares.tolist(), strict=True)
    ]


def open_spotter(model: str, whisper_folder: Path | None = None, weights_folder: Path | None = None) -> Spotter:
    """The spotter for `whisper`, `compact` or `hmm`, with its default thresholds."""
    network = load_model(model, whisper_folder, weights_folder)
    return Spotter(network, load_calibration(model, weights_folder), load_tone_models(weights_folder))
