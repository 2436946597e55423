"""The `compact` network: a strided front, then depthwise-convolution blocks and a little attention."""

from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn
from torch.nn import functional

from spotter.acoustic.whisper_graph import WIDTH as WHISPER_WIDTH
from spotter.features import BANDS
from spotter.syllables import TONES, UNITS

_WIDTH = 256
_BLOCKS = 12
_ATTENTION_AFTER = (3, 7)
_HEADS = 4
_FRONT_CHANNELS = 32


class TimeConvolution(nn.Conv2d):
    """A depthwise convolution over (batch, frames, width).

    Two-dimensional, channels-last and with time as the height: the layout with a fast CPU kernel.
    """

    def __init__(self, width: int, taps: int) -> None:
        super().__init__(width, width, (taps, 1), padding=(taps // 2, 0), groups=width, bias=False)

    def forward(self, frames: Tensor) -> Tensor:
        return super().forward(frames.unsqueeze(2).permute(0, 3, 1, 2)).permute(0, 2, 3, 1).squeeze(2)


class _Residual(nn.Module):
    """A branch that training skips for a random tenth of the examples (stochastic depth)."""

    def __init__(self, *layers: nn.Module) -> None:
        super().__init__()
        self.branch = nn.Sequential(*layers)

    def forward(self, frames: Tensor) -> Tensor:
        if not self.training:
            return torch.add(frames, self.branch(frames))
        kept = functional.dropout(frames.new_ones(len(frames), 1, 1), 0.1)
        return torch.addcmul(frames, self.branch(frames), kept)


class _SelfAttention(nn.Module):
    """Lets a frame compare its pitch and timbre with the rest of the utterance."""

    def __init__(self) -> None:
        super().__init__()
        self.into = nn.Linear(_WIDTH, 3 * _WIDTH)
        self.out = nn.Linear(_WIDTH, _WIDTH)

    def forward(self, frames: Tensor) -> Tensor:
        return torch.as_tensor(self.out(attend(self.into(frames), _HEADS)))


def attend(projected: Tensor, heads: int) -> Tensor:
    """Multi-head attention from queries, keys and values side by side: (batch, frames, 3 × width)."""
    query, key, value = projected.unflatten(-1, (3, heads, -1)).permute(2, 0, 3, 1, 4).unbind()
    # Written out: on a CPU, PyTorch's fused attention is three times slower to differentiate.
    weights = (query * query.shape[-1] ** -0.5 @ key.transpose(-1, -2)).softmax(-1)
    return torch.matmul(weights, value).transpose(1, 2).flatten(2)


class CompactNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.front = nn.Sequential(
            nn.Conv2d(1, _FRONT_CHANNELS, (3, 5), 2, (1, 2)),
            nn.SiLU(),
            nn.Conv2d(_FRONT_CHANNELS, _FRONT_CHANNELS, 3, 2, 1),
            nn.SiLU(),
        )
        self.widen = nn.Sequential(nn.Linear(_FRONT_CHANNELS * -(-BANDS // 4), _WIDTH), nn.LayerNorm(_WIDTH))
        self.blocks = nn.Sequential()
        for index in range(_BLOCKS):
            self.blocks.append(
                _Residual(
                    TimeConvolution(_WIDTH, 7),
                    nn.LayerNorm(_WIDTH),
                    nn.Linear(_WIDTH, 3 * _WIDTH),
                    nn.SiLU(),
                    nn.Linear(3 * _WIDTH, _WIDTH),
                )
            )
            if index in _ATTENTION_AFTER:
                self.blocks.append(_Residual(nn.LayerNorm(_WIDTH), _SelfAttention()))
        self.head = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, UNITS + TONES))
        self.imitation = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, WHISPER_WIDTH))
        """Predicts a teacher's last layer during distillation; no part of the exported model."""

    def forward(self, features: Tensor) -> Tensor:
        """(batch, hops, BANDS) → unit and tone logits, (batch, frames, UNITS + TONES)."""
        return torch.as_tensor(self.head(self.encode(features)))

    def encode(self, features: Tensor) -> Tensor:
        image = (3 * features - 0.75).unsqueeze(-1).permute(0, 3, 1, 2)
        frames = self.widen(self.front(image).permute(0, 2, 3, 1).flatten(2))
        return torch.as_tensor(self.blocks(frames))

    def load_exported(self, path: Path) -> None:
        """Take the weights of an exported model, to within their rounding. It has none for `imitation`."""
        graph = onnx.load(path).graph
        stored = {one.name: torch.tensor(numpy_helper.to_array(one)) for one in graph.initializer}
        # The exporter renames each matrix, but they are used in the order in which they were made.
        matrices = (node.input[1].removesuffix("_quantized") for node in graph.node if node.op_type == "MatMulInteger")
        linear = (name for name, module in self.named_modules() if isinstance(module, nn.Linear))
        for name, matrix in zip(linear, matrices, strict=False):
            stored[f"{name}.weight"] = (stored[f"{matrix}_quantized"] * stored[f"{matrix}_scale"]).T
        for name, tensor in self.state_dict().items():
            if not name.startswith("imitation"):
                tensor.copy_(stored[name])
        # From zero, `imitation` sends no noise back into the trained blocks while it catches up.
        for parameter in self.imitation[1].parameters():
            nn.init.zeros_(parameter)

    def optimisers(self) -> list[torch.optim.Optimizer]:
        """Muon for the hidden matrices, which learns far more a step than AdamW does here."""
        matrices = {name: p for name, p in self.blocks.named_parameters(prefix="blocks") if p.ndim == 2}
        others = [p for name, p in self.named_parameters() if name not in matrices]
        return [
            torch.optim.Muon(matrices.values(), 2e-3, 0.08, ns_steps=4, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(others, 2e-3, (0.9, 0.98), weight_decay=0.01, fused=True),
        ]
