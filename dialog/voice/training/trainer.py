"""Trains the voice's networks for a budget of CPU time, and carries on from the checkpoint after any stop."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from dialog.errors import DialogError
from dialog.voice.tokens import unroll
from dialog.voice.training.networks import SoundNetwork, TimingNetwork
from dialog.voice.training.segmentation import Example
from dialog.voice.vocoder import ENVELOPE, PITCH, VOICING, WIDTH
from spotter.features import Seconds
from spotter.storage import replacing
from spotter.syllables import BLANK

_BATCH_STEPS = 4096
_BATCH_TOKENS = 320
"""Batches keep one shape, for which the matrix kernels are compiled once."""
_MATRIX_RATE, _OTHER_RATE = 2e-3, 3e-3
_WORD_TOKENS, _WORD_SHARE = 6, 0.5
_WARM_UP_UPDATES = 50
_DECAY_SHARE = 0.6
_CHECKPOINT_EVERY: Seconds = 120.0
_PITCH_UNIT, _ENVELOPE_UNIT = 0.2, 2.0
_PITCH_WEIGHT, _VOICING_WEIGHT, _DURATION_WEIGHT = 0.5, 0.3, 0.3


class VoiceModel(nn.Module):
    """Both networks, and each speaker's mean parameters, from which the sound network gives the departure."""

    means: Tensor
    units: Tensor

    def __init__(self, examples: Sequence[Example]) -> None:
        super().__init__()
        self.speakers = list(dict.fromkeys(example.speaker for example in examples))
        self.timing = TimingNetwork(len(self.speakers))
        self.sound = SoundNetwork(len(self.speakers))
        means = np.array(
            [np.concatenate([e.parameters for e in examples if e.speaker == s]).mean(axis=0) for s in self.speakers]
        )
        means[:, VOICING] = 0
        self.register_buffer("means", torch.from_numpy(means))
        self.register_buffer("units", torch.full((WIDTH,), _ENVELOPE_UNIT))
        self.units[PITCH], self.units[VOICING] = _PITCH_UNIT, 1


def train(
    examples: Sequence[Example], checkpoint: Path, minutes: float, report: Callable[[float, float], None]
) -> VoiceModel:
    """Train until `minutes` of CPU time have gone into the checkpoint. `report` is given minutes and loss."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    model = VoiceModel(examples)
    optimisers = _optimisers(model)
    spent, updates = _resume(checkpoint, model, optimisers) if checkpoint.exists() else (0.0, 0)
    random = np.random.default_rng(updates)
    budget, saved, losses = 60 * minutes, spent, []
    origin = time.process_time() - spent
    while spent < budget:
        updates += 1
        scale = min(1, updates / _WARM_UP_UPDATES, 0.01 + (1 - spent / budget) / _DECAY_SHARE)
        loss = _loss(model, _draw(examples, random))
        torch.autograd.backward(loss)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = scale * optimiser.defaults["lr"]
            optimiser.step()
            optimiser.zero_grad()
        losses.append(loss.item())
        spent = time.process_time() - origin
        if spent >= min(budget, saved + _CHECKPOINT_EVERY):
            parts = [model.state_dict(), *(optimiser.state_dict() for optimiser in optimisers)]
            state = {"parts": parts, "speakers": model.speakers, "spent": spent, "updates": updates}
            with replacing(checkpoint) as scratch:
                torch.save(state, scratch)
            report(spent / 60, float(np.mean(losses)))
            saved, losses = spent, []
    return model.eval()


def _optimisers(model: VoiceModel) -> list[torch.optim.Optimizer]:
    matrices = {name: p for name, p in model.named_parameters() if ".mix." in name and p.ndim == 2}
    others = [p for name, p in model.named_parameters() if name not in matrices]
    return [
        torch.optim.Muon(list(matrices.values()), _MATRIX_RATE, weight_decay=0.1, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, _OTHER_RATE, betas=(0.9, 0.98), weight_decay=0.02, fused=True),
    ]


def _resume(checkpoint: Path, model: VoiceModel, optimisers: list[torch.optim.Optimizer]) -> tuple[Seconds, int]:
    state = torch.load(checkpoint)
    if state["speakers"] != model.speakers:
        raise DialogError(f"{checkpoint} was trained on other speakers; use another work folder")
    model.load_state_dict(state["parts"][0])
    for optimiser, saved in zip(optimisers, state["parts"][1:], strict=True):
        optimiser.load_state_dict(saved)
    return state["spent"], state["updates"]


def _draw(examples: Sequence[Example], random: np.random.Generator) -> list[Example]:
    """Enough to fill a batch. Longer recordings come more often, since sentences teach what words cannot."""
    drawn: list[Example] = []
    steps = tokens = 0
    while steps < _BATCH_STEPS or tokens < _BATCH_TOKENS:
        example = examples[int(random.integers(len(examples)))]
        if len(example.tokens) > _WORD_TOKENS or random.random() < _WORD_SHARE:
            drawn.append(example)
            steps, tokens = steps + len(example.parameters), tokens + len(example.tokens)
    return drawn


def _loss(model: VoiceModel, batch: list[Example]) -> Tensor:
    rows = np.concatenate([example.tokens for example in batch])[:_BATCH_TOKENS]
    lengths = np.concatenate([example.durations for example in batch])[:_BATCH_TOKENS]
    who = np.concatenate([np.full(len(e.tokens), model.speakers.index(e.speaker)) for e in batch])[:_BATCH_TOKENS]
    indices, positions = (torch.from_numpy(array[:_BATCH_STEPS]) for array in unroll(rows, lengths))
    even = len(indices) // 2 * 2
    indices, positions = indices[:even], positions[:even]
    tokens, speakers = torch.from_numpy(rows), torch.eye(len(model.speakers))[who]
    recorded = torch.from_numpy(np.concatenate([example.parameters for example in batch])[:even])
    target = (recorded - (speakers @ model.means)[indices[:, 0]]) / model.units
    with torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported()):
        log_durations = model.timing(tokens, speakers)
        predicted = model.sound(tokens, speakers, indices, positions)
    spoken = tokens[:, 0] != BLANK
    # The Poisson loss is least at the mean, so that a syllable's states add up to its mean length.
    duration = functional.poisson_nll_loss(log_durations[spoken], torch.from_numpy(lengths)[spoken].float(), full=True)
    return _DURATION_WEIGHT * duration + _sound_loss(predicted, target)


def _sound_loss(predicted: Tensor, target: Tensor) -> Tensor:
    """The envelope's level, shape and movement count apart: the last two are what tells sounds from each other."""
    error = predicted - target
    level = error[:, ENVELOPE].mean(dim=1, keepdim=True)
    shape, movement = error[:, ENVELOPE] - level, error[2:, ENVELOPE] - error[:-2, ENVELOPE]
    pitch = (error[:, PITCH].abs() * (0.1 + target[:, VOICING])).mean()
    voicing = functional.binary_cross_entropy_with_logits(predicted[:, VOICING], target[:, VOICING])
    envelope = 0.5 * level.abs().mean() + shape.abs().mean() + 0.5 * movement.abs().mean()
    return envelope + _PITCH_WEIGHT * pitch + _VOICING_WEIGHT * voicing
