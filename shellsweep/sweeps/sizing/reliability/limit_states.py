"""The compiled model and optimiser of FORM: usages at any u, and searches for design points."""

from typing import Any, NamedTuple

import jax
import numpy as np

from shellsweep import optim
from shellsweep.optim.lanes import Queue, Stepper, solutions
from shellsweep.optim.optimality import Point
from shellsweep.sweeps.engine.machine import Device
from shellsweep.sweeps.engine.program import Program, Recipe, compile_program
from shellsweep.sweeps.engine.rows import blaming
from shellsweep.sweeps.sizing.ranking import join
from shellsweep.sweeps.sizing.readings import Legend, Reader
from shellsweep.sweeps.sizing.stepping import first_progress

#: No index is further from zero. Its probability is the least that a float holds.
FARTHEST = 37.0
MAX_ITERATIONS = 24
#: The value of a search that was given up: after `_PATIENCE` steps, another usage was this high.
GIVEN_UP, _PATIENCE, _COVERED = -1e9, 6, 1.02
#: The index is stationary at a design point, so its error is about the square of this.
_TOLERANCE = 1e-4
_JOBS_PER_LANE = 32
#: A usage up to this carries no load.
_IDLE = 1e-12


class Designs(NamedTuple):
    """The reader's arguments but for the scores, with designs along the last axis."""

    given: np.ndarray
    sizes: np.ndarray
    rivals: np.ndarray

    def take(self, which: Any) -> "Designs":
        return Designs(*(table[:, which] for table in self))


class State(NamedTuple):
    """Usages at some u. Each array has the same first axes.

    Attributes:
        level: The usage's logarithm, which is above zero where it fails; NaN where undefined.
        slopes: Of the level, along a last axis: for each u, and then for each size.
        flags: The model's status and its reason, along a last axis.
    """

    level: np.ndarray
    slopes: np.ndarray
    flags: np.ndarray


