"""The model ``stiffened_cylinder``."""

import jax.numpy as jnp

from shellsweep.kernels import (
    METAL,
    Choice,
    Design,
    Example,
    Output,
    Real,
    Result,
    fits,
    limit,
    model,
)
from shellsweep.kernels.allowables import columns, strength
from shellsweep.kernels.common.numerics import larger, smaller
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.hull_modes import roundness_input
from shellsweep.kernels.cylinders.local_modes import peak_stresses
from shellsweep.kernels.cylinders.margins import barrel_usage
from shellsweep.kernels.cylinders.overall_modes import (
    Buckling,
    Case,
    knockdown_factors,
    loads_applied,
)
from shellsweep.kernels.walls.stiffeners import stiffener_inputs

# Each classical load: its output, and the outputs that describe its mode.
_CLASSICAL = {
    "axial": ["axial_buckling_load", "axial_mode_n", "axial_mode_m"],
    "lateral": ["lateral_buckling_pressure", "lateral_mode_n"],
    "hydrostatic": ["hydrostatic_buckling_pressure", "hydrostatic_mode_n"],
    "torsion": ["buckling_torque", "torsion_mode_n"],
}

_LOCAL = {"outputs": ["mass", "margin_skin", "margin_stringer", "margin_rolling", "margin_ring"]}
_STARTER = """
[sweep]
method = "grid"
[sweep.vary]
axial_load = { min = "1 MN", max = "4 MN", count = 4 }

[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
skin_thickness = { min = "1 mm", max = "8 mm" }
stringer_spacing = { min = "30 mm", max = "300 mm" }
stringer_height = { min = "5 mm", max = "60 mm" }
stringer_thickness = { min = "1 mm", max = "8 mm" }
ring_spacing = { min = "100 mm", max = "1000 mm" }
ring_height = { min = "10 mm", max = "150 mm" }
ring_thickness = { min = "1 mm", max = "8 mm" }
"""


def _load(unit: str, doc: str, typical: tuple[float, float]) -> Real:
    return Real(unit, doc, default=0.0, typical=typical)


