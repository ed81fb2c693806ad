"""A panel simply supported all round, at one point, by the double series of Lee (1959)."""

from collections.abc import Callable, Sequence
from itertools import compress
from math import factorial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, is_zero
from shellsweep.kernels.common.truncation import accumulate, fade, in_blocks
from shellsweep.kernels.series.deflection import Deflection
from shellsweep.kernels.series.modal import (
    COSINE_ALONG,
    COSINE_AROUND,
    Response,
    Shell,
    horner,
    mode_solver,
    respond,
)
from shellsweep.kernels.series.panel_loads import Arc, Strip, stack_strips
from shellsweep.kernels.series.readings import Reading

#: Hoop terms held at a time.
_HOOP_BLOCK = 64
_DEFLECTION = Response._fields.index("radial_displacement")
_NOT_DEFLECTION = [i for i in range(len(Response._fields)) if i != _DEFLECTION]


class Terms(NamedTuple):
    """The highest order of a series, and whether symmetry leaves only the odd ones."""

    last: float
    odd_only: bool

    def halved(self) -> "Terms":
        return Terms(self.last / 2, self.odd_only)

    def orders(self, first: int) -> np.ndarray:
        start, step = (1.0, 2) if self.odd_only else (float(first), 1)
        return np.arange(start, self.last + 1, step)


def double_series(
    shell: Shell,
    arc: Arc,
    strips: Sequence[Strip],
    probe: tuple[Scalar, Scalar],
    axial: Terms,
    hoop: Terms,
) -> Reading:
    """Return the response at `probe`, which is given as fractions of the length and the arc."""
    groups = [stack_strips(group) for group in _by_length(strips) if group]
    full = _sum(shell, arc, groups, probe, axial, hoop)
    half = _sum(shell, arc, groups, probe, axial.halved(), hoop.halved())
    full_deflection, half_deflection = _deflections(shell, arc, groups, probe, axial, hoop)
    full.insert(_DEFLECTION, full_deflection)
    half.insert(_DEFLECTION, half_deflection)

    # The first axial harmonic's root mean square round the arc tells the size of each field.
    n = hoop.orders(0)[:8]
    parts = [[group.along(1.0)[0] * part for part in _around(group, arc, n)] for group in groups]
    first = _modes(shell, arc, n, map(sum, zip(*parts, strict=True)))(1.0)
    sizes = (jnp.sqrt(part @ part / 2) for part in jax.lax.stop_gradient(first))
    return Reading(Response(*full), Response(*map(jnp.subtract, full, half)), Response(*sizes))


def _by_length(strips: Sequence[Strip]) -> list[list[Strip]]:
    """Put together the strips that run from end to end; any other stands alone."""
    whole = [is_zero(strip.first) and is_zero(strip.last - 1) for strip in strips]
    alone = [[strip] for strip, runs in zip(strips, whole, strict=True) if not runs]
    return [list(compress(strips, whole)), *alone]


def _around(group: Strip, arc: Arc, n: Scalar) -> list[jax.Array]:
    """Return Y and Z of a group of strips."""
    return [part.sum(axis=0) for part in jax.vmap(Strip.around, (0, None, None))(group, arc, n)]


def _modes(shell: Shell, arc: Arc, n: Scalar, loads: Any) -> Callable[[Scalar], Response]:
    """Return the amplitudes as a function of m, with all that depends on n alone done once."""
    eta = n * (jnp.pi / arc.angle)
    solve = mode_solver(shell, eta, *loads)
    return lambda m: respond(shell, lam := shell.wave_number(m), eta, *solve(lam))


def _sin_cos_pi(x: Scalar) -> tuple[Scalar, Scalar]:
    """Return ``sin(pi x)`` and ``cos(pi x)`` by Taylor series, which vectorise."""
    whole = jnp.round(x)
    sign, angle = 1 - 2 * (whole - 2 * jnp.floor(whole / 2)), jnp.pi * (x - whole)
    sin, cos = (
        horner([(-1) ** i / factorial(2 * i + odd) for i in range(10, -1, -1)], angle**2)
        for odd in (1, 0)
    )
    return sign * angle * sin, sign * cos


def _sum(
    shell: Shell,
    arc: Arc,
    groups: Sequence[Strip],
    probe: tuple[Scalar, Scalar],
    axial: Terms,
    hoop: Terms,
) -> list[jax.Array]:
    """Sum every item of a `Response` but the deflection."""
    m = axial.orders(1)
    shapes = fade(m, axial.last) * jnp.stack(_sin_cos_pi(m * probe[0]))
    along = jnp.stack([group.along(m[:, None])[:, :1] * shapes.T for group in groups], axis=1)

    def block(n: jax.Array, weights: jax.Array) -> list[jax.Array]:
        solvers = [_modes(shell, arc, n, _around(group, arc, n)) for group in groups]

        def step(totals: list[jax.Array], term: Any) -> tuple[list[jax.Array], None]:
            for solver, factors in zip(solvers, term[1], strict=True):
                mode = solver(term[0])
                parts = [mode[i] * factors[int(COSINE_ALONG[i])] for i in _NOT_DEFLECTION]
                totals = list(map(jnp.add, totals, parts))
            return totals, None

        start = [jnp.zeros(len(n))] * len(_NOT_DEFLECTION)
        totals = jax.lax.scan(step, start, (m, along))[0]
        sin, cos = (weights * wave for wave in _sin_cos_pi(n * probe[1]))
        shaped = zip(totals, COSINE_AROUND[_NOT_DEFLECTION], strict=True)
        return [jnp.sum(total * (cos if even else sin)) for total, even in shaped]

    n = hoop.orders(0)
    return accumulate(block, in_blocks(n, _HOOP_BLOCK), in_blocks(fade(n, hoop.last), _HOOP_BLOCK))


def _deflections(
    shell: Shell,
    arc: Arc,
    groups: Sequence[Strip],
    probe: tuple[Scalar, Scalar],
    axial: Terms,
    hoop: Terms,
) -> list[jax.Array]:
    """Sum the deflection to the full length and to half of it, sharing what the two can."""
    m, n = axial.orders(1), hoop.orders(0)
    whole, halved = fade(m, axial.last), fade(m, axial.halved().last)
    # Both sums take the axial terms up to `shared` in full. The shorter ends at `short`.
    shared, short = int(np.sum(halved == 1)), len(axial.halved().orders(1))
    narrow, sines = len(hoop.halved().orders(0)), _sin_cos_pi(m * probe[0])[0]

    def block(n: jax.Array, in_full: jax.Array, in_half: jax.Array) -> list[jax.Array]:
        eta, around = n * (jnp.pi / arc.angle), _sin_cos_pi(n * probe[1])[0]
        full, half = jnp.zeros_like(n), jnp.zeros_like(n[:narrow])
        for group in groups:
            w = Deflection.of(shell, eta, *(around * load for load in _around(group, arc, n)))
            along = group.along(m[:, None])[:, 0] * sines
            start = w.summed(m[:shared], along[:shared])
            full += start + w.summed(m[shared:], (whole * along)[shared:])
            rest = w.first(narrow).summed(m[shared:short], (halved * along)[shared:short])
            half += start[:narrow] + rest
        return [full @ in_full, half @ in_half[:narrow]]

    weights = fade(n, hoop.last), np.where(n <= hoop.halved().last, fade(n, hoop.halved().last), 0)
    return accumulate(block, *(in_blocks(each, _HOOP_BLOCK) for each in (n, *weights)))
