"""The model ``laminated_cylinder``."""

import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import (
    Check,
    Choice,
    Design,
    Example,
    Output,
    Real,
    Result,
    Scalar,
    fits,
    limit,
    model,
    out_of_range,
)
from shellsweep.kernels.allowables import columns, knockdowns, plasticity
from shellsweep.kernels.allowables.cylinders import Allowance, plain_allowance
from shellsweep.kernels.common.numerics import larger, smaller
from shellsweep.kernels.contract.row import highest_usage
from shellsweep.kernels.cylinders.shell_modes import ShellModes
from shellsweep.kernels.cylinders.unstiffened import LineLoads, end_load_matters, length_check
from shellsweep.kernels.walls.core import CORE
from shellsweep.kernels.walls.laminate import PLY_MODES, LaminateWall
from shellsweep.kernels.walls.layup import CARBON_EPOXY, PLY, STACK
from shellsweep.kernels.walls.sandwich import CORE_MODES, LaminatedSandwich

# Each classical load: its output, and the outputs that describe its mode.
_CLASSICAL = {
    "axial": ["axial_buckling_load", "axial_mode_n", "axial_mode_m"],
    "lateral": ["lateral_buckling_pressure"],
    "hydrostatic": ["hydrostatic_buckling_pressure"],
    "torsion": ["buckling_torque"],
}
_BUCKLING = ["margin_buckling", *(names[0] for names in _CLASSICAL.values())]
#: A ply that describes a metal is flagged where the metal's usage would differ by this factor.
_APART = 1.02

_STARTER = """
[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
starts = 32
[optimize.variables]
"layers.0.angle" = { min = "0 deg", max = "90 deg" }
"layers.0.thickness" = { min = "0.25 mm", max = "5 mm" }
"layers.1.angle" = { min = "0 deg", max = "90 deg" }
"layers.1.thickness" = { min = "0.25 mm", max = "5 mm" }
"""


@model(
    inputs={
        **PLY,
        **STACK,
        "core": CORE,
        "radius": Real("m", "Radius to the middle of the wall", above=0, typical=(0.2, 3)),
        "length": Real("m", "Length between simple supports", above=0, typical=(0.3, 10)),
        "axial_load": Real("N", "Positive in compression", default=0.0, typical=(-1e6, 3e6)),
        "bending_moment": Real("N*m", "Greatest in the barrel", default=0.0, typical=(-1e6, 1e6)),
        "torque": Real(
            "N*m", "Positive stretches fibres at +45 degrees", default=0.0, typical=(-1e5, 1e5)
        ),
        "pressure": Real("Pa", "Positive inside; closed ends", default=0.0, typical=(-1e5, 4e5)),
        "theory": Choice(("sanders", "donnell"), "Shell theory for buckling"),
        "knockdown": Choice(("sp8007", "none"), "Allowance for imperfections in the margins"),
        "anisotropy": Choice(
            ("bounded", "ignored"), "Allow for the 16 and 26 terms by a lower bound, or drop them"
        ),
        **columns.crookedness_input(columns.TUBE_CROOKEDNESS),
    },
    outputs={
        "mass": Output("kg", "Plies and core"),
        "thickness": Output("m", "Of the whole wall"),
        "axial_buckling_load": Output("N", "Classical, under axial load alone"),
        "axial_mode_m": Output("", "Its axial half-waves", whole=True),
        "axial_mode_n": Output("", "Its full waves round the shell", whole=True),
        "lateral_buckling_pressure": Output("Pa", "Classical, under outside pressure on the wall"),
        "hydrostatic_buckling_pressure": Output("Pa", "Classical, with pressure on the ends too"),
        "buckling_torque": Output("N*m", "Classical, under torque alone, in either sense"),
        "axial_knockdown": Output("", "Factor on buckling under axial load"),
        "bending_knockdown": Output("", "The same under bending"),
        "pressure_knockdown": Output("", "The same under outside pressure"),
        "torsion_knockdown": Output("", "The same under torque"),
        "coupling": Output(
            "", "The greatest share of a buckling load that 16 and 26 terms can cost"
        ),
    },
    modes={
        "column": "buckling of a long barrel as a crooked, pinned column",
        "buckling": "buckling as a shell",
        **PLY_MODES,
        **CORE_MODES,
    },
    source=(
        "NASA SP-8007-2020/REV 2, eqs. 52-81 and 109-125 and its knock-down factors, quoted at "
        "second hand, with the strains of Sanders' theory and first-order shear in the core"
    ),
    example=Example(
        inputs={
            **CARBON_EPOXY,
            "radius": 0.5,
            "length": 1.5,
            "layers": [
                {"angle": 0.4, "thickness": 1e-3, "form": "pair"},
                {"angle": 1.2, "thickness": 2e-3, "form": "woven"},
            ],
            "axial_load": 3e5,
        },
        expected={"mass": 2 * np.pi * 0.5 * 1.5 * 3e-3 * 1600},
        basis="2 pi R L t rho",
    ),
    variants=[
        {
            "layers": [{"angle": 0.6, "thickness": 1e-3, "form": "woven"}],
            "core": {"thickness": 0.01, "density": 50.0, "modulus": 5e8, "shear_modulus": 1e8},
            "symmetric": True,
            "criterion": "max_stress",
            "theory": "donnell",
            "knockdown": "none",
            "anisotropy": "ignored",
            "pressure": -2e4,
            "torque": 2e4,
        }
    ],
    starter=_STARTER,
)
def laminated_cylinder(d: Design) -> Result:
    """A laminated or sandwich cylinder under combined loads: buckling, ply failure and mass.

    The ends are simply supported. Ply stresses are those of the membrane forces, away from them.
    """
    sandwich = LaminatedSandwich(d, d.core, d.anisotropy) if d.core else None
    wall, loads = sandwich or LaminateWall(d, d.anisotropy), LineLoads.of(d, d.torque)
    thickness = wall.thickness + (d.core.thickness if d.core else 0.0)
    allowance, for_pressure, for_torsion = Allowance(), 1.0, 1.0
    if d.knockdown == "sp8007":
        # The gain from inside pressure was measured on plain sheets, so a sandwich earns none.
        held = 0.0 if sandwich else loads.held
        allowance = plain_allowance(wall.stack.wall, d.radius, d.length, held)
        for_pressure, for_torsion = knockdowns.PRESSURE, knockdowns.TORSION
    ratios = loads.ratios(allowance, for_pressure, for_torsion) if d.wants("margin") else {}
    classical = [load for load, names in _CLASSICAL.items() if d.wants(*names)]
    shear = sandwich.shear if sandwich else None
    shell = ShellModes(d, wall.stiffness, shear, [*classical, *ratios])

    outputs = {
        "mass": 2 * jnp.pi * d.radius * d.length * wall.areal_mass,
        "thickness": thickness,
        "coupling": wall.coupling,
        "axial_knockdown": allowance.axial,
        "bending_knockdown": allowance.bending,
        "pressure_knockdown": for_pressure,
        "torsion_knockdown": for_torsion,
    }
    checks = _wall_limits(d, wall, thickness) + ([sandwich.thin_faces] if sandwich else [])
    for load in classical:
        ring, (m, n, _) = 2 * jnp.pi * d.radius, shell.modes[load]
        scale = {"axial": ring, "torsion": ring * d.radius}.get(load, 1 / d.radius)
        outputs |= dict(zip(_CLASSICAL[load], (scale * shell.classical(load), n, m), strict=False))
        checks += shell.checks(load, _CLASSICAL[load])
    if not d.wants("margin"):
        return Result(outputs, checks=checks)

    sides = [wall.modes(side).usage for side in loads.sides]
    usage = {mode: [case for side in sides for case in side[mode]] for mode in PLY_MODES}
    usage |= {mode: sides[0].get(mode, [0.0]) for mode in CORE_MODES}
    of_euler = loads.of_euler(wall.stiffness, d.length)
    column = of_euler / allowance.axial
    usage["column"] = [_column_usage(d, wall, loads, column)]
    usage["buckling"] = [shell.usage(ratios)]

    for load, ratio in ratios.items():
        checks += shell.checks(load, ["margin_buckling"], ratio(1.0) > 0)
    checks.append(columns.beam_column_check(d.safety_factor * of_euler, loads.direct, loads.bent))
    worst = {mode: highest_usage(cases) for mode, cases in usage.items()}
    if d.knockdown == "sp8007" and "axial" in ratios:
        allowable, _ = allowance.line_loads(shell.classical("axial"))
        matters = end_load_matters(loads, allowable, larger(*worst.values()))
        checks += [_thinness_check(d, wall, loads), length_check(d, matters, ["margin_buckling"])]
    return Result(outputs, usage, checks + _metal_checks(d, wall, loads, worst, column))


