"""The model ``ring_stiffened_cylinder``."""

import jax.numpy as jnp

from shellsweep.kernels import (
    METAL,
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
    withheld,
)
from shellsweep.kernels.allowables import strength
from shellsweep.kernels.cylinders.framed_bay import Bay, solve_bay
from shellsweep.kernels.cylinders.hull_modes import Hull, end_load_check, roundness_input
from shellsweep.kernels.walls import frames

_PLACES = {"midbay": (-1, "at mid-bay"), "junction": (0, "at a frame")}
_DIRECTIONS, _FACES = ("axial", "hoop"), ("outer", "inner")
_STRESSES = {
    "midbay_displacement": Output("m", "Of the skin at mid-bay, outward"),
    "ring_displacement": Output("m", "Of a frame, outward"),
    "midbay_hoop_stress": Output("Pa", "Membrane stress at mid-bay"),
    **{
        f"{place}_{face}_{direction}_stress": Output("Pa", f"On the skin's {face} face {where}")
        for place, (_, where) in _PLACES.items()
        for direction in _DIRECTIONS
        for face in _FACES
    },
    "ring_hoop_stress": Output("Pa", "At the centroid of a frame that is truly round"),
}
_INCH, _PSI = 0.0254, 6894.757293

_STARTER = """
[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
skin_thickness = { min = "1 mm", max = "20 mm" }
ring_spacing = { min = "30 mm", max = "300 mm" }
ring_height = { min = "5 mm", max = "45 mm" }
ring_thickness = { min = "1 mm", max = "15 mm" }
"""


@model(
    inputs={
        **METAL,
        "radius": Real("m", "Radius to the skin's mid-surface", above=0, typical=(0.25, 5)),
        "length": Real("m", "Length between bulkheads", above=0, typical=(1, 30)),
        "skin_thickness": Real("m", "Thickness of the plating", above=0, typical=(2e-3, 0.03)),
        "ring_spacing": Real("m", "Of the frames, centre to centre", above=0, typical=(0.05, 1)),
        **frames.INPUTS,
        "pressure": Real("Pa", "Positive inside; closed ends", default=0.0, typical=(-5e6, 2e6)),
        **roundness_input("Of the frames, over the radius"),
        "beam_column": Choice((True, False), "Let the end load change the bending of the skin"),
        "knockdown": Choice(("design", "none"), "Allowance for imperfections in bay and general"),
        **strength.ULTIMATE,
        **strength.WELD,
        **strength.CORROSION,
    },
    outputs={
        "mass": Output("kg", "Plating and frames, with one frame to each spacing"),
        "mean_density": Output("kg/m^3", "Mass over the volume inside the plating's outer face"),
        **_STRESSES,
        "bay_buckling_pressure": Output("Pa", "Classical, between frames"),
        "bay_mode_n": Output("", "Its full waves round the shell", whole=True),
        "general_buckling_pressure": Output("Pa", "Classical, of plating and frames together"),
        "general_mode_n": Output("", "Its full waves round the shell", whole=True),
        "tripping_pressure": Output(
            "Pa",
            "Elastic, at which round frames tip and the plating turns with them",
            optional=True,
        ),
    },
    modes={
        "yield": "first yield of the skin between frames, on either face",
        "junction": "first yield of the skin where it bends over a frame",
        "bay": "collapse of the skin between frames, by buckling and yield together",
        "general": "general instability of plating and frames together",
        "ring_yield": "first yield of an out-of-round frame or of its plating",
        **frames.MODES,
        **strength.ULTIMATE_MODE,
    },
    source=(
        "The bay equation of Pulos and Salerno (DTMB Report 1497), solved afresh; Sanders' theory "
        "for buckling; the lower bound of EN 13445-3 for the bay, quoted at second hand"
    ),
    example=Example(
        inputs={
            "youngs_modulus": 30e6 * _PSI,
            "poisson_ratio": 0.29,
            "density": 7830.0,
            "yield_strength": 550e6,
            "radius": 9.875 * _INCH,
            "length": 44 * _INCH,
            "skin_thickness": 0.25 * _INCH,
            "ring_spacing": 2.75 * _INCH,
            "ring_height": 0.7 * _INCH,
            "ring_thickness": 0.1 * _INCH,
            "pressure": -1000 * _PSI,
        },
        expected={"midbay_hoop_stress": -36531 * _PSI, "midbay_outer_axial_stress": -22510 * _PSI},
        basis="Renzi, IHTR 2944, case 2, at second hand, with a flat bar of his frame's area",
        rtol=0.01,
    ),
    variants=[
        {
            "ring_section": "tee",
            "ring_side": "outside",
            "beam_column": False,
            "knockdown": "none",
            "ultimate_strength": 1300e6,
            "ultimate_factor": 2.0,
            "corrosion_allowance": 1e-4,
        }
    ],
    starter=_STARTER,
)
def ring_stiffened_cylinder(d: Design) -> Result:
    """A pressure hull or tank with equal frames: stresses, every way it collapses, and mass.

    The stresses are those of a bay far from the bulkheads, which are simple supports for buckling.
    """
    hull, frame = Hull(strength.corroded_design(d)), frames.Frame.of(d, d.skin_thickness)
    outer = d.radius + d.skin_thickness / 2
    section = d.radius * d.skin_thickness + frame.area * frame.centroid_radius / d.ring_spacing
    bay = solve_bay(hull.d, hull.frame, hull.clear, d.pressure)
    outputs = {
        "mass": 2 * jnp.pi * d.length * section * d.density,
        "mean_density": 2 * section * d.density / outer**2,
        **_stresses(d, hull, bay),
    }
    checks = [
        *_geometry(d, frame, hull.clear),
        end_load_check(bay.end_load, "beam_column", list(_STRESSES)),
    ]
    for part, (m, n, _) in hull.modes.items():
        names = [f"{part}_buckling_pressure", f"{part}_mode_n"]
        outputs |= dict(zip(names, (hull.pressure(part, m, n), n), strict=True))
        checks.append(hull.search_check(part, names))
        checks.append(hull.search_check(part, ["margin"], d.pressure < 0))
    if d.wants("tripping_pressure"):
        outputs["tripping_pressure"] = hull.tripping_pressure()
        checks.append(withheld(~frame.present, "there is no frame to trip", ["tripping_pressure"]))
    if not d.wants("margin"):
        return Result(outputs, checks=checks)

    bay, check = hull.factored_bay()
    usage = hull.usage(bay) | strength.ultimate_usage(d, 0.0)
    if d.ultimate_strength is not None:
        usage["ultimate"], in_range = hull.ultimate()
        checks += in_range
    return Result(outputs, usage, [*checks, check])


