"""The `whisper` network in training form: Whisper-base's frozen encoder, our adapters and our head.

`spotter.acoustic.whisper_graph` builds the same computation for onnxruntime.
"""

from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from spotter.acoustic.whisper_graph import FULL_RATE_LAYERS, HEADS, LAYERS, WIDTH, as_matrix
from spotter.acoustic.whisper_weights import Tensors
from spotter.features import BANDS, FLOOR, WHISPER_BANDS
from spotter.storage import read_arrays
from spotter.syllables import TONES, UNITS
from spotter.training.compact_network import TimeConvolution, attend

_RANK = 48


def _frozen(array: NDArray[np.float32]) -> Tensor:
    """A constant in the precision that autocast will ask for, so that it is converted only once."""
    return torch.from_numpy(array).to(torch.bfloat16 if torch.cpu._is_avx512_bf16_supported() else torch.float32)


class _Linear(nn.Module):
    """One of Whisper's linear maps, plus a low-rank correction (Hu et al., 2021)."""

    def __init__(self, encoder: Tensors, name: str) -> None:
        super().__init__()
        self.weight, self.bias = _frozen(as_matrix(encoder[f"{name}/weight"])), _frozen(encoder[f"{name}/bias"])
        outputs, inputs = self.weight.shape
        self.down = nn.Parameter(torch.randn(_RANK, inputs) / inputs**0.5)
        self.up = nn.Parameter(torch.zeros(outputs, _RANK))

    def forward(self, frames: Tensor) -> Tensor:
        rows = frames.flatten(0, 1)
        result = functional.linear(rows, self.weight, self.bias)
        result.addmm_(functional.linear(rows, self.down), self.up.T.to(result.dtype))
        return result.view(*frames.shape[:2], -1)


class _Norm(nn.Module):
    def __init__(self, encoder: Tensors, name: str) -> None:
        super().__init__()
        self.gamma, self.beta = _frozen(encoder[f"{name}/gamma"]), _frozen(encoder[f"{name}/beta"])

    def forward(self, frames: Tensor) -> Tensor:
        return functional.layer_norm(frames, (WIDTH,), self.gamma, self.beta)


class _Layer(nn.Module):
    def __init__(self, encoder: Tensors, index: int) -> None:
        super().__init__()
        self.context = TimeConvolution(WIDTH, 5) if index >= FULL_RATE_LAYERS else None
        if self.context is not None:
            nn.init.zeros_(self.context.weight)
        self.self_attention, self.ffn = (
            nn.ModuleDict(
                {
                    "layer_norm": _Norm(encoder, f"layer_{index}/{part}/layer_norm"),
                    "linear_0": _Linear(encoder, f"layer_{index}/{part}/linear_0"),
                    "linear_1": _Linear(encoder, f"layer_{index}/{part}/linear_1"),
                }
            )
            for part in ("self_attention", "ffn")
        )

    def forward(self, frames: Tensor) -> Tensor:
        if self.context is not None:
            frames = frames + self.context(frames)
        norm, into, out = self.self_attention.values()
        frames = frames + out(attend(into(norm(frames)), HEADS))
        norm, into, out = self.ffn.values()
        return torch.add(frames, out(functional.gelu(into(norm(frames)))))


class WhisperNetwork(nn.Module):
    """Its `state_dict` holds only what is trained, never OpenAI's weights."""

    def __init__(self, encoder: Tensors) -> None:
        super().__init__()
        self.positions = _frozen(encoder["position_encodings/encodings"])
        self.layers = nn.ModuleList(_Layer(encoder, index) for index in range(LAYERS))
        self.norm = _Norm(encoder, "layer_norm")
        self.head = nn.Linear(WIDTH, UNITS + TONES)
        # New parameters go last, since a checkpoint's optimiser knows the others by their order.
        self.conv1, self.conv2 = _Linear(encoder, "conv1"), _Linear(encoder, "conv2")

    def forward(self, features: Tensor) -> Tensor:
        """(batch, hops, BANDS) → unit and tone logits, (batch, frames, UNITS + TONES)."""
        return torch.as_tensor(self.head(self.encode(features)))

    def encode(self, features: Tensor) -> Tensor:
        frames = functional.pad(features, (0, WHISPER_BANDS - BANDS), value=FLOOR)
        for stride, convolution in enumerate((self.conv1, self.conv2), 1):
            padded = functional.pad(frames, (0, 0, 1, 1))
            taps = [padded[:, tap : tap - 2 or None : stride] for tap in range(3)]
            frames = functional.gelu(convolution(torch.cat(taps, -1)))
        frames = frames + self.positions[: frames.shape[1]]
        for index, layer in enumerate(self.layers):
            if index == FULL_RATE_LAYERS:
                frames = (frames[:, 0::2] + frames[:, 1::2]) / 2
            frames = layer(frames)
        return torch.as_tensor(self.norm(frames))

    def adapters(self) -> dict[str, Tensor]:
        """What is trained, named as CTranslate2 names the tensors that it corrects."""
        return {name.replace("layers.", "layer_").replace(".", "/"): t for name, t in self.state_dict().items()}

    def load_adapters(self, path: Path) -> None:
        stored = read_arrays(path)
        for name, tensor in self.adapters().items():
            # Version 0.1.0 had no adapters on the stem, and untrained ones change nothing.
            if name in stored or not name.startswith("conv"):
                tensor.copy_(torch.from_numpy(stored[name]))

    def optimisers(self) -> list[torch.optim.Optimizer]:
        return [torch.optim.AdamW(self.parameters(), 8e-4, (0.9, 0.98), weight_decay=0.05, fused=True)]
