"""Trains a network for a budget of CPU time, and carries on from its checkpoint after any stop."""

import pickle
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from spotter import channel
from spotter.errors import ModelError
from spotter.features import Seconds, log_mel
from spotter.storage import replacing
from spotter.syllables import encode, with_third_tone_sandhi
from spotter.training.batches import Batch, Batches
from spotter.training.compact_network import CompactNetwork
from spotter.training.cores import Helpers
from spotter.training.corpus import Corpus
from spotter.training.distillation import Teacher
from spotter.training.objective import ctc_loss, unit_errors
from spotter.training.whisper_network import WhisperNetwork

Network = CompactNetwork | WhisperNetwork

_AVERAGING = 0.995
_CHECKPOINT_EVERY: Seconds = 240.0
_MOST_CHECKED = 40
"""Held-out sentences behind each progress report; all of them would take a fifth of the time."""


@dataclass(frozen=True)
class Schedule:
    batch: Seconds
    warm_up_steps: int
    rate: float
    """As a share of the network's own peak rate."""
    decay_share: float
    """The rate is constant until this share of the budget is left, so a resumed run may change the budget."""
    start_share: float = 0.0
    """How much of the starting weights is mixed into the result (Wortsman et al., 2022)."""


FROM_SCRATCH = Schedule(80.0, 150, 1.0, 0.5)
CONTINUING = Schedule(48.0, 30, 0.35, 0.4, 0.4)
"""Trained weights lose more to a high rate than a short run can win back."""


@dataclass(frozen=True)
class Progress:
    minutes: float
    steps: int
    """On one core."""
    loss: float
    toneless_error: float
    """Unit error on a sample of the held-out speakers, through a telephone band; NaN if the corpus has none."""
    toned_error: float

    def __str__(self) -> str:
        done = f"{self.minutes:5.1f} min, {self.steps} steps: loss {self.loss:.3f}"
        if np.isnan(self.toneless_error):
            return f"{done}; too few speakers to hold any out"
        return f"{done}, held-out unit error {self.toneless_error:.1%} toneless, {self.toned_error:.1%} toned"


