"""Measures what float32 does to a study, on a sample of its own rows."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.errors import InputError
from shellsweep.sweeps.engine.machine import find_device
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.study.study import Study

TOLERANCE = 1e-3
_SPANS, _SPAN_ROWS = 256, 4
#: A wave count or a governing mode may go either way in a near tie, in this share of the rows.
_TIES = 0.01
#: An output that changes sign is judged against at least this share of its usual size.
_NEAR_ZERO = 0.01
#: In float64, a value this far below another of its unit and row is the round-off of a zero.
_ROUND_OFF = 1e-12

Rows = Callable[[int, int], pa.Table]


class Miss(NamedTuple):
    """The largest relative error of a column; infinite if a word or a null differs."""

    error: float
    column: str
    row: int

    def __str__(self) -> str:
        how = f"is off by {self.error:.1e}" if np.isfinite(self.error) else "changes"
        return f"{self.column} {how} in row {self.row}"


def check_float32(study: Study, narrow: Rows) -> float:
    """Return the largest error of the rows that `narrow` gives, or refuse it."""
    worst = measure_float32(study, narrow)
    if worst.error > TOLERANCE:
        raise InputError(
            f"--precision float32: refused, as {study.model.name} cannot hold {TOLERANCE:g} on "
            f"this study: {worst}; use float64"
        )
    return worst.error


def measure_float32(study: Study, narrow: Rows) -> Miss:
    """Compare with float64 on the CPU: every row of a small study, or about 1,000 of them."""
    rows, wide = study.sampler.rows, ChunkRunner(study, find_device("cpu")).table
    spans = [(0, rows)]
    if rows > _SPANS * _SPAN_ROWS:
        inner = np.random.default_rng(0).integers(rows - _SPAN_ROWS, size=_SPANS - 2).tolist()
        spans = [(start, start + _SPAN_ROWS) for start in (0, *inner, rows - _SPAN_ROWS)]
    want, got = (pa.concat_tables([table(*span) for span in spans]) for table in (wide, narrow))
    return max(_misses(study, want, got))


def _misses(study: Study, want: pa.Table, got: pa.Table) -> Iterator[Miss]:
    noisy = {name for name, output in study.model.outputs.items() if output.noisy}
    fields = [field for field in want.schema if field.name not in {*noisy, *study.sampler.numbers}]
    numbers = {f.name: _numbers(want[f.name]) for f in fields if _holds_floats(f.type)}
    sizes = {name: np.abs(np.nan_to_num(values)).max(axis=1) for name, values in numbers.items()}
    units = {field.name: field.metadata[b"unit"] for field in fields}
    for name in units:
        if name in numbers:
            unit = units[name]
            peak = np.max([sizes[k] for k in sizes if units[k] == unit], axis=0) if unit else 1.0
            scale = _scale(name, numbers[name], sizes[name], peak)
            found = _numbers(got[name])
            errors = np.abs(np.nan_to_num(found - numbers[name])).max(axis=1) / scale
            errors[(np.isnan(found) != np.isnan(numbers[name])).any(axis=1)] = np.inf
        else:
            pairs = zip(want[name].to_pylist(), got[name].to_pylist(), strict=True)
            differs = np.array([first != second for first, second in pairs])
            counts = name == "status" or differs.mean() > _TIES
            errors = np.where(differs & counts, np.inf, 0.0)
        yield Miss(float(errors.max()), name, want["row"][int(errors.argmax())].as_py())


def _scale(name: str, values: np.ndarray, size: np.ndarray, peak: np.ndarray | float) -> np.ndarray:
    """What the error in each row is a share of: for a field, its largest value."""
    if name.partition("_")[0] == "margin":  # a ratio of loads less one
        size = np.abs(1 + np.nan_to_num(values[:, 0]))
    elif (values > 0).any() and (values < 0).any():
        size = np.maximum(size, _NEAR_ZERO * np.median(size))
    return np.maximum(np.where(size <= _ROUND_OFF * peak, peak, size), 1e-100)


def _holds_floats(kind: pa.DataType) -> bool:
    return bool(pa.types.is_floating(kind.value_type if pa.types.is_list(kind) else kind))


def _numbers(column: pa.ChunkedArray) -> np.ndarray:
    """A matrix with one line for each row, and NaN for null."""
    flat = pc.list_flatten(column) if pa.types.is_list(column.type) else column
    return np.asarray(flat.to_numpy()).reshape(len(column), -1)
