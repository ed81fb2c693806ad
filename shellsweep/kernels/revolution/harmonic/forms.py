"""Twice each energy of a harmonic, as a quadratic form in its movement.

A form is a list of pairs, whose products add up to it. The same lists give the matrices of a
search, and the value and the derivatives of its result.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic.movement import (
    JointMovement,
    Movement,
    Strains,
    WallMovement,
    of_rings,
    resultants,
)
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.joints import centroid, section_of

Pairs = list[tuple[Scalar, Scalar]]


class Prestress(NamedTuple):
    """An axisymmetric state, or its rate of change with the load. None stands for zero.

    Attributes:
        meridional, hoop, shear: Forces per length, positive in tension.
        pressure: Pushes to the right of the meridian, and follows the wall.
        gradient: Of that pressure, upward.
        ring_force: The hoop force in each ring.
        lid: See `Joint.lid`.
        toppling: The weight that each joint carries, times its height above the joint.
        rotation, ring_rotation: Of the wall and of the joints, where the state is nonlinear.
    """

    meridional: Scalar
    hoop: Scalar
    pressure: Scalar
    gradient: Scalar
    ring_force: Scalar
    lid: Scalar
    toppling: Scalar
    shear: Scalar = None
    rotation: Scalar = None
    ring_rotation: Scalar = None


def plus(first: Any, second: Any, factor: Scalar = 1.0) -> Any:
    """Return ``first + factor * second`` for like records, in which None stands for zero."""
    if second is None:
        return first
    if not isinstance(second, tuple):
        return factor * second if first is None else first + factor * second
    pairs = zip(first or [None] * len(second), second, strict=True)
    return type(second)(*(plus(a, b, factor) for a, b in pairs))


class Form(NamedTuple):
    """The pairs per area of the wall, and per radian of each joint.

    Attributes:
        degree: The highest power of n in any one member of a pair of the wall.
    """

    wall: Callable[[WallMovement], Pairs]
    joints: Callable[[JointMovement], Pairs]
    degree: int

    def __add__(self, other: Any) -> "Form":
        return Form(
            lambda moved: self.wall(moved) + other.wall(moved),
            lambda moved: self.joints(moved) + other.joints(moved),
            max(self.degree, other.degree),
        )

    def __neg__(self) -> "Form":
        return Form(
            lambda moved: [(a, -b) for a, b in self.wall(moved)],
            lambda moved: [(a, -b) for a, b in self.joints(moved)],
            self.degree,
        )

    def value(self, shell: Shell, moved: Movement) -> jax.Array:
        in_wall = shell.area * products(self.wall(moved.wall))
        return jnp.sum(in_wall) + jnp.sum(products(self.joints(moved.joints)))


def products(pairs: Pairs) -> Scalar:
    """Return the sum of the products. Under a torque they are complex, and the form Hermitian."""
    return sum((jnp.real(jnp.conj(a) * b) for a, b in pairs), jnp.zeros(()))


def elastic(shell: Shell, rotation: Scalar = None, ring_rotation: Scalar = None) -> Form:
    """The strain energy, about a state in which the wall and the joints have turned."""
    joints, ring = shell.joints, shell.joints.ring

    def wall(moved: WallMovement) -> Pairs:
        strains = turned_strains(moved, rotation)
        return list(zip(strains, resultants(shell.wall, strains), strict=True))

    def at_joints(moved: JointMovement) -> Pairs:
        sprung = zip((moved.radial, moved.axial, moved.rotation), joints.springs, strict=True)
        pairs = [(x, joints.at.r * spring * x) for x, spring in sprung]
        if ring is None:
            return pairs
        own, section = of_rings(ring, joints, moved), section_of(ring)
        modulus = ring.material.youngs_modulus / own.radius
        rigidities = (
            (ring_stretch(shell, moved, ring_rotation), section.area),
            (own.in_plane, section.in_plane_inertia),
            (own.out_of_plane, section.out_of_plane_inertia),
            (own.twist, section.torsion_constant / (2 + 2 * ring.material.poisson_ratio)),
        )
        return pairs + [(x, modulus * size * x) for x, size in rigidities]

    return Form(wall, at_joints, degree=2)


def turned_strains(moved: WallMovement, rotation: Scalar) -> Strains:
    """Return the strains of a wall that has already turned by `rotation`."""
    if rotation is None:
        return moved.strains
    return moved.strains._replace(
        meridional=moved.strains.meridional + rotation * moved.rotation,
        shear=moved.strains.shear + rotation * moved.hoop_rotation,
    )


def ring_stretch(shell: Shell, moved: JointMovement, rotation: Scalar) -> Scalar:
    """Return `RingMovement.stretch` for joints that have already turned by `rotation`."""
    if (ring := shell.joints.ring) is None:
        return 0.0
    stretch = of_rings(ring, shell.joints, moved).stretch
    return stretch if rotation is None else stretch - ring.radial_offset * rotation * moved.rotation


def stiffening(shell: Shell, state: Prestress) -> Form:
    """What the forces of a state add to the stiffness, and the pressure that follows the wall."""
    joints, ring = shell.joints, shell.joints.ring

    def wall(moved: WallMovement) -> Pairs:
        swelling = moved.strains.meridional + moved.strains.hoop
        on_hoop_rotation = state.hoop * moved.hoop_rotation - state.pressure * moved.tangential
        if state.shear is not None:  # it couples the cosine with the sine
            on_hoop_rotation = on_hoop_rotation + 2j * state.shear * moved.rotation
        return [
            (moved.rotation, state.meridional * moved.rotation - state.pressure * moved.along),
            (moved.hoop_rotation, on_hoop_rotation),
            (moved.drill, (state.meridional + state.hoop) * moved.drill),
            (moved.across, -state.pressure * swelling - state.gradient * moved.axial),
        ]

    def at_joints(moved: JointMovement) -> Pairs:
        # A flat lid completes the volume on which the pressure works.
        spreading = (moved.n == 0) * moved.radial + (moved.n == 1) * moved.tangential
        tilt = moved.tilt(joints)
        pairs = [
            (moved.axial, -state.lid * joints.at.r * spreading),
            (tilt, -state.toppling / np.pi * (moved.n == 1) * tilt),
        ]
        if ring is None:
            return pairs
        own, (area, *inertias, _) = of_rings(ring, joints, moved), section_of(ring)
        gyration = sum(inertias) / jnp.where(area > 0, area, 1.0)
        weights = (
            (moved.n * own.radial + own.tangential, 1 / own.radius),
            (moved.n * own.axial, 1 / own.radius),
            (moved.n * moved.rotation, gyration / own.radius),
            # The load stands off the centroid, which drives tripping.
            (moved.rotation, -ring.radial_offset),
            (own.yaw, -ring.radial_offset),
        )
        pairs += [(x, state.ring_force * weight * x) for x, weight in weights]
        return [*pairs, (own.yaw, -state.ring_force * ring.axial_offset * own.roll)]

    return Form(wall, at_joints, degree=1)


def tangent(shell: Shell, state: Prestress | None) -> Form:
    """The whole stiffness in a state."""
    if state is None:
        return elastic(shell)
    return elastic(shell, state.rotation, state.ring_rotation) + stiffening(shell, state)


def softening(shell: Shell, state: Prestress | None, rate: Prestress) -> Form:
    """How fast the `tangent` of a state falls as the load rises."""
    if state is None or rate.rotation is None:
        return -stiffening(shell, rate)
    ring = shell.joints.ring

    def wall(moved: WallMovement) -> Pairs:
        forces = resultants(shell.wall, turned_strains(moved, state.rotation))
        return [
            (moved.rotation, 2 * rate.rotation * forces.meridional),
            (moved.hoop_rotation, 2 * rate.rotation * forces.shear),
        ]

    def at_joints(moved: JointMovement) -> Pairs:
        if ring is None:
            return []
        force = ring_rigidity(shell) * ring_stretch(shell, moved, state.ring_rotation)
        return [(moved.rotation, -2 * ring.radial_offset * rate.ring_rotation * force)]

    return -(stiffening(shell, rate) + Form(wall, at_joints, degree=2))


def ring_rigidity(shell: Shell) -> Scalar:
    """Return the hoop force in each ring for a unit of `RingMovement.stretch`."""
    if (ring := shell.joints.ring) is None:
        return 0.0
    radius, _ = centroid(ring, shell.joints.at.r)
    return ring.material.youngs_modulus * section_of(ring).area / radius


def inertia(shell: Shell) -> Form:
    """The kinetic energy at a unit of angular frequency."""
    joints, ring, carried = shell.joints, shell.joints.ring, shell.joints.carried

    def wall(moved: WallMovement) -> Pairs:
        return [(x, shell.mass * x) for x in (moved.radial, moved.axial, moved.tangential)]

    def at_joints(moved: JointMovement) -> Pairs:
        line, rigid = carried.mass / (2 * np.pi), (moved.n == 1) / np.pi
        tilt = moved.tilt(joints)
        masses = [(x, line) for x in (moved.radial, moved.axial, moved.tangential)]
        # In harmonic 1 a carried mass sways with its own centre, and not with the joint.
        masses += [
            (moved.sway, -rigid * carried.mass),
            (moved.sway - carried.height * tilt, rigid * carried.mass),
            (tilt, rigid * carried.rotary_inertia),
        ]
        if ring is not None:
            own, (area, *inertias, _) = of_rings(ring, joints, moved), section_of(ring)
            per_area = ring.material.density * own.radius
            masses += [(x, per_area * area) for x in (own.radial, own.axial, own.tangential)]
            masses += [(moved.rotation, per_area * sum(inertias))]
        return [(x, mass * x) for x, mass in masses]

    return Form(wall, at_joints, degree=0)
