"""A curved thin-shell element of high order, with Love's strains on the exact meridian.

The unknowns of an element are the weights of the shapes of `basis` in the radial displacement,
then in the axial one, except that the two slopes at each end are turned into the meridional
stretch and the rotation there. An axial shift thus strains nothing, and kinks need no special
treatment. All forces and stiffnesses are per radian of circumference.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import with_designs_last
from shellsweep.kernels.common.numerics import Scalar, is_zero
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.revolution.banded import Condensed, condense
from shellsweep.kernels.revolution.basis import DEGREE, basis
from shellsweep.kernels.revolution.meridian import Points

SHAPES = DEGREE + 1
#: The unknowns in the order of `banded`: the interior ones, then the radial and axial
#: displacement and the rotation of the start, and those of the end.
_AT_ENDS = [0, SHAPES, SHAPES + 2, 1, SHAPES + 1, SHAPES + 3]
_ORDER = np.array([i for i in range(2 * SHAPES) if i not in _AT_ENDS] + _AT_ENDS)


class Motion(NamedTuple):
    """The radial and the axial displacement, and their derivatives on the reference element."""

    u: Scalar
    u1: Scalar
    u2: Scalar
    w: Scalar
    w1: Scalar
    w2: Scalar


class Strains(NamedTuple):
    """Meridional and hoop stretch and curvature, or the forces and moments that work on them."""

    meridional: Scalar
    hoop: Scalar
    meridional_bending: Scalar
    hoop_bending: Scalar


class Elements(NamedTuple):
    """The elements of a structure, as arrays of (elements, points).

    `at.speed` is per unit of the reference element, and `at.r` is exactly 0 at a pole.
    """

    at: Points
    side: Scalar
    wall: Wall

    @property
    def area(self) -> jax.Array:
        """The integration weights: area per radian."""
        return self.at.r * self.at.speed * basis().weights

    def over_radius(self, value: Scalar, slope: Scalar) -> jax.Array:
        """Return ``value / r``; at a pole, where both vanish, `slope` is d(value)/ds."""
        pole = self.at.r == 0
        return jnp.where(pole, slope, value) * (1 / jnp.where(pole, self.at.cos, self.at.r))

    def motion(self, unknowns: jax.Array) -> Motion:
        """Return the displacement at the points, from (elements, unknowns)."""
        first, second = (unknowns @ np.eye(2 * SHAPES)[_ORDER, i : i + SHAPES] for i in (0, SHAPES))
        cos, sin = self._turn()
        radial, axial = cos * first - sin * second, sin * first + cos * second
        return Motion(*(weights @ table for weights in (radial, axial) for table in basis().shapes))

    def rotation(self, motion: Motion) -> jax.Array:
        """Return the anticlockwise rotation of the meridian."""
        return (self.at.cos * motion.w1 - self.at.sin * motion.u1) * (1 / self.at.speed)

    def strains(self, motion: Motion) -> Strains:
        """Return the strains of a `motion`. Curvature is positive if it stretches the outside."""
        at, inverse = self.at, 1 / self.at.speed
        stretch = (at.cos * motion.u1 + at.sin * motion.w1) * inverse
        rotation = self.rotation(motion)
        bend = (at.cos * motion.w2 - at.sin * motion.u2) * inverse**2
        bend = bend - at.stretch * rotation - at.curvature * stretch
        return Strains(
            stretch,
            self.over_radius(motion.u, motion.u1 * inverse),
            self.side * bend,
            self.side * at.cos * self.over_radius(rotation, bend),
        )

    def resultants(self, strains: Strains) -> Strains:
        """Return the forces and moments per length."""
        return resultants(self.wall, strains)

    def forces(self, resultants: Strains, traction: tuple[Scalar, Scalar] = (0, 0)) -> jax.Array:
        """Return the work on each unknown of `resultants`, less that of a force per area."""

        def response(unknowns: jax.Array) -> list[jax.Array]:
            motion = self.motion(unknowns)
            every = (*self.strains(motion), -motion.u, -motion.w)
            return [every[i] for i in acting]

        given = (*resultants, *traction)
        acting = [i for i, value in enumerate(given) if not is_zero(value)]
        like = jax.ShapeDtypeStruct((len(self.at.r), 2 * SHAPES), self.at.r.dtype)
        return jax.linear_transpose(response, like)([self.area * given[i] for i in acting])[0]

    def condensed(self) -> Condensed:
        """Return the stiffness of each element, with its interior unknowns eliminated."""
        shape, wall = self.at.r.shape, self.wall._asdict()
        terms = {k: jnp.broadcast_to(x, shape) for k, x in wall.items() if not is_zero(x)}

        def one(element: tuple) -> Condensed:
            at, side, terms, *rest = element
            return condense(_stiffness(Elements(at, side, self.wall._replace(**terms)), *rest))

        every = (self.at, jnp.broadcast_to(self.side, shape), terms, self.area, *self._turn())
        return with_designs_last(partial(jax.lax.map, one), every)

    def _turn(self) -> tuple[jax.Array, jax.Array]:
        """Return for each shape (dr, dz) at its end if it is a slope, and otherwise (1, 0)."""
        slopes = np.zeros((len(basis().points), SHAPES))
        slopes[0, 2] = slopes[-1, 3] = 1
        dr, dz = self.at.cos * self.at.speed, self.at.sin * self.at.speed
        return dr @ slopes + (1 - slopes.sum(axis=0)), dz @ slopes


def resultants(wall: Wall, strains: Strains) -> Strains:
    """Return the forces and moments per length."""
    w, (e1, e2, k1, k2) = wall, strains
    plain = Strains(
        w.a11 * e1 + w.a12 * e2,
        w.a12 * e1 + w.a22 * e2,
        w.d11 * k1 + w.d12 * k2,
        w.d12 * k1 + w.d22 * k2,
    )
    if all(map(is_zero, (w.b11, w.b12, w.b22))):
        return plain
    coupled = (
        w.b11 * k1 + w.b12 * k2,
        w.b12 * k1 + w.b22 * k2,
        w.b11 * e1 + w.b12 * e2,
        w.b12 * e1 + w.b22 * e2,
    )
    return Strains(*(x + y for x, y in zip(plain, coupled, strict=True)))


def locked_in(wall: Wall, free: tuple[Scalar, Scalar] | None) -> Strains:
    """Return the resultants in a wall that is kept from a `free` stretch and curvature."""
    if free is None:
        return Strains(0.0, 0.0, 0.0, 0.0)
    return resultants(wall, Strains(-free[0], -free[0], -free[1], -free[1]))


def _stiffness(shell: Elements, area: jax.Array, cos: jax.Array, sin: jax.Array) -> jax.Array:
    """Return one element's matrix, (unknowns, unknowns, designs), from (points, designs).

    The energy at a point is a form in the three derivatives of each displacement, so one product
    with a constant table integrates it for every design.
    """
    unit = shell.strains(Motion(*np.eye(6)[:, :, None, None]))
    strains = jnp.stack(unit).reshape(4, 2, 3, *area.shape)
    forces = jnp.stack([area * force for force in shell.resultants(Strains(*strains))])
    table = np.einsum("aip,bjp->ijabp", basis().shapes, basis().shapes)

    def block(c: int, d: int) -> jax.Array:
        form = sum(forces[k, c, :, None] * strains[k, d] for k in range(4))
        return jnp.tensordot(table, form, 3)

    mixed = block(0, 1)
    blocks = [[block(0, 0), mixed], [mixed.swapaxes(0, 1), block(1, 1)]]
    turn = [jnp.stack([cos, -sin]), jnp.stack([sin, cos])]
    matrices = sum(
        turn[c][:, :, None, None] * blocks[c][d][:, None] * turn[d]
        for c in range(2)
        for d in range(2)
    )
    flat = jnp.reshape(matrices, (4 * SHAPES**2, -1))
    return flat[2 * SHAPES * _ORDER[:, None] + _ORDER]
