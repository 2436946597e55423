"""The `whisper` model as a teacher of `compact`.

The teacher hears clean speech and the student the same speech over a bad line. The student learns
the teacher's probabilities for each frame (Hinton et al., 2015) and to predict its last layer,
which carries far more of what Whisper knows than the labels do.
"""

import torch
from torch import Tensor
from torch.nn import functional

from spotter.features import log_mel
from spotter.syllables import FIRST_FINAL, UNITS
from spotter.training.batches import Batch, stacked
from spotter.training.whisper_network import WhisperNetwork

_TEMPERATURE = 2.0
_PROBABILITY_WEIGHT = 4.0
"""About the number of frames to a unit, since the CTC loss is for each unit and this one for each frame."""
_LAYER_WEIGHT = 5.0


class Teacher:
    def __init__(self, network: WhisperNetwork) -> None:
        self._network = network.eval()

    def loss(self, batch: Batch, logits: Tensor, imitation: Tensor) -> Tensor:
        """`logits` and `imitation` are the student's for `batch`: (examples, frames, ...)."""
        with torch.no_grad():
            features = stacked([log_mel(samples) for samples in batch.clean], batch.features.shape[1])
            layer = self._network.encode(torch.from_numpy(features))
            taught, layer = self._network.head(layer).float(), layer.float()
            # A few of Whisper's channels are far larger than the rest, and would be all that is learnt.
            layer = functional.batch_norm(layer.flatten(0, 1), None, None, training=True).view_as(layer)
            on_final = taught[..., :UNITS].softmax(-1)[..., FIRST_FINAL:].sum(-1)
        units = _divergence(logits[..., :UNITS], taught[..., :UNITS])
        tones = _divergence(logits[..., UNITS:], taught[..., UNITS:]) * on_final
        layer_error = functional.mse_loss(imitation.float(), layer)
        return torch.add(_PROBABILITY_WEIGHT * (units + tones).mean(), _LAYER_WEIGHT * layer_error)


def _divergence(logits: Tensor, taught: Tensor) -> Tensor:
    student, teacher = ((one.float() / _TEMPERATURE).log_softmax(-1) for one in (logits, taught))
    return _TEMPERATURE * functional.kl_div(student, teacher, reduction="none", log_target=True).sum(-1)
