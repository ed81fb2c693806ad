"""Moves a continuous optimum to whole numbers and stock sizes, re-sizing the rest each time."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from shellsweep import optim
from shellsweep.sweeps.sizing.ranking import best_of, join, pick
from shellsweep.sweeps.sizing.solver import Solver
from shellsweep.sweeps.study.variables import Variable, multiple

_MAX_ROUNDS = 20


def share_of(variable: Variable, value: Any) -> np.ndarray:
    """How far a value lies across the span of the variable's starts, on its scale."""
    scale = np.log if variable.scale == "log" else np.asarray
    low, high, at = (scale(x) for x in (*variable.likely, value))
    return np.clip((at - low) / ((high - low) or 1.0), 0.0, 1.0)


def stock_below(variable: Variable, value: Any) -> np.ndarray:
    """The number of the greatest stock size that is not above a value, but for round-off."""
    value = np.nan_to_num(value + 1e-12 * np.abs(value))
    if variable.step:
        return np.clip(value // variable.step, -(2**53), 2**53).astype(int)
    return np.maximum(np.searchsorted(variable.values, value, "right") - 1, 0)


def stock_size(variable: Variable, numbers: np.ndarray) -> np.ndarray:
    if variable.step:
        return np.array([multiple(number, variable.step) for number in numbers])
    return np.array(variable.values)[numbers]


def to_stock(
    solver: Solver, numbers: Mapping[str, Any], relaxed: optim.Solution, box: np.ndarray
) -> optim.Solution:
    """Try every corner round each row's optimum, then walk while a neighbour is better.

    A neighbour moves one size by a step, or two sizes by a step each. The result is the best in
    its neighbourhood; it is not proved to be the best of all.
    """
    form = solver.form
    variables = form.goal.variables
    places = [i for i, variable in enumerate(variables) if variable.discrete]
    ends = [
        stock_below(variables[i], np.array([variables[i].min, variables[i].max])) for i in places
    ]
    first, last = np.transpose(ends)
    steps = np.array(
        [m for m in product((-1, 0, 1), repeat=len(places)) if 0 < np.abs(m).sum() <= 2]
    )
    tried: set[tuple[int, ...]] = set()

    def solve(
        rows: np.ndarray, centres: np.ndarray, moves: np.ndarray, near: optim.Solution
    ) -> Any:
        stock = np.clip(centres[:, None] + moves, first, last).reshape(-1, len(places))
        keys = map(tuple, np.column_stack([np.repeat(rows, len(moves)), stock]).tolist())
        new = [key for key in dict.fromkeys(keys) if key not in tried]
        tried.update(new)
        if not new:
            return None
        jobs = np.array(new)
        sizes = np.ones((len(jobs), len(variables)))
        for column, i in enumerate(places, start=1):
            sizes[:, i] = stock_size(variables[i], jobs[:, column])
        lower, upper = np.repeat(box[:, None], len(jobs), axis=1)
        lower[:, places] = upper[:, places] = form.located(sizes)[:, places]
        return jobs, solver(numbers, jobs[:, 0], near.x[jobs[:, 0]], lower, upper)

    count = len(relaxed.x)
    ideal = form.physical(relaxed.x, np)
    below = [stock_below(variables[i], ideal[i]) for i in places]
    corners = np.array(list(product((0, 1), repeat=len(places))))
    jobs, found = solve(np.arange(count), np.transpose(below), corners, relaxed)
    known = 0
    for _ in range(_MAX_ROUNDS):
        best, _ = best_of(found, jobs[:, 0])
        moved = np.flatnonzero(best >= known)
        jobs, found, known = jobs[best], pick(found, best), count
        more = solve(moved, jobs[moved, 1:], steps, found)
        if more is None:
            break
        jobs, found = np.concatenate([jobs, more[0]]), join(found, more[1])
    return pick(found, best_of(found, jobs[:, 0])[0])
