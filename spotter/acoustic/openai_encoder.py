"""Reads the encoder from OpenAI's `model.safetensors`, under the names that CTranslate2 gives its tensors."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from safetensors import safe_open

_PREFIX = "model.encoder."


def read_tensors(path: Path) -> dict[str, NDArray[np.float32]]:
    with safe_open(path, "numpy") as file:
        names = [name for name in list(file.keys()) if name.startswith(_PREFIX)]
        stored = {name.removeprefix(_PREFIX): file.get_tensor(name) for name in names}
    tensors = {"position_encodings/encodings": stored["embed_positions.weight"]}

    def linear(ours: str, *theirs: str) -> None:
        """Several maps are stacked into one. The keys' map has no bias."""
        weights = [stored[f"{name}.weight"] for name in theirs]
        nothing = np.zeros(len(weights[0]), np.float32)
        tensors[f"{ours}/weight"] = np.concatenate(weights)
        tensors[f"{ours}/bias"] = np.concatenate([stored.get(f"{name}.bias", nothing) for name in theirs])

    def norm(ours: str, theirs: str) -> None:
        tensors[f"{ours}/gamma"], tensors[f"{ours}/beta"] = stored[f"{theirs}.weight"], stored[f"{theirs}.bias"]

    linear("conv1", "conv1")
    linear("conv2", "conv2")
    for index in range(sum(name.endswith(".fc1.weight") for name in stored)):
        ours, theirs = f"layer_{index}", f"layers.{index}"
        norm(f"{ours}/self_attention/layer_norm", f"{theirs}.self_attn_layer_norm")
        linear(f"{ours}/self_attention/linear_0", *(f"{theirs}.self_attn.{part}_proj" for part in "qkv"))
        linear(f"{ours}/self_attention/linear_1", f"{theirs}.self_attn.out_proj")
        norm(f"{ours}/ffn/layer_norm", f"{theirs}.final_layer_norm")
        linear(f"{ours}/ffn/linear_0", f"{theirs}.fc1")
        linear(f"{ours}/ffn/linear_1", f"{theirs}.fc2")
    norm("layer_norm", "layer_norm")
    return tensors
