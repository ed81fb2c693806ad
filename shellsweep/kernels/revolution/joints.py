"""What joints add to the equations: supports, springs, rings and line loads, per radian."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import Scalar, is_zero, von_mises
from shellsweep.kernels.revolution.meridian import Points
from shellsweep.kernels.revolution.structure import SUPPORTS, Ring, RingSection, Structure, stack
from shellsweep.kernels.walls.sections import strip_torsion


class Rings(NamedTuple):
    """The hoop stress at both faces of each ring, that over each strength, and their mass."""

    stress: jax.Array
    usage: jax.Array
    mass: Scalar
    ultimate_usage: jax.Array | None = None


def held_directions(structure: Structure, at: Points) -> jax.Array:
    """Return the projector on what is held at each joint. A pole neither spreads nor turns."""
    supports = [joint.support for joint in structure.joints]
    fixed = np.array([SUPPORTS[name] for name in supports], bool)
    pole = at.r[:, None] == 0
    tangential = np.array([[name == "tangential"] for name in supports])
    fixed = fixed | (pole & (np.array([True, False, True]) | tangential))
    held = fixed[:, :, None] * np.eye(3)
    if tangential.any():
        tangent = _vectors(at.r, at.cos, at.sin, 0.0) * (tangential & ~pole)
        held += tangent[:, :, None] * tangent[:, None, :]
    return held


def stiffness_and_loads(structure: Structure, r: jax.Array) -> tuple[jax.Array, jax.Array]:
    """Return a 3 x 3 stiffness and three forces for each joint, whose radii are `r`."""
    joints = structure.joints
    springs = _vectors(r, *stack([joint.springs for joint in joints]))
    stiffness = (r[:, None] * springs)[:, :, None] * np.eye(3)
    radial, axial, moment = stack([(j.radial_force, j.axial_force, j.moment) for j in joints])
    if not is_zero(lid := lid_pressure(structure)):
        axial = axial + np.pi * r**2 * lid
    if not is_zero(carried := stack([joint.carried.mass for joint in joints])):
        axial = axial - carried * structure.gravity
        radial = radial + carried * structure.spin**2 / (2 * np.pi)
    loads = _vectors(r, r * radial, axial / (2 * np.pi), r * moment)
    if (ring := all_rings(structure)) is None:
        return stiffness, loads

    radius, free_growth = centroid(ring, r)
    area, _, inertia, _ = section_of(ring)
    hoop = ring.material.youngs_modulus * area / radius
    mass = ring.material.density * area * radius
    outward = _vectors(r, 1.0, 0.0, -ring.axial_offset)
    upward = _vectors(r, 0.0, 1.0, ring.radial_offset)
    stiffness += hoop[:, None, None] * outward[:, :, None] * outward[:, None, :]
    twisting = ring.material.youngs_modulus * inertia / radius
    stiffness += twisting[:, None, None] * np.diag([0.0, 0.0, 1.0])
    loads += (hoop * free_growth + mass * structure.spin**2 * radius)[:, None] * outward
    return stiffness, loads - (mass * structure.gravity)[:, None] * upward


def lid_pressure(structure: Structure) -> Scalar:
    """Return the upward push per area on the lid of each joint."""
    gas, liquid = stack([joint.lid for joint in structure.joints])
    return gas + liquid


def ring_results(
    structure: Structure,
    r: jax.Array,
    moves: jax.Array,
    uneven: tuple[jax.Array, jax.Array] | None = None,
) -> Rings:
    """Return the state of the rings, given the displacements of the joints.

    `uneven` adds a hoop stress and a shear stress, each as (places, upper or lower face, joints).
    """
    if (ring := all_rings(structure)) is None:
        return Rings(jnp.zeros((1, 2)), jnp.zeros((0, 2)), 0.0)
    radius, free_growth = centroid(ring, r)
    area = section_of(ring).area
    growth = moves[:, 0] - ring.axial_offset * moves[:, 2] - free_growth
    faces = growth + np.array([[-0.5], [0.5]]) * ring.width * moves[:, 2]
    stress = jnp.where(area > 0, ring.material.youngs_modulus * faces / radius, 0.0)
    equivalent = jnp.abs(stress)
    if uneven is not None:
        equivalent = largest(von_mises(stress + uneven[0], 0.0, uneven[1]), 0)
        stress = largest(jnp.abs(stress + uneven[0]), 0)
    present = np.flatnonzero([joint.ring is not None for joint in structure.joints])
    material = ring.material

    def usage(strength: Scalar) -> jax.Array:
        return (equivalent / (material.weld_efficiency * strength)).T[present]

    return Rings(
        stress.T[present],
        usage(material.yield_strength),
        ring_mass(structure, r),
        None if material.ultimate_strength is None else usage(material.ultimate_strength),
    )


def ring_mass(structure: Structure, r: jax.Array) -> Scalar:
    """Return that of all the rings."""
    if (ring := all_rings(structure)) is None:
        return 0.0
    return 2 * np.pi * jnp.sum(ring.material.density * section_of(ring).area * centroid(ring, r)[0])


def all_rings(structure: Structure) -> Ring | None:
    """Return a ring for every joint, of no size where there is none."""
    rings = [joint.ring for joint in structure.joints]
    real = [ring for ring in rings if ring and not is_zero(ring.width)]
    if not real:
        return None
    every = [ring or Ring(real[0].material, 0.0, 0.0) for ring in rings]
    if any(ring.section for ring in real):
        every = [ring._replace(section=section_of(ring)) for ring in every]
    return stack(every)


def section_of(ring: Ring) -> RingSection:
    """Return the section that a ring was given, or else that of its rectangle."""
    if ring.section is not None:
        return ring.section
    area = ring.width * ring.thickness
    solid = area > 0
    sides = (jnp.where(solid, size, 1.0) for size in (ring.width, ring.thickness))
    torsion = jnp.where(solid, strip_torsion(*sides), 0.0)
    return RingSection(area, area * ring.thickness**2 / 12, area * ring.width**2 / 12, torsion)


def centroid(ring: Ring, r: jax.Array) -> tuple[jax.Array, jax.Array]:
    """Return the radius of each ring's centroid, and how far that would grow if it were free."""
    radius = r + ring.radial_offset
    return jnp.where(radius > 0, radius, 1.0), ring.thermal_strain * radius - ring.misfit


def _vectors(like: jax.Array, *components: Scalar) -> jax.Array:
    return jnp.stack([jnp.broadcast_to(c, like.shape) for c in components], axis=1)
