"""An augmented Lagrangian, which lets any Optax optimiser work under constraints."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import jax
import jax.numpy as jnp

if TYPE_CHECKING:
    import optax


class LagrangianState(NamedTuple):
    """What `augmented_lagrangian` carries; the multipliers are None at first."""

    inner: Any
    steps: jax.Array
    penalty: jax.Array
    error: jax.Array  # how far the multipliers moved last time, over the penalty
    held: jax.Array | None  # the multipliers, of bounds too, in the function being minimised
    multipliers: jax.Array | None  # the best estimate, for the constraints alone


def augmented_lagrangian(
    optimiser: "optax.GradientTransformation",
    period: int = 40,
    penalty: float = 10.0,
    max_penalty: float = 1e3,
) -> "optax.GradientTransformationExtraArgs":
    """Minimise ``f + sum(max(0, y + r c)^2) / (2 r)`` with `optimiser`, updating y as it goes.

    Bounds count as constraints, so the problem is evaluated a little outside them. An optimiser
    with a line search, such as ``optax.lbfgs()``, gets the function that it needs.

    Args:
        optimiser: Any Optax optimiser. One with a fixed learning rate needs a decaying schedule.
        period: Steps between updates of the multipliers y.
        penalty: The first r. It doubles when a period fails to halve the error.
        max_penalty: The greatest r.
    """
    import optax  # it is slow to import, and code from the cache does not need it

    inner = optax.with_extra_args_support(optimiser)

    def init(params: jax.Array) -> LagrangianState:
        zero = jnp.zeros((), params.dtype)
        first = inner.init(params)
        return LagrangianState(first, jnp.int32(0), zero + penalty, zero + jnp.inf, None, None)

    def update(
        updates: jax.Array,
        state: LagrangianState,
        params: jax.Array,
        *,
        value: jax.Array,
        constraints: jax.Array,
        jacobian: jax.Array,
        lower: jax.Array,
        upper: jax.Array,
        problem_fn: Callable[[jax.Array], tuple[jax.Array, jax.Array]],
        **_: Any,
    ) -> tuple[jax.Array, LagrangianState]:
        def with_bounds(x: jax.Array, c: jax.Array) -> jax.Array:
            return jnp.concatenate([c, jnp.maximum(x - upper, -1e9), jnp.maximum(lower - x, -1e9)])

        every = with_bounds(params, constraints)
        held = jnp.zeros_like(every) if state.held is None else state.held
        estimate = jnp.maximum(held + state.penalty * every, 0.0)
        due = state.steps % period == period - 1
        error = jnp.max(jnp.abs(estimate - held)) / state.penalty
        stalled = due & (error > state.error / 2) & (error > 1e-8)
        weight = jnp.where(stalled, jnp.minimum(2 * state.penalty, max_penalty), state.penalty)
        held = jnp.where(due, estimate, held)

        def forces(x: jax.Array, c: jax.Array) -> jax.Array:
            return jnp.maximum(held + weight * with_bounds(x, c), 0.0)

        def merit(x: jax.Array, f: jax.Array, c: jax.Array) -> jax.Array:
            return f + jnp.sum(forces(x, c) ** 2 - held**2) / (2 * weight)

        count = constraints.size
        on_constraints, down, up = jnp.split(
            forces(params, constraints), [count, count + params.size]
        )
        gradient = updates + jnp.sum(on_constraints[:, None] * jacobian, axis=0) + down - up
        step, inner_state = inner.update(
            gradient,
            state.inner,
            params,
            value=merit(params, value, constraints),
            grad=gradient,
            value_fn=lambda x: merit(x, *problem_fn(x)),
        )
        error = jnp.where(due, error, state.error)
        return step, LagrangianState(
            inner_state, state.steps + 1, weight, error, held, estimate[:count]
        )

    return optax.GradientTransformationExtraArgs(init, update)
