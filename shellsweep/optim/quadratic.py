"""A dense convex quadratic programme of fixed shape, by the dual active-set method.

D. Goldfarb and A. Idnani's method: start at the free minimum, and bring in the most violated
constraint, dropping any whose multiplier would turn negative. Both moves are rank-one changes to
two small matrices, so every problem of a batch does the same arithmetic.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.optim.algebra import combine, constant, diagonal, inverse, once, place_of_greatest

_SLACK = 1e-9


class _Work(NamedTuple):
    steps: jax.Array
    running: jax.Array
    x: jax.Array
    free: jax.Array  # the inverse Hessian within the active constraints
    duals: jax.Array  # column k: how the multiplier in slot k answers a force
    active: jax.Array  # the constraint in each slot, or -1
    weights: jax.Array  # the multiplier in each slot
    entering: jax.Array  # a constraint that is partly brought in, or -1
    gained: jax.Array  # its multiplier so far
    claim: jax.Array  # the priority of each constraint, or zero if it is active
    urgency: jax.Array  # its violation times that; kept, so that it is a kernel of its own


def solve_quadratic(
    hessian: jax.Array,
    gradient: jax.Array,
    normals: jax.Array,
    limits: jax.Array,
    priority: jax.Array,
) -> tuple[jax.Array, jax.Array]:
    """Minimise ``x H x / 2 + g x`` subject to ``x @ normals <= limits``; a batch goes last.

    `normals` has a column for each constraint, and some x must meet them all. Violations are
    weighed by the positive `priority`; favouring those that end up active saves steps. Returns x
    and the multipliers.
    """
    size, count = normals.shape[:2]
    slots, labels = constant(np.arange(size), gradient), constant(np.arange(count), gradient)
    start = inverse(hessian)
    stiffness = diagonal(start)

    def take(rows: jax.Array, place: jax.Array) -> jax.Array:
        """Pick from the axis before the batch."""
        axis = rows.ndim - place.ndim - 1
        index = jnp.expand_dims(place, tuple(range(axis + 1)))
        return jnp.take_along_axis(rows, index, axis, mode="promise_in_bounds").squeeze(axis)

    def urgency(x: jax.Array, claim: jax.Array) -> jax.Array:
        return (combine(x, normals) - limits - _SLACK) * claim - 1e-30

    def step(w: _Work) -> _Work:
        worst = place_of_greatest(w.urgency)
        entering = jnp.where(w.entering < 0, worst, w.entering)
        normal = once(take(normals, entering))
        excess = combine(normal, w.x) - take(limits, entering)
        running = w.running & ((excess > _SLACK) & (take(w.claim, worst) > 0) | (w.entering >= 0))

        move, shift = once(combine(normal, w.free)), once(combine(normal, w.duals))
        give, used = combine(normal, move), w.active >= 0
        vacant = place_of_greatest(jnp.where(used, -1.0, 1.0))
        independent = (give > 1e-13 * combine(normal**2, stiffness)) & ~take(used, vacant)
        to_meet = jnp.where(independent, excess / give, jnp.inf)
        to_zero = jnp.where(used & (shift > 1e-12), w.weights / shift, jnp.inf)
        leaving = place_of_greatest(-to_zero - 1e-30)
        adds = once(to_meet <= take(to_zero, leaving))
        length = jnp.minimum(to_meet, take(to_zero, leaving))
        running = once(running & jnp.isfinite(length))
        length = once(jnp.where(running, length, 0.0))

        released = once(take(w.duals, leaving))
        pushed = once(combine(released, hessian))
        vector = jnp.where(adds, move, released)
        scaled = vector * jnp.where(
            running, 1 / jnp.where(adds, give, combine(released, pushed)), 0
        )
        slot = (slots == jnp.where(adds, vacant, leaving)) & running
        duals = w.duals - scaled[:, None] * once(jnp.where(adds, shift, combine(pushed, w.duals)))
        gained = w.gained + length
        changed = labels == once(jnp.where(adds, entering, take(w.active, leaving)))
        x = w.x - once(jnp.where(independent, length, 0.0)) * move
        claim = jnp.where(changed, jnp.where(adds, 0.0, priority), w.claim)
        return _Work(
            w.steps + 1,
            running,
            x,
            w.free + jnp.where(adds, -scaled, scaled)[:, None] * vector,
            jnp.where(slot, jnp.where(adds, scaled, 0.0)[:, None], duals),
            jnp.where(slot, jnp.where(adds, entering, -1), w.active),
            jnp.where(slot, jnp.where(adds, gained, 0.0), w.weights - length * shift),
            jnp.where(adds, -1, entering),
            jnp.where(adds, 0.0, gained),
            claim,
            urgency(x, claim),
        )

    x = -combine(gradient, start)
    none, zeros = jnp.full(gradient.shape, -1, int), jnp.zeros_like(gradient)
    first = _Work(
        jnp.int32(0),
        none[0] < 0,
        x,
        start,
        jnp.zeros_like(start),
        none,
        zeros,
        none[0],
        zeros[0],
        priority,
        urgency(x, priority),
    )
    end = jax.lax.while_loop(lambda w: jnp.any(w.running) & (w.steps < 6 * size + 10), step, first)
    return end.x, combine(jnp.maximum(end.weights, 0.0), end.active[:, None] == labels)
