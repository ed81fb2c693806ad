"""Buckling of a truncated cone."""

from math import radians
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels import (
    METAL,
    Design,
    Example,
    Output,
    Real,
    Result,
    Scalar,
    invalid,
    limit,
    model,
    unconverged,
)
from shellsweep.kernels.allowables import knockdowns, strength
from shellsweep.kernels.allowables.cylinders import plain_allowance
from shellsweep.kernels.common import extremes
from shellsweep.kernels.common.numerics import is_zero, larger, smaller, smoothstep, von_mises
from shellsweep.kernels.common.wall import Wall, isotropic_wall
from shellsweep.kernels.cylinders.compression import Compression
from shellsweep.kernels.cylinders.torsion import Torsion
from shellsweep.kernels.stability import inputs as shared

#: The cone's own factors rest on tests from this half-angle up. Below, it fades into a cylinder.
_LEAST_TESTED_ANGLE = radians(10)


class _Load(NamedTuple):
    """The buckling values of one load, and whether the search for its mode ended."""

    classical: Scalar
    allowable: Scalar
    found: Scalar = True


class _Cone(NamedTuple):
    """A cone's wall, and the cylinders that stand for it."""

    d: Design
    thickness: Scalar

    @property
    def wall(self) -> Wall:
        return isotropic_wall(self.d.youngs_modulus, self.d.poisson_ratio, self.thickness)

    @property
    def slant(self) -> Scalar:
        return jnp.hypot(self.d.length, self.d.large_radius - self.d.small_radius)

    @property
    def cos(self) -> Scalar:
        return self.d.length / self.slant

    @property
    def mean(self) -> Scalar:
        """The radius of curvature at mid-height."""
        return (self.d.small_radius + self.d.large_radius) / (2 * self.cos)

    @property
    def twisted(self) -> Scalar:
        """The radius of the cylinder of the same height that buckles under the same torque."""
        taper = jnp.sqrt((1 + self.d.large_radius / self.d.small_radius) / 2)
        return self.d.small_radius * self.cos * (1 + taper - 1 / taper)


def _as_cone(cone: _Cone) -> dict[str, _Load]:
    """The closed forms and factors of SP-8019."""
    d, t, r = cone.d, cone.thickness, cone.twisted
    e, nu = d.youngs_modulus, d.poisson_ratio
    axial = 2 * jnp.pi * cone.cos**2 * shared.wrinkling_force(e, nu, t, 1.0)
    moment = axial * d.small_radius / 2
    shear = 0.70 * e * (t / r) ** 1.25 * jnp.sqrt(r / d.length) / (1 - nu**2) ** 0.625
    torque = 2 * jnp.pi * r**2 * t * shear
    return {
        "axial_load": _Load(axial, knockdowns.CONE_AXIAL * axial),
        "moment": _Load(moment, knockdowns.CONE_BENDING * moment),
        "torque": _Load(torque, knockdowns.TORSION * torque),
    }


def _as_cylinder(cone: _Cone) -> dict[str, _Load]:
    """The rules of `cylinder_buckling`, with inside pressure credited as at the small end."""
    small, shell = cone.d.small_radius, (cone.wall, cone.mean, cone.slant)
    inside = larger(cone.d.pressure, 0.0)
    classical, found = _critical(Compression(*shell, 1.0, 0.0, "sanders"))
    lines = plain_allowance(*shell, inside * small / cone.cos).line_loads(classical)
    rim, relief = 2 * jnp.pi * cone.mean * cone.cos**2, jnp.pi * small**2 * inside
    perfect, direct, bent = (rim * line + relief for line in (classical, *lines))
    flow, twist_found = _critical(Torsion(cone.wall, cone.twisted, cone.d.length, "sanders"))
    torque = 2 * jnp.pi * cone.twisted**2 * flow
    return {
        "axial_load": _Load(perfect, direct, found),
        "moment": _Load(perfect * small / 2, bent * small / 2, found),
        "torque": _Load(torque, knockdowns.TORSION * torque, twist_found),
    }


def _critical(problem: Compression | Torsion) -> tuple[Scalar, Scalar]:
    mode = problem.critical()
    return problem.load(mode.m, mode.n), mode.converged


def _loads(cone: _Cone, conical: Scalar) -> dict[str, _Load]:
    """Each load, with the share `conical` from the cone's own rule."""
    loads, cylinder = {}, _as_cylinder(cone)
    for name, own in _as_cone(cone).items():
        other = cylinder[name]
        classical, allowable = (
            conical * a + (1 - conical) * b for a, b in zip(own[:2], other[:2], strict=True)
        )
        loads[name] = _Load(classical, allowable, other.found | (conical == 1))
    hoop, found = _critical(Compression(cone.wall, cone.mean, cone.slant, 0.5, 1.0, "sanders"))
    pressure = hoop / cone.mean
    return loads | {"pressure": _Load(pressure, knockdowns.PRESSURE * pressure, found)}


