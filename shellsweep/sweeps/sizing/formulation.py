"""Writes a sizing goal as a problem for `shellsweep.optim`: its variables, and its `Rules`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.display import is_margin
from shellsweep.expressions import Comparison
from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.cases import case_output
from shellsweep.sweeps.engine.rows import Task
from shellsweep.sweeps.sizing.readings import Legend, Quantity, Reader
from shellsweep.sweeps.sizing.rules import INSIDE, Rules, Terms, pool, usable
from shellsweep.sweeps.study.goal import Goal
from shellsweep.sweeps.study.scatter import INDEX, has_scatter

#: The starts of a linear variable span this much, as logarithmic ones do over a factor of 20.
LINEAR_SPAN = 3.0
_MARGIN_REACH = 25.0
#: The name of the last variable, when a margin is maximised.
_POWER = "the power"


class Memory(NamedTuple):
    """What one evaluation hands to the next, and to the report."""

    rivals: jax.Array
    scales: dict[str, jax.Array]  # those of `Rules.scales` at the start
    objective: jax.Array  # unscaled, to be minimised
    status: jax.Array  # of the outputs that the goal uses
    reason: jax.Array
    influence: Any = None  # see `Rules.linearised`
    shrinkage: Any = None  # the most by which a scale at the start exceeds the one here


class Constraint(NamedTuple):
    """Values that must not be above zero. `name` is for users; `limit` says what it holds."""

    name: str
    limit: str
    excess: jax.Array


class Coordinates(NamedTuple):
    """How the optimiser's x gives the variables: as their logarithms, or in some unit."""

    logarithmic: Any
    least: Any
    most: Any

    def physical(self, x: Any, units: Any, xp: Any = jnp) -> Any:
        """The variables in SI, along the last axis."""
        grown = xp.exp(xp.where(self.logarithmic, x, 0.0))
        return xp.where(self.logarithmic, grown, units * x)

    def snapped(self, sizes: Any, xp: Any = jnp) -> Any:
        """Exactly on a bound, rather than a rounding error to either side."""
        for bound in (self.least, self.most):
            sizes = xp.where(xp.abs(sizes - bound) <= 1e-13 * xp.abs(bound), bound, sizes)
        return sizes


class _Entry(NamedTuple):
    """One constraint: its table in `Rules`, its names as in `Constraint`, and its `Terms`."""

    table: str
    name: str
    limit: str
    terms: Terms


