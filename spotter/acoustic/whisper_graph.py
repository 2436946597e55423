"""Merges our adapters into the Whisper-base encoder and lays the result out as an int8 ONNX graph.

It is written node by node, so that users need no PyTorch and each linear map is one fused,
quantised operator. `spotter.training.whisper_network` is the same computation in training form. Adapters may come
with the arrays of `spotter.training.trimming`, which make it smaller and more exact.
"""

from typing import Any

import numpy as np
import onnx
from numpy.typing import ArrayLike, NDArray
from onnx import TensorProto, helper, numpy_helper

from spotter.acoustic.whisper_weights import Tensors
from spotter.features import BANDS, FLOOR, WHISPER_BANDS
from spotter.syllables import TONES, UNITS

WIDTH = 512
HEADS = 8
LAYERS = 6
FULL_RATE_LAYERS = 2
"""These run at 20 ms, as Whisper has them. The rest run at 40 ms, and each starts with a convolution of ours."""

_CONTRIB = "com.microsoft"
_LARGEST_WEIGHT = 63
"""Seven bits: on x86 without VNNI, sums of full 8-bit products saturate and give other answers."""


def build_graph(encoder: Tensors, adapters: Tensors) -> onnx.ModelProto:
    """features (1, hops, BANDS) → logits (1, frames, UNITS + TONES)"""
    graph = _Graph(encoder, adapters)
    frames = graph.stem("features")
    for index in range(LAYERS):
        if index == FULL_RATE_LAYERS:
            frames = graph.pair_means(frames)
        frames = graph.layer(frames, index)
    return graph.model(graph.head(frames))


def as_matrix(weight: NDArray[np.float32]) -> NDArray[np.float32]:
    """A convolution is a linear map of its frames side by side. A linear map's weight comes back as it is."""
    return weight.swapaxes(1, -1).reshape(len(weight), -1)


