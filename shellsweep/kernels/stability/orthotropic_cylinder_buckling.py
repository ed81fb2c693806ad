"""General instability of a cylinder whose stiffeners are given by their section constants."""

import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import ELASTIC, Design, Example, Real, Result, Scalar, model, unconverged
from shellsweep.kernels.allowables import knockdowns
from shellsweep.kernels.common.extremes import least
from shellsweep.kernels.common.numerics import is_zero, larger, smaller
from shellsweep.kernels.common.search import in_turn
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.barrel import periodic_bay
from shellsweep.kernels.cylinders.buckled_walls import short_buckle
from shellsweep.kernels.cylinders.compression import Compression, Mode
from shellsweep.kernels.stability import avdonin
from shellsweep.kernels.stability import inputs as shared
from shellsweep.kernels.walls import distortion, grids

#: A softer ring can raise the number of lobes by this many.
_NEARBY = np.arange(3.0)


@model(
    inputs={
        **ELASTIC,
        "radius": shared.RADIUS,
        "length": shared.LENGTH,
        "thickness": shared.THICKNESS,
        **grids.INPUTS,
        "end_thrust": Real(
            "",
            "Axial over hoop compression from outside pressure: 0 for open ends, 0.5 for closed",
            default=0.5,
            typical=(-0.5, 1.0),
        ),
        "pressure": Real(
            "Pa",
            "Inside, with the end load; only avdonin credits it",
            default=0.0,
            at_least=0,
            typical=(1e3, 1e5),
        ),
        "method": shared.METHOD,
    },
    outputs={
        **shared.declare("axial_load", "N", "Net compression of the wall"),
        **shared.declare("pressure", "Pa", "Outside pressure"),
    },
    source=f"Sanders' theory; NASA SP-8007 (2020); {shared.AVDONIN}, sections 70-72, 74 and 75",
    example=Example(
        inputs={
            **shared.ELASTIC_ALLOY,
            "radius": 1.0,
            "length": 2.0,
            "thickness": 0.002,
            "ring_spacing": 0.1,
            "ring_inertia": 3.5897e-9,
            "method": "avdonin",
        },
        expected={"allowable_pressure": 1.468e-6 * 70e9},
        basis="Avdonin's eqs. 15.18 and 15.19 for R/t = 500, L/R = 2 and D0 = 50, closed ends",
        rtol=1e-3,
        not_typical=("method",),
    ),
    variants=[
        {
            "method": "classical",
            "stringer_spacing": 0.05,
            "stringer_area": 4e-5,
            "stringer_offset": 0.01,
        }
    ],
)
def orthotropic_cylinder_buckling(d: Design) -> Result:
    """General instability of a cylinder or annular-tank wall with stiffeners of any section.

    It checks no local mode and so gives no margin: size a barrel with `stiffened_cylinder`.
    """
    r, (skin, wall) = d.radius, grids.skin_and_wall(d)
    problems = {
        "axial_load": Compression(wall, r, d.length, 1.0, 0.0, "sanders"),
        "pressure": Compression(wall, r, d.length, jnp.maximum(d.end_thrust, 0.0), 1.0, "sanders"),
    }
    modes = in_turn(Compression.critical, problems)
    classical = [problem.load(*modes[load][:2]) for load, problem in problems.items()]
    if d.method == "avdonin":
        s, stretching = avdonin.shell(d, grids.ratios(d)), d.youngs_modulus * d.thickness
        hoop = jnp.where(
            d.end_thrust == 0, avdonin.lateral_force(s), avdonin.thrust_force(s, d.end_thrust)
        )
        allowable = [
            stretching * avdonin.axial_force(s, d.pressure * r / stretching),
            stretching * hoop,
        ]
    else:
        axial = knockdowns.axial_and_bending(skin, wall, r)[0]
        allowable = [
            factor * smaller(_lagging(d, skin, problems[load], modes[load]), smeared)
            for load, factor, smeared in zip(
                problems, (axial, knockdowns.PRESSURE), classical, strict=True
            )
        ]

    outputs: dict[str, Scalar] = {}
    checks = [shared.thin_wall(r, knockdowns.effective_thickness(wall))]
    for i, (load, size) in enumerate(zip(problems, (2 * jnp.pi * r, 1 / r), strict=True)):
        values, mode = shared.report(load, size * classical[i], size * allowable[i]), modes[load]
        outputs |= values
        checks += [
            unconverged(~mode.converged, f"the {load} mode was not found", values),
            grids.smearing(d, load, mode.m * jnp.pi / d.length, mode.n / r, list(values)),
        ]
        if d.method == "avdonin":
            checks += shared.above_classical(outputs, load)
    return Result(outputs, checks=checks)


def _lagging(d: Design, skin: Wall, problem: Compression, mode: Mode) -> Scalar:
    """The load of a mode whose skin lags behind the stiffeners, and whose rings shear as bars."""
    panel = problem.wall._replace(a22=skin.a22, b22=0.0, d22=skin.d22)
    spacing, along = grids.pitch(d, "ring", d.length), (mode.m * jnp.pi / d.length) ** 2
    bay = periodic_bay(panel, d.radius, spacing)
    lost = distortion.lagging_share(skin, along, grids.pitch(d, "stringer", 0.0))
    lagging = distortion.with_lagging_skin(panel, skin, lost)
    smeared = grids.smeared(d, "ring")
    web = jnp.where(smeared[0] > 0, 5 / 6 * smeared[0], 1e9)

    def rings(across: Scalar) -> distortion.Rings:
        moments = distortion.sheared(smeared, web, d.poisson_ratio, across)
        moments = tuple(d.youngs_modulus * moment for moment in moments)
        return distortion.Rings(skin, d.radius, spacing, across, moments)

    # The long buckle's lobes are taken as not whole, so that the result has no steps.
    stiff = (panel.axial_stiffness / problem.wall.own_bending[1]) ** 0.25 / jnp.sqrt(d.radius)
    long = 1.32 * stiff * jnp.pi / d.length
    wall = rings(long).bending_on(lagging, bay.share)
    lobes = jnp.where(mode.n < 2, mode.n, mode.n + _NEARBY)
    lowest = least(problem._replace(wall=wall).load(mode.m, lobes))
    if is_zero(smeared[1]):
        return lowest
    across, give = long, bay.give(panel, d.radius)
    if is_zero(problem.hoop):
        short, more = short_buckle(problem.wall, panel, d.radius, d.length, spacing)
        across, give = larger(across, short), give + more
    wall = rings(across).pressing_on(lagging, give)
    outside = least(problem._replace(wall=wall).load(mode.m + _NEARBY[:, None], lobes).ravel())
    return jnp.where(smeared[1] > 0, smaller(lowest, outside), lowest)