@model(
    inputs={
        **METAL,
        "small_radius": Real("m", "Radius of the small end", above=0, typical=(0.1, 1.0)),
        "large_radius": Real("m", "Radius of the large end", above=0, typical=(1.0, 4.0)),
        "length": Real("m", "Height along the axis", above=0, typical=(0.3, 6.0)),
        "thickness": shared.THICKNESS,
        **shared.END_LOADS,
        "pressure": Real("Pa", "Positive inside; closed ends", default=0.0, typical=(-2e5, 5e5)),
        **shared.BUILT_WALL,
        "method": shared.METHOD,
    },
    outputs={
        **shared.declare("axial_load", "N", "End load"),
        **shared.declare("moment", "N*m", "Bending moment"),
        **shared.declare("pressure", "Pa", "Outside pressure"),
        **shared.declare("torque", "N*m", "Torque"),
        "half_angle": Output("rad", "Between the wall and the axis"),
        "mass": shared.MASS,
    },
    modes={**shared.MODES, **strength.ULTIMATE_MODE},
    source=f"NASA SP-8019, second-hand; {shared.AVDONIN}, section 51",
    example=Example(
        inputs={
            **shared.ALLOY,
            "small_radius": 0.5,
            "large_radius": 1.25,
            "length": 1.0,
            "thickness": 0.003,
            "axial_load": 2e5,
        },
        expected={"allowable_axial_load": 505.97e3, "allowable_moment": 157.16e3},
        basis="0.33 * 2 pi and 0.41 pi R1, times E t^2 cos^2 / sqrt(3 (1 - nu^2))",
        rtol=1e-4,
    ),
    starter="""\
[sweep]
method = "grid"
[sweep.vary]
length = { min = "0.4 m", max = "3 m", count = 14 }

[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
thickness = { min = "1 mm", max = "20 mm" }
""",
)
def cone_buckling(d: Design) -> Result:
    """Buckling of a plain cone under compression, bending, outside pressure and torsion."""
    small, large, t = d.small_radius, d.large_radius, strength.corroded(d, d.thickness)
    cone, angle = _Cone(d, t), jnp.arctan2(large - small, d.length)
    slant, cos, mean = cone.slant, cone.cos, cone.mean
    conical = smoothstep(angle, 0.0, _LEAST_TESTED_ANGLE)
    offset = (1 - conical) * smaller(d.axial_load, 0.0) * small / 2  # of bending, by an end tension
    applied = {
        "axial_load": larger(d.axial_load, 0.0),
        "moment": larger(jnp.abs(d.bending_moment) + offset, 0.0),
        "pressure": larger(-d.pressure, 0.0),
        "torque": jnp.abs(d.torque),
    }
    # A load that is left at zero costs the margins no search.
    given = zip(applied, (d.axial_load, d.bending_moment, d.pressure, d.torque), strict=True)
    acting = [name for name, value in given if not is_zero(value)]

    mass = d.density * jnp.pi * (small + large) * slant * d.thickness
    outputs = {"half_angle": angle, "mass": mass}
    checks = [invalid(small > large, "small_radius is above large_radius")]
    for name, load in _loads(cone, conical).items():
        values = shared.report(name, load.classical, load.allowable)
        concerned = [*values, "margin"] if name in acting else list(values)
        checks.append(unconverged(~load.found, f"the {name} mode was not found", concerned))
        outputs |= values
    too_long = "the cone is over five radii long; cylinder_buckling checks a tube as a column"
    checks += [
        *strength.checks(d, d.thickness),
        shared.thin_wall(small / cos, t),
        limit("steepness", angle / radians(75), "the half-angle is over 75 degrees"),
        limit("length", slant / (5 * mean), too_long),
        knockdowns.thinness_check("tested", mean / t),
    ]
    if d.method == "avdonin":
        papkovich = 0.92 * d.youngs_modulus * mean / slant * (t / mean) ** 2.5
        outputs |= shared.report("pressure", outputs["classical_pressure"], papkovich)
        checks += shared.above_classical(outputs, "pressure", applied["pressure"])
        checks.append(limit("avdonin_angle", angle / radians(25), "Avdonin stops at 25 degrees"))

    r = jnp.array([small, large])
    bent = jnp.array([[-1.0], [1.0]]) * d.bending_moment / (jnp.pi * r**2)
    meridional = (d.pressure * r / 2 - d.axial_load / (2 * jnp.pi * r) + bent) / cos
    stress = von_mises(meridional, d.pressure * r / cos, d.torque / (2 * jnp.pi * r**2)) / t
    elastic = sum(applied[name] / outputs[f"allowable_{name}"] for name in acting)
    return Result(outputs, shared.built_usage(elastic, extremes.largest(stress), d), checks)