@model(
    inputs={
        **METAL,
        **strength.ULTIMATE,
        **strength.WELD,
        **strength.CORROSION,
        "radius": Real("m", "Radius to the skin's mid-surface", above=0, typical=(0.3, 5)),
        "length": Real("m", "Length between simple supports", above=0, typical=(0.2, 30)),
        "skin_thickness": Real("m", "Thickness of the skin", above=0, typical=(8e-4, 0.015)),
        **stiffener_inputs("stringer", spacing=(0.03, 0.4)),
        **stiffener_inputs("ring", spacing=(0.1, 1.5)),
        "stringer_count": Real(
            "",
            "Number of stringers, in place of their spacing",
            default=None,
            at_least=3,
            typical=(60, 400),
        ),
        "ring_count": Real(
            "",
            "Rings between the ends, in place of their spacing",
            default=None,
            at_least=1,
            typical=(2, 30),
        ),
        "axial_load": _load("N", "End force, positive in compression", (-2e6, 1e7)),
        "bending_moment": _load("N*m", "Greatest bending moment in the barrel", (-5e6, 5e6)),
        "torque": _load("N*m", "Torque about the axis", (-1e6, 1e6)),
        "shear_force": _load("N", "Transverse shear force", (-1e6, 1e6)),
        "pressure": _load("Pa", "Pressure, positive inside", (-1e5, 4e5)),
        "imperfection": Real(
            "m",
            "Amplitude of the general buckle's initial shape; R/1250, or R/625 if outside",
            default=None,
            at_least=0,
            typical=(0, 4e-3),
        ),
        **roundness_input(
            "Of rings under outside pressure, over the radius, where there are no stringers"
        ),
        **columns.crookedness_input(columns.TUBE_CROOKEDNESS),
        "ends": Choice(("closed", "open"), "Closed ends add the pressure's end load to the wall"),
        "theory": Choice(("sanders", "donnell"), "Shell theory for buckling"),
        "knockdown": Choice(("sp8007", "none"), "Allowance for imperfections in the margins"),
        "local_buckling": Choice(
            ("coupled", "hinged"), "Skin and stringer buckle together, or each alone on hinges"
        ),
    },
    outputs={
        "mass": Output("kg", "Skin and stiffeners, smeared over the mid-surface"),
        "axial_buckling_load": Output("N", "Classical general instability under axial load alone"),
        "axial_mode_m": Output("", "Its axial half-waves", whole=True),
        "axial_mode_n": Output("", "Its full waves round the shell", whole=True),
        "lateral_buckling_pressure": Output("Pa", "Classical, under outside pressure on the wall"),
        "lateral_mode_n": Output("", "Its full waves round the shell", whole=True),
        "hydrostatic_buckling_pressure": Output("Pa", "Classical, with pressure on the ends too"),
        "hydrostatic_mode_n": Output("", "Its full waves round the shell", whole=True),
        "buckling_torque": Output("N*m", "Classical general instability under torque alone"),
        "torsion_mode_n": Output("", "Its full waves round the shell", whole=True),
        "axial_knockdown": Output("", "Factor on general instability under axial load"),
        "bending_knockdown": Output("", "The same under bending"),
        "pressure_knockdown": Output("", "The same under outside pressure"),
        "torsion_knockdown": Output("", "The same under torque and shear"),
        "max_stress": Output("Pa", "Highest von Mises stress, without the safety factor"),
    },
    modes={
        "column": "buckling of a long barrel as a pinned column",
        "general": "general instability of skin, stringers and rings together",
        "bay": "buckling of skin and stringers between two rings",
        "interaction": "buckling in several modes together, where their loads are close",
        "skin": "buckling of the skin between stringers",
        "stringer": "buckling of a stringer's web or flange",
        "ring": "buckling of a ring's web or flange",
        "yield": "first yield anywhere",
        "crippling": "crippling of a stringer or a ring",
        "rolling": "tipping of a flanged stringer or ring",
        "inelastic": "any buckling mode, lowered by the softening of the metal near yield",
        **strength.ULTIMATE_MODE,
    },
    source=(
        "NASA SP-8007-2020/REV 2, eqs. 52-65 and 82-91 and its knock-down factors, with the "
        "strains of Sanders' theory; Needham's crippling method. Both quoted at second hand."
    ),
    example=Example(
        inputs={
            "material": "al-2219-t87",
            "radius": 1.8,
            "length": 4.0,
            "skin_thickness": 0.002,
            "stringer_spacing": 0.06,
            "stringer_height": 0.024,
            "stringer_thickness": 0.002,
            "ring_spacing": 0.25,
            "ring_height": 0.05,
            "ring_thickness": 0.002,
            "axial_load": 2e6,
        },
        expected={"mass": 411.13143},
        basis="2 pi R L rho times a smeared thickness of 2 + 0.8 + 0.4 mm, by hand",
    ),
    variants=[
        {"stringer_section": "tee", "ring_section": "z", "pressure": 1e5, **_LOCAL},
        {"stringer_section": "hat", "ring_section": "angle", "ring_side": "outside", **_LOCAL},
        {"stringer_section": "z", "ring_section": "tee", "stringer_side": "outside", **_LOCAL},
        {
            "stringer_section": "angle",
            "ring_section": "hat",
            "local_buckling": "hinged",
            "theory": "donnell",
            "knockdown": "none",
            "ends": "open",
            "bending_moment": 1e6,
            "pressure": -2e4,
            "torque": 2e5,
            "shear_force": 1e5,
            "ultimate_strength": 4.7e8,
            "corrosion_allowance": 1e-4,
            "outputs": ["mass", "margin_general", "margin_bay", "margin_skin", "margin"],
        },
    ],
    starter=_STARTER,
)
def stiffened_cylinder(d: Design) -> Result:
    """A metal cylinder with stringers and rings under combined loads: mass and every margin.

    The ends are simply supported and the stiffeners are smeared for buckling as a shell. Nothing
    may buckle below the factored load, so there is no post-buckled strength.
    """
    whole, d = Barrel(d), strength.corroded_design(d)
    b = whole if d is whole.d else Barrel(d)
    classical = [load for load, names in _CLASSICAL.items() if d.wants(*names)]
    loaded = b.unsqueezed() if b.is_hull else b
    parts = ["general", "bay"] if b.rings else ["general"]
    cases = [Case(part, load) for part in parts for load in loads_applied(loaded)]
    buckling = Buckling(loaded, cases if d.wants("margin") else [], classical)

    factors = knockdown_factors(b, "general")._asdict()
    outputs = {
        "mass": 2 * jnp.pi * d.radius * d.length * whole.built.areal_mass,
        **{f"{load}_knockdown": factor for load, factor in factors.items()},
    }
    skin = whole.d.skin_thickness
    walls = [t for s in whole.stiffeners for t in s.section.corroding_walls(s.present, skin)]
    checks = [
        fits("wall", d.skin_thickness / (2 * d.radius), "the skin is thicker than the barrel"),
        limit(
            "thin_skin",
            10 * d.skin_thickness / smaller(d.radius, d.length),
            "skin_thickness is over a tenth of the radius or the length",
        ),
        *(check for s in whole.stiffeners for check in s.checks(d.radius)),
        *strength.checks(whole.d, skin, *walls),
    ]
    for load in classical:
        line_load, mode, found = buckling.classical(load, _CLASSICAL[load])
        ring = 2 * jnp.pi * d.radius
        scale = {"axial": ring, "torsion": ring * d.radius}.get(load, 1 / d.radius)
        outputs |= dict(zip(_CLASSICAL[load], (scale * line_load, mode.n, mode.m), strict=False))
        checks += found
    if not d.wants("margin", "max_stress"):
        return Result(outputs, checks=checks)

    outputs["max_stress"] = larger(*peak_stresses(b))
    if not d.wants("margin"):
        return Result(outputs, checks=checks)
    usage, found = barrel_usage(loaded, buckling)
    return Result(outputs, usage, checks + found)
