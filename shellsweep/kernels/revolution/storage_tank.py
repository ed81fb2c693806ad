"""An upright, open tank with a stepped wall."""

from itertools import accumulate

from shellsweep.errors import InputError
from shellsweep.kernels import (
    Choice,
    Design,
    Example,
    ListOf,
    Output,
    Real,
    Result,
    fits,
    model,
)
from shellsweep.kernels.revolution import modal
from shellsweep.kernels.revolution.assessment import (
    BUILT_METAL,
    SCREEN,
    SOURCE,
    STRENGTH,
    assess,
    assess_modes,
    buckling_limit,
    dimension,
    needs_no_stresses,
    resolution,
)
from shellsweep.kernels.revolution.meridian import line
from shellsweep.kernels.revolution.solver import solve
from shellsweep.kernels.revolution.stresses import OUTPUTS
from shellsweep.kernels.revolution.structure import Joint, Material, Segment, Structure

_INCH, _POUND = 0.0254, 4.4482216152605


@model(
    inputs={
        **BUILT_METAL,
        "radius": dimension("Radius to the mid-surface", 2, 40),
        "course_heights": ListOf(dimension("Height", 1, 9), "Of each course, from the base"),
        "course_thicknesses": ListOf(
            dimension("Thickness", 0.005, 0.4), "Of each course, from the base"
        ),
        "liquid_depth": Real("m", "Depth of liquid", default=0.0, at_least=0, typical=(0, 8)),
        "liquid_unit_weight": Real(
            "N/m^3", "Weight of the liquid per volume", default=0.0, at_least=0, typical=(0, 2e4)
        ),
        "base": Choice(("clamped", "pinned", "sliding"), "How the foot of the wall is held"),
        "axial_load": Real(
            "N", "Weight of a roof, positive in compression", default=0.0, typical=(0, 1e6)
        ),
        "gravity": Real(
            "m/s^2", "Set it to add the wall's weight", default=0.0, at_least=0, typical=(0, 10)
        ),
        "top": Choice(
            ("free", "round"), "Whether a girder or a roof keeps the top round in a buckle"
        ),
        **SCREEN,
        **modal.prebuckling("nonlinear"),
        **resolution(),
    },
    outputs={
        **OUTPUTS,
        "base_moment": Output("N*m/m", "Moment at the base, positive if it stretches the inside"),
        "base_shear": Output("N/m", "Radial force of the base on the wall, positive outward"),
        **modal.BUCKLING,
    },
    modes=STRENGTH,
    source=SOURCE,
    example=Example(
        inputs={
            "youngs_modulus": 25e9,
            "poisson_ratio": 0.25,
            "density": 2400.0,
            "yield_strength": 3e6,
            "radius": 360 * _INCH,
            "course_heights": [312 * _INCH],
            "course_thicknesses": [14 * _INCH],
            "liquid_depth": 312 * _INCH,
            "liquid_unit_weight": 0.03613 * _POUND / _INCH**3,
        },
        expected={"base_moment": 13960 * _POUND, "base_shear": -563.6 * _POUND / _INCH},
        basis="Timoshenko and Woinowsky-Krieger, art. 117: a concrete tank 60 ft across",
        rtol=5e-4,
    ),
    starter="""\
[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
"course_thicknesses.0" = { min = "100 mm", max = "800 mm" }
""",
)
def storage_tank(d: Design) -> Result:
    """An open tank of liquid, with the bending at its base and between its courses.

    The mid-surfaces of the courses are in line. The mass is that of the wall alone.
    """
    if len(d.course_heights) != len(d.course_thicknesses):
        raise InputError(
            f"course_thicknesses: has {len(d.course_thicknesses)} items, "
            f"but course_heights has {len(d.course_heights)}"
        )
    material, levels = Material.of(d), [0.0, *accumulate(d.course_heights)]
    top = Joint(axial_force=-d.axial_load, buckling_support="radial" if d.top == "round" else None)
    segments = [
        Segment(
            line(d.radius, levels[i], d.radius, levels[i + 1]),
            material,
            thickness,
            end=top if i == len(levels) - 2 else Joint(),
            liquid_unit_weight=d.liquid_unit_weight,
            corrosion_allowance=d.corrosion_allowance,
        )
        for i, thickness in enumerate(d.course_thicknesses)
    ]
    base = Joint("roller" if d.base == "sliding" else d.base)
    structure = Structure(base, segments, d.liquid_depth, d.gravity)
    checks = [fits("freeboard", d.liquid_depth / levels[-1], "the liquid is deeper than the tank")]
    modes = modal.buckling(d, structure)
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes, checks)

    solution = solve(structure, d.elements)
    shear, _, moment = solution.end_forces[0, :3] / d.radius
    return assess(
        d,
        solution,
        outputs={"base_moment": moment, "base_shear": shear},
        checks=[*checks, buckling_limit(d, solution, stays_round=d.base != "sliding")],
        modes=modes,
    )
