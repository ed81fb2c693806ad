"""Sizes a batch of sweep points from several starts each, and words the outcome."""

from collections.abc import Mapping
from typing import Any

import jax
import numpy as np

from shellsweep import optim
from shellsweep.kernels import Model
from shellsweep.kernels.contract.binding import Layout
from shellsweep.sweeps.engine.rows import Words
from shellsweep.sweeps.sizing.discrete import share_of, to_stock
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.sizing.ranking import CODE, SIZING_STATUSES, best_of, pick, status_codes
from shellsweep.sweeps.sizing.sensitivity import Sensitivities
from shellsweep.sweeps.sizing.solver import Solver
from shellsweep.sweeps.study.goal import Goal
from shellsweep.sweeps.study.sequences import LatinHypercube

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
    ) -> None:
        """`rows` is the size of the whole study, which sets the size of a batch."""
        self.goal, self.form = goal, Formulation.of(model, layout, swept, goal)
        self.discrete = sum(bool(variable.values) for variable in goal.variables)
        self.solver = Solver(self.form, rows * max(goal.starts, 2**self.discrete), device)
        self.programs = [self.solver.program]
        size = len(goal.variables)
        self.box = np.stack(
            [self.form.scaled(np.zeros(size), -1), self.form.scaled(np.ones(size), 1)]
        )
        self.starts = self.form.scaled(first_shares(goal))

        plain, own = ("", ""), (goal.objective, "")
        self.columns = dict.fromkeys(["iterations", "active_constraints", "starts_agreed"], plain)
        if self.discrete:
            self.columns |= {"continuous_optimum": own, "rounding_cost": plain}
        self.sensitivities = Sensitivities(self.solver, device) if goal.sensitivities else None
        if self.sensitivities:
            self.columns |= {k: (goal.objective, v) for k, v in self.sensitivities.per.items()}
            self.programs.append(self.sensitivities.program)
        self.columns |= {"objective_history": own, "violation_history": plain}

    def __call__(self, numbers: Mapping[str, Any], count: int) -> dict[str, Any]:
        """Return the variables, ``status``, ``status_reason`` and the `columns`."""
        rows = np.repeat(np.arange(count), self.goal.starts)
        every = self.solver(numbers, rows, np.tile(self.starts, (count, 1)), *self.box)
        winners, agreed = best_of(every, rows)
        best = relaxed = pick(every, winners)
        columns = {"iterations": relaxed.iterations, "starts_agreed": agreed} | self._history(
            relaxed
        )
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
        status = status_codes(best)
        for name, slope in (
            self.sensitivities(numbers, best) if self.sensitivities else {}
        ).items():
            columns[name] = np.where(status == CODE["optimal"], slope, np.nan)
        for name, value in self._variables(best).items():
            columns[name] = np.where(status == CODE["invalid"], np.nan, value)
        return columns | self._words(best, status)

    def _variables(self, best: optim.Solution) -> dict[str, np.ndarray]:
        """In SI, and exactly on a bound or a stock size rather than a rounding error away."""
        found = {}
        for v, value in zip(self.goal.variables, self.form.physical(best.x, np), strict=True):
            exact = np.array(v.values or (v.min, v.max))
            nearest = exact[np.searchsorted((exact[1:] + exact[:-1]) / 2, value)]
            found[v.name] = np.where(
                np.abs(value - nearest) <= 1e-12 * np.abs(exact).max(), nearest, value
            )
        return found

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
        facts = np.column_stack([status, best.memory.reason, active, best.bounds]).tolist()
        distinct: dict[tuple[int, ...], int] = {}
        codes = np.array([distinct.setdefault(tuple(row), len(distinct)) for row in facts])
        actives, reasons = zip(*map(self._explain, distinct), strict=True)
        return {
            "status": Words(status, SIZING_STATUSES),
            "status_reason": Words(codes, reasons),
            "active_constraints": Words(codes, actives),
        }

    def _explain(self, facts: tuple[int, ...]) -> tuple[str, str]:
        names = [name for name, _ in self.solver.constraints]
        status, reason = SIZING_STATUSES[facts[0]], self.solver.reasons[facts[1]]
        if status == "invalid":
            return "", reason or "the model is undefined at every start"
        active = list(dict.fromkeys(name for name, on in zip(names, facts[2:], strict=False) if on))
        sides = zip(self.goal.variables, facts[2 + len(names) :], strict=False)
        bounds = [f"{v.name} at {'max' if side > 0 else 'min'}" for v, side in sides if side]
        if status == "infeasible":
            reason = f"no design found that meets {', '.join(active)}"
            reason += f"; bounds in the way: {', '.join(bounds)}" if bounds else ""
        elif status == "unconverged" and not reason:
            reason = "the optimiser stalled or ran out of iterations; try more starts"
        return ", ".join(active + bounds), reason


def first_shares(goal: Goal) -> np.ndarray:
    """Where each start lies between min and max: the user's guess or the middle, then a spread."""
    others = goal.starts - 1
    spread = LatinHypercube(len(goal.variables), max(others, 1), seed=0).points(np.arange(others))
    guess = [0.5 if v.start is None else share_of(v, max(v.start, v.min)) for v in goal.variables]
    return np.vstack([np.array(guess), np.transpose(spread)])
