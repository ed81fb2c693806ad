"""Cautious buckling checks on the membrane forces of the linear solution.

None of this is a buckling analysis. Each check compares a compression with a classical local
buckling force under a published knock-down factor.
"""

import jax
import jax.numpy as jnp

from shellsweep.kernels import Scalar
from shellsweep.kernels.allowables import knockdowns
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import larger, root, smoothstep
from shellsweep.kernels.revolution.basis import basis
from shellsweep.kernels.revolution.peaks import extent
from shellsweep.kernels.revolution.solver import Solution
from shellsweep.kernels.revolution.structure import SUPPORTS

#: Other names for factors in `knockdowns`.
SPHERE_KNOCKDOWN = knockdowns.DEEP_SPHERE
CONE_KNOCKDOWN = knockdowns.CONE_AXIAL
KNUCKLE_KNOCKDOWN = knockdowns.KNUCKLE
#: A long tube ovals at 0.6 of the classical axial force. A free end or a hinge halves that, as it
#: does for any beam on springs. The buckle is like that of outside pressure, with its knock-down.
_HINGED = 0.6 / 2 * knockdowns.PRESSURE
#: A kink of this many radians counts in full as a hinge.
_KINK = 0.01


def classical_force(material: tuple[Scalar, ...], thickness: Scalar) -> Scalar:
    """Return ``E t^2 / sqrt(3 (1 - nu^2))``: buckling force times the radius across it."""
    youngs_modulus, poisson_ratio = material[:2]
    return youngs_modulus * thickness**2 / jnp.sqrt(3 * (1 - poisson_ratio**2))


def hoop_capacity(material: tuple[Scalar, ...], thickness: Scalar, curvature: Scalar) -> Scalar:
    """Return the allowable hoop force times length of a cylinder whose ends stay round.

    This is NASA SP-8007's formula for moderate lengths, with its knock-down.
    """
    youngs_modulus, poisson_ratio = material[:2]
    factor = 0.855 * knockdowns.PRESSURE / (1 - poisson_ratio**2) ** 0.75
    return factor * youngs_modulus * thickness**2.5 * root(curvature)


def compressions(solution: Solution) -> tuple[jax.Array, jax.Array]:
    """Return the meridional and the hoop force where they are compressive, as positive values."""
    forces = solution.resultants
    return jnp.maximum(-forces.meridional, 0.0), jnp.maximum(-forces.hoop, 0.0)


def band_usage(solution: Solution, compression: jax.Array) -> jax.Array:
    """Return the usage of a hoop `compression` that lies anywhere on a shell with round ends.

    A band in the middle of a cylinder buckles it at half the total force of an even load. No
    credit is taken for any help from a kink or a ring.
    """
    shell = solution.elements
    capacity = hoop_capacity(solution.sections.material, solution.thickness, _hoop(solution)) / 2
    capacity += _least_force(solution) * largest(shell.at.r)
    return jnp.sum(compression / capacity * shell.at.speed * basis().weights)


def screen(
    solution: Solution, safety_factor: Scalar, stays_round: Scalar, worst: Solution | None = None
) -> jax.Array:
    """Return ratios, all below 1 if the compression is too small to need a buckling analysis.

    Args:
        solution: Of plain sheets.
        safety_factor: On the compression.
        stays_round: Whether supports or closed ends keep the shell from ovalling freely.
        worst: Under a torque or uneven loads, each force at its worst round the axis.
    """
    shell, t = solution.elements, solution.thickness
    at, hoop_curvature = shell.at, _hoop(solution)
    meridional, hoop = (safety_factor * force for force in compressions(worst or solution))
    classical, least = classical_force(solution.sections.material, t), _least_force(solution)

    straight = solution.sections.meridian.sweep == 0
    convex = (at.curvature * at.sin >= 0) & (at.curvature != 0)
    domed = jnp.where(convex & stays_round, knockdowns.DEEP_SPHERE, 0.0)
    slenderness = 1 / (t * hoop_curvature + 1e-9)
    conical = jnp.minimum(knockdowns.axial(slenderness), knockdowns.CONE_AXIAL)
    factor = jnp.where(straight, conical, domed)
    local = meridional / (factor * classical * hoop_curvature + least)
    if worst is not None and worst.shear is not None:
        twisting = jnp.where(stays_round, _endless_tube(solution, hoop_curvature), 0.0)
        local += safety_factor * worst.shear.force / (twisting + least)
    # A cantilever as tall as the whole structure, of the section of each steep segment.
    euler = jnp.pi**2 / 8 * solution.sections.material.youngs_modulus * t
    # A fluid that is under pressure inside it carries a load, which the wall must keep straight.
    in_fluid = jnp.maximum(solution.sections.fluid_pressure(solution.structure, at), 0.0) * at.r / 2
    direct = safety_factor * jnp.maximum(in_fluid - solution.resultants.meridional, 0.0)
    column = jnp.where(straight & (jnp.abs(at.cos) < 0.2), direct, 0.0) * extent(at.z) ** 2
    widest = largest(solution.by_segment(at.r), 1)
    allowed = domed * classical * jnp.abs(at.curvature) + least
    ovalling = jnp.where(
        stays_round,
        band_usage(solution, jnp.maximum(hoop - allowed, 0.0)),
        largest(hoop / allowed),
    )
    columns = largest(solution.by_segment(column / euler), 1) / widest**2
    at_edges = _at_hinges(solution, meridional / (_HINGED * classical * hoop_curvature + least))
    # One buckle feels both forces, as where an axial load squeezes the small end of a cone.
    each = jnp.concatenate([largest(solution.by_segment(local), 1), at_edges]) + ovalling
    return jnp.concatenate([each, columns])


def _at_hinges(solution: Solution, values: jax.Array) -> jax.Array:
    """Return the values at each open end that nothing keeps round or square, and at each kink."""
    structure, at = solution.structure, solution.elements.at
    cos, sin, values = (solution.by_segment(field) for field in (at.cos, at.sin, values))
    found = []
    for place, joint in enumerate(structure.joints):
        ends = [(place - 1, -1)] * (place > 0)
        ends += [(i, 0) for i, start in enumerate(structure.starts) if start == place]
        radial, _, rotation = SUPPORTS[joint.buckling_support or joint.support]
        if len(ends) == 1 and not (radial or rotation):
            found.append(values[ends[0]])
        if len(ends) == 2 and not radial:
            before, after = ends
            kink = jnp.abs(cos[before] * sin[after] - sin[before] * cos[after])
            found.append(smoothstep(kink, 0.0, _KINK) * larger(values[before], values[after]))
    return jnp.array(found, float)


def _endless_tube(solution: Solution, curvature: jax.Array) -> jax.Array:
    """Return the allowable shear force of a tube of any length in torsion."""
    modulus, nu = solution.sections.material[:2]
    stress = modulus * root(solution.thickness * curvature, 1.5) / (18**0.5 * (1 - nu**2) ** 0.75)
    return knockdowns.TORSION * stress * solution.thickness


def _hoop(solution: Solution) -> jax.Array:
    """Return the size of the curvature in the hoop direction."""
    at = solution.elements.at
    return jnp.abs(solution.elements.over_radius(at.sin, at.curvature * at.cos))


def _least_force(solution: Solution) -> jax.Array:
    """Return ``D / R^2``, which neither a flat disc nor an endless tube buckles under."""
    wall = solution.elements.wall
    return wall.reduced_bending()[0] / largest(solution.elements.at.r) ** 2
