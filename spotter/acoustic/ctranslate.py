"""Reads tensors from CTranslate2's `model.bin`: a header, then named arrays end to end."""

import struct
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

_TYPES = (np.float32, np.int8, np.int16, np.int32, np.float16)


def read_tensors(stream: BinaryIO, prefix: str) -> dict[str, NDArray[np.float32]]:
    """The tensors whose names start with `prefix`, keyed by the rest of the name."""

    def number(code: str) -> int:
        return int(struct.unpack("<" + code, stream.read(struct.calcsize(code)))[0])

    def text() -> str:
        return stream.read(number("H")).rstrip(b"\0").decode()

    _version, _architecture, _revision = number("I"), text(), number("I")
    tensors = {}
    for _ in range(number("I")):
        name = text()
        shape = [number("I") for _ in range(number("B"))]
        kind = _TYPES[number("B")]
        content = stream.read(number("I"))
        if name.startswith(prefix):
            tensors[name.removeprefix(prefix)] = np.frombuffer(content, kind).reshape(shape).astype(np.float32)
    return tensors