@dataclass(frozen=True)
class Formulation:
    """A goal on one compiled layout.

    To maximise a margin, a last variable bounds the logarithm of every competing usage. An
    output that is the lowest of its candidates is maximised likewise, through their inverses.
    """

    task: Task
    goal: Goal

    @classmethod
    def of(cls, model: Model, layout: Layout, swept: tuple[str, ...], goal: Goal) -> "Formulation":
        """Compute only the outputs that the goal uses, and those that come free with them."""
        used = {name for name in goal.names if name in model.outputs}
        if INDEX in used and has_scatter(model):
            used = used - {INDEX} | {"margin"}
        used |= {name for name, _ in layout.formulas.before}
        if "margin" in used:
            used |= {"governing_mode", "governing_case"}
            used |= {case_output("margin", case) for case in model.cases}
        outputs = tuple(name for name in model.outputs if name in used)
        sized = tuple(variable.name for variable in goal.variables)
        return cls(Task(model, layout, outputs, swept, sized=sized), goal)

    @cached_property
    def reader(self) -> Reader:
        named = set() if self._margin_objective else {self.goal.objective}
        for _, c in self.goal.constraints:
            named.update(c.names[1:] if self._bounds_margin(c) else c.names)
        return Reader(self.task, tuple(name for name in self.task.outputs if name in named))

    @property
    def needs_reliability(self) -> bool:
        return INDEX in self.goal.names and has_scatter(self.task.model)

    def extended(self, legend: Legend) -> Legend:
        """The reader's legend, with what `Assessor.constraints` adds to its values."""
        if not self.needs_reliability:
            return legend
        each = [q._replace(kind="index") for q in legend.quantities if q.kind == "usage"]
        return legend._replace(quantities=(*legend.quantities, Quantity("output", INDEX), *each))

    @property
    def _margin_objective(self) -> bool:
        return self.goal.maximize and self.goal.objective in self.task.model.margins

    @property
    def _peak_objective(self) -> bool:
        name = self.goal.objective
        lowest = name in self.task.model.outputs and self.task.model.outputs[name].lowest == name
        return self._margin_objective or (self.goal.maximize and lowest)

    def _bounds_margin(self, c: Comparison) -> bool:
        return c.name in self.task.model.margins and c.operator[0] == ">"

    @cached_property
    def coordinates(self) -> Coordinates:
        each = [(v.scale == "log", v.min, v.max) for v in self.goal.variables]
        each += [(False, -_MARGIN_REACH, _MARGIN_REACH)] * self._peak_objective
        return Coordinates(*map(np.array, zip(*each, strict=True)))

    @cached_property
    def units(self) -> np.ndarray:
        """The unit of each linear variable, until a search shows its true size."""
        spans = [(v.likely[1] - v.likely[0]) / LINEAR_SPAN or 1.0 for v in self.goal.variables]
        return np.array(spans + [1.0] * self._peak_objective)

    def located(self, sizes: Any, side: float = 0.0) -> np.ndarray:
        """The optimiser's x for variables in SI, along the last axis; `side` is for bounds."""
        sizes = np.asarray(sizes, float)
        extra = np.full((*sizes.shape[:-1], int(self._peak_objective)), side * _MARGIN_REACH)
        sizes, logarithmic = np.concatenate([sizes, extra], axis=-1), self.coordinates.logarithmic
        return np.where(logarithmic, np.log(np.where(logarithmic, sizes, 1.0)), sizes / self.units)

    @property
    def box(self) -> np.ndarray:
        """The lower and the upper bounds of x."""
        least, most = np.transpose([(v.min, v.max) for v in self.goal.variables])
        return np.stack([self.located(least, -1), self.located(most, 1)])

    def scaled(self, shares: np.ndarray, side: float = 0.0) -> np.ndarray:
        """The optimiser's x at `shares` of the way across the span of each variable's starts."""
        low, high = self.located(np.transpose([v.likely for v in self.goal.variables]), side)
        extra = np.zeros((*shares.shape[:-1], int(self._peak_objective)))
        return low + (high - low) * np.concatenate([shares, extra], axis=-1)

    def physical(self, x: Any, xp: Any = jnp) -> list[Any]:
        """The variables in SI."""
        sizes = self.coordinates.physical(x, self.units, xp)
        return [sizes[..., i] for i in range(len(self.goal.variables))]

    def unscaled(self, value: Any, memory: Memory, xp: Any = jnp) -> Any:
        """The objective in SI for the optimiser's `value`."""
        if self._peak_objective:
            return xp.exp(-value) - self._margin_objective
        return xp.sinh(value) * memory.scales[""] / (-100 if self.goal.maximize else 100)

    def unscaled_slope(self, value: Any, memory: Memory) -> np.ndarray:
        """The derivative of `unscaled`."""
        if self._peak_objective:
            return -np.exp(-value)
        return np.cosh(value) * memory.scales[""] / (-100 if self.goal.maximize else 100)

    def rules(self, legend: Legend) -> Rules:
        entries = [self._objective(legend), *self._constraints(legend)]

        def table(name: str) -> Terms:
            columns = np.reshape([e.terms for e in entries if e.table == name], (-1, 5)).T
            return Terms(*columns[:2].astype(np.int32), *columns[2:].astype(float))

        return Rules._make(map(table, Rules._fields))

    def names(self, legend: Legend) -> list[tuple[str, str, int]]:
        """Each constraint's name, its limit, and its place in the order that the study has."""
        placed = enumerate(self._constraints(legend))
        ordered = sorted(placed, key=lambda pair: Rules._fields.index(pair[1].table))
        return [(entry.name, entry.limit, place) for place, entry in ordered]

    def _place(self, legend: Legend, name: str | None) -> int:
        """Where the `pool` has an input or an output; None stands for the number 1."""
        outputs = [q.name if q.kind == "output" else "" for q in legend.quantities]
        variables = [*self.task.sized, *[_POWER] * self._peak_objective]
        return [*outputs, *variables, *self.given, None].index(name)

    @cached_property
    def given(self) -> list[str]:
        """The inputs of the reader, and then any that the goal names and the layout fixes."""
        constants = self.task.layout.constants
        return [*self.reader.given, *dict.fromkeys(k for k in self.goal.names if k in constants)]

    def table(self, numbers: Mapping[str, Any], rows: np.ndarray) -> np.ndarray:
        """The `given` inputs at some rows of a sweep; (rows, inputs)."""
        known = self.task.layout.constants | dict(numbers)
        table = np.empty((len(rows), len(self.given)))
        for place, path in enumerate(self.given):
            table[:, place] = known[path][rows] if path in self.task.varied else known[path]
        return table

    def _objective(self, legend: Legend) -> _Entry:
        place = self._place(legend, _POWER if self._peak_objective else self.goal.objective)
        sign = -1.0 if self.goal.maximize and not self._peak_objective else 1.0
        return _Entry("objective", self.goal.objective, "", Terms(place, place, sign))

    def _constraints(self, legend: Legend) -> Iterator[_Entry]:
        def usages(margin: str) -> Iterator[tuple[int, str, str]]:
            for place, (kind, name, case) in enumerate(legend.quantities):
                if kind == "usage" and margin in ("margin", name):
                    yield place, f"{name} in {case}" if case else name, name

        def candidates(name: str) -> list[int]:
            return [i for i, q in enumerate(legend.quantities) if q == Quantity("candidate", name)]

        if self._peak_objective:
            objective, power = self.goal.objective, self._place(legend, _POWER)
            for place, name, _ in usages(objective):
                yield _Entry("peaks", name, "", Terms(place, power, 1.0))
            for place in candidates(objective):
                yield _Entry("peaks", objective, "", Terms(place, power, 1.0, sign=-1.0))

        for text, c in self.goal.constraints:
            limit = self._place(legend, c.multiple_of), float(c.value)
            if self._bounds_margin(c):
                for place, name, margin in usages(c.name):
                    yield _Entry("caps", name, margin, Terms(place, *limit, INSIDE))
                continue
            left = self._place(legend, c.name)
            if c.name == INDEX and self.needs_reliability:
                each = [i for i, q in enumerate(legend.quantities) if q.kind == "index"]
                yield from (_Entry("floors", text, INDEX, Terms(i, *limit)) for i in [left, *each])
                continue
            if c.operator[0] == ">" and (each := candidates(c.name)):
                above = (Terms(place, *limit, sign=-1.0) for place in each)
                yield from (_Entry("comparisons", text, c.name, own) for own in above)
                continue
            inside = INSIDE * (is_margin(c.name) and c.operator == "==")
            for sign in {"<": [1.0], ">": [-1.0], "=": [1.0, -1.0]}[c.operator[0]]:
                yield _Entry("comparisons", text, c.name, Terms(left, *limit, inside, sign))

        tables = {"invalid": "fits"} | ({"out_of_range": "caps"} if self.goal.stay_in_range else {})
        for place, (kind, name, _) in enumerate(legend.quantities):
            if kind in tables:
                terms = Terms(place, self._place(legend, None), 0.0)
                yield _Entry(tables[kind], f"range:{name}", f"range_{name}", terms)

    def inputs(self, given: Any, variables: Any) -> tuple[Any, Any]:
        """Those of each that the reader takes."""
        return given[: len(self.reader.given)], variables[: len(self.task.sized)]

    def problem(
        self, rules: Rules, variables: jax.Array, given: Any, memory: Any, shifts: Any = 0.0
    ) -> tuple[jax.Array, jax.Array, Memory]:
        """Evaluate one design from its `variables` in SI; `memory` is None or zeros at first."""
        rivals = memory.rivals if memory else jnp.zeros(self.reader.legend.rivals)
        reading = self.reader.read(*self.inputs(given, variables), rivals)
        every, rules = pool(reading.values, variables, given), jax.tree.map(jnp.asarray, rules)
        scales = usable(rules.scales(every, jnp.zeros((len(every), 1))), memory and memory.scales)
        value, constraints = rules.scaled(every, scales, shifts)
        status, reason, undefined = reading.flags
        kept = Memory(reading.rivals, scales, rules.objective.sides(every)[1][0], status, reason)
        return jnp.where(undefined > 0, jnp.nan, value), constraints, kept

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
        legend, numbers = self.reader.legend, self.task.numbers(fixed, [*swept, *self.physical(x)])
        rules, names = self.rules(legend), self.names(legend)
        known = self.task.layout.constants | numbers
        given = jnp.array([known[path] for path in self.given], float)
        moved = jnp.array([(shifts or {}).get(limit, 0.0) for _, limit, _ in names], float)
        variables = self.coordinates.physical(x, self.units)
        value, excess, kept = self.problem(rules, variables, given, memory, moved)
        found = [Constraint(name, limit, excess[i]) for i, (name, limit, _) in enumerate(names)]
        return value, found, kept, legend.reasons
