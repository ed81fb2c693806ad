"""One step of a method on a queue of problems, of which a fixed number advance together.

A problem that ends hands its lane to the next in the queue, so that none waits for the slowest.
The step takes the problems' values from outside, so that the two can be compiled apart.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.optim.algebra import choose, total
from shellsweep.optim.optimality import FEASIBILITY, UNCONVERGED, Point, judge

#: The length of a history.
HISTORY = 50


class Solution(NamedTuple):
    """The point that passed the test of optimality, or else the best one seen.

    Attributes:
        violation: The worst constraint, or zero.
        status: `OPTIMAL`, `INFEASIBLE` or `UNCONVERGED`.
        bounds: For each variable, -1 or 1 if its lower or upper bound is in the way, else 0.
        memory: The problem's own, at this point.
        iterations: Evaluations of the problem with its derivatives.
        history: The value and the violation after every `history_stride` iterations; (2, HISTORY).
            The last entry takes all later iterations.
    """

    x: jax.Array
    value: jax.Array
    violation: jax.Array
    status: jax.Array
    constraints: jax.Array
    multipliers: jax.Array
    bounds: jax.Array
    memory: Any
    iterations: jax.Array
    history: jax.Array


class Queue(NamedTuple):
    """The problems, along the first axis of `boxes`; the first `length` are to be solved.

    Attributes:
        boxes: The start, the lower and the upper bounds of each; (problems, 3, variables).
    """

    boxes: jax.Array
    length: jax.Array
    max_iterations: jax.Array
    tolerance: jax.Array


class Lanes(NamedTuple):
    """The problems under way, along the last axis of every array."""

    jobs: Any  # the place of each in the queue; -1 before the first
    x: Any
    memory: Any
    state: Any
    best: Any  # the value and the violation of the best point so far
    iterations: Any


class Progress(NamedTuple):
    """What one step hands to the next. Before the first, it is `Stepper.blank`."""

    lanes: Lanes
    queued: Any  # how many problems have been given a lane
    records: Any  # the best point of each problem, flattened
    marks: Any  # its value, violation and iterations; (problems, HISTORY, 3)


def history_stride(max_iterations: int) -> int:
    return max(max_iterations // (3 * HISTORY), 1)


@dataclass(frozen=True)
class Stepper:
    """Advances lanes by one method.

    Attributes:
        problem_fn: ``(x, job, memory) -> (value, constraints)``, for a method with a line search.
    """

    method: Any
    problem_fn: Callable[..., tuple[jax.Array, jax.Array]]

    def blank(self, point: Point, memory: Any, lanes: int, problems: int) -> Progress:
        """The progress before the first step; `point` and `memory` give the shapes of one lane."""
        pair = jax.ShapeDtypeStruct((2,), point.x.dtype)
        count = jax.ShapeDtypeStruct((), np.int32)
        one = Lanes(count, point.x, memory, self._state_shapes(point, memory), pair, count)
        empty = jax.tree.map(lambda like: np.zeros((*like.shape, lanes), like.dtype), one)
        width = sum(shape.size for shape in jax.tree.leaves(_record_shapes(point, memory)))
        return Progress(
            empty._replace(jobs=empty.jobs - 1),
            np.zeros((), np.int32),
            np.zeros((problems, width), point.x.dtype),
            np.zeros((problems, HISTORY, 3), point.x.dtype),
        )

    def step(self, queue: Queue, progress: Progress, point: Point, memory: Any) -> Progress:
        """Judge and record the `point` of each lane, and move on or take up a new problem."""
        lanes = progress.lanes
        busy = is_busy(lanes.jobs, queue.length)
        _, low, high = take(queue.boxes, lanes.jobs, queue.length)
        update = jax.vmap(self._update, -1, -1)
        move, state = update(point, lanes.state, low, high, lanes.jobs, memory)
        status, violation, bounds = judge(point, state.multipliers, low, high, queue.tolerance)

        feasible = jnp.maximum(violation, lanes.best[1]) <= FEASIBILITY
        better = jnp.where(feasible, point.value < lanes.best[0], violation < lanes.best[1])
        kept = (status != UNCONVERGED) | better | (lanes.iterations == 0)
        marks = jnp.stack([point.value, violation])
        best, iterations = jnp.where(kept, marks, lanes.best), lanes.iterations + 1
        ended = (status != UNCONVERGED) | (iterations >= queue.max_iterations)
        ended |= ~jnp.isfinite(total(move) + best[1]) | getattr(state, "stalled", False)

        x = jnp.clip(lanes.x, low, high)
        here = (x, *marks, status, point.constraints, state.multipliers, bounds, memory)
        rows = [a.reshape(-1, len(busy)).astype(x.dtype) for a in jax.tree.leaves(here)]
        nowhere = len(progress.records)
        records = progress.records.at[jnp.where(busy & kept, lanes.jobs, nowhere)].set(
            jnp.concatenate(rows).T, mode="drop"
        )
        stride = jnp.maximum(queue.max_iterations // (3 * HISTORY), 1)
        entry = jnp.minimum(lanes.iterations // stride, HISTORY - 1)
        history = progress.marks.at[jnp.where(busy, lanes.jobs, nowhere), entry].set(
            jnp.stack([*marks, iterations.astype(x.dtype)], axis=1), mode="drop"
        )

        vacant = (busy & ended) | (lanes.jobs < 0)
        turns = jnp.cumsum(vacant, dtype=jnp.int32)
        jobs = jnp.where(vacant, progress.queued + turns - 1, lanes.jobs)
        going = Lanes(jobs, lanes.x + move, memory, state, best, iterations)
        fresh = self._fresh(take(queue.boxes, jobs, queue.length)[0], going)
        following = choose(vacant | ~busy, fresh, going)
        return Progress(following, progress.queued + turns[-1], records, history)

    def _update(
        self, point: Point, state: Any, lower: Any, upper: Any, job: jax.Array, memory: Any
    ) -> Any:
        known = {"value": point.value, "constraints": point.constraints, "jacobian": point.jacobian}
        problem_fn = partial(self.problem_fn, job=job, memory=memory)
        limits = {"lower": lower, "upper": upper, "problem_fn": problem_fn}
        return self.method.update(point.gradient, state, point.x, **known, **limits)

    def _state_shapes(self, point: Point, memory: Any) -> Any:
        """A method's first state lacks what depends on the number of constraints."""

        def updated(point: Point, memory: Any) -> Any:
            state = self.method.init(point.x)
            if hasattr(state, "filled"):  # which spares tracing the update twice
                return state.filled(point)
            return self._update(point, state, point.x, point.x, jnp.int32(0), memory)[1]

        return jax.eval_shape(updated, point, memory)

    def _fresh(self, starts: jax.Array, like: Lanes) -> Lanes:
        """New lanes, with zeros for all that their first step fills in."""
        zeros = jax.tree.map(jnp.zeros_like, like)
        first = jax.vmap(self.method.init, -1, -1)(starts)._asdict()
        state = zeros.state._replace(**{k: v for k, v in first.items() if v is not None})
        return zeros._replace(jobs=like.jobs, x=starts, state=state)


