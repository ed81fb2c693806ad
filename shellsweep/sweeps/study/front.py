"""``[optimize.front]``: a second objective, traced by sweeping a limit on it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import find_input
from shellsweep.names import normal_path
from shellsweep.sweeps.study.ranges import read_range
from shellsweep.sweeps.study.sampling import Range, Sampler
from shellsweep.sweeps.study.schema import MAX_ROWS, OptimizeSection


def with_front(
    section: OptimizeSection, model: Model, inputs: Mapping[str, Any], sampler: Sampler
) -> tuple[Model, Sampler, OptimizeSection]:
    """Add the input ``<name>_limit``, sweep it at every row, and hold the name to it."""
    front, place = section.front, "optimize.front"
    assert front is not None
    if (front.at_most is None) == (front.at_least is None):
        raise InputError(f"{place}: give exactly one of at_most and at_least")
    name = normal_path(front.at_most or front.at_least or "")
    if name.partition(".")[0] not in (*model.inputs, *model.outputs):
        raise unknown("name", name, [*model.inputs, *model.outputs], place)
    declared = model.outputs.get(name) or find_input(model, inputs, name)
    spec = Real(getattr(declared, "unit", ""), f"The limit on {name}")
    limit = name.replace(".", "_") + "_limit"
    axis = read_range(front, spec, "grid", place)
    if sampler.rows * (axis.count or 1) > MAX_ROWS:
        raise InputError(f"{place}: with the sweep, it is past the limit of {MAX_ROWS:,} rows")
    constraints = [*section.constraints, f"{name} {'<=' if front.at_most else '>='} {limit}"]
    return (
        replace(model, inputs={**model.inputs, limit: spec}),
        _Crossed(sampler, limit, axis),
        section.model_copy(update={"constraints": constraints}),
    )


class _Crossed:
    """Every row of a sampler at every point of one more axis, which changes fastest."""

    def __init__(self, inner: Sampler, name: str, axis: Range) -> None:
        self.inner, self.name, self.axis, self.count = inner, name, axis, axis.count or 1
        self.rows, self.numbers = inner.rows * self.count, [*inner.numbers, name]
        self.options, self.labels = inner.options, inner.labels

    def sample(self, start: int, stop: int) -> dict[str, Any]:
        outer, index = np.divmod(np.arange(start, stop), self.count)
        columns = self.inner.sample(int(outer[0]), int(outer[-1]) + 1)
        repeated = {name: column.take(outer - outer[0]) for name, column in columns.items()}
        return repeated | {self.name: self.axis.at_index(index)}

    def combinations(self) -> Iterator[dict[str, int]]:
        return self.inner.combinations()

    def describe(self) -> dict[str, Any]:
        inner = self.inner.describe()
        return inner | {"vary": {**inner.get("vary", {}), self.name: vars(self.axis)}}
