"""Moves columns between NumPy and Arrow by their buffers.

Arrow's own converters import pandas, which takes longer than a whole small study.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa


def from_numpy(column: np.ndarray | Sequence[np.ndarray]) -> pa.Array:
    """NaN becomes null. Further axes, or the arrays in a list, become a flat list in each row."""
    if not isinstance(column, np.ndarray):
        return _lists([len(row) for row in column], from_numpy(np.concatenate(column)))
    if column.ndim > 1:
        return _lists([column[0].size] * len(column), from_numpy(column.ravel()))
    buffers = [_validity(np.isnan(column)), pa.py_buffer(np.ascontiguousarray(column))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), buffers)


def from_words(labels: Sequence[str], codes: np.ndarray | None = None) -> pa.Array:
    """The labels at the places in `codes`, where -1 is null; by default all of them."""
    encoded = [label.encode() for label in labels]
    buffers = [None, _offsets(list(map(len, encoded))), pa.py_buffer(b"".join(encoded))]
    words = pa.Array.from_buffers(pa.string(), len(encoded), buffers)
    if codes is None:
        return words
    places = [_validity(codes < 0), pa.py_buffer(np.maximum(codes, 0).astype(np.int32))]
    return words.take(pa.Array.from_buffers(pa.int32(), len(codes), places))


def to_numpy(column: Any) -> np.ndarray:
    """A column of numbers as floats, with NaN for null."""
    array = column.cast(pa.float64(), safe=False)
    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    if not len(array):
        return np.zeros(0)
    (validity, data), own = array.buffers(), slice(array.offset, array.offset + len(array))
    values = np.frombuffer(data, float, own.stop)[own]
    if not array.null_count:
        return values
    present = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")[own]
    return np.where(present, values, np.nan)


def _validity(missing: np.ndarray) -> pa.Buffer | None:
    return pa.py_buffer(np.packbits(~missing, bitorder="little")) if missing.any() else None


def _offsets(lengths: Sequence[int]) -> pa.Buffer:
    ends = np.cumsum([0, *lengths])
    if ends[-1] >= 2**31:
        raise OverflowError("a column of one part holds over 2^31 items; lower chunk_rows")
    return pa.py_buffer(ends.astype(np.int32))


def _lists(lengths: Sequence[int], items: pa.Array) -> pa.Array:
    buffers = [None, _offsets(lengths)]
    return pa.Array.from_buffers(pa.list_(items.type), len(lengths), buffers, children=[items])
