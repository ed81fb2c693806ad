"""Chooses among several solutions of the same sweep point."""

from operator import itemgetter
from typing import Any

import jax
import numpy as np

from shellsweep import optim
from shellsweep.kernels.contract.result import STATUSES

SIZING_STATUSES = (*STATUSES, "optimal", "infeasible")
CODE = {status: code for code, status in enumerate(SIZING_STATUSES)}
#: Solutions agree if their objectives are within this share.
AGREEMENT = 1e-4


def pick(solutions: optim.Solution, which: Any) -> optim.Solution:
    return jax.tree.map(itemgetter(which), solutions)


def put(solutions: Any, which: Any, others: Any) -> None:
    """Replace some solutions with `others`."""
    for whole, part in zip(jax.tree.leaves(solutions), jax.tree.leaves(others), strict=True):
        whole[which] = part


def join(*solutions: optim.Solution) -> optim.Solution:
    return jax.tree.map(lambda *parts: np.concatenate(parts), *solutions)


def status_codes(s: optim.Solution) -> np.ndarray:
    """An optimum at which the model raises a flag takes the flag's status."""
    outcomes = {
        CODE["invalid"]: ~np.isfinite(s.violation),
        CODE["infeasible"]: s.status == optim.INFEASIBLE,
        CODE["unconverged"]: s.status == optim.UNCONVERGED,
        CODE["optimal"]: s.memory.status == CODE["ok"],
    }
    return np.select(list(outcomes.values()), list(outcomes), s.memory.status.astype(int))


def best_of(s: optim.Solution, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the best solution of each row, and how many of that row's agree with it.

    Optimal comes before merely feasible, and that before the least infeasible.
    """
    status, feasible = status_codes(s), s.violation <= optim.FEASIBILITY
    rank = np.select([status == CODE["optimal"], feasible], [0, 1], 2)
    # One that has shown the problem to be infeasible wins a tie.
    shortfall = s.violation * np.where(status == CODE["infeasible"], 1 - AGREEMENT, 1.0)
    score = np.where(feasible, s.memory.objective, shortfall)
    order = np.lexsort([score, rank, rows])
    best = order[np.unique(rows[order], return_index=True)[1]]
    lead = best[rows]
    agrees = (rank == rank[lead]) & (score <= score[lead] + AGREEMENT * np.abs(score[lead]))
    return best, np.bincount(rows, agrees).astype(int)
