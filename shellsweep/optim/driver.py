"""Solves a queue of problems in one compiled loop."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.optim.algebra import settled
from shellsweep.optim.lanes import HISTORY as HISTORY
from shellsweep.optim.lanes import Progress, Queue, Stepper, solutions, take
from shellsweep.optim.lanes import Solution as Solution
from shellsweep.optim.lanes import history_stride as history_stride
from shellsweep.optim.optimality import Point
from shellsweep.optim.sqp import sqp

if TYPE_CHECKING:
    import optax

#: ``problem(x, data, memory) -> (value, constraints, memory)`` for one design. The constraints are
#: an array or a list of arrays. `memory` is any tree that the problem wants back at its next
#: evaluation: it is None when the problem is traced for its shapes, and all zeros at the start.
Problem: TypeAlias = Callable[[jax.Array, Any, Any], tuple[jax.Array, Any, Any]]


def minimise(
    problem: Problem,
    starts: jax.Array,
    data: Any,
    lower: jax.Array,
    upper: jax.Array,
    *,
    method: "optax.GradientTransformationExtraArgs | None" = None,
    max_iterations: int = 150,
    tolerance: float = 1e-5,
    lanes: int = 128,
    count: jax.Array | None = None,
) -> Solution:
    """Solve ``min value`` subject to ``constraints <= 0`` and bounds, for many problems.

    A problem that ends hands its lane to the next in the queue, so that none waits for the
    slowest. Each result is the same in any company. Scale x, value and constraints to order one.

    Args:
        problem: See `Problem`.
        starts: The first x of each problem, (problems, variables).
        data: A tree of arrays with a leading axis of problems.
        lower, upper: Bounds that broadcast to `starts`; they may be infinite, or equal.
        method: `sqp()` by default.
        max_iterations: The limit for each problem.
        tolerance: The largest gradient of the Lagrangian at an optimum.
        lanes: How many problems advance together.
        count: Solve only this many; it may be traced.

    Returns:
        A `Solution` whose arrays have a leading axis of problems.
    """
    lower, upper = jnp.broadcast_to(lower, starts.shape), jnp.broadcast_to(upper, starts.shape)
    boxes = jnp.stack([jnp.clip(starts, lower, upper), lower, upper], axis=1)
    limit = len(starts) if count is None else count
    queue = Queue(boxes, *map(jnp.asarray, (limit, max_iterations, tolerance)))
    problem = jax.jit(partial(_listed, problem))  # traced once, however often it is used

    def data_of(job: Any) -> Any:
        return jax.tree.map(lambda table: jnp.asarray(table)[job], data)

    def problem_fn(x: jax.Array, job: jax.Array, memory: Any) -> tuple[jax.Array, jax.Array]:
        (value, constraints), _ = problem(list(x), data_of(job), memory)
        return value, jnp.concatenate([jnp.ravel(part) for part in constraints])

    def step(progress: Progress) -> Progress:
        jobs, x, memory = progress.lanes[:3]
        own = jax.tree.map(lambda table: take(jnp.asarray(table), jobs, queue.length), data)
        (value, parts), (gradient, slopes), kept = linearise(
            lambda x: jax.vmap(problem, -1, -1)(x, own, memory), x, progress.queued >= 0
        )
        constraints = jnp.concatenate([part.reshape(-1, len(jobs)) for part in parts])
        jacobian = jnp.concatenate([slope.reshape(-1, *x.shape) for slope in slopes])
        return stepper.step(queue, progress, Point(x, value, gradient, constraints, jacobian), kept)

    stepper = Stepper(method or sqp(), problem_fn)
    (_, parts), memory = jax.eval_shape(problem, list(boxes[0, 0]), data_of(0), None)
    point = Point.shapes(boxes.shape[2], sum(part.size for part in parts), boxes.dtype)
    first = stepper.blank(point, memory, min(lanes, len(starts)), len(starts))
    last = jax.lax.while_loop(lambda now: jnp.any(now.lanes.jobs < queue.length), step, first)
    return solutions(last.records, last.marks, point, memory)


def linearise(function: Callable[[list[jax.Array]], Any], x: jax.Array, opaque: Any) -> Any:
    """Evaluate all lanes with their derivatives.

    Args:
        function: Takes a list of variables and returns values and anything else, with lanes last.
        x: (variables, lanes).
        opaque: As for `settled`.

    Returns:
        The values; their slopes, with variables just before lanes, which vectorises; and the rest.
    """
    size, lanes = x.shape

    def along(direction: Any) -> Any:
        tangents = [jnp.broadcast_to(d, (lanes,)) for d in direction]
        return jax.jvp(function, (list(x),), (tangents,), has_aux=True)

    every = jax.vmap(along, out_axes=(None, -2, None))
    return settled(opaque, lambda: every(np.eye(size, dtype=x.dtype)))


def _listed(problem: Problem, x: list[jax.Array], data: Any, memory: Any) -> Any:
    """Take x and give the constraints as lists; one is always there, and always met."""
    value, constraints, kept = problem(jnp.stack(x), data, memory)
    return (
        value,
        jax.tree.leaves([constraints]) if _any(constraints) else [jnp.full((), -1.0)],
    ), kept


def _any(constraints: Any) -> bool:
    return any(jnp.size(leaf) for leaf in jax.tree.leaves(constraints))
