"""Sequential quadratic programming in a trust region, as an Optax transformation."""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.optim.algebra import (
    batch_last,
    choose,
    combine,
    constant,
    diagonal,
    greatest,
    once,
    total,
)
from shellsweep.optim.optimality import Point
from shellsweep.optim.quadratic import solve_quadratic

if TYPE_CHECKING:
    import optax

# Leaves room between the two halves of an equality, whose multipliers would else have no limit.
_ROOM = 5e-9


class SQPState(NamedTuple):
    """What `sqp` carries. Fields that depend on the number of constraints are None at first."""

    anchor: Point | None  # the last point accepted
    multipliers: jax.Array | None
    pull: jax.Array  # the gradient of the Lagrangian there
    hessian: jax.Array  # of the Lagrangian over the size of the multipliers
    radius: jax.Array
    penalty: jax.Array
    promised: jax.Array  # the fall in merit that the last step should give
    recent: jax.Array  # the value and violation of the last anchors, newest first

    def filled(self, point: Point) -> "SQPState":
        """The first state, with the fields that were None."""
        return self._replace(anchor=point, multipliers=jnp.zeros_like(point.constraints))

    @property
    def stalled(self) -> jax.Array:
        """No step is short enough to help, as at a jump or a kink."""
        return self.radius < 1e-12


def sqp(
    radius: float = 1.0, curvature: float = 0.3, price: float = 1e4, memory: int = 3
) -> "optax.GradientTransformationExtraArgs":
    """Second-order steps for ``min f(x)`` subject to ``c(x) <= 0`` and bounds.

    Each step minimises a BFGS model of the Lagrangian within the linearised constraints and a box.
    The constraints may all be relaxed by one amount at a high price, so a step always exists, and
    an infeasible problem ends where its worst violation is least.

    There is no inner line search, for which a batch would wait. ``update`` judges the point that it
    is given: if the merit ``f + penalty max(c, 0)`` is not below its recent worst, the update
    leads back to the last accepted point and takes a shorter step from there.

    Args:
        radius: The first half-width of the box.
        curvature: The first guess at the Hessian, as a multiple of the identity.
        price: The cost of a unit of relaxation; it must exceed the sum of the true multipliers.
        memory: Merit is compared with the worst of this many accepted points.
    """
    import optax  # it is slow to import, and code from the cache does not need it

    def init(params: jax.Array) -> SQPState:
        zero = jnp.zeros((), params.dtype)
        hessian = curvature * jnp.eye(params.size, dtype=params.dtype)
        recent = jnp.zeros((memory, 2), params.dtype)
        return SQPState(None, None, zero * params, hessian, zero + radius, zero, zero, recent)

    def update(
        updates: jax.Array,
        state: SQPState,
        params: jax.Array,
        *,
        value: jax.Array,
        constraints: jax.Array,
        jacobian: jax.Array,
        lower: jax.Array,
        upper: jax.Array,
        **_: Any,
    ) -> tuple[jax.Array, SQPState]:
        trial = Point(params, value, updates, constraints, jacobian)
        if state.anchor is None:
            state = state.filled(trial)
        return batch_last(partial(_update, price=price))(trial, state, lower, upper)

    return optax.GradientTransformationExtraArgs(init, update)


