"""Measures how far two tables of the same rows are apart, column by column."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.display import is_margin
from shellsweep.storage.columns import to_numpy

#: A wave count or a governing mode may go either way in a near tie, in this share of the rows.
_TIES = 0.01
#: An output that changes sign is judged against at least this share of its usual size.
_NEAR_ZERO = 0.01
#: In float64, a value this far below another of its unit and row is the round-off of a zero.
_ROUND_OFF = 1e-12


class Miss(NamedTuple):
    """The largest relative error of a column; infinite if a word or a null differs."""

    error: float
    column: str
    row: int

    def __str__(self) -> str:
        how = f"is off by {self.error:.1e}" if np.isfinite(self.error) else "changes"
        return f"{self.column} {how} in row {self.row}"


def misses(want: pa.Table, got: pa.Table, ignored: Collection[str]) -> Iterator[Miss]:
    """Yield the worst row of each column of `want` but those `ignored`."""
    fields = [field for field in want.schema if field.name not in ignored]
    floats = {f.name: numbers(want[f.name]) for f in fields if _holds_floats(f.type)}
    sizes = {name: np.abs(np.nan_to_num(values)).max(axis=1) for name, values in floats.items()}
    units = {field.name: field.metadata[b"unit"] for field in fields}
    for name in units:
        if name in floats:
            unit = units[name]
            peak = np.max([sizes[k] for k in sizes if units[k] == unit], axis=0) if unit else 1.0
            scale = _scale(name, floats[name], sizes[name], peak)
            found = numbers(got[name])
            errors = np.abs(np.nan_to_num(found - floats[name])).max(axis=1) / scale
            errors[(np.isnan(found) != np.isnan(floats[name])).any(axis=1)] = np.inf
        else:
            pairs = zip(want[name].to_pylist(), got[name].to_pylist(), strict=True)
            differs = np.array([first != second for first, second in pairs])
            counts = name == "status" or differs.mean() > _TIES
            errors = np.where(differs & counts, np.inf, 0.0)
        yield Miss(float(errors.max()), name, want["row"][int(errors.argmax())].as_py())


def _scale(name: str, values: np.ndarray, size: np.ndarray, peak: np.ndarray | float) -> np.ndarray:
    """What the error in each row is a share of: for a field, its largest value."""
    if is_margin(name):  # a ratio of loads less one
        size = np.abs(1 + np.nan_to_num(values[:, 0]))
    elif (values > 0).any() and (values < 0).any():
        size = np.maximum(size, _NEAR_ZERO * np.median(size))
    return np.maximum(np.where(size <= _ROUND_OFF * peak, peak, size), 1e-100)


def _holds_floats(kind: pa.DataType) -> bool:
    return bool(pa.types.is_floating(kind.value_type if pa.types.is_list(kind) else kind))


def numbers(column: pa.ChunkedArray) -> np.ndarray:
    """A matrix with one line for each row, and NaN for null."""
    flat = pc.list_flatten(column) if pa.types.is_list(column.type) else column
    return to_numpy(flat).reshape(len(column), -1)
