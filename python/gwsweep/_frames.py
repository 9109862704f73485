"""Messages with raw arrays in them. src/base/frames.ts describes the format."""

from __future__ import annotations

import json
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

TYPES: dict[str, np.dtype[Any]] = {
    "Float64Array": np.dtype("f8"),
    "Uint32Array": np.dtype("u4"),
    "Uint8Array": np.dtype("u1"),
}
NAMES = {dtype: name for name, dtype in TYPES.items()}
#: A longer head is no frame's, but other output in its place.
LONGEST_HEAD = 2**29


def encode_frame(message: object) -> list[memoryview]:
    """The parts to write. Arrays are not copied."""
    arrays: list[memoryview] = []

    def placeholder(value: object) -> dict[str, object]:
        if not isinstance(value, np.ndarray):
            raise InputError(f"{value!r} is of type {type(value).__name__}, which gwsweep cannot take")
        arrays.append(np.ascontiguousarray(value).view(np.uint8).data)
        return {"$array": NAMES[value.dtype], "bytes": value.nbytes}

    head = json.dumps(message, default=placeholder, allow_nan=False).encode()
    return [memoryview(len(head).to_bytes(4, "little") + head), *arrays]


def read_frame(stream: IO[bytes]) -> dict[str, Any]:
    """Raises EOFError if the stream ends, or holds something else."""
    arrays: list[NDArray[Any]] = []

    def filled(array: NDArray[Any]) -> NDArray[Any]:
        rest = array.view(np.uint8).data
        while len(rest) > 0:
            count = stream.readinto(rest)  # type: ignore[attr-defined]
            if not count:
                raise EOFError
            rest = rest[count:]
        return array

    def revived(entries: dict[str, Any]) -> object:
        if "$array" not in entries:
            return entries
        dtype = TYPES[entries["$array"]]
        arrays.append(np.empty(entries["bytes"] // dtype.itemsize, dtype))
        return arrays[-1]

    length = int(filled(np.empty(1, "<u4"))[0])
    if length > LONGEST_HEAD or filled(np.empty(1, np.uint8)).tobytes() != b"{":
        raise EOFError
    head = b"{" + filled(np.empty(length - 1, np.uint8)).tobytes()
    message: dict[str, Any] = json.loads(head, object_hook=revived)
    for array in arrays:
        filled(array)
    return message
