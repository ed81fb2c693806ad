"""Turns a span of row numbers into an Arrow table. Every back end runs this."""

import hashlib
import json
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.kernels.contract.binding import Layout
from shellsweep.sweeps.engine.machine import usable_cores
from shellsweep.sweeps.engine.rows import RowEvaluator, Task, Words, derivative_name
from shellsweep.sweeps.study.study import Group, Study

_FEW_ROWS = 64


class ChunkRunner:
    """A compiled study. Several threads may call `table` at once.

    Attributes:
        units: The unit of every column, in order.
        chunk_rows: A good number of rows for a part.
    """

    def __init__(self, study: Study, device: Any) -> None:
        self.study = study
        layouts = list(dict.fromkeys(group.layout for group in study.groups))
        pool = ThreadPoolExecutor(usable_cores())
        try:
            sizers = {x: pool.submit(self._sizer, x, device) for x in layouts if study.goal}
            rows = {x: pool.submit(self._evaluator, x, device) for x in layouts}
            self._sizers = {layout: future.result() for layout, future in sizers.items()}
            self._evaluators = {layout: future.result() for layout, future in rows.items()}
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C need not wait for a compile
        self.programs = [evaluator.program for evaluator in self._evaluators.values()]
        self.programs += [program for sizer in self._sizers.values() for program in sizer.programs]
        added = {k: v for sizer in self._sizers.values() for k, v in sizer.columns.items()}
        self.units = _units(study, added)

        # Small studies are still cut up, so that every core has work and progress shows.
        block = min(evaluator.block for evaluator in self._evaluators.values())
        least, most, parts = (16, 512, 4) if study.goal else (block, 128 * block, 16)
        natural = min(least * -(-study.sampler.rows // (parts * least)), most)
        self.chunk_rows = study.chunk_rows or natural

    def _evaluator(self, layout: Layout, device: Any) -> RowEvaluator:
        s = self.study
        varied, few = (*s.sampler.numbers, *s.variables), s.sampler.rows <= _FEW_ROWS
        return RowEvaluator(Task(s.model, layout, s.outputs, varied, s.derivatives, few), device)

    def _sizer(self, layout: Layout, device: Any) -> Any:
        from shellsweep.sweeps.sizing.sizer import Sizer  # Optax is slow to import

        s = self.study
        assert s.goal is not None
        return Sizer(s.model, layout, tuple(s.sampler.numbers), s.goal, s.sampler.rows, device)

    @property
    def physics_hash(self) -> str:
        """Changes with the compiled calculation, or with the points that the sampler gives."""
        sampler = self.study.sampler
        probe = sampler.sample(0, min(sampler.rows, 4))
        points = [f"{value:.12g}" for name in sampler.numbers for value in probe[name]]
        facts = [*(program.fingerprint for program in self.programs), *points]
        return hashlib.sha256(" ".join(facts).encode()).hexdigest()

    def table(self, start: int, stop: int) -> pa.Table:
        """Compute rows `start` up to `stop`."""
        study = self.study
        sampled = study.sampler.sample(start, stop) | {"row": np.arange(start, stop)}
        if len(study.groups) == 1:
            return self._group_table(study.groups[0], sampled)
        tables, left = [], np.ones(stop - start, bool)
        for group in study.groups:
            chosen = [sampled[name] == place for name, place in group.positions.items()]
            rows = np.flatnonzero(np.logical_and.reduce([left, *chosen]))
            left[rows] = False
            if len(rows):
                tables.append(
                    self._group_table(group, {k: v.take(rows) for k, v in sampled.items()})
                )
        return pa.concat_tables(tables).sort_by("row")

    def _group_table(self, group: Group, sampled: dict[str, Any]) -> pa.Table:
        study, rows = self.study, len(sampled["row"])
        sized = self._sizers[group.layout](group.fixed | sampled, rows) if study.goal else {}
        found = self._evaluators[group.layout](group.fixed | sampled | sized, rows)
        arrays = {
            name: _arrow(column)
            for name, column in (sampled | found | sized).items()
            if name in self.units
        }
        for name, options in study.sampler.options.items():
            arrays[name] = pa.array(options).take(sampled[name])
        if sized:
            # An optimum may still have a doubtful output that sizing did not use.
            own = arrays["status_reason"]
            arrays["status_reason"] = pc.if_else(
                pc.equal(own, ""), _arrow(found["status_reason"]), own
            )
        fields = []
        for name, unit in self.units.items():
            metadata = {"unit": unit}
            if name not in arrays:  # a price of a constraint that only other groups have
                arrays[name] = pa.nulls(rows, pa.float64())
            if name in study.outputs and study.model.outputs[name].whole:
                arrays[name] = arrays[name].cast(pa.int64(), safe=False)
            if shape := getattr(found.get(name), "shape", ())[1:]:
                metadata["shape"] = json.dumps(shape)
            fields.append(pa.field(name, arrays[name].type, metadata=metadata))
        return pa.table([arrays[name] for name in self.units], schema=pa.schema(fields))


def _arrow(column: Any) -> pa.Array:
    """NaN becomes null, and a field becomes a flat list."""
    if isinstance(column, Words):
        labels = pa.array([*column.labels, None], pa.string())
        return labels.take(np.where(column.codes < 0, len(column.labels), column.codes))
    if isinstance(column, list):
        return pa.array(column, pa.list_(pa.float64()))
    if not isinstance(column, np.ndarray):
        return column
    missing = np.isnan(column).ravel()
    flat = pa.array(column.ravel(), mask=missing if missing.any() else None)
    if column.ndim == 1:
        return flat
    return pa.ListArray.from_arrays(
        np.arange(len(column) + 1, dtype=np.int32) * column[0].size, flat
    )


def _units(study: Study, added: Mapping[str, tuple[str, str]]) -> dict[str, str]:
    known = {path: spec.unit for path, spec in study.groups[0].layout.specs.items()}
    known |= {name: output.unit for name, output in study.model.outputs.items()}
    names = ["row", *study.sampler.sample(0, 1), *study.variables, *study.outputs]
    units = {name: "" if name in study.sampler.labels else known.get(name, "") for name in names}
    ratios = {derivative_name(*pair): pair for pair in study.derivatives} | dict(added)
    for name, pair in ratios.items():
        top, bottom = (known.get(side, "") for side in pair)
        units[name] = f"{top or '1'}/({bottom})" if bottom else top
    units["status"] = ""
    if study.goal or "status_reason" in units:
        units["status_reason"] = units.pop("status_reason", "")
    return units
