"""The first-order conditions by which a result is judged, whichever method found it."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.optim.algebra import combine, greatest, once, total

OPTIMAL, INFEASIBLE, UNCONVERGED = 0, 1, 2
#: The most by which a constraint or a bound of an optimal point may be exceeded.
FEASIBILITY = 1e-7


class Point(NamedTuple):
    """A problem evaluated at x, with any batch last. `jacobian` has a row for each constraint."""

    x: jax.Array
    value: jax.Array
    gradient: jax.Array
    constraints: jax.Array
    jacobian: jax.Array

    @classmethod
    def shapes(cls, variables: int, constraints: int, dtype: Any) -> "Point":
        """The shapes of one problem's."""
        each = (variables,), (), (variables,), (constraints,), (constraints, variables)
        return cls._make(jax.ShapeDtypeStruct(shape, dtype) for shape in each)

    def pull(self, multipliers: jax.Array) -> jax.Array:
        """The gradient of the Lagrangian."""
        return self.gradient + combine(multipliers, self.jacobian)

    def violation(self, pull: jax.Array) -> jax.Array:
        """The worst constraint, or zero; infinite if anything here, or `pull`, is not finite."""
        worst = jnp.maximum(greatest(self.constraints), 0.0)
        defined = ~jnp.isnan(total(self.constraints))  # a maximum need not pass on a NaN
        return jnp.where(defined & jnp.isfinite(self.value + worst + total(pull)), worst, jnp.inf)


def judge(
    point: Point, multipliers: jax.Array, lower: jax.Array, upper: jax.Array, tolerance: Any
) -> tuple[jax.Array, jax.Array, jax.Array]:
    """Test the Karush-Kuhn-Tucker conditions with any non-negative `multipliers`.

    A feasible point that passes is optimal. An infeasible point passes, as infeasible, if no
    small move lowers its worst violation.

    Returns:
        The status, the violation including bounds, and for each variable -1 or 1 if its lower or
        upper bound is in the way, else 0.
    """
    x, pull, price = point.x, once(point.pull(multipliers)), once(total(multipliers))
    outside = greatest(jnp.maximum(lower - x, x - upper))
    violation = once(jnp.maximum(point.violation(pull), outside))
    feasible = violation <= FEASIBILITY
    steepest = greatest(jnp.abs(point.gradient))
    per = 1 / jnp.maximum(jnp.where(feasible, steepest, price), 1.0)
    pull *= per
    stationary = greatest(jnp.abs(x - jnp.clip(x - pull, lower, upper))) <= tolerance
    level = jnp.where(feasible, 0.0, violation)
    slack = per * combine(multipliers, jnp.abs(point.constraints - level))
    settled = stationary & (slack <= tolerance / 10) & (outside <= FEASIBILITY)
    # The constraints must balance one another, with next to no help from the objective.
    blocked = (price > 1e3 * steepest) & (slack < violation / 10)
    status = jnp.where(feasible, OPTIMAL, jnp.where(blocked, INFEASIBLE, UNCONVERGED))
    near = 10 * tolerance
    pressed = (x >= upper - near) & (pull < -tolerance), (x <= lower + near) & (pull > tolerance)
    bounds = pressed[0].astype(jnp.int8) - pressed[1].astype(jnp.int8)
    return once(jnp.where(settled, status, UNCONVERGED)), violation, bounds
