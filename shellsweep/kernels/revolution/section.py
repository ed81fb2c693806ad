"""The wall and the distributed loads of all segments, side by side in arrays."""

from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.allowables.strength import less_allowance
from shellsweep.kernels.common.numerics import Scalar, chosen, is_zero
from shellsweep.kernels.common.wall import Wall, isotropic_wall
from shellsweep.kernels.revolution.meridian import Meridian, Points, moved
from shellsweep.kernels.revolution.structure import Dent, Material, Segment, Structure, stack


class Sections(NamedTuple):
    """The numbers of `Segment`, with an entry for each segment or for each element.

    `thicknesses` are those that corrosion leaves, and `dents` those of the two ends.
    """

    meridian: Meridian
    material: Material
    thicknesses: tuple[Scalar, Scalar]
    side: Scalar
    offset: Scalar
    given_wall: tuple[Scalar, Wall] | None
    pressure: Scalar
    liquid_unit_weight: Scalar
    snow: Scalar
    thermal_strain: tuple[Scalar, Scalar]
    thermal_bending: Scalar
    corrosion_allowance: Scalar = 0.0
    dents: tuple[Dent, Dent] | None = None

    def at(self, fraction: Scalar) -> Points:
        """Return the geometry of the meridian as it was built."""
        at = self.meridian.at(fraction)
        for end, dent in enumerate(self.dents or ()):
            waves = jnp.pi * self.meridian.at(float(end)).speed / dent.length
            shape = _dent_shape(waves, 1 - fraction if end else fraction)
            shape = (shape[0], -shape[1] if end else shape[1], shape[2])
            at = moved(at, *(tuple(depth * x for x in shape) for depth in dent[:2]))
        return at

    def thickness(self, fraction: Scalar) -> Scalar:
        return _between(self.thicknesses, fraction)

    def areal_mass(self, thickness: Scalar) -> Scalar:
        """Return the mass per area of the whole wall, given its corroded `thickness`."""
        if is_zero(self.corrosion_allowance):
            return self.material.density * thickness
        return self.material.density * (thickness + self.corrosion_allowance)

    def wall(self, fraction: Scalar) -> Wall:
        """Return the stiffness about the meridian."""
        material, e = self.material, self.offset
        w = isotropic_wall(
            material.youngs_modulus, material.poisson_ratio, self.thickness(fraction)
        )
        if not is_zero(e):
            a, d = w[:4], w[8:]
            w = Wall(*a, *(e * x for x in a), *(y + e**2 * x for x, y in zip(a, d, strict=True)))
        if self.given_wall is None:
            return w
        given, wall = self.given_wall
        return chosen(given > 0, wall, w)

    def free_strains(self, fraction: Scalar) -> tuple[Scalar, Scalar] | None:
        """Return the thermal stretch and curvature, or None if there is known to be none."""
        if all(map(is_zero, (*self.thermal_strain, self.thermal_bending))):
            return None
        curvature = self.thermal_bending / self.thickness(fraction)
        return _between(self.thermal_strain, fraction) - self.offset * curvature, curvature

    def fluid_pressure(self, structure: Structure, at: Points) -> Scalar:
        """Return that of the gas and the liquid together, positive inside."""
        if is_zero(self.liquid_unit_weight):
            return self.pressure
        depth = jnp.maximum(structure.liquid_level - at.z, 0.0)
        return self.pressure + self.liquid_unit_weight * depth

    def traction(self, structure: Structure, at: Points, fraction: Scalar) -> tuple[Scalar, Scalar]:
        """Return the radial and the axial force per area."""
        pressure = self.fluid_pressure(structure, at)
        radial, axial = self.side * pressure * at.sin, -self.side * pressure * at.cos
        mass = self.areal_mass(self.thickness(fraction))
        if not is_zero(structure.spin):
            radial += mass * structure.spin**2 * at.r
        if not is_zero(structure.gravity):
            axial -= mass * structure.gravity
        if not is_zero(self.snow):
            axial -= self.snow * jnp.abs(at.cos)
        return radial, axial


def sections(structure: Structure) -> Sections:
    """Return the sections with an entry for each segment."""
    walls = [segment.wall for segment in structure.segments if segment.wall is not None]

    dented = any(joint.dent for joint in structure.joints)

    def one(s: Segment, start: int) -> Sections:
        dents = structure.joints[start].dent or Dent(), s.end.dent or Dent()
        first = last = less_allowance(s.thickness, s.corrosion_allowance)
        if s.end_thickness is not None:
            last = less_allowance(s.end_thickness, s.corrosion_allowance)
        return Sections(
            s.meridian,
            s.material,
            (first, last),
            s.side,
            s.offset,
            (float(s.wall is not None), s.wall or walls[0]) if walls else None,
            s.pressure,
            s.liquid_unit_weight,
            s.snow,
            s.thermal_strain,
            s.thermal_bending,
            s.corrosion_allowance,
            dents if dented else None,
        )

    return stack(list(map(one, structure.segments, structure.starts)))


def _dent_shape(waves: Scalar, fraction: Scalar) -> tuple[Scalar, Scalar, Scalar]:
    """Return ``exp(-y) (cos y + sin y)`` and two derivatives in the `fraction` from the dent.

    That is the shape of a weld's shrinkage. A further factor fades it out at the far joint.
    """
    y = waves * fraction
    decay, cos, sin = jnp.exp(-y), jnp.cos(y), jnp.sin(y)
    wave = decay * (cos + sin), -2 * waves * decay * sin, 2 * waves**2 * decay * (sin - cos)
    left = 1 - fraction**8
    fade = left**2, -16 * fraction**7 * left, 128 * fraction**14 - 112 * fraction**6 * left
    return (
        wave[0] * fade[0],
        wave[1] * fade[0] + wave[0] * fade[1],
        wave[2] * fade[0] + 2 * wave[1] * fade[1] + wave[0] * fade[2],
    )


def _between(ends: tuple[Scalar, Scalar], fraction: Scalar) -> Scalar:
    if ends[0] is ends[1]:
        return ends[0]
    return ends[0] + (ends[1] - ends[0]) * fraction
