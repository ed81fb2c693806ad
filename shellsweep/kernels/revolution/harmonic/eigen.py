"""The lowest eigenvalues of one harmonic, with proof.

``K - shift G`` is positive definite exactly if no eigenvalue lies between 0 and the shift, and its
factors say whether it is. They also serve for inverse iteration, whose quotient is an upper bound.
The shift closes in from below until the two bounds meet.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, divide
from shellsweep.kernels.revolution.harmonic.factors import Factors, factorise, substitute
from shellsweep.kernels.revolution.harmonic.pencil import Harmonic
from shellsweep.kernels.revolution.harmonic.tree import Tree

#: The share by which the two bounds may differ.
TOLERANCE = 1e-6
_MOST_SHIFTS = 60
#: After this many shifts that are too high, each far lower than the last, the next one is zero.
_FALLS = 6
_STEPS_FOR_A_RIVAL = 12


class Eigenpair(NamedTuple):
    """The lowest eigenvalue of a harmonic and its mode.

    Attributes:
        value: Infinite if there is none below the ceiling, and 0 if K itself is not stable.
        below: The highest shift that was proved to lie under it.
        closed: False if the search ran out of steps.
    """

    value: jax.Array
    x: jax.Array
    below: jax.Array
    closed: jax.Array


class _Bracket(NamedTuple):
    """`low` is negative until a shift has passed, and `high` is infinite until one has failed."""

    low: jax.Array
    high: jax.Array
    shift: jax.Array
    x: jax.Array
    estimate: jax.Array
    tried: jax.Array
    closed: jax.Array


def is_below(harmonic: Harmonic, shift: Scalar, tree: Tree) -> jax.Array:
    """Say whether every eigenvalue lies above `shift`."""
    return _factors(harmonic, shift, tree).negative <= harmonic.rigid


def rough_start(like: jax.Array, seed: int = 0) -> jax.Array:
    """Return a fixed vector with no symmetry, which therefore holds some of every mode."""
    return jnp.asarray(np.random.default_rng(seed).uniform(-1, 1, like.shape), like.dtype)


def lowest(
    harmonic: Harmonic,
    tree: Tree,
    start: jax.Array,
    shifts: tuple[Scalar, Scalar, Scalar],
    origin: Scalar,
) -> Eigenpair:
    """Find the lowest eigenvalue.

    Args:
        harmonic: Whose it is.
        tree: Those of the shell.
        start: A guess at the mode.
        shifts: The first to try, one known to fail or infinity, and the highest of interest.
        origin: See `Problem`.
    """
    first, failing, ceiling = shifts

    def passed(old: _Bracket, factors: Factors) -> _Bracket:
        low = old.shift
        x, estimate, distance, spread = _iterate(harmonic, factors, old.x, tree)
        # Otherwise the nearest eigenvalue is behind the shift: a reversed load, or a rigid motion.
        ahead = estimate > 0
        estimate = jnp.where(ahead, low + estimate, jnp.inf)
        high = jnp.minimum(old.high, estimate)
        base = jnp.maximum(low, jnp.minimum(distance, high / 4))
        caution = jnp.where(estimate <= old.high, jnp.minimum(1.5 * spread, 1.0), 1.0)
        near = low + (high - low) / (1 + caution)
        shift = jnp.where((high > 4 * base) & (caution > 0.1), jnp.sqrt(base * high), near)
        room = TOLERANCE * (origin + low)
        shift = jnp.minimum(jnp.minimum(shift, high - room / 2), ceiling)
        closed = (high - low <= room) | (low >= ceiling)
        return _Bracket(
            low, old.high, shift, jnp.where(ahead, x, start), estimate, old.tried, closed
        )

    def failed(old: _Bracket, _: Factors) -> _Bracket:
        low, high = old.low, old.shift
        fallen = jnp.where(old.tried < _FALLS, high * 0.5 ** (2.0**old.tried), 0.0)
        between = jnp.where((high > 4 * low) & (low > 0), jnp.sqrt(low * high), (low + high) / 2)
        closed = jnp.where(low < 0, high == 0, high - low <= TOLERANCE * (origin + low))
        return old._replace(high=high, shift=jnp.where(low < 0, fallen, between), closed=closed)

    def step(old: _Bracket) -> _Bracket:
        factors = _factors(harmonic, old.shift, tree)
        new = jax.lax.cond(factors.negative <= harmonic.rigid, passed, failed, old, factors)
        return new._replace(tried=old.tried + 1)

    numbers = (jnp.asarray(x, float) for x in (-1, failing, jnp.minimum(first, ceiling)))
    low, high, shift = numbers
    begun = _Bracket(low, high, shift, start, jnp.inf + low, jnp.zeros((), int), jnp.asarray(False))
    end = jax.lax.while_loop(lambda b: ~b.closed & (b.tried < _MOST_SHIFTS), step, begun)
    value = jnp.where(end.low >= ceiling, jnp.inf, jnp.minimum(end.estimate, end.high))
    return Eigenpair(value, end.x, jnp.maximum(end.low, 0.0), end.closed)


def with_rivals(harmonic: Harmonic, tree: Tree, found: Eigenpair, count: int) -> jax.Array:
    """Return the lowest mode and the next few, (count, unknowns), in their order along the chain.

    Those close to the lowest are as exact as it is, and only those can tie with it. In this order
    a mode keeps its place when the eigenvalues of two ends, or of two bays, cross.
    """
    factors = _factors(harmonic, found.below, tree)

    def scaled(x: jax.Array) -> tuple[jax.Array, jax.Array]:
        """The mode, and what takes its share out of another."""
        force = harmonic.load.times(x, tree)
        return x, divide(force, jnp.vdot(x, force).real)

    def next_mode(known: tuple, item: tuple) -> tuple[tuple, None]:
        (modes, gauges), (place, start) = known, item

        def apart(x: jax.Array) -> jax.Array:
            x = x - jnp.tensordot(jnp.tensordot(jnp.conj(gauges), x, 2), modes, 1)
            return divide(x, jnp.abs(x).max())

        def iterate(_: int, x: jax.Array) -> jax.Array:
            return apart(substitute(factors, harmonic.load.times(apart(x), tree), tree))

        x, gauge = scaled(jax.lax.fori_loop(0, _STEPS_FOR_A_RIVAL, iterate, start))
        return (modes.at[place].set(x), gauges.at[place].set(gauge)), None

    known = tuple(jnp.pad(x[None], [(0, count - 1), (0, 0), (0, 0)]) for x in scaled(found.x))
    others = jnp.stack([rough_start(found.x, seed) for seed in range(1, count)])
    (modes, gauges), _ = jax.lax.scan(next_mode, known, (np.arange(1, count), others))
    work = jnp.abs(jnp.sum(jnp.conj(modes) * gauges, axis=1).real)
    return modes[jnp.argsort(divide(work @ np.arange(work.shape[1]), work.sum(axis=1)))]


def _factors(harmonic: Harmonic, shift: Scalar, tree: Tree) -> Factors:
    return factorise(harmonic.stiffness.less(shift, harmonic.load), harmonic.free, tree)


def _iterate(
    harmonic: Harmonic, factors: Factors, x: jax.Array, tree: Tree
) -> tuple[jax.Array, jax.Array, jax.Array, jax.Array]:
    """Take two steps of inverse iteration.

    Returns:
        The mode; how far its quotient is above the shift; about how far the nearest eigenvalue is
        from the shift, either way; and the relative residual.
    """

    def step(carried: tuple, _: None) -> tuple[tuple, tuple]:
        y = substitute(factors, carried[1], tree)
        force = harmonic.load.times(y, tree)
        energy, work = jnp.vdot(y, carried[1]).real, jnp.vdot(y, force).real
        scale = divide(1.0, jnp.sqrt(jnp.abs(energy)))
        return (scale * y, scale * force), (divide(energy, work), jnp.abs(energy))

    carried = x, harmonic.load.times(x, tree)
    (x, _), (above, energies) = jax.lax.scan(step, carried, length=2)
    spread = jnp.sqrt(jnp.abs(energies[1] * above[0] ** 2 - 1))
    return x, above[1], divide(1.0, jnp.sqrt(energies[1])), spread
