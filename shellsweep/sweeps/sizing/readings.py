"""The model's side of sizing: the quantities that a goal can hold, and their derivatives.

The program knows no bounds, limits or sweep, so every study of the same structure shares it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.contract.result import listed
from shellsweep.kernels.contract.rivals import Rivals
from shellsweep.kernels.contract.row import Analysis, analyse
from shellsweep.optim.driver import linearise
from shellsweep.sweeps.engine.machine import Device
from shellsweep.sweeps.engine.program import Recipe
from shellsweep.sweeps.engine.rows import Task, block_rows, largest_array

#: The fewest and the most searches that advance together; a large model gets fewer.
_LANES = {"cpu": (8, 128), "other": (8, 2048)}


class Quantity(NamedTuple):
    """What one of the values is.

    Attributes:
        kind: An ``output``, a ``usage``, or the ratio of a check: ``out_of_range`` or ``invalid``.
            An output may have a ``candidate`` for each of those in `Result.candidates`.
            Sizing for reliability adds the ``index`` of each usage.
        name: That of the output, the margin or the check.
        case: The load case of a usage.
    """

    kind: str
    name: str
    case: str = ""


class Legend(NamedTuple):
    """What tracing the model shows.

    Attributes:
        rivals: How many numbers the model's searches remember from one step to the next.
        reasons: The status messages.
        columns: The names in `Reading.row`.
    """

    quantities: tuple[Quantity, ...]
    rivals: int
    reasons: tuple[str, ...]
    columns: tuple[str, ...]
    largest_array: int


class Reading(NamedTuple):
    """One design, or lanes of them along a last axis.

    Attributes:
        slopes: Of the values, for each sized input; None where they are not worked out.
        flags: The status, its reason, and 1 if a value is undefined.
        row: The outputs, as a sweep would store them.
    """

    values: Any
    slopes: Any
    rivals: Any
    flags: Any
    row: Any


@dataclass(frozen=True)
class Reader:
    """Reads the usages and limits that concern a task's outputs, and the outputs in `smooth`."""

    task: Task
    smooth: tuple[str, ...]

    @cached_property
    def given(self) -> list[str]:
        """The inputs that are not sized."""
        return [path for path in self.task.layout.specs if path not in self.task.sized]

    def identity(self, *more: object) -> object:
        """See `compile_program`."""
        task = self.task
        whole = Task(task.model, task.layout, task.outputs, (), sized=task.sized)
        return whole.identity(self.smooth, *more)

    def read(self, given: Any, sizes: Any, rivals: jax.Array) -> Reading:
        """Evaluate one design, with the `rivals` of its last reading or with zeros."""
        parts, reading = self._traced[0](list(given), list(sizes), rivals)
        return reading._replace(values=_joined(parts))

    @property
    def legend(self) -> Legend:
        return self._traced[1]

    @cached_property
    def _traced(self) -> tuple[Any, Legend]:
        task = self.task
        seen: dict[str, Any] = {}

        @jax.jit
        def read(given: list[Any], sizes: list[Any], rivals: jax.Array) -> Any:
            numbers = dict(zip([*self.given, *task.sized], [*given, *sizes], strict=True))
            searches = Rivals(_unpacked(rivals, seen.get("slots", {})))
            analysis = analyse(task.model, task.layout, numbers, task.outputs, searches, task.sized)
            row, reasons = analysis.row(task.outputs)
            found = list(self._quantities(analysis))
            flags = [row.pop("status"), row.pop("status_reason"), self._undefined(analysis)]
            seen["slots"] = jax.tree.map(jax.typeof, searches.kept)
            seen["names"] = tuple(name for name, part in found for _ in range(jnp.size(part)))
            seen["words"] = reasons.messages, tuple(row)
            rest = (_joined(x) for x in (jax.tree.leaves(searches.kept), flags, row.values()))
            return [jnp.asarray(part, float) for _, part in found], Reading(None, None, *rest)

        with jax.enable_x64():
            number = jax.ShapeDtypeStruct((), float)
            scalars = [number] * len(self.given), [number] * len(task.sized)
            first = read.trace(*scalars, jax.ShapeDtypeStruct((0,), float))
        rivals, largest = first.out_info[1].rivals.size, largest_array(first.jaxpr.jaxpr)
        return read, Legend(seen["names"], rivals, *seen["words"], largest)  # type: ignore[call-arg]

    def _quantities(self, analysis: Analysis) -> Iterator[tuple[Quantity, Any]]:
        outputs, cases = self.task.outputs, self.task.model.cases
        for name in self.smooth:
            yield Quantity("output", name), analysis.values[name]
            if name in analysis.candidates:
                yield Quantity("candidate", name), analysis.candidates[name]
        for mode, parts in analysis.usage.items():
            margin = f"margin_{mode}"
            for index, part in enumerate(parts if {"margin", margin} & set(outputs) else ()):
                case = cases[index * len(cases) // len(parts)] if cases else ""
                yield Quantity("usage", margin, case), part
        for check in analysis.checks_on(outputs):
            for ratio in listed(check.ratio) if check.ratio is not None else ():
                yield Quantity(check.status, check.name), ratio

    def _undefined(self, analysis: Analysis) -> jax.Array:
        checks = [check for check in analysis.checks_on(self.task.outputs) if check.ratio is None]
        nulls = [check.failed for check in checks if check.status == "invalid" or check.withholds]
        return reduce(jnp.logical_or, nulls, jnp.asarray(False))

    def recipe(
        self, device: Device, most_lanes: int | None, traced: Callable[[dict[str, Any]], None]
    ) -> Recipe:
        """The readings of all lanes with their slopes. `traced` gets the notes at once."""
        fewest, most = _LANES.get(device.platform, _LANES["other"])
        fitting = max(block_rows(self.legend.largest_array, device), device.fit(fewest))
        lanes = min(fitting, device.fit(most_lanes or most))
        notes = {"legend": self.legend, "lanes": lanes}
        traced(notes)

        def readings(given: jax.Array, sizes: jax.Array, rivals: jax.Array) -> Reading:
            each = jax.vmap(self._traced[0], -1, -1)
            always = (sizes[0, 0] == 0) | (jnp.sqrt(sizes[0, 0]) != 0)  # as the compiler cannot see
            parts, slopes, reading = linearise(
                lambda sizes: each(list(given), sizes, rivals), sizes, always
            )
            return reading._replace(
                values=_joined(parts, lanes), slopes=_joined(slopes, *sizes.shape)
            )

        counts = len(self.given), len(self.task.sized), self.legend.rivals
        return Recipe(
            readings, tuple(jax.ShapeDtypeStruct((n, lanes), float) for n in counts), notes
        )


def _joined(parts: Any, *shape: int) -> jax.Array:
    flat = (jnp.asarray(part, float).reshape(-1, *shape) for part in parts if jnp.size(part))
    return jnp.concatenate([jnp.zeros((0, *shape)), *flat])


def _unpacked(flat: jax.Array, like: Any) -> Any:
    shapes, tree = jax.tree.flatten(like)
    ends = np.cumsum([0, *(shape.size for shape in shapes)])
    pieces = zip(shapes, ends, ends[1:], strict=False)
    return jax.tree.unflatten(
        tree, [flat[a:b].reshape(s.shape).astype(s.dtype) for s, a, b in pieces]
    )
