"""The lowest eigenvalue over all harmonics, with proof.

One harmonic is solved. Every other one, up to a bound past which none can be lower, is tested at
that eigenvalue with a single factorisation. Those that pass are finished for good, and the middle
one of those that fail is solved next. So no valley is missed, however many there are.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, chosen
from shellsweep.kernels.revolution.harmonic import eigen, waves
from shellsweep.kernels.revolution.harmonic.pencil import Pencil, Problem

#: The search takes in this many harmonics, from 0.
HARMONICS = 2048
#: Harmonics closer than this share are not told apart.
_TIE = 1e-7
_MOST_ROUNDS = 40


class Mode(NamedTuple):
    """The lowest eigenvalue, as in `Eigenpair`; `proved` is False if the search fell short."""

    value: jax.Array
    n: jax.Array
    family: jax.Array
    x: jax.Array
    proved: jax.Array

    @classmethod
    def none(cls, problem: Problem) -> "Mode":
        twisted = any(s is not None and s.shear is not None for s in (problem.state, problem.rate))
        x = eigen.rough_start(problem.shell.zeros().astype(complex if twisted else float))
        whole = jnp.zeros((), int)
        return cls(jnp.asarray(jnp.inf, float), whole + 2, whole, x, jnp.asarray(True))


def lowest_mode(pencil: Pencil, guess: tuple[Scalar, Scalar], ceiling: Scalar) -> Mode:
    """Search below `ceiling`, from a `guess` at the harmonic and at the eigenvalue."""
    problem, nothing = pencil.problem, Mode.none(pencil.problem)
    families = problem.supports.families

    def round_(carried: tuple) -> tuple:
        best, pending, choice, shifts, rounds = carried
        n, family = jnp.divmod(choice, families)
        start = best.x / jnp.abs(best.x).max() + 0.01 * nothing.x
        found = eigen.lowest(
            pencil.at(n, family), pencil.tree, start, (*shifts, ceiling), problem.origin
        )
        proved = best.proved & found.closed
        best = chosen(found.value < best.value, Mode(found.value, n, family, found.x, proved), best)
        level = jnp.minimum(best.value - _TIE * (problem.origin + best.value), ceiling)
        level = jnp.where(jnp.isinf(best.value), ceiling, level)
        pending = pending.at[choice].set(False) & (best.value > 0)
        pending = _failing(pencil, pending, level)
        middle = jnp.argmax(jnp.cumsum(pending) > pending.sum() // 2)
        return best._replace(proved=proved), pending, middle, (0.9 * level, level), rounds + 1

    n, estimate = guess
    shifts = jnp.asarray(0.7 * estimate, float), jnp.asarray(jnp.inf, float)
    begun = nothing, _counted(problem), jnp.asarray(n * families, int), shifts, 0
    best, pending, *_ = jax.lax.while_loop(
        lambda carried: carried[1].any() & (carried[-1] < _MOST_ROUNDS), round_, begun
    )
    highest = waves.highest_harmonic(problem, jnp.minimum(best.value, ceiling))
    covered = jnp.minimum(highest, problem.last) < HARMONICS
    return best._replace(proved=best.proved & covered & ~pending.any())


def is_stable(pencil: Pencil) -> jax.Array:
    """Say whether the problem's own state is stable in every harmonic."""
    return ~_failing(pencil, _counted(pencil.problem), 0.0).any()


def _counted(problem: Problem) -> jax.Array:
    """Return which modes count, by harmonic and then by family."""
    n = jnp.asarray(_harmonics(problem))
    return (n >= problem.first) & (n <= problem.last)


def _harmonics(problem: Problem) -> np.ndarray:
    return np.arange(HARMONICS).repeat(problem.supports.families)


def _failing(pencil: Pencil, pending: jax.Array, level: Scalar) -> jax.Array:
    """Return those of the `pending` modes that have an eigenvalue below `level`."""
    problem, families = pencil.problem, pencil.problem.supports.families
    highest = jnp.minimum(waves.highest_harmonic(problem, level), HARMONICS - 1)
    pending &= _harmonics(problem) <= highest

    def test(place: jax.Array, pending: jax.Array) -> jax.Array:
        def fails() -> jax.Array:
            return ~eigen.is_below(pencil.at(*jnp.divmod(place, families)), level, pencil.tree)

        return pending.at[place].set(jax.lax.cond(pending[place], fails, lambda: False))

    return jax.lax.fori_loop(0, (jnp.nan_to_num(highest).astype(int) + 1) * families, test, pending)