def _column_usage(d: Design, wall: LaminateWall, loads: LineLoads, elastic: Scalar) -> Scalar:
    """A crooked column, whose bow grows until the first ply fails."""
    usage = elastic
    if d.knockdown == "sp8007":
        bow = columns.tube_bending(d.crookedness, d.radius, d.length)
        usage = columns.usage(plasticity.NO_CURVE, elastic, loads.push * wall.crushing(), bow)
    # Greenhill's shaft coils at a torque of 2 pi E I / L.
    coiling = loads.flow * d.length / (jnp.pi * d.radius * wall.stiffness.axial_stiffness)
    return usage + d.safety_factor * coiling**2


def _thinness_check(d: Design, wall: LaminateWall, loads: LineLoads) -> Check:
    slenderness = d.radius / knockdowns.effective_thickness(wall.stack.wall)
    compressed = loads.direct + loads.bent > 0
    return knockdowns.thinness_check("knockdown", compressed * slenderness, ["margin_buckling"])


def _metal_checks(
    d: Design, wall: LaminateWall, loads: LineLoads, worst: dict[str, Scalar], column: Scalar
) -> list[Check]:
    """Flag a ply that describes a metal, where a metal's yield or softening would govern."""
    buckling = larger(column, *(worst[mode] for mode in ("buckling", *CORE_MODES)))
    yielding = larger(*(wall.usage_as_metal(side) for side in loads.sides))
    as_metal = larger(
        buckling, worst["column"], *plasticity.usage(plasticity.NO_CURVE, buckling, yielding)
    )
    as_plies = larger(*worst.values())
    other = "sandwich_cylinder_buckling" if d.core else "cylinder_buckling"
    too_high = f"the ply is like a metal, which would soften or yield first; use {other}"
    too_low = "the ply is like a metal, whose yield the rules for plies underrate"
    return [
        out_of_range(wall.is_metal & (as_metal > _APART * as_plies), too_high, ["margin"]),
        out_of_range(wall.is_metal & (as_plies > _APART * as_metal), too_low, ["margin"]),
    ]


def _wall_limits(d: Design, wall: LaminateWall, thickness: Scalar) -> list[Check]:
    return [
        wall.possible,
        fits("wall", thickness / (2 * d.radius), "the wall is thicker than the barrel"),
        wall.coupling_check(_BUCKLING),
        limit(
            "thin_wall",
            10 * thickness / smaller(d.radius, d.length),
            "the wall is thicker than a tenth of the radius or the length",
        ),
    ]
