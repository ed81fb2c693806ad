"""Moves a continuous optimum to whole numbers and stock sizes, re-sizing the rest each time."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from shellsweep import optim
from shellsweep.sweeps.sizing.ranking import best_of, join, pick
from shellsweep.sweeps.sizing.solver import Solver
from shellsweep.sweeps.study.goal import Variable

_MAX_ROUNDS = 20


def share_of(variable: Variable, value: Any) -> np.ndarray:
    """How far a value lies from the variable's min to its max, on its scale."""
    scale = np.log if variable.scale == "log" else np.asarray
    low, at, high = (scale(x) for x in (variable.min, value, variable.max))
    return np.clip((at - low) / ((high - low) or 1.0), 0.0, 1.0)


def to_stock(
    solver: Solver, numbers: Mapping[str, Any], relaxed: optim.Solution, box: np.ndarray
) -> optim.Solution:
    """Try every corner round each row's optimum, then walk while a neighbour is better.

    A neighbour moves one size by a step, or two sizes by a step each. The result is the best in
    its neighbourhood; it is not proved to be the best of all.
    """
    variables = solver.form.goal.variables
    places = [i for i, variable in enumerate(variables) if variable.values]
    spans = box[1, places]
    grids = [
        share_of(variables[i], variables[i].values) * span
        for i, span in zip(places, spans, strict=True)
    ]
    last = np.array([len(grid) - 1 for grid in grids])
    steps = np.array(
        [m for m in product((-1, 0, 1), repeat=len(places)) if 0 < np.abs(m).sum() <= 2]
    )
    tried: set[tuple[int, ...]] = set()

    def solve(
        rows: np.ndarray, centres: np.ndarray, moves: np.ndarray, near: optim.Solution
    ) -> Any:
        stock = np.clip(centres[:, None] + moves, 0, last).reshape(-1, len(places))
        keys = map(tuple, np.column_stack([np.repeat(rows, len(moves)), stock]).tolist())
        new = [key for key in dict.fromkeys(keys) if key not in tried]
        tried.update(new)
        if not new:
            return None
        jobs = np.array(new)
        lower, upper = np.repeat(box[:, None], len(jobs), axis=1)
        for column, (i, grid) in enumerate(zip(places, grids, strict=True), start=1):
            lower[:, i] = upper[:, i] = grid[jobs[:, column]]
        return jobs, solver(numbers, jobs[:, 0], near.x[jobs[:, 0]], lower, upper)

    count = len(relaxed.x)
    below = [
        np.searchsorted(grid, relaxed.x[:, i], "right") - 1
        for i, grid in zip(places, grids, strict=True)
    ]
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
