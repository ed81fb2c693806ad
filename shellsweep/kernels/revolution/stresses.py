"""The outputs that every model on the solver shares: peaks, fields, mass and an error estimate."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import Output, Scalar
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import divide, root, von_mises_squared
from shellsweep.kernels.revolution.basis import basis
from shellsweep.kernels.revolution.element import Strains
from shellsweep.kernels.revolution.joints import ring_mass
from shellsweep.kernels.revolution.peaks import peaks, place_of_peak, sampled
from shellsweep.kernels.revolution.solver import Solution, Walls

_field = partial(Output, field=True)
_noisy = partial(Output, noisy=True)
_SURFACES = np.array([1.0, -1.0])[:, None, None]

_EXTREMES = {
    "max_meridional_stress": Output("Pa", "Highest meridional stress, on either surface"),
    "min_meridional_stress": Output("Pa", "Lowest meridional stress, on either surface"),
    "max_hoop_stress": Output("Pa", "Highest hoop stress, on either surface"),
    "min_hoop_stress": Output("Pa", "Lowest hoop stress, on either surface"),
    "max_bending_stress": Output("Pa", "Largest bending stress alone, in either direction"),
    "max_membrane_stress": Output("Pa", "Highest von Mises stress of the membrane forces alone"),
}
_MOVEMENTS = {
    "max_radial_displacement": Output("m", "Largest radial displacement, outward or inward"),
    "max_axial_displacement": Output("m", "Largest axial displacement, upward or downward"),
}
#: What has a meaning only on a plain sheet, and no finite value under a point load.
STRESS_OUTPUTS = {
    "max_von_mises_stress": Output("Pa", "Highest von Mises stress, on either surface"),
    "peak_r": _noisy("m", "Radius at which the von Mises stress is highest"),
    "peak_z": _noisy("m", "Height at which the von Mises stress is highest"),
    **_EXTREMES,
    "outer_meridional_stress": _field("Pa", "Meridional stress on the outer surface"),
    "inner_meridional_stress": _field("Pa", "Meridional stress on the inner surface"),
    "outer_hoop_stress": _field("Pa", "Hoop stress on the outer surface"),
    "inner_hoop_stress": _field("Pa", "Hoop stress on the inner surface"),
}
OUTPUTS = {
    "mass": Output("kg", "Mass of the walls and rings"),
    **STRESS_OUTPUTS,
    **_MOVEMENTS,
    "volume_change": Output("m^3", "Volume that the walls sweep as they move outward"),
    "error_estimate": _noisy("", "Error of the stresses over their peak; usually pessimistic"),
    "meridian_r": _field("m", "Radius of each point of the fields, segment by segment"),
    "meridian_z": _field("m", "Height of each point of the fields"),
    "radial_displacement": _field("m", "Displacement outward from the axis"),
    "axial_displacement": _field("m", "Displacement upward"),
    "rotation": _field("rad", "Rotation that turns the outward direction upward"),
    "meridional_force": _field("N/m", "Meridional force, positive in tension"),
    "hoop_force": _field("N/m", "Hoop force, positive in tension"),
    "shear_force": _field("N/m", "Outward shear that the wall ahead exerts on the wall behind"),
    "meridional_moment": _field("N*m/m", "Positive where it stretches the outer surface"),
    "hoop_moment": _field("N*m/m", "Positive where it stretches the outer surface"),
}
EXTREMES = [*_EXTREMES, *_MOVEMENTS]
FIELDS = [name for name, output in OUTPUTS.items() if output.field]


class Stresses(NamedTuple):
    """Membrane stresses and those of bending on the outer surface: (2, elements, points) each.

    The first axis is meridional, then hoop; a solution with shear has that as a third.
    """

    membrane: jax.Array
    bending: jax.Array

    @classmethod
    def of(cls, solution: Solution, resultants: Strains) -> "Stresses":
        shear = () if solution.shear is None else solution.shear[:2]
        forces, t = jnp.stack([*resultants[:2], *shear[:1]]), solution.thickness
        moments = jnp.stack([*resultants[2:], *shear[1:]]) - solution.sections.offset * forces
        return cls(forces / t, 6 * moments / t**2)

    @property
    def size(self) -> jax.Array:
        """The largest magnitude of any surface stress at the points."""
        return largest(jnp.abs(self.membrane) + jnp.abs(self.bending))


def surface_peaks(solution: Solution) -> jax.Array:
    """Return the highest von Mises stress of each surface of each element, (2, elements)."""
    return root(peaks(_squared_von_mises(_surface_samples(solution))))


def error_estimate(solution: Solution) -> jax.Array:
    """Return how far the elements' own stresses were from equilibrium, over the peak stress."""
    sections = solution.sections
    strains = (*sections.thermal_strain, sections.thermal_bending)
    # Free expansion leaves no stress to compare with.
    floor = 1e-3 * largest(sections.material.youngs_modulus * sum(map(jnp.abs, strains)))
    size = Stresses.of(solution, solution.resultants).size + floor
    error = Stresses.of(solution._replace(shear=None), solution.correction).size + _round_off(
        solution
    )
    return jax.lax.stop_gradient(divide(error, size))