def _stresses(d: Design, hull: Hull, bay: Bay) -> dict[str, Scalar]:
    faces = dict(zip(_DIRECTIONS, bay.faces(d.poisson_ratio), strict=True))
    strain = hull.frame.present * bay.displacement[0] / hull.frame.centroid_radius
    return {
        "midbay_displacement": bay.displacement[-1],
        "ring_displacement": bay.displacement[0],
        "midbay_hoop_stress": bay.hoop[-1],
        "ring_hoop_stress": d.youngs_modulus * strain,
        **{
            f"{place}_{face}_{direction}_stress": faces[direction][i, station]
            for place, (station, _) in _PLACES.items()
            for direction in _DIRECTIONS
            for i, face in enumerate(_FACES)
        },
    }


def _geometry(d: Design, frame: frames.Frame, clear: Scalar) -> list[Check]:
    t = d.skin_thickness
    width = frame.section.flange_width if frame.section.flanges else frame.section.thickness
    overall = ["general_buckling_pressure", "margin_general", "margin_ring_yield"]
    return [
        fits("wall", t / (2 * d.radius), "the skin is thicker than the hull"),
        fits("ring_overlap", frame.present * width / d.ring_spacing, "the frames overlap"),
        *frame.checks(),
        *strength.checks(d, t, *frame.section.corroding_walls(frame.present, t)),
        limit("thin_skin", 10 * t / d.radius, "skin_thickness is over a tenth of the radius"),
        limit("short_bay", 4 * t / clear, "the bay is under four thicknesses long"),
        limit(
            "few_frames",
            frame.present * 2 * d.ring_spacing / d.length,
            "ring_spacing is over half the length, which leaves no frame to smear",
            overall,
        ),
    ]