class _Graph:
    """Methods take and give the names of (1, frames, width) values."""

    def __init__(self, encoder: Tensors, adapters: Tensors) -> None:
        self._encoder = encoder
        self._adapters = adapters
        self._nodes: list[onnx.NodeProto] = []
        self._constants: list[TensorProto] = []

    def stem(self, features: str) -> str:
        bands = self._integers(0, 0, 0, 0, 0, WHISPER_BANDS - BANDS)
        frames = self._node("Pad", features, bands, self._constant(np.float32(FLOOR)))
        for stride in (1, 2):
            # In int8, these two maps would lose the most.
            padded = self._node("Pad", frames, self._integers(0, 1, 0, 0, 1, 0))
            taps = [self._slice(padded, tap, tap - 2 or None, stride) for tap in range(3)]
            frames = self._gelu(self._exact_linear(self._node("Concat", *taps, axis=2), *self._merged(f"conv{stride}")))
        table = self._constant(self._encoder["position_encodings/encodings"])
        positions = self._node("Slice", table, self._integers(0), self._node("Shape", frames, start=1, end=2))
        return self._node("Add", frames, positions)

    def pair_means(self, frames: str) -> str:
        return self._node("Mean", self._slice(frames, 0, None, 2), self._slice(frames, 1, None, 2))

    def layer(self, frames: str, index: int) -> str:
        if index >= FULL_RATE_LAYERS:
            frames = self._with_context(frames, self._adapters[f"layer_{index}/context/weight"][..., 0])
        part = f"layer_{index}/self_attention"
        normed, weight, bias = self._entering(frames, part)
        projected = [self._linear(normed, w, b) for w, b in zip(np.split(weight, 3), np.split(bias, 3), strict=True)]
        attended = self._node("MultiHeadAttention", *projected, domain=_CONTRIB, num_heads=HEADS)
        frames = self._node("Add", frames, self._linear(attended, *self._merged(f"{part}/linear_1")))
        return self._node("Add", frames, self._feed_forward(frames, f"layer_{index}/ffn"))

    def head(self, frames: str) -> str:
        normed = self._norm(frames, "layer_norm")
        return self._exact_linear(normed, self._adapters["head/weight"], self._adapters["head/bias"])

    def model(self, logits: str) -> onnx.ModelProto:
        graph = helper.make_graph(
            self._nodes,
            "whisper",
            [helper.make_tensor_value_info("features", TensorProto.FLOAT, (1, "hops", BANDS))],
            [helper.make_tensor_value_info(logits, TensorProto.FLOAT, (1, "frames", UNITS + TONES))],
            self._constants,
        )
        opsets = [helper.make_opsetid("", 17), helper.make_opsetid(_CONTRIB, 1)]
        return helper.make_model(graph, opset_imports=opsets, ir_version=8)

    def _entering(self, frames: str, part: str) -> tuple[str, NDArray[np.float32], NDArray[np.float32]]:
        """The normed frames, and the weight and bias of the part's first map."""
        scales = self._adapters.get(f"{part}/scales", np.ones(WIDTH, np.float32))
        weight, bias = self._merged(f"{part}/linear_0")
        return self._norm(frames, f"{part}/layer_norm", scales), weight * scales, bias

    def _feed_forward(self, frames: str, part: str) -> str:
        normed, inward, inward_bias = self._entering(frames, part)
        outward, outward_bias = self._merged(f"{part}/linear_1")
        if f"{part}/kept" in self._adapters:
            kept, up, down, bias = (self._adapters[f"{part}/{key}"] for key in ("kept", "up", "down", "bias"))
            neurons = kept.astype(np.intp)
            inward, inward_bias = inward[neurons], inward_bias[neurons]
            outward, outward_bias = outward[:, neurons] + up @ down, outward_bias + bias
        return self._linear(self._gelu(self._linear(normed, inward, inward_bias)), outward, outward_bias)

    def _merged(self, name: str) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        weight = as_matrix(self._encoder[f"{name}/weight"])
        if f"{name}/up" in self._adapters:
            weight = weight + self._adapters[f"{name}/up"] @ self._adapters[f"{name}/down"]
        return weight, self._encoder[f"{name}/bias"]

    def _linear(self, frames: str, weight: NDArray[np.float32], bias: NDArray[np.float32]) -> str:
        """Weights are int8 with a scale for each output; inputs are quantised as they come."""
        scales = np.maximum(np.abs(weight).max(axis=1), 1e-8) / _LARGEST_WEIGHT
        quantised = np.round(weight.T / scales).astype(np.int8)
        constants = map(self._constant, (quantised, scales, np.zeros(len(scales), np.int8), bias))
        return self._node("DynamicQuantizeMatMul", frames, *constants, domain=_CONTRIB)

    def _exact_linear(self, frames: str, weight: NDArray[np.float32], bias: NDArray[np.float32]) -> str:
        return self._node("Add", self._node("MatMul", frames, self._constant(weight.T)), self._constant(bias))

    def _with_context(self, frames: str, taps: NDArray[np.float32]) -> str:
        """Add a depthwise convolution over time; `taps` is (WIDTH, 1, length)."""
        length = taps.shape[2]
        padded = self._node("Pad", frames, self._integers(0, length // 2, 0, 0, length // 2, 0))
        shifted = [self._slice(padded, tap, tap + 1 - length or None, 1) for tap in range(length)]
        terms = [self._node("Mul", one, self._constant(taps[:, 0, tap])) for tap, one in enumerate(shifted)]
        return self._node("Sum", frames, *terms)

    def _norm(self, frames: str, name: str, scales: NDArray[np.float32] | float = 1.0) -> str:
        gamma, beta = (self._constant(self._encoder[f"{name}/{part}"] / scales) for part in ("gamma", "beta"))
        return self._node("LayerNormalization", frames, gamma, beta)

    def _gelu(self, frames: str) -> str:
        return self._node("Gelu", frames, domain=_CONTRIB)

    def _slice(self, frames: str, start: int, stop: int | None, step: int) -> str:
        bounds = (start, np.iinfo(np.int32).max if stop is None else stop, 1, step)
        return self._node("Slice", frames, *map(self._integers, bounds))

    def _integers(self, *values: int) -> str:
        return self._constant(np.array(values, np.int64))

    def _constant(self, value: ArrayLike) -> str:
        self._constants.append(numpy_helper.from_array(np.asarray(value), f"constant{len(self._constants)}"))
        return self._constants[-1].name

    def _node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        output = f"{operator}{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, inputs, [output], **attributes))
        return output
