"""The compiled optimiser of one goal: any list of starts and bounds in, their solutions out."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

import jax
import numpy as np

from shellsweep import optim
from shellsweep.optim.lanes import Queue, solutions
from shellsweep.sweeps.engine.machine import Device, as_device
from shellsweep.sweeps.engine.program import Program, compile_program
from shellsweep.sweeps.engine.proof import Proven
from shellsweep.sweeps.engine.rows import blaming
from shellsweep.sweeps.sizing import stepping
from shellsweep.sweeps.sizing.formulation import Formulation
from shellsweep.sweeps.sizing.ranking import join, pick, put
from shellsweep.sweeps.sizing.readings import Legend, Reading
from shellsweep.sweeps.sizing.rescaling import at_own_scale, continued
from shellsweep.sweeps.study.goal import Goal

if TYPE_CHECKING:
    from shellsweep.sweeps.sizing.reliability.assessor import Assessor

#: A queue holds this many jobs for each lane.
_JOBS_PER_LANE = 32
#: The reliability index steps by about 2.5e-4 where a slight mode starts to count. That is 2.5e-5
#: of the objective, which hides the gain from any gradient below about its root.
_ON_A_STEP = 1e-2
#: First-order methods take thousands of steps, so each must be cheap even for a few starts.
_FIRST_ORDER_LANES = 16
#: The proof of a new program follows its jobs for this many iterations.
_TRIAL_ITERATIONS = 2


class _Code(NamedTuple):
    """The model's readings and the optimiser's step, which take turns on the device."""

    model: Program
    step: Program


class Solver:
    """Solves jobs, each a sweep point with a start and bounds.

    Attributes:
        constraints: The name and the limit of each constraint, as in `Constraint`.
        reasons: The model's status messages.
    """

    def __init__(
        self, form: Formulation, jobs: int, device: Any, assessor: "Future[Assessor] | None" = None
    ) -> None:
        """`jobs` has no effect: one program serves any number.

        A goal that names the reliability index needs its `assessor`, which may still be compiling.
        """
        self.form, self._handle, self._assessor = form, as_device(device).handle, assessor
        self._proven = Proven(
            f"the sizing of {form.task.model.name}", self._build, as_device(device)
        )
        self.legend = form.extended(self.program.notes["legend"])
        self.lanes: int = self.program.notes["lanes"]
        self.capacity = self.lanes * _JOBS_PER_LANE
        self.rules, self.names = form.rules(self.legend), form.names(self.legend)
        self.constraints = [(name, limit) for name, limit, _ in self.names]
        self.reasons = self.legend.reasons

    @property
    def program(self) -> Program:
        return self._proven.code.model

    @property
    def programs(self) -> list[Program]:
        return list(self._proven.code)

    def _build(self, device: Device) -> _Code:
        """Compile the step while the model compiles, as soon as tracing has shown its shapes."""
        form, pool = self.form, ThreadPoolExecutor(1)
        steps: list[Future[Program]] = []

        def start_step(notes: dict[str, Any]) -> None:
            if not steps:
                steps.append(pool.submit(self._compile_step, device, **notes))

        lanes = None if form.goal.optimizer == "sqp" or device.memory else _FIRST_ORDER_LANES
        try:
            with blaming(form.task.model):
                model = compile_program(
                    lambda: form.reader.recipe(device, lanes, start_step),
                    form.reader.identity(lanes, device.memory, device.halvings),
                    device,
                    f"{form.task.model.name} with its derivatives",
                )
                start_step(model.notes)
                return _Code(model, steps[0].result())
        finally:
            pool.shutdown(wait=False)

    def _compile_step(self, device: Device, legend: Legend, lanes: int) -> Program:
        form, capacity, legend = self.form, lanes * _JOBS_PER_LANE, self.form.extended(legend)
        given, units = np.zeros((1, len(form.given))), form.units[None]
        boxes = np.stack([units] * 3, 1)
        work = self._work(form.rules(legend), capacity, given, boxes, units, form.goal)
        reading = self._blank_reading(legend, lanes)
        shapes = [np.shape(leaf) for leaf in jax.tree.leaves((work, reading))]
        identity: object = "step", form.goal.optimizer, shapes, len(form.reader.given)
        if form.goal.optimizer == "lbfgs":  # its line search calls the model
            identity = form.reader.identity(identity)
        return compile_program(
            lambda: stepping.recipe(form, work, reading), identity, device, "the optimiser"
        )

    def _blank_reading(self, legend: Legend, lanes: int) -> Reading:
        count = len(legend.quantities)
        shapes = (count,), (count, len(self.form.task.sized)), (legend.rivals,), (3,)
        return Reading._make([*(np.zeros((*shape, lanes)) for shape in shapes), None])

    def _work(
        self, rules: Any, capacity: int, given: Any, boxes: Any, units: Any, goal: Goal
    ) -> stepping.Work:
        padded = np.minimum(np.arange(capacity), len(given) - 1)
        counts = (np.array(count, np.int32) for count in (len(given), goal.max_iterations))
        queue = Queue._make([boxes[padded], *counts, np.array(goal.tolerance)])
        rate = np.array(goal.learning_rate)
        return stepping.Work(
            queue, given[padded], units[padded], self.form.coordinates, rules, rate
        )

    def __call__(
        self, numbers: Mapping[str, Any], rows: np.ndarray, starts: Any, lower: Any, upper: Any
    ) -> optim.Solution:
        """Solve a job at each of `rows` of the sweep, and judge it at the scale of its answer."""
        shape = len(rows), len(self.form.units)
        lower, upper = np.broadcast_to(lower, shape), np.broadcast_to(upper, shape)
        boxes = np.stack([np.clip(starts, lower, upper), lower, upper], axis=1)
        given = self.form.table(numbers, rows)
        self._prove(given, boxes)

        def solve(jobs: np.ndarray, boxes: np.ndarray, units: np.ndarray) -> optim.Solution:
            found = self._solve(given[jobs], boxes, units, self.form.goal)
            if self.form.needs_reliability:
                self._settle(found, given[jobs], boxes, units)
            return found

        return at_own_scale(solve, boxes, self.form)

    def _settle(self, found: Any, given: Any, boxes: Any, units: Any) -> None:
        """Go on with the searches that have stalled on a step of the reliability index."""
        feasible = found.violation <= optim.FEASIBILITY
        if len(jobs := np.flatnonzero(feasible & (found.status == optim.UNCONVERGED))):
            old, goal = pick(found, jobs), self.form.goal
            restarts = np.concatenate([old.x[:, None], boxes[jobs, 1:]], axis=1)
            goal = replace(goal, tolerance=max(goal.tolerance, _ON_A_STEP))
            new = self._solve(given[jobs], restarts, units[jobs], goal)
            settled = new.status == optim.OPTIMAL
            put(found, jobs[settled], pick(continued(old, new, self.form), settled))

    def _solve(self, given: Any, boxes: Any, units: Any, goal: Goal) -> optim.Solution:
        """`goal` gives the tolerance and the number of iterations."""
        (model, step), pieces = self._proven.code, []
        for start in range(0, len(given), self.capacity):
            own = [table[start : start + self.capacity] for table in (given, boxes, units)]
            work = self._work(self.rules, self.capacity, own[0], own[1], own[2], goal)
            first = (
                stepping.first_progress(step.notes),
                self._blank_reading(self.legend, self.lanes),
            )
            with jax.enable_x64():
                work, (progress, reading) = jax.device_put((work, first), self._handle)
                while True:
                    progress, arguments, going = step.executable(work, progress, reading)
                    if not np.asarray(going):
                        break
                    reading = model.executable(*arguments)._replace(row=None)
                    if self.form.needs_reliability:
                        busy = np.asarray(progress.lanes.jobs) < len(own[0])
                        reading = self._with_indices(reading, arguments[0], arguments[1], busy)
            records, marks = (np.asarray(table)[: len(own[0])] for table in progress[2:])
            pieces.append(solutions(records, marks, step.notes["point"], step.notes["memory"]))
        return join(*pieces)

    def _with_indices(self, reading: Reading, given: Any, sizes: Any, busy: np.ndarray) -> Reading:
        """Add the reliability of each busy lane's design, under the modes that compete there."""
        assert self._assessor
        inputs = np.concatenate([given, sizes])[:, busy]
        numbers = dict(zip([*self.form.reader.given, *self.form.task.sized], inputs, strict=True))
        found = self._assessor.result().constraints(numbers, np.asarray(reading.rivals)[:, busy])
        of_lane = np.maximum(np.cumsum(busy) - 1, 0)
        values, slopes = (np.moveaxis(table[of_lane], 0, -1) for table in found)
        return reading._replace(
            values=np.concatenate([reading.values, values]),
            slopes=np.concatenate([reading.slopes, slopes]),
        )

    def outputs(self, numbers: Mapping[str, Any], sizes: np.ndarray) -> dict[str, np.ndarray]:
        """The task's outputs at the first rows of a sweep, with `sizes` as (rows, variables)."""
        return self._outputs(self.form.table(numbers, np.arange(len(sizes))), sizes)

    def _outputs(self, given: np.ndarray, sizes: np.ndarray) -> dict[str, np.ndarray]:
        forgotten, pieces = np.zeros((self.legend.rivals, self.lanes)), []
        for start in range(0, len(sizes), self.lanes):
            own = np.minimum(start + np.arange(self.lanes), len(sizes) - 1)
            reading = self.program(*self.form.inputs(given[own].T, sizes[own].T), forgotten)
            pieces.append(np.concatenate([reading.row, reading.flags[:2]]))
        names = (*self.legend.columns, "status", "status_reason")
        return dict(zip(names, np.hstack(pieces)[:, : len(sizes)], strict=True))

    def _prove(self, given: np.ndarray, boxes: np.ndarray) -> None:
        """The first steps depend on every value and slope, and on all of the optimiser."""
        form = self.form

        def trial(jobs: np.ndarray, factor: float) -> dict[str, Any]:
            own = given[jobs] * form.task.factors(form.given, factor)
            units = np.tile(form.units, (len(jobs), 1))
            brief = replace(form.goal, max_iterations=_TRIAL_ITERATIONS)
            found = self._solve(own, boxes[jobs], units, brief)
            sizes = np.transpose(form.physical(boxes[jobs, 0], np))
            return form.task.steady(self._outputs(own, sizes)) | {
                "a constraint": found.constraints,
                "the first step": found.history,
                "a slope": found.memory.influence,
            }

        self._proven.prove(trial, len(given), self.lanes)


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
