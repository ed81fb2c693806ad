"""Measures what float32 does to a study, on a sample of its own rows."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from shellsweep.errors import InputError
from shellsweep.sweeps.engine.machine import find_device
from shellsweep.sweeps.running.agreement import Miss as Miss
from shellsweep.sweeps.running.agreement import misses
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.study.study import Study

TOLERANCE = 1e-3
_SPANS, _SPAN_ROWS = 256, 4

Rows = Callable[[int, int], pa.Table]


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
    noisy = [name for name, output in study.model.outputs.items() if output.noisy]
    return max(misses(want, got, [*noisy, *study.sampler.numbers]))
