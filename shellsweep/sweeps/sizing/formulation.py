"""Writes a sizing goal as a smooth, well-scaled problem for `shellsweep.optim`.

Sizes, masses and strengths are close to products of powers, so variables, objective and
constraints are all taken in logarithms, where they are close to linear.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.expressions import Comparison
from shellsweep.kernels import Model
from shellsweep.kernels.common.numerics import larger
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.result import listed
from shellsweep.kernels.contract.rivals import Rivals, Slots
from shellsweep.kernels.contract.row import Analysis, analyse
from shellsweep.optim import FEASIBILITY
from shellsweep.sweeps.engine.rows import Task
from shellsweep.sweeps.study.goal import Goal

#: Margins are approached from this far inside, so that a margin of zero is never just below it.
_INSIDE = 2 * FEASIBILITY
#: Geometry stays this share clear of the impossible, even in a design that is infeasible.
_CLEARANCE = 0.01
#: A linear variable spans this much, as a logarithmic one does over a factor of 20.
_LINEAR_SPAN = 3.0
_MARGIN_REACH = 25.0


class Memory(NamedTuple):
    """What one evaluation hands to the next, and to the report."""

    rivals: dict[str, Slots]
    scales: dict[str, jax.Array]  # the size of each quantity at the start
    objective: jax.Array  # unscaled, to be minimised
    status: jax.Array  # of the outputs that the goal uses
    reason: jax.Array


class Constraint(NamedTuple):
    """Values that must not be above zero. `name` is for users; `limit` says what it holds."""

    name: str
    limit: str
    excess: jax.Array


@dataclass(frozen=True)
class Formulation:
    """A goal on one compiled layout.

    To maximise a margin, a last variable bounds the logarithm of every competing usage.
    """

    task: Task
    goal: Goal

    @classmethod
    def of(cls, model: Model, layout: Layout, swept: tuple[str, ...], goal: Goal) -> "Formulation":
        """Compute only the outputs that the goal uses."""
        used = tuple(dict.fromkeys(name for name in goal.names if name in model.outputs))
        sized = tuple(variable.name for variable in goal.variables)
        return cls(Task(model, layout, used, swept, sized=sized), goal)

    @property
    def _margin_objective(self) -> bool:
        return self.goal.maximize and self.goal.objective in self.task.model.margins

    def scaled(self, shares: np.ndarray, side: float = 0.0) -> np.ndarray:
        """The optimiser's x at `shares` of the way from each min to max; `side` is for bounds."""
        spans = [
            np.log(v.max / v.min) if v.scale == "log" else _LINEAR_SPAN * (v.max > v.min)
            for v in self.goal.variables
        ]
        x = shares * np.array(spans)
        extra = np.full((*x.shape[:-1], int(self._margin_objective)), side * _MARGIN_REACH)
        return np.concatenate([x, extra], axis=-1)

    def physical(self, x: Any, xp: Any = jnp) -> list[Any]:
        """The variables in SI."""
        return [
            v.min * xp.exp(x[..., i])
            if v.scale == "log"
            else v.min + (v.max - v.min) / _LINEAR_SPAN * x[..., i]
            for i, v in enumerate(self.goal.variables)
        ]

    def unscaled(self, value: Any, memory: Memory, xp: Any = jnp) -> Any:
        """The objective in SI for the optimiser's `value`."""
        if self._margin_objective:
            return xp.exp(-value) - 1
        return xp.sinh(value) * memory.scales[""] / (-100 if self.goal.maximize else 100)

    def evaluate(
        self,
        x: jax.Array,
        fixed: jax.Array,
        swept: list[jax.Array],
        memory: Memory | None,
        shifts: Mapping[str, jax.Array] | None = None,
    ) -> tuple[jax.Array, list[Constraint], Memory, tuple[str, ...]]:
        """Return the objective, the constraints, the memory and the status messages.

        `shifts` are added to the limits that they name, so that those can be differentiated.
        """
        task, goal, shift = self.task, self.goal, (shifts or {}).get
        numbers = task.numbers(fixed, [*swept, *self.physical(x)])
        rivals = Rivals(memory.rivals if memory else {})
        analysis = analyse(task.model, task.layout, numbers, task.outputs, rivals, task.sized)
        row, reasons = analysis.row(task.outputs)
        values = task.layout.constants | numbers | analysis.values
        scales: dict[str, jax.Array] = {}

        def size(key: str, now: Any) -> jax.Array:
            now = jax.lax.stop_gradient(jnp.where(now == 0, 1.0, jnp.abs(now)))
            scales[key] = (
                jnp.where(memory.scales[key] > 0, memory.scales[key], now) if memory else now
            )
            return scales[key]

        found = []
        value = -values[goal.objective] if goal.maximize else values[goal.objective]
        objective = x[-1] if self._margin_objective else _log_like(value, size("", value))
        for name, _, usage in _usages(analysis, goal.objective) if self._margin_objective else ():
            found.append(Constraint(name, "", jnp.log(larger(usage, 0.0) + 1e-10) - x[-1]))

        for text, c in goal.constraints:
            left, right = values[c.name], c.other(values)
            if _bounds_margin(analysis, c):
                for name, mode, usage in _usages(analysis, c.name):
                    found.append(
                        Constraint(
                            name, mode, _excess((1 + right + shift(mode, 0)) * usage) + _INSIDE
                        )
                    )
                continue
            known = c.multiple_of is None and right != 0
            scale = abs(right) if known else size(text, jnp.where(right == 0, left, right))
            over = _log_like(left, scale) - _log_like(right + shift(c.name, 0), scale)
            sides = {"<": [over], ">": [-over], "=": [over, -over]}
            found += [Constraint(text, c.name, side) for side in sides[c.operator[0]]]

        undefined = [jnp.asarray(False)]
        for check in analysis.checks_on(task.outputs):
            key = f"range_{check.name}"
            if check.ratio is None:
                undefined += [check.failed] if check.status == "invalid" or check.withholds else []
            elif check.status == "invalid" or goal.stay_in_range:
                for ratio in (part - shift(key, 0) for part in listed(check.ratio)):
                    excess = _excess(ratio)
                    if check.status == "invalid":
                        # One that starts closer keeps its place: it may not depend on any variable.
                        first = size(f"fit {len(found)}", larger(ratio, 0.0) + 1) - 1
                        close = (first > 1 - _CLEARANCE) & (first <= 1 + 1e-9)
                        most = jnp.where(close, first + FEASIBILITY, 1 - _CLEARANCE)
                        excess = 3 * (ratio - most) / _CLEARANCE
                    found.append(Constraint(f"range:{check.name}", key, excess))
        objective = jnp.where(reduce(jnp.logical_or, undefined), jnp.nan, objective)
        kept = Memory(rivals.kept, scales, value, row["status"], row["status_reason"])
        return objective, found, kept, reasons.messages


def _bounds_margin(analysis: Analysis, c: Comparison) -> bool:
    return c.name in analysis.model.margins and c.operator[0] == ">"


def _usages(analysis: Analysis, margin: str) -> Iterator[tuple[str, str, jax.Array]]:
    """Yield each competing usage of a margin, with its name for users and that of its mode."""
    cases = analysis.model.cases
    for mode, parts in analysis.usage.items():
        for index, part in enumerate(parts if margin in ("margin", f"margin_{mode}") else ()):
            where = f" in {cases[index * len(cases) // len(parts)]}" if cases else ""
            yield f"margin_{mode}{where}", f"margin_{mode}", part


def _excess(ratio: jax.Array) -> jax.Array:
    """The logarithm of a ratio that must not pass 1, kept finite at zero and below."""
    return jnp.log((larger(ratio, 0.0) + 0.01) / 1.01)


def _log_like(value: Any, size: Any) -> jax.Array:
    """Grows as the logarithm for values of either sign down to a hundredth of `size`."""
    return jnp.arcsinh(100 * value / size)
