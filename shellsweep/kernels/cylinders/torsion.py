"""Classical buckling of an orthotropic cylinder in torsion.

Shear couples the odd and even axial half-waves of one n. A Galerkin series in the first twelve
holds buckles of up to about eight half-waves. Shorter ones hardly feel the ends, and are taken as
the helical wave of an endless shell, which is on the safe side by 2 % at most.
"""

from functools import partial, reduce
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.common.pencil import dot
from shellsweep.kernels.common.search import descend, leading, lockstep, lowest
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.compression import Mode
from shellsweep.kernels.cylinders.modal import Form, condense, in_radii, stiffness

_ODD, _EVEN = np.arange(1.0, 13, 2), np.arange(2.0, 13, 2)
_COUPLING = np.outer(_ODD, _EVEN) / (_EVEN**2 - _ODD[:, None] ** 2)
_LEAST_HELIX = 8.0
#: The buckle's shape comes from squaring a matrix this often.
_SQUARINGS = 5


class Torsion(NamedTuple):
    """A cylinder with simple supports under uniform shear flow.

    A mode with m = 1 stands for the series; one with m of 8 or more is a helical wave.
    """

    wall: Wall
    radius: Scalar
    length: Scalar
    theory: str

    def critical(self) -> Mode:
        """Find the mode with the lowest load. It carries no gradient."""
        search = partial(_search, theory=self.theory)
        return lockstep(search, in_radii(self.wall, self.radius), self._first_wave)

    def load(self, m: Scalar, n: Scalar) -> Scalar:
        """The shear flow at which one mode buckles, in N/m; the torque is ``2 pi R^2`` times it."""
        k, wave = stiffness(in_radii(self.wall, self.radius), self.theory), self._first_wave
        shape = lockstep(lambda k, a, n: list(_shape(_matrix(k, a, n, self.theory))), k, wave, n)
        series = _series(_matrix(k, wave, n, self.theory), jnp.stack(shape))
        return jnp.where(m < _LEAST_HELIX, series, _helix(k, wave, self.theory, m, n))

    @property
    def _first_wave(self) -> Scalar:
        return jnp.pi * self.radius / self.length


def _search(wall: Wall, wave: Scalar, *, theory: str) -> Mode:
    k = stiffness(wall, theory)
    d11, _, d22, _ = wall.reduced_bending()
    ring, bulge = (jnp.sqrt(jnp.sqrt(wall.hoop_stiffness / d)) for d in (d22, d11))

    # There are two hollows: one long buckle from end to end, and short waves as in a plate.
    long_n = jnp.maximum(jnp.minimum(1.74 * jnp.sqrt(ring * wave), ring), 0.8 * wave * ring / bulge)
    long_m = 2.6 / (ring * wave)
    starts = jnp.stack([0.9 * long_n, 0.8 * ring])
    loads, (n,), ended = descend(partial(_trial, k, wave, theory), [starts], [2.0])
    cases = [(loads[i], jnp.ones_like(wave), n[i]) for i in range(2)]
    helix_starts = [jnp.stack([long_m, bulge / wave]), starts]
    loads, (m, n), helix_ended = descend(
        partial(_helix, k, wave, theory), helix_starts, [_LEAST_HELIX, 2.0]
    )
    load, m, n = lowest(cases + [(loads[i], m[i], n[i]) for i in range(2)])
    return Mode(m, n, jnp.all(ended & helix_ended, axis=0) & (load > 0))


def _energy_and_slope(k: Form, a: Scalar, n: Scalar, theory: str) -> tuple[Scalar, Scalar]:
    """The energy of a wave of unit depth, and the wall's rotation about the axial direction."""
    energy, _, v = condense(k, a * a, n * n)
    return energy, n * (1 + v) if theory == "sanders" else n


def _helix(k: Form, wave: Scalar, theory: str, m: Scalar, n: Scalar) -> Scalar:
    energy, slope = _energy_and_slope(k, m * wave, n, theory)
    return energy / (2 * m * wave * jnp.abs(slope))


def _matrix(k: Form, wave: Scalar, n: Scalar, theory: str) -> jax.Array:
    """The work of unit shear flow between odd and even terms, each scaled to unit energy."""
    a = leading([_ODD, _EVEN], n) * wave
    energy, slope = _energy_and_slope(k, a, n, theory)
    slope, scale = jnp.broadcast_to(slope, energy.shape), jax.lax.rsqrt(energy)
    both = (slope[0, :, None] + slope[1, None]) * scale[0, :, None] * scale[1, None]
    return leading(_COUPLING, n) * (4 / jnp.pi * wave) * both


def _shape(matrix: jax.Array) -> jax.Array:
    """The even terms of the buckle, by raising ``M^T M`` to the 32nd power."""
    size = len(_EVEN)

    def gram(m: jax.Array) -> jax.Array:
        return reduce(jnp.add, (m[i, :, None] * m[i, None] for i in range(size)))

    power = gram(matrix)
    power *= 1 / sum(power[i, i] for i in range(size))
    power = jax.lax.fori_loop(0, _SQUARINGS, lambda _, m: gram(m), power)
    return lowest([(-power[i, i], power[i]) for i in range(size)])[1]


def _series(matrix: jax.Array, even: jax.Array) -> Scalar:
    odd = reduce(jnp.add, (matrix[:, j] * even[j] for j in range(len(_EVEN))))
    return jnp.sqrt(reduce(jnp.add, even * even) / reduce(jnp.add, odd * odd))


def _trial(k: Form, wave: Scalar, theory: str, n: Scalar) -> Scalar:
    """The load that `_matrix`, `_shape` and `_series` give for n lobes, for the search.

    Here each entry is an array of its own, and all lead to one result. That compiles to one kernel
    that stores no matrix, which is several times faster but has a costly derivative.
    """

    @jax.jit
    def term(m: Scalar) -> tuple[Scalar, Scalar]:
        energy, slope = _energy_and_slope(k, m * wave, n, theory)
        return slope, jax.lax.rsqrt(energy)

    @jax.jit
    def gram(rows: list[list[Scalar]]) -> list[list[Scalar]]:
        """The product of each row with each; of a symmetric matrix, its square."""
        lower = [[dot(a, b) for b in rows[: i + 1]] for i, a in enumerate(rows)]
        return [[lower[max(i, j)][min(i, j)] for j in size] for i in size]

    size = range(len(_EVEN))
    odd, even = ([term(m) for m in orders] for orders in (_ODD, _EVEN))
    columns = [
        [_COUPLING[i, j] * (odd[i][0] + slope) * odd[i][1] * scale for i in size]
        for j, (slope, scale) in enumerate(even)
    ]
    first = gram(columns)
    per = 1 / sum(first[i][i] for i in size)
    power = first = [[entry * per for entry in row] for row in first]
    for _ in range(_SQUARINGS):
        power = gram(power)
    _, *shape = lowest([(-power[i][i], *power[i]) for i in size])
    work = dot(shape, [dot(row, shape) for row in first])
    return jnp.sqrt(per * dot(shape, shape) / work) / (4 / jnp.pi * wave)
