"""The ring-shaped bulge that a general buckle raises as it grows, and what that does to the buckle.

A buckle ``W cos(a x) cos(n th)`` is longer round the shell on its crests and troughs than on its
nodes. So it pulls the wall in by ``cos(2 a x)``, whose hoop compression drives the buckle further:
Koiter's coupling. With stiffeners outside, that leads to a limit point not far above the design
load. This is Ritz's method on those two shapes, with Donnell's nonlinear strains, in radii. As in
`modal`, x and y are the squares of a and n.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, larger, smaller
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.modal import condense, stiffness

#: Growth is held at that of this load ratio, past which general instability has long governed.
NEAREST = 0.85
_ROUNDS = 8


class Bulge(NamedTuple):
    """The state of a buckle under its load.

    Attributes:
        ratio: The load ratio r at which linear theory gives the same growth, ``r / (1 - r)``.
        depth: Of the bulge, outward on the buckle's crests, over the buckle's growth.
        stretch: The bulge's hoop strain, in the same measure.
    """

    ratio: Scalar
    depth: Scalar
    stretch: Scalar


def bulge(
    wall: Wall, under: Wall, x: Scalar, y: Scalar, initial: Scalar, ratio: Scalar, axial: Scalar
) -> Bulge:
    """Let a buckle of this `initial` amplitude grow.

    Args:
        wall, under: The wall that the buckle meets, and that which the bulge does.
        ratio: The applied over the buckle's own buckling load.
        axial: The compressive line load.
    """
    own, u, v = condense(stiffness(wall, "sanders"), x, y)
    hoop = -wall.a12 * x * u + wall.a22 * (y * v + 1) + wall.b12 * x + wall.b22 * y * (1 + v)
    unloaded = condense(stiffness(under, "sanders"), 4 * x, 0.0)[0]
    resists = larger(unloaded - 4 * x * axial, (1 - NEAREST) * unloaded)
    bulge_hoop = under.hoop_stiffness + 4 * x * (under.b12 - under.a12 * under.b11 / under.a11)
    # The two shapes together stretch the wall in waves of a and of 3 a along it.
    crossed = 4 * (x * y) ** 2 * (_membrane(wall, x, y) + _membrane(wall, 9 * x, y))

    def settled(r: Scalar) -> Bulge:
        r = smaller(r, NEAREST)
        whole, grown = initial / (1 - r), initial * r / (1 - r)
        # Both are for a unit of growth. `longer` is a hoop strain, over n squared.
        longer = (whole + initial) / 8
        depth = -y * (hoop * whole + bulge_hoop * longer) / (resists + crossed * whole**2 / 2)
        held = depth * (2 * y * hoop * (1 + r) + y * bulge_hoop / 2 + crossed * depth * grown)
        held += (under.hoop_stiffness * y**2 + wall.axial_stiffness * x**2) * longer / 2
        return Bulge(ratio + larger(-held * grown / own, 0.0), depth, depth + y * longer)

    start = jnp.asarray(ratio + 0 * own, float)
    return settled(jax.lax.fori_loop(0, _ROUNDS, lambda _, r: settled(r).ratio, start))


def _membrane(wall: Wall, x: Scalar, y: Scalar) -> Scalar:
    """The stress function that a unit of incompatible strain gives, in one wave."""
    direct = wall.a11 * x**2 - 2 * wall.a12 * x * y + wall.a22 * y**2
    return 1 / (direct / (wall.a11 * wall.a22 - wall.a12**2) + x * y / wall.a66)
