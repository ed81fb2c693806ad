"""Sizes a batch of sweep points from several starts each, and words the outcome."""

from collections.abc import Collection, Mapping
from typing import Any

import jax
import numpy as np

from shellsweep import optim
from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout
from shellsweep.sweeps.engine.program import Program
from shellsweep.sweeps.engine.rows import Words
from shellsweep.sweeps.sizing.discrete import share_of, stock_below, stock_size, to_stock
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.sizing.ranking import (
    CODE,
    SIZING_STATUSES,
    best_of,
    join,
    pick,
    status_codes,
)
from shellsweep.sweeps.sizing.rescaling import FAINT
from shellsweep.sweeps.sizing.sensitivity import Sensitivities
from shellsweep.sweeps.sizing.solver import Solver
from shellsweep.sweeps.study.goal import Goal
from shellsweep.sweeps.study.sequences import LatinHypercube
from shellsweep.sweeps.study.variables import is_far

#: A constraint within this of its limit, in the logarithm, is active.
_ACTIVE = 1e-5


class Sizer:
    """Finds the optimum for any number of sweep points.

    Attributes:
        columns: Those that it adds besides the variables and the status. Each has a pair of names
            of inputs or outputs, or blanks: its unit is that of the first per that of the second.
    """

    def __init__(
        self,
        model: Model,
        layout: Layout,
        swept: tuple[str, ...],
        goal: Goal,
        rows: int,
        device: Any,
        defaults: Collection[str] = (),
        assessor: Any = None,
    ) -> None:
        """`defaults` are as for `Sensitivities`, and `rows` and `assessor` as for `Solver`."""
        self.goal, self.form = goal, Formulation.of(model, layout, swept, goal)
        self.discrete = sum(variable.discrete for variable in goal.variables)
        self.solver = Solver(self.form, rows, device, assessor)
        self.box, self.starts = self.form.box, self.form.scaled(first_shares(goal))
        guess = [
            v.min if v.start is None else min(max(v.start, v.min), v.max) for v in goal.variables
        ]
        guessed = [i for i, variable in enumerate(goal.variables) if variable.start is not None]
        self.starts[0, guessed] = self.form.located(guess)[guessed]

        plain, own = ("", ""), (goal.objective, "")
        self.columns = dict.fromkeys(["iterations", "active_constraints", "starts_agreed"], plain)
        if self.discrete:
            self.columns |= {"continuous_optimum": own, "rounding_cost": plain}
        self.sensitivities = None
        if goal.sensitivities:
            self.sensitivities = Sensitivities(self.solver, device, defaults)
            self.columns |= {k: (goal.objective, v) for k, v in self.sensitivities.per.items()}
        self.columns |= {"objective_history": own, "violation_history": plain}

    @property
    def programs(self) -> list[Program]:
        return [
            *self.solver.programs,
            *([self.sensitivities.program] if self.sensitivities else []),
        ]

    def __call__(self, numbers: Mapping[str, Any], count: int) -> dict[str, Any]:
        """Return the variables, ``status``, ``status_reason`` and the `columns`."""
        every, rows = self._search(numbers, count)
        winners, agreed = best_of(every, rows)
        agreed = np.minimum(agreed, self.goal.starts)
        best = relaxed = pick(every, winners)
        columns = {"iterations": relaxed.iterations, "starts_agreed": agreed}
        columns |= self._history(relaxed)
        if self.discrete:
            best = to_stock(self.solver, numbers, relaxed, self.box)
            ideal = np.where(
                status_codes(relaxed) == CODE["optimal"], relaxed.memory.objective, np.nan
            )
            columns["continuous_optimum"] = -ideal if self.goal.maximize else ideal
            with np.errstate(divide="ignore", invalid="ignore"):
                cost = (best.memory.objective - ideal) / np.abs(ideal)
            columns["rounding_cost"] = np.where(status_codes(best) == CODE["optimal"], cost, np.nan)
            best = self._stock_bounds(best)
        status = np.where(self._runaway(best), CODE["unconverged"], status_codes(best))
        slopes = self.sensitivities(numbers, best) if self.sensitivities else {}
        for name, slope in slopes.items():
            columns[name] = np.where(status == CODE["optimal"], slope, np.nan)
        for name, value in self._variables(best).items():
            columns[name] = np.where(status == CODE["invalid"], np.nan, value)
        return columns | self._words(best, status)

    def outputs(self, numbers: Mapping[str, Any]) -> dict[str, np.ndarray | Words]:
        """The outputs of `form.task` for sized designs, from the program that sized them."""
        task = self.form.task
        found = self.solver.outputs(numbers, np.column_stack([numbers[k] for k in task.sized]))
        worded = task.worded(found, self.solver.reasons)
        return {
            name: Words(v.codes.astype(int), v.labels) if isinstance(v, Words) else v
            for name, v in worded.items()
        }

    def _search(self, numbers: Mapping[str, Any], count: int) -> tuple[optim.Solution, np.ndarray]:
        """Return the solution from every start, and the row of each.

        Between wide bounds, a variable may stray to where it no longer changes anything, and so
        nothing leads it back. Such a search gets one more start, with that variable brought back.
        """
        rows = np.repeat(np.arange(count), self.goal.starts)
        every = self.solver(numbers, rows, np.tile(self.starts, (count, 1)), *self.box)
        size = len(self.goal.variables)
        likely = self.form.scaled(np.zeros(size), -1), self.form.scaled(np.ones(size), 1)
        lost = ~(every.memory.influence >= FAINT) | ~np.isfinite(every.violation)[:, None]
        starts = np.where(lost, np.clip(every.x, *likely), every.x)
        again = np.flatnonzero((np.abs(starts - every.x) > 1e-6).any(axis=1))
        if not len(again):
            return every, rows
        more = self.solver(numbers, rows[again], starts[again], *self.box)
        return join(every, more), np.concatenate([rows, rows[again]])

    def _runaway(self, best: optim.Solution) -> np.ndarray:
        """Which rows end against a bound that only stands for having none."""
        ends = np.where(best.bounds > 0, self.form.coordinates.most, self.form.coordinates.least)
        return ((best.bounds != 0) & is_far(ends)).any(axis=1) & np.isfinite(best.violation)

    def _variables(self, best: optim.Solution) -> dict[str, np.ndarray]:
        """In SI, and exactly on a bound or a stock size rather than a rounding error away."""
        coordinates = self.form.coordinates
        sizes = coordinates.snapped(coordinates.physical(best.x, self.form.units, np), np)
        return {
            v.name: stock_size(v, stock_below(v, value)) if v.discrete else value
            for v, value in zip(self.goal.variables, sizes.T, strict=False)
        }

    def _stock_bounds(self, best: optim.Solution) -> optim.Solution:
        """A size that was held fixed is against a bound only at an end of its list."""
        at_end = np.where(
            best.bounds > 0, best.x >= self.box[1] - 1e-9, best.x <= self.box[0] + 1e-9
        )
        return best._replace(bounds=best.bounds * at_end)

    def _history(self, best: optim.Solution) -> dict[str, Any]:
        lengths = -(-best.iterations // optim.history_stride(self.goal.max_iterations))
        memory = jax.tree.map(lambda x: x[:, None], best.memory)
        objective = self.form.unscaled(best.history[:, 0], memory, np)
        return {
            name: [row[:length] for row, length in zip(table, lengths, strict=True)]
            for name, table in (
                ("objective_history", objective),
                ("violation_history", best.history[:, 1]),
            )
        }

    def _words(self, best: optim.Solution, status: np.ndarray) -> dict[str, Words]:
        active = best.constraints[:, : len(self.solver.constraints)] >= -_ACTIVE
        facts = np.column_stack([status, best.memory.reason, active, best.bounds]).astype(int)
        distinct: dict[tuple[int, ...], int] = {}
        codes = np.array([distinct.setdefault(tuple(row), len(distinct)) for row in facts.tolist()])
        actives, reasons = zip(*map(self._explain, distinct), strict=True)
        return {
            "status": Words(status, SIZING_STATUSES),
            "status_reason": Words(codes, reasons),
            "active_constraints": Words(codes, actives),
        }

    def _explain(self, facts: tuple[int, ...]) -> tuple[str, str]:
        names = self.solver.names
        status, reason = SIZING_STATUSES[facts[0]], self.solver.reasons[facts[1]]
        if status == "invalid":
            return "", reason or "the model is undefined at every start"
        held = [(place, name) for (name, _, place), on in zip(names, facts[2:], strict=False) if on]
        active = list(dict.fromkeys(name for _, name in sorted(held)))
        sides = zip(self.goal.variables, facts[2 + len(names) :], strict=False)
        ends = [(v, "max" if side > 0 else "min") for v, side in sides if side]
        bounds = [f"{v.name} at {end}" for v, end in ends]
        if endless := [f"{v.name} a {end}" for v, end in ends if is_far(getattr(v, end))]:
            reason = f"there is no optimum, as nothing stops it; give {', '.join(endless)}"
        elif status == "infeasible":
            reason = f"no design found that meets {', '.join(active)}"
            reason += f"; bounds in the way: {', '.join(bounds)}" if bounds else ""
        elif status == "unconverged" and not reason:
            reason = "the optimiser stalled or ran out of iterations; try more starts"
        return ", ".join(active + bounds), reason


def first_shares(goal: Goal) -> np.ndarray:
    """Where each start lies across `Variable.likely`: the guess or the middle, then a spread."""
    others = goal.starts - 1
    spread = LatinHypercube(len(goal.variables), max(others, 1), seed=0).points(np.arange(others))
    guess = [0.5 if v.start is None else share_of(v, max(v.start, v.min)) for v in goal.variables]
    return np.vstack([np.array(guess), np.transpose(spread)])
