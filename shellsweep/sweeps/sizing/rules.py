"""Turns a model's readings into a smooth, well-scaled objective and constraints.

Sizes, masses and strengths are close to products of powers, so all are taken in logarithms, where
they are close to linear. Every number of a goal is data here, and any batch lies along last axes.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import larger
from shellsweep.optim import FEASIBILITY

#: Margins are approached from this far inside, so that a margin of zero is never just below it.
INSIDE = 2 * FEASIBILITY
#: Geometry stays this share clear of the impossible, even in a design that is infeasible.
_CLEARANCE = 0.01


class Terms(NamedTuple):
    """Constraints of one kind, on entries of the `pool`; the limit of each is a multiple of one.

    Attributes:
        inside: `INSIDE` where a margin is held to its limit from above, and else zero.
        sign: For a comparison, 1 for "at most" and -1 for "at least".
    """

    left: Any
    right: Any
    factor: Any
    inside: Any = 0.0
    sign: Any = 1.0

    def sides(self, pool: jax.Array) -> tuple[jax.Array, jax.Array]:
        return pool[self.left], _across(self.factor, pool) * pool[self.right]


class Rules(NamedTuple):
    """A goal as tables. The constraints are those of the last four, in this order.

    Attributes:
        objective: One term, whose limit is to be minimised.
        peaks: Usages that may not exceed e to the power of the limit. To maximise a margin, that
            power is a last variable, and is the objective.
        caps: Usages and ratios that may not pass 1 when multiplied by 1 plus the limit.
        comparisons: The study's other constraints.
        fits: Ratios past which the geometry is impossible.
    """

    objective: Terms
    peaks: Terms
    caps: Terms
    comparisons: Terms
    fits: Terms

    def scales(self, pool: jax.Array, slopes: jax.Array) -> dict[str, jax.Array]:
        """The sizes against which to judge things here; `slopes` has a second axis of variables.

        Where a quantity is about zero, its size is its change for a unit step in the variables.
        """
        value, change = self.objective.sides(pool)[1], self.objective.sides(slopes)[1]
        left, right = self.comparisons.sides(pool)
        moves = jnp.abs(slopes[self.comparisons.left]).sum(axis=1)
        return {
            "": jnp.maximum(jnp.abs(value), jnp.abs(change).sum(axis=1))[0],
            "comparisons": jnp.where(right == 0, jnp.maximum(jnp.abs(left), moves), jnp.abs(right)),
            "fits": larger(pool[self.fits.left], 0.0) + 1,
        }

    def scaled(
        self, pool: jax.Array, scales: dict[str, jax.Array], shifts: Any = None
    ) -> tuple[jax.Array, jax.Array]:
        """Return the objective, and constraints that are at most zero when they are met.

        `shifts` are added to the limits of the caps, comparisons and fits, to differentiate them.
        """
        on_caps, on_comparisons, on_fits = shifts or (0.0, 0.0, 0.0)
        value = self.objective.sides(pool)[1][0]
        usage, power = self.peaks.sides(pool)
        peaks = jnp.log(larger(usage, 0.0) + 1e-10) - power

        usage, reserve = self.caps.sides(pool)
        inside = _across(self.caps.inside, pool)
        ratio = jnp.where(inside > 0, (1 + reserve + on_caps) * usage, usage - on_caps)
        caps = jnp.log((larger(ratio, 0.0) + 0.01) / 1.01) + inside  # finite at zero and below

        (left, right), size = self.comparisons.sides(pool), scales["comparisons"]
        aim = right + _across(self.comparisons.inside, pool) + on_comparisons
        over = _log_like(left, size) - _log_like(aim, size)

        # One that starts closer keeps its place: it may not depend on any variable.
        first = scales["fits"] - 1
        close = (first > 1 - _CLEARANCE) & (first <= 1 + 1e-9)
        most = jnp.where(close, first + FEASIBILITY, 1 - _CLEARANCE)
        fits = 3 * (pool[self.fits.left] - on_fits - most) / _CLEARANCE

        every = jnp.concatenate([peaks, caps, _across(self.comparisons.sign, pool) * over, fits])
        objective = value if len(self.peaks.left) else _log_like(value, scales[""])
        return objective, every if len(every) else jnp.full((1, *value.shape), -1.0)

    def split(self, shifts: jax.Array) -> list[jax.Array]:
        """Part a shift for each constraint into the `shifts` of `scaled`."""
        counts = [len(terms.left) for terms in self[1:]]
        return [shifts[sum(counts[:k]) : sum(counts[: k + 1])] for k in (1, 2, 3)]

    def influence(self, pool: jax.Array, slopes: jax.Array, jacobian: jax.Array) -> jax.Array:
        """For each variable, the greatest relative change that a unit step in it makes."""
        value, change = self.objective.sides(pool)[1], self.objective.sides(slopes)[1]
        limits, moves = (
            self.comparisons.sides(pool)[1],
            jnp.subtract(*self.comparisons.sides(slopes)),
        )
        sizes = jnp.concatenate([value, limits])[:, None]
        relative = jnp.concatenate([change, moves]) / jnp.where(sizes == 0, jnp.inf, sizes)
        usages = jacobian[: len(self.peaks.left) + len(self.caps.left)]
        return jnp.maximum(jnp.abs(relative).max(axis=0), jnp.abs(usages).max(axis=0, initial=0.0))


def pool(values: jax.Array, variables: Any, given: jax.Array, one: float = 1.0) -> jax.Array:
    """All that a rule can name: the readings, the variables in SI, the other inputs, and 1."""
    return jnp.concatenate([values, variables, given, jnp.full((1, *variables.shape[1:]), one)])


def usable(scales: dict[str, jax.Array], first: Any = None) -> dict[str, jax.Array]:
    """The scales that a search began with, once it has any; else these, with 1 for a zero."""
    now = {k: jax.lax.stop_gradient(jnp.where(v > 0, v, 1.0)) for k, v in scales.items()}
    return now if first is None else {k: jnp.where(first[k] > 0, first[k], now[k]) for k in now}


def _across(table: Any, pool: jax.Array) -> Any:
    return table.reshape(table.shape + (1,) * (pool.ndim - 1))


def _log_like(value: Any, size: Any) -> jax.Array:
    """Grows as the logarithm for values of either sign down to a hundredth of `size`."""
    return jnp.arcsinh(100 * value / size)