def outputs(solution: Solution, wants: Callable[..., bool], copies: int) -> dict[str, Scalar]:
    """Return `OUTPUTS`, for a structure of which the solution is one of several `copies`."""
    at = solution.elements.at
    values = {
        "mass": copies * mass(solution),
        "max_von_mises_stress": largest(surface_peaks(solution)),
        "volume_change": copies * swept_volume(solution),
        "error_estimate": error_estimate(solution),
    }
    if wants("peak_r", "peak_z"):
        squared = _squared_von_mises(_surface_samples(solution))
        places = place_of_peak(squared, sampled(jnp.stack([at.r, at.z])))
        values |= {"peak_r": places[0], "peak_z": places[1]}
    if wants(*EXTREMES):
        values |= extremes(solution)
    if wants(*FIELDS):
        values |= fields(solution)
    return values


def mass(walls: Walls | Solution) -> jax.Array:
    """Return that of the walls and the rings."""
    per_radian = walls.elements.area * walls.sections.areal_mass(walls.thickness)
    return 2 * np.pi * jnp.sum(per_radian) + ring_mass(walls.structure, walls.joint_points.r)


def swept_volume(solution: Solution) -> jax.Array:
    shell, (radial, axial) = solution.elements, solution.displacement
    outward = shell.side * (radial * shell.at.sin - axial * shell.at.cos)
    return 2 * np.pi * jnp.sum(shell.area * outward)


def fields(solution: Solution) -> dict[str, jax.Array]:
    """Return `FIELDS`."""
    at, resultants, (radial, axial) = (
        solution.elements.at,
        solution.resultants,
        solution.displacement,
    )
    membrane, bending = Stresses.of(solution, resultants)
    outer, inner = membrane + bending, membrane - bending
    found = {
        "outer_meridional_stress": outer[0],
        "inner_meridional_stress": inner[0],
        "outer_hoop_stress": outer[1],
        "inner_hoop_stress": inner[1],
        "meridian_r": at.r,
        "meridian_z": at.z,
        "radial_displacement": radial,
        "axial_displacement": axial,
        "rotation": solution.rotation,
        "meridional_force": resultants.meridional,
        "hoop_force": resultants.hoop,
        "shear_force": _shear(solution),
        "meridional_moment": resultants.meridional_bending,
        "hoop_moment": resultants.hoop_bending,
    }
    return {name: field.ravel() for name, field in found.items()}


def von_mises_field(solution: Solution) -> jax.Array:
    """Return the von Mises stress at the points, on whichever surface has more."""
    return root(largest(_squared_von_mises(_surface_stresses(solution)), 0))


def _round_off(solution: Solution) -> jax.Array:
    """Return the bending stress from forces left out of balance within segments.

    They are nothing unless a segment is far shorter than its wall is thick.
    """
    at, count = solution.elements.at, len(solution.structure.segments)
    forces = solution.end_forces.reshape(count, -1, 6)
    unbalanced = jnp.abs(forces[:, :-1, 3:5] + forces[:, 1:, :2]).sum(axis=-1)
    r, sin, t = (x[:, 0].reshape(count, -1)[:, 1:] for x in (at.r, at.sin, solution.thickness))
    lever_over_radius = 1 / jnp.sqrt(1 + r * jnp.abs(sin) / t)
    return 2 * jnp.sum(unbalanced * lever_over_radius / t**2)


def _surface_samples(solution: Solution) -> jax.Array:
    return sampled(_surface_stresses(solution))


def _surface_stresses(solution: Solution) -> jax.Array:
    """Return stresses as (direction, outer or inner, elements, points)."""
    membrane, bending = Stresses.of(solution, solution.resultants)
    return membrane[:, None] + _SURFACES * bending[:, None]


def _squared_von_mises(stress: jax.Array) -> jax.Array:
    return von_mises_squared(*stress)


def extremes(solution: Solution) -> dict[str, Scalar]:
    """Return `EXTREMES`."""
    membrane, bending = Stresses.of(solution, solution.resultants)
    kinds = [membrane + bending, membrane - bending, bending, jnp.stack(solution.displacement)]
    samples = sampled(jnp.concatenate([kind[:2] for kind in kinds]))
    everything = jnp.concatenate([samples, -samples, _squared_von_mises(sampled(membrane))[None]])
    top = largest(peaks(everything), -1)
    high, low = top[:8], top[8:16]
    size = jnp.maximum(high, low)
    return {
        "max_meridional_stress": largest(high[0:4:2]),
        "min_meridional_stress": -largest(low[0:4:2]),
        "max_hoop_stress": largest(high[1:4:2]),
        "min_hoop_stress": -largest(low[1:4:2]),
        "max_bending_stress": largest(size[4:6]),
        "max_membrane_stress": root(top[16]),
        "max_radial_displacement": size[6],
        "max_axial_displacement": size[7],
    }


def _shear(solution: Solution) -> jax.Array:
    """Return the shear from the equilibrium of moments; it is zero at a pole."""
    at, moments = solution.elements.at, solution.resultants
    slope = (at.r * moments.meridional_bending) @ basis().derivative / at.speed
    if solution.shear is not None:
        slope += solution.shear.moment_rate
    return divide(slope - at.cos * moments.hoop_bending, at.r)