class Trainer:
    def __init__(
        self, network: Network, checkpoint: Path, teacher: Teacher | None = None, schedule: Schedule = FROM_SCRATCH
    ) -> None:
        self._network = network
        self._checkpoint = checkpoint
        self._teacher = teacher
        self._schedule = schedule
        self._optimisers = network.optimisers()
        self._peak_rates = [schedule.rate * optimiser.defaults["lr"] for optimiser in self._optimisers]
        self._average = {name: value.clone() for name, value in network.state_dict().items()}
        self._start = {name: value.clone() for name, value in self._average.items() if schedule.start_share}
        self._spent: Seconds = 0.0
        self._steps = 0
        if checkpoint.exists():
            self._resume()

    def run(self, corpus: Corpus, minutes: float, report: Callable[[Progress], None], cores: int = 1) -> None:
        """Train until `minutes` of CPU time on each core have gone into the checkpoint, earlier runs included.

        Each core draws its own batches and updates the one set of weights without waiting for the
        others (Niu et al., 2011), which gains far more than threads within a step do.
        """
        budget = 60 * minutes
        if self._spent >= budget:
            return
        torch.set_num_threads(1)
        torch.set_flush_denormal(True)
        share_left = torch.tensor(1 - self._spent / budget)
        if cores > 1:
            share_left.share_memory_()
            self._network.share_memory()

        def losses_on(core: int) -> Iterator[float]:
            batches = Batches(corpus, self._schedule.batch, np.random.default_rng([self._steps, core]))
            return (self._step(batch, float(share_left)) for batch in batches)

        with Helpers(losses_on, cores - 1) as helpers:
            steps, losses, saved = losses_on(0), [], self._spent
            origin = time.process_time() - self._spent
            while self._spent < budget:
                losses.append(next(steps))
                self._update_average()
                self._spent = time.process_time() - origin
                share_left.fill_(max(0, 1 - self._spent / budget))
                if self._spent >= min(budget, saved + _CHECKPOINT_EVERY):
                    self._save()
                    report(Progress(self._spent / 60, self._steps, float(np.mean(losses)), *self._errors(corpus)))
                    losses, saved = [], self._spent
                    helpers.check()

    def averaged(self) -> Network:
        """The network with its running average of weights, which is the one to ship. Ends training."""
        share = self._schedule.start_share
        mixed = {name: self._average[name].lerp(start, share) for name, start in self._start.items()}
        self._network.load_state_dict(self._average | mixed)
        return self._network.eval()

    def _set_rate(self, share_left: float) -> None:
        scale = min(1, (self._steps + 1) / self._schedule.warm_up_steps, 0.02 + share_left / self._schedule.decay_share)
        for optimiser, peak in zip(self._optimisers, self._peak_rates, strict=True):
            optimiser.param_groups[0]["lr"] = peak * scale

    def _step(self, batch: Batch, share_left: float) -> float:
        self._set_rate(share_left)
        network = self._network.train()
        with _autocast():
            hidden = network.encode(torch.from_numpy(batch.features))
            logits = network.head(hidden)
            loss = total = ctc_loss(logits, batch.syllables)
            if self._teacher is not None and isinstance(network, CompactNetwork):
                total = loss + self._teacher.loss(batch, logits, network.imitation(hidden))
        total.backward()
        torch.nn.utils.clip_grad_norm_(self._network.parameters(), 2.0)
        for optimiser in self._optimisers:
            optimiser.step()
            optimiser.zero_grad()
        self._steps += 1
        return loss.item()

    def _update_average(self) -> None:
        for name, value in self._network.state_dict().items():
            self._average[name].lerp_(value, max(1 - _AVERAGING, 10 / (10 + self._steps)))

    @torch.no_grad()
    def _errors(self, corpus: Corpus) -> tuple[float, float]:
        errors, units = np.zeros(2), 0
        self._network.eval()
        for utterance in corpus.held_out[:: len(corpus.held_out) // _MOST_CHECKED + 1]:
            features = log_mel(channel.band_limited(corpus.samples(utterance), *channel.TELEPHONE_BAND))
            with _autocast():
                logits = torch.func.functional_call(self._network, self._average, torch.from_numpy(features)[None])
            spoken = utterance.syllables if utterance.boundaries else with_third_tone_sandhi(utterance.syllables)
            errors += unit_errors(logits[0], [encode(syllable) for syllable in spoken])
            units += 2 * len(spoken)
        return (errors[0] / units, errors[1] / units) if units else (np.nan, np.nan)

    def _save(self) -> None:
        state = {
            "network": self._network.state_dict(),
            "average": self._average,
            "start": self._start,
            "optimisers": [optimiser.state_dict() for optimiser in self._optimisers],
            "spent": self._spent,
            "steps": self._steps,
        }
        with replacing(self._checkpoint) as scratch:
            torch.save(state, scratch)

    def _resume(self) -> None:
        """Parameters that are newer than the checkpoint start untrained."""
        try:
            state = torch.load(self._checkpoint)
            self._network.load_state_dict(self._network.state_dict() | state["network"])
        except (RuntimeError, KeyError, EOFError, pickle.UnpicklingError) as error:
            raise ModelError(
                f"{self._checkpoint} is not a checkpoint of this network; move it away to start anew"
            ) from error
        for optimiser, saved in zip(self._optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(optimiser.state_dict() | {"state": saved["state"]})
        self._average, self._spent, self._steps = self._average | state["average"], state["spent"], state["steps"]
        self._start = state.get("start", self._start)


def _autocast() -> torch.autocast:
    """bfloat16 is several times faster than float32 on a CPU that has it, and slower elsewhere."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())