def is_busy(jobs: Any, count: Any) -> Any:
    return (jobs >= 0) & (jobs < count)


def take(table: jax.Array, jobs: jax.Array, count: jax.Array) -> jax.Array:
    """The entries of some problems, along a last axis; an idle lane repeats another's."""
    return jnp.moveaxis(table[jnp.clip(jobs, 0, count - 1)], 0, -1)


def solutions(records: Any, marks: Any, point: Point, memory: Any) -> Solution:
    """Unpack the `Progress` of ended problems; `point` and `memory` give the shapes of one lane."""
    shapes, tree = jax.tree.flatten(_record_shapes(point, memory))
    fields, start = [], 0
    for shape in shapes:
        own, start = records[:, start : start + shape.size], start + shape.size
        fields.append(own.reshape(len(records), *shape.shape).astype(shape.dtype))
    iterations = marks[:, :, 2].max(axis=1).astype(np.int32)
    return Solution._make(
        [*jax.tree.unflatten(tree, fields), iterations, marks[:, :, :2].swapaxes(1, 2)]
    )


def _record_shapes(point: Point, memory: Any) -> Any:
    status = jax.ShapeDtypeStruct((), np.int32)
    bounds = jax.ShapeDtypeStruct(point.x.shape, np.int8)
    value, constraints = point.value, point.constraints
    return point.x, value, value, status, constraints, constraints, bounds, memory
