"""The optimiser's side of sizing: one step of every lane, from the model's readings.

The program depends on the method and on sizes of arrays alone, so many studies share it.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep import optim
from shellsweep.optim.lanes import Progress, Queue, Stepper, take
from shellsweep.optim.optimality import Point
from shellsweep.sweeps.engine.program import Recipe
from shellsweep.sweeps.sizing.formulation import Coordinates, Formulation, Memory
from shellsweep.sweeps.sizing.readings import Reading
from shellsweep.sweeps.sizing.rules import Rules, pool, usable


class Work(NamedTuple):
    """All that stays the same from step to step. `given` and `units` have a line for each job."""

    queue: Queue
    given: Any
    units: Any
    coordinates: Coordinates
    rules: Rules
    learning_rate: Any


def recipe(form: Formulation, work: Work, reading: Reading) -> Recipe:
    """``(work, progress, reading) -> (progress, the reader's next arguments, whether to go on)``.

    The arguments give only shapes. The notes hold those of a ``point``, its ``memory``, and the
    ``progress``, which starts as zeros but for jobs of -1.
    """
    lanes, (problems, _, variables) = reading.values.shape[-1], work.queue.boxes.shape

    def stepper(work: Work) -> Stepper:
        def problem_fn(x: jax.Array, job: jax.Array, memory: Memory) -> Any:
            sizes = work.coordinates.physical(x, work.units[job])
            return form.problem(work.rules, sizes, work.given[job], memory)[:2]

        return Stepper(_method(form.goal.optimizer, work), problem_fn)

    def step(work: Work, progress: Progress, reading: Reading) -> Any:
        following = stepper(work).step(work.queue, progress, *_point(work, progress.lanes, reading))
        lanes = following.lanes
        given, sizes, _ = _designs(work, lanes.jobs, lanes.x)
        arguments = (*form.inputs(given, sizes), lanes.memory.rivals)
        return following, arguments, jnp.any(lanes.jobs < work.queue.length)

    def floats(*shape: int) -> Any:
        return jax.ShapeDtypeStruct(shape, float)

    rules, number = work.rules, floats()
    scales = {"": number, "comparisons": floats(len(rules.comparisons.left))}
    scales["fits"] = floats(len(rules.fits.left))
    memory = Memory(
        floats(len(reading.rivals)), scales, number, number, number, floats(variables), number
    )
    point = Point.shapes(variables, max(sum(len(terms.left) for terms in rules[1:]), 1), float)
    blank = stepper(jax.tree.map(jnp.asarray, work)).blank(point, memory, lanes, problems)
    work, progress, reading = jax.tree.map(_shape, (work, blank, reading))
    notes = {"point": point, "memory": memory, "progress": progress}
    return Recipe(step, (work, progress, reading), notes, donated=(1,))


def first_progress(notes: dict[str, Any]) -> Progress:
    blank = jax.tree.map(lambda like: np.zeros(like.shape, like.dtype), notes["progress"])
    return blank._replace(lanes=blank.lanes._replace(jobs=blank.lanes.jobs - 1))


def _shape(array: Any) -> Any:
    return jax.ShapeDtypeStruct(array.shape, array.dtype)


def _method(optimizer: str, work: Work) -> Any:
    import optax  # it is slow to import, and code from the cache does not need it

    def rate(count: jax.Array) -> jax.Array:
        return work.learning_rate * 1e-5 ** (count / work.queue.max_iterations.astype(float))

    if optimizer == "sqp":
        return optim.sqp()
    inner = optax.lbfgs() if optimizer == "lbfgs" else getattr(optax, optimizer)(rate)
    return optim.augmented_lagrangian(inner)


def _designs(work: Work, jobs: jax.Array, x: jax.Array) -> tuple[jax.Array, jax.Array, jax.Array]:
    """The given inputs of each lane, its variables in SI, and their change for a unit of x."""
    given, units = (take(table, jobs, work.queue.length) for table in (work.given, work.units))
    across = Coordinates(*(column[:, None] for column in work.coordinates))
    sizes = across.snapped(across.physical(x, units))
    return given, sizes, jnp.where(across.logarithmic, sizes, units)


def _point(work: Work, lanes: Any, reading: Reading) -> tuple[Point, Memory]:
    """Apply the rules to the readings, and carry the slopes through them."""
    rules, count = work.rules, len(lanes.x)
    given, sizes, stretch = _designs(work, lanes.jobs, lanes.x)
    unsized = [(0, 0), (0, count - reading.slopes.shape[1]), (0, 0)]
    every = pool(reading.values, sizes, given)
    slopes = pool(
        jnp.pad(reading.slopes, unsized) * stretch,
        np.eye(count)[:, :, None] * stretch,
        jnp.zeros((len(given), *stretch.shape)),
        one=0.0,
    )
    here = rules.scales(every, slopes)
    scales = usable(here, lanes.memory.scales)
    value, gradient, constraints, jacobian, influence = rules.linearised(every, slopes, scales)
    status, reason, undefined = reading.flags
    shrunk = [jnp.where(here[k] > 0, scales[k] / here[k], 1.0) for k in ("", "comparisons")]
    memory = Memory(
        reading.rivals,
        scales,
        rules.objective.sides(every)[1][0],
        status,
        reason,
        influence,
        jnp.maximum(shrunk[0] * (not len(rules.peaks.left)), shrunk[1].max(axis=0, initial=0.0)),
    )
    value = jnp.where(undefined > 0, jnp.nan, value)
    return Point(lanes.x, value, gradient, constraints, jacobian), memory