def _update(
    trial: Point, state: Any, lower: jax.Array, upper: jax.Array, *, price: float
) -> tuple[jax.Array, SQPState]:
    first, pull = state.penalty == 0, once(trial.pull(state.multipliers))
    size = once(jnp.maximum(total(state.multipliers), 1.0))

    marks = jnp.stack([trial.value, once(trial.violation(pull))])
    recent = jnp.where(first, marks, state.recent)
    merits, merit = recent[:, 0] + state.penalty * recent[:, 1], marks[0] + state.penalty * marks[1]
    noise = 1e-13 * (1 + jnp.abs(merits[0])) + 2 * _ROOM * state.penalty
    accepted = once(first | (merit <= greatest(merits) - 1e-4 * state.promised + noise))
    quality = (merits[0] - merit + noise) / (state.promised + noise)

    taken = trial.x - state.anchor.x
    length = greatest(jnp.abs(taken))
    grown = jnp.where(quality > 0.5, jnp.maximum(state.radius, 2 * length), state.radius)
    shrunk = jnp.where(accepted, jnp.maximum(length, state.radius / 2), length / 3)
    box = once(jnp.where(first, state.radius, jnp.where(quality > 0, grown, shrunk)))

    hessian = jnp.where(
        first, state.hessian, _bfgs(state.hessian, taken, (pull - state.pull) / size)
    )
    anchor = choose(accepted, trial, state.anchor)
    recent = jnp.where(accepted, jnp.concatenate([marks[None], recent[:-1]]), recent)

    low, high = jnp.maximum(lower - anchor.x, -box), jnp.minimum(upper - anchor.x, box)
    step, left, multipliers = _elastic_step(
        anchor, size * hessian, low, high, price, state.multipliers
    )
    needed = once(1.5 * total(multipliers) + 1e-3)
    penalty = jnp.maximum(needed, jnp.sqrt(needed * state.penalty))
    modelled = combine(step, anchor.gradient + size / 2 * combine(step, hessian))
    promised = jnp.maximum(penalty * (recent[0, 1] - left) - modelled, 0.0)
    kept = (anchor, multipliers, anchor.pull(multipliers), hessian, box, penalty, promised, recent)
    return anchor.x + step - trial.x, SQPState(*kept)


def _bfgs(hessian: jax.Array, step: jax.Array, change: jax.Array) -> jax.Array:
    """The BFGS update with Powell's damping, which keeps the matrix positive definite."""
    pushed = once(combine(step, hessian))
    expected, found = once(combine(step, pushed)), once(combine(step, change))
    trust = jnp.where(found < 0.2 * expected, 0.8 * expected / (expected - found), 1.0)
    change = once(trust * change + (1 - trust) * pushed)
    gained = change / (trust * found + (1 - trust) * expected)
    updated = hessian + gained[:, None] * change - (pushed / expected)[:, None] * pushed
    # A jump in the gradient across a tiny step is a kink, and says nothing about curvature.
    smooth = combine(gained, change) < 1e4 * (1 + total(diagonal(hessian)))
    return choose((expected > 1e-24) & smooth, updated, hessian)


def _elastic_step(
    point: Point, hessian: jax.Array, low: jax.Array, high: jax.Array, price: float, last: jax.Array
) -> tuple[jax.Array, jax.Array, jax.Array]:
    """Return the step, the violation that it should leave, and the multipliers."""
    count, size, *batch = point.jacobian.shape

    def filled(table: Any) -> jax.Array:
        return jnp.broadcast_to(constant(np.asarray(table, float), low), (*np.shape(table), *batch))

    # The unknowns are the step and the relaxation t. The limits are c + J d <= t, the box, and
    # t >= 0, which is scaled up so that the solver attends to it first.
    unit = np.eye(size + 1)
    relaxed = jnp.concatenate([jnp.swapaxes(point.jacobian, 0, 1), filled(-np.ones((1, count)))])
    sides = np.hstack([unit[:, :size], -unit[:, :size], -1e3 * unit[:, size:]])
    normals = jnp.concatenate([relaxed, filled(sides)], axis=1)
    limits = jnp.concatenate([_ROOM - point.constraints, high, -low, filled([0])])
    nearness = jnp.where(last > 0, 1e3, 1.0) / (0.1 + total(jnp.abs(relaxed[:size])))
    priority = jnp.concatenate([nearness, filled([0.1] * 2 * size + [1e6])])

    floor = once(1e-6 * total(diagonal(hessian)) + 1e-8)
    added = constant(unit, low) * jnp.where(constant(unit[size], low) > 0, price / 10, floor)
    padded = jnp.pad(hessian, [(0, 1), (0, 1), *[(0, 0)] * len(batch)]) + added
    gradient = jnp.concatenate([point.gradient, filled([price])])
    x, multipliers = solve_quadratic(padded, gradient, normals, limits, priority)
    return jnp.clip(x[:size], low, high), jnp.maximum(x[size], 0.0), once(multipliers[:count])
