"""The compiled optimiser of one goal: any list of starts and bounds in, their solutions out."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import jax
import numpy as np
import optax

from shellsweep import optim
from shellsweep.sweeps.engine.machine import as_device
from shellsweep.sweeps.engine.program import Recipe, compile_program
from shellsweep.sweeps.engine.rows import blaming
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.study.goal import Goal

_JOBS_PER_CALL = 2048
_FEW_JOBS = 512
_LANES = {"cpu": 128, "other": 2048}


class Solver:
    """Solves jobs, each a sweep point with a start and bounds.

    Attributes:
        constraints: The name and the limit of each constraint, as in `Constraint`.
        reasons: The model's status messages.
    """

    def __init__(self, form: Formulation, jobs: int, device: Any) -> None:
        """`jobs` is how many the whole study has, which sets the size of a batch."""
        self.form = form
        most = as_device(device).fit(_LANES.get(device.platform, _LANES["other"]))
        lanes = min(most, 8 * -(-jobs // 8))
        self.capacity = max(lanes, min(_JOBS_PER_CALL, 16 * lanes))
        with blaming(form.task.model):
            self.program = compile_program(
                lambda: _recipe(form, self.capacity, lanes)._replace(brief=jobs <= _FEW_JOBS),
                form.task.identity(form.goal, lanes, jobs <= _FEW_JOBS),
                device,
            )
        self.constraints: list[tuple[str, str]] = self.program.notes["constraints"]
        self.reasons: tuple[str, ...] = self.program.notes["reasons"]

    def __call__(
        self, numbers: Mapping[str, Any], rows: np.ndarray, starts: Any, lower: Any, upper: Any
    ) -> optim.Solution:
        """Solve a job at each of `rows` of the sweep."""
        boxes = np.stack(np.broadcast_arrays(starts, lower, upper), axis=1)
        return per_job(self.program, self.form, self.capacity, numbers, rows, boxes)


def per_job(
    program: Any,
    form: Formulation,
    capacity: int,
    numbers: Mapping[str, Any],
    rows: np.ndarray,
    more: Any,
) -> Any:
    """Call a program with the arguments of `Task.calls` and then `more`, a tree of job arrays."""
    own = {**numbers, **{name: numbers[name][rows] for name in form.task.varied}}
    pieces = []
    for index, call in enumerate(form.task.calls(own, len(rows), capacity)):
        padded = np.minimum(index * capacity + np.arange(capacity), len(rows) - 1)
        found = program(*call, jax.tree.map(itemgetter(padded), more))
        pieces.append(jax.tree.map(itemgetter(slice(call[2])), found))
    return jax.tree.map(lambda *parts: np.concatenate(parts), *pieces)


def _method(goal: Goal) -> optax.GradientTransformationExtraArgs:
    if goal.optimizer == "sqp":
        return optim.sqp()
    if goal.optimizer == "lbfgs":
        return optim.augmented_lagrangian(optax.lbfgs())
    rate = optax.exponential_decay(goal.learning_rate, goal.max_iterations, 1e-5)
    return optim.augmented_lagrangian(getattr(optax, goal.optimizer)(rate))


def _recipe(form: Formulation, capacity: int, lanes: int) -> Recipe:
    goal = form.goal
    notes: dict[str, Any] = {}

    def solve(fixed: jax.Array, columns: Any, count: jax.Array, boxes: jax.Array) -> optim.Solution:
        def problem(x: jax.Array, point: list[jax.Array], memory: Any) -> Any:
            value, found, kept, notes["reasons"] = form.evaluate(x, fixed, point, memory)
            notes["constraints"] = [c[:2] for c in found for _ in range(np.size(c.excess))]
            return value, [c.excess for c in found], kept

        return optim.minimise(
            problem,
            boxes[:, 0],
            columns,
            boxes[:, 1],
            boxes[:, 2],
            method=_method(goal),
            max_iterations=goal.max_iterations,
            tolerance=goal.tolerance,
            lanes=lanes,
            count=count,
        )

    size = len(form.scaled(np.zeros(len(goal.variables))))
    boxes = jax.ShapeDtypeStruct((capacity, 3, size), float)
    return Recipe(solve, (*form.task.arguments(capacity), boxes), notes)
