"""Turns row numbers into an Arrow table. Every back end runs this."""

import hashlib
import json
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from shellsweep.kernels.contract.binding import Layout
from shellsweep.storage.columns import from_numpy, from_words
from shellsweep.storage.results import BELOW_ZERO, TRUSTED
from shellsweep.sweeps.engine.machine import usable_cores
from shellsweep.sweeps.engine.program import Program
from shellsweep.sweeps.engine.rows import RowEvaluator, Task, Words, derivative_name
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.sizing.sizer import Sizer
from shellsweep.sweeps.study.goal import Goal
from shellsweep.sweeps.study.scatter import INDEX
from shellsweep.sweeps.study.study import Group, Study

if TYPE_CHECKING:
    from shellsweep.sweeps.sizing.reliability.assessor import Assessor


class ChunkRunner:
    """A compiled study. Several threads may call `table` at once.

    Attributes:
        units: The unit of every column, in order.
        sizing_columns: Those that tell of the search for an optimum, and of its prices.
        chunk_rows: A good number of rows for a part.
    """

    def __init__(self, study: Study, device: Any) -> None:
        self.study = study
        layouts = list(dict.fromkeys(group.layout for group in study.groups))
        tasks = {layout: self._task(layout) for layout in layouts}
        pool = ThreadPoolExecutor(usable_cores())
        try:
            scatter = {x: pool.submit(self._assessor, x, device) for x in layouts if study.scatter}
            sizers = {
                x: pool.submit(self._sizer, x, device, scatter.get(x))
                for x in layouts
                if study.goal
            }
            rows = {x: pool.submit(RowEvaluator, task, device) for x, task in tasks.items() if task}
            self._sizers = {layout: future.result() for layout, future in sizers.items()}
            self._assessors = {layout: future.result() for layout, future in scatter.items()}
            self._evaluators = {layout: future.result() for layout, future in rows.items()}
        finally:
            pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C need not wait for a compile
        added = {k: v for sizer in self._sizers.values() for k, v in sizer.columns.items()}
        self.units, self.sizing_columns = _units(study, added), list(added)

        # Small studies are still cut up, so that every core has work and progress shows.
        least, most, parts = 16, 512, 2
        if not (study.goal or study.scatter):
            block = min(evaluator.block for evaluator in self._evaluators.values())
            least, most, parts = block, 128 * block, 16
        natural = min(least * -(-study.sampler.rows // (parts * least)), most)
        self.chunk_rows = study.chunk_rows or natural

    def _task(self, layout: Layout) -> Task | None:
        """What gives the outputs; None if the program that sizes gives them all."""
        s, unflagged = self.study, None
        if s.goal:
            known = Formulation.of(s.model, layout, (), s.goal).task.outputs
            unflagged = [k for k in ("margin", "governing_mode") if k in s.model.margins]
            if not s.derivatives and {*s.outputs, *unflagged} <= {*known, "status_reason"}:
                return None
        varied = (*s.sampler.numbers, *s.variables)
        return Task(
            s.model, layout, s.outputs, varied, s.derivatives, unflagged=tuple(unflagged or ())
        )

    def _assessor(self, layout: Layout, device: Any) -> "Assessor":
        from shellsweep.sweeps.sizing.reliability.assessor import Assessor  # SciPy is slow to load

        s = self.study
        assert s.scatter is not None
        sized = s.variables if s.goal and INDEX in s.goal.names else []
        return Assessor(s.model, layout, s.scatter, tuple(sized), device)

    def _sizer(self, layout: Layout, device: Any, assessor: Any) -> Sizer:
        s = self.study
        assert s.goal is not None
        defaults = frozenset.intersection(*(g.defaults for g in s.groups if g.layout == layout))
        swept = tuple(s.sampler.numbers)
        return Sizer(s.model, layout, swept, s.goal, s.sampler.rows, device, defaults, assessor)

    @property
    def programs(self) -> list[Program]:
        searches: list[Any] = [*self._sizers.values(), *self._assessors.values()]
        searching = [program for search in searches for program in search.programs]
        return [*(evaluator.program for evaluator in self._evaluators.values()), *searching]

    @property
    def physics_hash(self) -> str:
        """Tells the code that computed a result. It decides nothing; see `evidence`."""
        facts = " ".join(program.fingerprint for program in self.programs)
        return hashlib.sha256(facts.encode()).hexdigest()

    def table(self, start: int, stop: int) -> pa.Table:
        """Compute rows `start` up to `stop`."""
        return self._table(self.study.sampler.sample(start, stop) | {"row": np.arange(start, stop)})

    def rows(
        self, rows: np.ndarray, sizes: Mapping[str, np.ndarray] | None = None, factor: float = 1.0
    ) -> pa.Table:
        """Compute a few rows, whose numbers are in order.

        Args:
            rows: Their numbers.
            sizes: The values of the variables, in place of sizing them.
            factor: On every continuous input, for a study that is not being sized.
        """
        spans = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        pieces = [self.study.sampler.sample(int(span[0]), int(span[-1]) + 1) for span in spans]
        sampled = {
            name: (np.concatenate if isinstance(first, np.ndarray) else pa.concat_arrays)(
                [piece[name] for piece in pieces]
            )
            for name, first in pieces[0].items()
        }
        return self._table(sampled | {"row": rows} | dict(sizes or {}), factor)

    def _table(self, sampled: dict[str, Any], factor: float = 1.0) -> pa.Table:
        groups = self.study.groups
        if len(groups) == 1:
            return self._group_table(groups[0], sampled, factor)
        tables, left = [], np.ones(len(sampled["row"]), bool)
        for group in groups:
            chosen = [sampled[name] == place for name, place in group.positions.items()]
            rows = np.flatnonzero(np.logical_and.reduce([left, *chosen]))
            left[rows] = False
            if len(rows):
                own = {name: column.take(rows) for name, column in sampled.items()}
                tables.append(self._group_table(group, own, factor))
        return pa.concat_tables(tables).sort_by("row")

    def _group_table(self, group: Group, sampled: dict[str, Any], factor: float) -> pa.Table:
        study, rows = self.study, len(sampled["row"])
        sizer, evaluator = self._sizers.get(group.layout), self._evaluators.get(group.layout)
        numbers = group.fixed | sampled
        sized = sizer(numbers, rows) if sizer and study.variables[0] not in sampled else {}
        numbers = Task(study.model, group.layout, (), ()).scaled(numbers | sized, factor)
        found = (
            evaluator(numbers, rows) if evaluator else self._sizers[group.layout].outputs(numbers)
        )
        if sized:
            sized["status_reason"] = _reasons(sized, found)
        columns = sampled | found | sized
        if assessor := self._assessors.get(group.layout):
            reliability, flags = assessor(numbers, rows)
            if sized and study.goal:
                flags = _short_of(study.goal, numbers | found, reliability[INDEX]) | flags
            columns |= _with_reliability(columns, reliability, flags)
        arrays = {name: _arrow(column) for name, column in columns.items() if name in self.units}
        for name, options in study.sampler.options.items():
            arrays[name] = pa.array(options).take(sampled[name])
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
        return pa.Table.from_arrays([arrays[name] for name in self.units], schema=pa.schema(fields))


def _reasons(sized: Mapping[str, Any], found: Mapping[str, Any]) -> Words:
    """An optimum may still fail in a mode, or have a doubtful output, that sizing did not use."""
    own, flagged = sized["status_reason"].to_numpy(), found["status_reason"].to_numpy()
    reasons = np.where(own == "", flagged, own)
    if "margin" in found:
        failing = (found["margin"] < 0) & (sized["status"].to_numpy() == "optimal")
        modes = found["governing_mode"].to_numpy()
        for row in np.flatnonzero(failing):
            below = f"{BELOW_ZERO}: margin_{modes[row]}"
            reasons[row] = f"{below}; {reasons[row]}" if reasons[row] else below
    return _words(reasons)


def _short_of(
    goal: Goal, known: Mapping[str, Any], index: np.ndarray
) -> dict[int, tuple[str, str]]:
    """Flag the rows whose index, now that it is worked out afresh, is below its limit."""
    return {
        row: ("unconverged", f"{text} is not quite met")
        for text, limit in goal.constraints
        if limit.name == INDEX
        for row in np.flatnonzero(index < limit.other(known)).tolist()
    }


def _with_reliability(
    columns: Mapping[str, Any],
    reliability: Mapping[str, np.ndarray],
    flags: Mapping[int, tuple[str, str]],
) -> dict[str, Any]:
    """A row that is in doubt already keeps its own flag, and an impossible one has no values."""
    status, reasons = columns["status"].to_numpy(), columns["status_reason"].to_numpy()
    for row, (flag, reason) in flags.items():
        if status[row] in TRUSTED:
            status[row], reasons[row] = flag, "; ".join(filter(None, [reasons[row], reason]))
    values = {k: np.where(status == "invalid", np.nan, v) for k, v in reliability.items()}
    return values | {"status": _words(status), "status_reason": _words(reasons)}


def _words(texts: np.ndarray) -> Words:
    labels, codes = np.unique(texts, return_inverse=True)
    return Words(codes, tuple(labels))


def _arrow(column: Any) -> pa.Array:
    if isinstance(column, Words):
        return from_words(column.labels, column.codes)
    return from_numpy(column) if isinstance(column, np.ndarray | list) else column


def _units(study: Study, added: Mapping[str, tuple[str, str]]) -> dict[str, str]:
    known = {path: spec.unit for path, spec in study.groups[0].layout.specs.items()}
    known |= {name: output.unit for name, output in study.model.outputs.items()}
    names = ["row", *study.sampler.sample(0, 1), *study.variables, *study.outputs]
    names += study.scatter.outputs if study.scatter else []
    units = {name: "" if name in study.sampler.labels else known.get(name, "") for name in names}
    ratios = {derivative_name(*pair): pair for pair in study.derivatives} | dict(added)
    for name, pair in ratios.items():
        top, bottom = (known.get(side, "") for side in pair)
        units[name] = f"{top or '1'}/({bottom})" if bottom else top
    units["status"] = ""
    if study.goal or study.scatter or "status_reason" in units:
        units["status_reason"] = units.pop("status_reason", "")
    return units