class LimitStates:
    """Every competing usage of a model, as a function of u.

    Args:
        reader: Its sized inputs are the scores, and then any sizes to be differentiated.
        root: Gives the scores from u.
    """

    def __init__(self, reader: Reader, root: np.ndarray, device: Device) -> None:
        self.root, self._handle, model = root, device.handle, reader.task.model
        with blaming(model):
            self.model = compile_program(
                lambda: reader.recipe(device, None, lambda notes: None),
                reader.identity(None, device.memory, device.halvings),
                device,
                f"{model.name} with its scatter",
            )
        self.legend: Legend = self.model.notes["legend"]
        self.lanes: int = self.model.notes["lanes"]
        self.usages = np.flatnonzero([q.kind == "usage" for q in self.legend.quantities])
        sizes = len(root), len(reader.task.sized), self.lanes
        self.step: Program = compile_program(
            lambda: _step_recipe(*sizes), ("design points", sizes), device, "the search for failure"
        )

    def at(self, designs: Designs, u: np.ndarray) -> State:
        """All usages of each design at its own u; (designs, usages)."""
        pieces = []
        for start in range(0, len(u), self.lanes):
            own = np.minimum(start + np.arange(self.lanes), len(u) - 1)
            values, slopes, flags = self._read(designs.take(own), u[own].T)
            chosen = values[self.usages].T, slopes[self.usages].transpose(2, 0, 1)
            pieces.append((*chosen, flags.T[:, None]))
        return self._state(*(np.concatenate(part)[: len(u)] for part in zip(*pieces, strict=True)))

    def search(
        self, designs: Designs, usages: np.ndarray, starts: np.ndarray, scales: np.ndarray
    ) -> tuple[Any, State]:
        """Find the least u at which each design's one usage reaches 1.

        Args:
            usages: Its place among all.
            scales: For each search, about how far that is, and the level's slope away from the
                origin: negative if the origin fails.
        """
        capacity, pieces = self.lanes * _JOBS_PER_LANE, []
        for first in range(0, len(usages), capacity):
            own = slice(first, first + capacity)
            pieces.append(self._search(designs.take(own), usages[own], starts[own], scales[own]))
        found = join(*pieces)
        return found._replace(x=found.x * scales[:, :1]), found.memory

    def _search(
        self, designs: Designs, usages: np.ndarray, starts: np.ndarray, scales: np.ndarray
    ) -> optim.Solution:
        """In units that make the distance, the multiplier and the curvature all about 1."""
        count, reach = len(usages), scales[:, 0]
        edge = np.full(starts.shape, FARTHEST)
        boxes = np.stack([starts, -edge, edge], axis=1) / reach[:, None, None]
        padded = np.minimum(np.arange(self.lanes * _JOBS_PER_LANE), count - 1)
        queue = Queue._make([boxes[padded], np.int32(count), np.int32(MAX_ITERATIONS), _TOLERANCE])
        notes = self.step.notes
        point, state = jax.tree.map(lambda like: np.zeros(like.shape), notes["lanes"])
        with jax.enable_x64():
            queue, progress = jax.device_put((queue, first_progress(notes)), self._handle)
            while True:
                progress = self.step.executable(queue, progress, point, state)
                jobs, x = np.asarray(progress.lanes.jobs), np.array(progress.lanes.x)
                if (jobs >= count).all():
                    break
                jobs = np.minimum(jobs, count - 1)
                slow = np.asarray(progress.lanes.iterations) >= _PATIENCE
                point, state = self._point(designs.take(jobs), usages[jobs], x, scales[jobs], slow)
        records, marks = (np.array(table[:count]) for table in map(np.asarray, progress[2:]))
        return solutions(records, marks, notes["point"], notes["memory"])

    def _point(
        self, designs: Designs, usages: np.ndarray, x: np.ndarray, scales: np.ndarray, slow: Any
    ) -> tuple[Point, State]:
        """What the optimiser needs of each lane. A `slow` search may be given up."""
        lanes, (reach, slope) = np.arange(self.lanes), scales.T
        values, slopes, flags = self._read(designs, x * reach)
        place = self.usages[usages]
        own = self._state(values[place, lanes], slopes[place, :, lanes], flags.T)
        state = State(*(part.T for part in own))
        short, jacobian = -state.level / (slope * reach), -state.slopes[: len(x)] / slope
        point = x, (x**2).sum(axis=0) / 2, x, short[None], jacobian[None]

        # Where another usage fails first, this one adds nothing. The lane is shown an optimum.
        first = values[self.usages].max(axis=0) / np.maximum(values[place, lanes], 1.0)
        given_up = slow & (slope > 0) & (first > _COVERED)
        optimum: tuple[Any, ...] = x, GIVEN_UP, 0.0, -1.0, 0.0
        pairs = zip(optimum, point, strict=True)
        return Point._make(np.where(given_up, *pair) for pair in pairs), state

    def _read(self, designs: Designs, u: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        sizes = np.concatenate([self.root @ u, designs.sizes])
        reading = self.model(designs.given, sizes, designs.rivals)
        return reading.values, reading.slopes, reading.flags

    def _state(self, usage: np.ndarray, slopes: np.ndarray, flags: np.ndarray) -> State:
        loaded = usage > _IDLE
        usage = np.maximum(usage, _IDLE)
        slopes = np.where(loaded[..., None], slopes / usage[..., None], 0.0)
        slopes[..., : len(self.root)] = slopes[..., : len(self.root)] @ self.root
        level = np.where(flags[..., 2] > 0, np.nan, np.log(usage))
        return State(level, slopes, flags[..., :2])


def _step_recipe(variables: int, slopes: int, lanes: int) -> Recipe:
    """``(queue, progress, point, state) -> progress``. It knows no model."""

    def floats(*shape: int) -> Any:
        return jax.ShapeDtypeStruct(shape, float)

    def no_line_search(*_: Any, **__: Any) -> Any:
        raise NotImplementedError

    stepper = Stepper(optim.sqp(radius=0.5, curvature=1.0, price=1e7), no_line_search)
    point, memory = Point.shapes(variables, 1, float), State(floats(), floats(slopes), floats(2))
    capacity, count = lanes * _JOBS_PER_LANE, jax.ShapeDtypeStruct((), np.int32)
    blank = stepper.blank(point, memory, lanes, capacity)
    progress = jax.tree.map(lambda array: jax.ShapeDtypeStruct(array.shape, array.dtype), blank)
    in_lanes = jax.tree.map(lambda like: floats(*like.shape, lanes), (point, memory))
    queue = Queue._make([floats(capacity, 3, variables), count, count, floats()])
    notes = {"point": point, "memory": memory, "progress": progress, "lanes": in_lanes}
    return Recipe(stepper.step, (queue, progress, *in_lanes), notes, donated=(1,))
