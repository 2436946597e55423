"""Turns an ONNX file's matrix products to int8."""

import logging
from pathlib import Path

import onnx
from onnxruntime.quantization import quantize_dynamic


def quantise(full: Path, path: Path, within: str = "") -> None:
    """Only the nodes that have `within` in their names."""
    names = [node.name for node in onnx.load(full).graph.node if within in node.name]
    logging.disable(logging.WARNING)
    try:
        quantize_dynamic(
            full,
            path,
            op_types_to_quantize=["MatMul"],
            # It first splits each Gemm, and names the product so.
            nodes_to_quantize=[*names, *(f"{name}_MatMul" for name in names)],
            per_channel=True,
            # The reduced range keeps x86 CPUs without VNNI from saturating.
            reduce_range=True,
        )
    finally:
        logging.disable(logging.NOTSET)
