"""Turns a model's readings into a smooth, well-scaled objective and constraints.

Sizes, masses and strengths are close to products of powers, so all are taken in logarithms, where
they are close to linear. Every number of a goal is data here, and any batch lies along last axes.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import larger
from shellsweep.optim import FEASIBILITY
from shellsweep.optim.algebra import greatest

#: Margins are approached from this far inside, so that a margin of zero is never just below it.
INSIDE = 2 * FEASIBILITY
#: Geometry stays this share clear of the impossible, even in a design that is infeasible.
_CLEARANCE = 0.01
#: A unit of reliability index is worth about this much of a usage's logarithm.
_PER_INDEX = 0.1
#: The stored index is worked out afresh, without the buckles that competed, and may be less.
_SPARE_INDEX = 1e-3


class Terms(NamedTuple):
    """Constraints of one kind, on entries of the `pool`; the limit of each is a multiple of one.

    Attributes:
        inside: `INSIDE` where a margin is held to its limit from above, and else zero.
        sign: For a comparison, 1 for "at most" and -1 for "at least". For a peak, -1 inverts it.
    """

    left: Any
    right: Any
    factor: Any
    inside: Any = 0.0
    sign: Any = 1.0

    def sides(self, pool: jax.Array) -> tuple[jax.Array, jax.Array]:
        return pool[self.left], _across(self.factor, pool) * pool[self.right]


class Rules(NamedTuple):
    """A goal as tables. The constraints are those of the last five, in this order.

    Attributes:
        objective: One term, whose limit is to be minimised.
        peaks: Usages that may not exceed e to the power of the limit. To maximise a margin, that
            power is a last variable, and is the objective.
        caps: Usages that may not pass 1 when multiplied by 1 plus the limit, and ratios that may
            not pass 1 plus it.
        comparisons: The study's other constraints.
        fits: Ratios past which the geometry is impossible.
        floors: Reliability indices that may not fall below the limit.
    """

    objective: Terms
    peaks: Terms
    caps: Terms
    comparisons: Terms
    fits: Terms
    floors: Terms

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
        self, pool: jax.Array, scales: dict[str, jax.Array], shifts: Any = 0.0
    ) -> tuple[jax.Array, jax.Array]:
        """Return the objective, and constraints that are at most zero when they are met.

        `shifts` has an addition to each constraint's limit, so that those can be differentiated.
        """
        left, right = self._joined.sides(pool)
        objective = self._objective(self.objective.sides(pool)[1][0], scales)
        return objective, _never_empty(self._constraints(left, right + shifts, scales), -1.0)

    def linearised(
        self, pool: jax.Array, slopes: jax.Array, scales: dict[str, jax.Array]
    ) -> tuple[jax.Array, jax.Array, jax.Array, jax.Array, jax.Array]:
        """Return `scaled` with the slopes of each, and each variable's influence.

        That is the greatest relative change that a unit step in it makes in anything.
        """
        value, change = (self.objective.sides(each)[1][0] for each in (pool, slopes))
        objective, rate = jax.jvp(
            lambda value: self._objective(value, scales), [value], [jnp.ones_like(value)]
        )

        # Each constraint depends on its own two sides alone.
        (left, right), moves = self._joined.sides(pool), self._joined.sides(slopes)
        constraints, along = jax.linearize(partial(self._constraints, scales=scales), left, right)
        one, none = jnp.ones_like(left), jnp.zeros_like(left)
        jacobian = along(one, none)[:, None] * moves[0] + along(none, one)[:, None] * moves[1]

        # A quantity that is held to zero has no size of its own, and a fit is not in logarithms.
        peaks, caps, _, _, floors = self._parts(one)
        compared, fits = self._parts(right)[2] != 0, self._parts(none)[3]
        telling = jnp.concatenate([peaks, caps, compared, fits, floors])
        influence = jnp.maximum(
            jnp.abs(change / jnp.where(value == 0, jnp.inf, value)),
            greatest(_never_empty(jnp.abs(jacobian) * telling[:, None], 0.0)),
        )
        constraints, jacobian = _never_empty(constraints, -1.0), _never_empty(jacobian, 0.0)
        return objective, rate * change, constraints, jacobian, influence

    def _objective(self, value: jax.Array, scales: dict[str, jax.Array]) -> jax.Array:
        return value if len(self.peaks.left) else _log_like(value, scales[""])

    def _constraints(
        self, left: jax.Array, right: jax.Array, scales: dict[str, jax.Array]
    ) -> jax.Array:
        peak, usage, compared, fit, index = self._parts(left)
        power, reserve, limit, leeway, least = self._parts(right)
        peaks = _across(self.peaks.sign, left) * jnp.log(larger(peak, 0.0) + 1e-10) - power

        inside = _across(self.caps.inside, left)
        ratio = jnp.where(inside > 0, (1 + reserve) * usage, usage - reserve)
        caps = jnp.log((larger(ratio, 0.0) + 0.01) / 1.01) + inside  # finite at zero and below

        aim, size = limit + _across(self.comparisons.inside, left), scales["comparisons"]
        over = _log_like(compared, size) - _log_like(aim, size)
        comparisons = _across(self.comparisons.sign, left) * over

        # One that starts closer keeps its place: it may not depend on any variable.
        first = scales["fits"] - 1
        close = (first > 1 - _CLEARANCE) & (first <= 1 + 1e-9)
        most = jnp.where(close, first + FEASIBILITY, 1 - _CLEARANCE)
        fits = 3 * (fit - leeway - most) / _CLEARANCE
        floors = _PER_INDEX * (least + _SPARE_INDEX - index)
        return jnp.concatenate([peaks, caps, comparisons, fits, floors])

    @property
    def _joined(self) -> Terms:
        """The terms of all the constraints."""
        return Terms._make(map(jnp.concatenate, zip(*self[1:], strict=True)))

    def _parts(self, rows: jax.Array) -> list[jax.Array]:
        """Cut the rows of `_joined` into those of each table."""
        return jnp.split(rows, np.cumsum([len(terms.left) for terms in self[1:-1]]))


def _never_empty(rows: jax.Array, value: float) -> jax.Array:
    return rows if len(rows) else jnp.full((1, *rows.shape[1:]), value)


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
