"""A trained model as the two ONNX files that the built-in voice loads."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from dialog.voice.builtin import SOUND_FILE, TIMING_FILE
from dialog.voice.tokens import STATES, STOP, tokenise, unroll
from dialog.voice.training.trainer import VoiceModel
from dialog.voice.vocoder import VOICING
from spotter.training.quantising import quantise

_IN_INT8 = "sound/blocks/"
"""Nearly all the work. It moves the envelope by 0.1 dB and the pitch by 6 cents."""


class _Blend(nn.Module):
    """The model with its speaker fixed. Gives durations for tokens alone, and parameters once they are unrolled."""

    def __init__(self, model: VoiceModel, speakers: Sequence[str]) -> None:
        super().__init__()
        self.model = model
        self.blend = torch.tensor([[speakers.count(speaker) / len(speakers) for speaker in model.speakers]])

    def forward(self, tokens: Tensor, *unrolled: Tensor) -> Tensor:
        if not unrolled:
            return torch.exp(self.model.timing(tokens, self.blend))
        parameters = self.model.sound(tokens, self.blend, *unrolled) * self.model.units + self.blend @ self.model.means
        return torch.where(torch.arange(len(self.model.units)) == VOICING, parameters.sigmoid(), parameters)


def export(model: VoiceModel, speakers: Sequence[str], folder: Path) -> None:
    """Write the voice that is the mean of `speakers`."""
    folder.mkdir(parents=True, exist_ok=True)
    tokens = tokenise([STOP, "ni2", "hao3", STOP])
    indices, positions = unroll(tokens, np.ones((len(tokens), STATES), np.int64))
    for file, inputs in (
        (TIMING_FILE, {"tokens": tokens}),
        (SOUND_FILE, {"tokens": tokens, "indices": indices, "positions": positions}),
    ):
        with warnings.catch_warnings(
            action="ignore"
        ):  # The tracing exporter is deprecated, but needs no more packages.
            torch.onnx.export(
                _Blend(model, speakers).eval(),
                tuple(map(torch.from_numpy, inputs.values())),
                folder / file,
                input_names=list(inputs),
                output_names=["output"],
                dynamic_axes={name: {0: f"{name}_rows"} for name in (*inputs, "output")},
                dynamo=False,
            )
    quantise(folder / SOUND_FILE, folder / SOUND_FILE, _IN_INT8)
