"""The strains and rotations of one harmonic: Sanders' for the wall, and those of compact rings.

The wave number `n` only ever multiplies from the left, so that `matrices` can pass an object which
collects its powers.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, is_zero
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.revolution import element
from shellsweep.kernels.revolution.harmonic.shell import Joints, Shell
from shellsweep.kernels.revolution.joints import centroid
from shellsweep.kernels.revolution.structure import Ring


class Strains(NamedTuple):
    """`element.Strains`, with the shear and twice the twist; or the resultants that do work."""

    meridional: Scalar
    hoop: Scalar
    meridional_bending: Scalar
    hoop_bending: Scalar
    shear: Scalar
    twist: Scalar


class WallMovement(NamedTuple):
    """How the wall moves.

    Attributes:
        along: The displacement along the meridian.
        across: That to the right of the meridian, which is outward if `Shell.side` is 1.
        rotation: Anticlockwise, of the meridian.
        hoop_rotation: Of the parallel circle, about the meridian.
        drill: About the normal.
    """

    radial: Scalar
    axial: Scalar
    tangential: Scalar
    along: Scalar
    across: Scalar
    rotation: Scalar
    hoop_rotation: Scalar
    drill: Scalar
    strains: Strains


class JointMovement(NamedTuple):
    """How each joint moves in harmonic `n`."""

    n: Scalar
    radial: Scalar
    axial: Scalar
    rotation: Scalar
    tangential: Scalar

    @property
    def sway(self) -> Scalar:
        """In harmonic 1, the mean displacement of the circle towards angle 0."""
        return (self.radial - self.tangential) / 2

    def tilt(self, joints: Joints) -> Scalar:
        """In harmonic 1, the rotation of the circle's plane, which lifts it at angle 0."""
        pole = joints.at.r == 0
        return jnp.where(pole, self.rotation, self.axial / jnp.where(pole, 1.0, joints.at.r))


class RingMovement(NamedTuple):
    """How each ring moves.

    Attributes:
        radius: Of its centroid, whose displacements are the next three.
        yaw: The turn of its section about the axial direction.
        roll: That about the radial direction.
        stretch: The hoop strain, times `radius`.
        in_plane, out_of_plane, twist: The changes of curvature, times `radius`.
    """

    radius: Scalar
    radial: Scalar
    axial: Scalar
    tangential: Scalar
    yaw: Scalar
    roll: Scalar
    stretch: Scalar
    in_plane: Scalar
    out_of_plane: Scalar
    twist: Scalar


class Movement(NamedTuple):
    wall: WallMovement
    joints: JointMovement


def movement(shell: Shell, n: Scalar, x: jax.Array) -> Movement:
    """Return how the unknowns `x` of harmonic `n` move the shell."""
    elements, joints = shell.split(x)
    return Movement(of_wall(shell, n, shell.displacements(elements)), JointMovement(n, *joints))


def of_wall(shell: Shell, n: Any, displacements: Any) -> WallMovement:
    """Return the movement of the wall, from the array of `Shell.displacements`."""
    at = shell.at
    cos, sin, curvature, per_radius, per_speed = (
        at.cos,
        at.sin,
        at.curvature,
        1 / at.r,
        1 / at.speed,
    )
    (radial, radial1, radial2), (axial, axial1, axial2), (v, v1, _) = displacements
    v_slope = v1 * per_speed

    along, across = cos * radial + sin * axial, sin * radial - cos * axial
    rotation = (cos * axial1 - sin * radial1) * per_speed
    hoop_rotation = (n * across + sin * v) * per_radius
    skew = (n * along + cos * v) * per_radius
    drill = (v_slope + skew) / 2

    stretch = (cos * radial1 + sin * axial1) * per_speed
    bend = (cos * axial2 - sin * radial2) * per_speed**2
    bend = bend - at.stretch * rotation - curvature * stretch
    hoop_bend = (n * hoop_rotation + cos * rotation) * per_radius
    twist = n * (curvature * along - 2 * rotation) + curvature * cos * v + sin * v_slope
    twist = (twist - 2 * cos * hoop_rotation) * per_radius + (sin * per_radius - curvature) * drill
    strains = Strains(
        stretch,
        (radial + n * v) * per_radius,
        shell.side * bend,
        shell.side * hoop_bend,
        v_slope - skew,
        shell.side * twist,
    )
    return WallMovement(radial, axial, v, along, across, rotation, hoop_rotation, drill, strains)


def of_rings(ring: Ring, joints: Joints, moved: JointMovement) -> RingMovement:
    """Return the movement of rings whose sections keep their shape."""
    n, r, out, up = moved.n, joints.at.r, ring.radial_offset, ring.axial_offset
    r, (radius, _) = jnp.where(r > 0, r, 1.0), centroid(ring, r)
    yaw, roll = (n * moved.radial + moved.tangential) / r, n * moved.axial / r
    radial, axial = moved.radial - up * moved.rotation, moved.axial + out * moved.rotation
    tangential = moved.tangential + out * yaw + up * roll
    return RingMovement(
        radius,
        radial,
        axial,
        tangential,
        yaw,
        roll,
        stretch=radial + n * tangential,
        in_plane=n * yaw,
        out_of_plane=n * roll - moved.rotation,
        twist=n * (moved.rotation - axial / radius),
    )


def resultants(wall: Wall, strains: Strains) -> Strains:
    """Return the forces and moments per length."""
    force, moment = wall.a66 * strains.shear, wall.d66 * strains.twist
    if not is_zero(wall.b66):
        force, moment = force + wall.b66 * strains.twist, moment + wall.b66 * strains.shear
    return Strains(*element.resultants(wall, element.Strains(*strains[:4])), force, moment)
