"""The tables in which a study describes segments and joints."""

from dataclasses import replace

import numpy as np

from shellsweep.kernels import METAL, Choice, ListOf, Real, Record, Variant
from shellsweep.kernels.allowables import strength
from shellsweep.kernels.contract.inputs import Input
from shellsweep.kernels.revolution.structure import SUPPORTS

WALL_TERMS = {"a": "N/m", "b": "N", "d": "N*m"}


def _given(unit: str, doc: str) -> Real:
    return Real(unit, doc, default=None)


def _size(doc: str) -> Real:
    return Real("m", doc, default=None, above=0)


def _zero(unit: str, doc: str) -> Real:
    return Real(unit, doc, default=0.0)


def _spring(unit: str, way: str) -> Real:
    return Real(unit, f"Stiffness of a {way} spring, per length", default=0.0, at_least=0)


def _normal(doc: str) -> Real:
    return Real("rad", doc, default=None, at_least=0, at_most=np.pi * (1 + 1e-12))


_OWN_MATERIAL: dict[str, Input] = {
    **{name: replace(spec, default=None) for name, spec in METAL.items()},
    "ultimate_strength": strength.ULTIMATE["ultimate_strength"],
    "weld_efficiency": replace(strength.WELD["weld_efficiency"], default=None),
    "thermal_expansion": _given("1/K", "Its own coefficient of expansion"),
    "temperature_change": _given("K", "Its own rise in temperature"),
}
_RING = Record(
    {
        "width": Real("m", "Size along the axis", above=0),
        "thickness": Real("m", "Radial size", above=0),
        "radial_offset": _zero("m", "From the joint outward to its centroid"),
        "axial_offset": _zero("m", "From the joint upward to its centroid"),
        "interference": _zero("m", "Radial interference; positive squeezes the shell"),
        "section": Record(
            {
                "area": Real("m^2", "Area", above=0),
                "in_plane_inertia": Real("m^4", "Second moment for bending in its plane", above=0),
                "out_of_plane_inertia": Real("m^4", "That for bending out of its plane", above=0),
                "torsion_constant": Real("m^4", "Saint-Venant's J", above=0),
            },
            "Its section, if that is not the whole rectangle, whose corners still set the stress",
            default=None,
        ),
        **_OWN_MATERIAL,
    },
    "A compact ring; by default rectangular, and of its segment's material",
    default=None,
)
_PAD = Record(
    {
        "radial_force": _zero("N", "Total on one pad, outward"),
        "axial_force": _zero("N", "Total on one pad, upward"),
        "tangential_force": _zero("N", "Total on one pad, towards greater angles"),
        "width": Real("rad", "The arc that it covers", above=0, at_most=2 * np.pi * (1 + 1e-12)),
        "angle": _zero("rad", "Of its middle"),
        "count": Real(
            "", "Like pads at even steps round the axis", default=1.0, at_least=1, whole=True
        ),
        "shape": Choice(("even", "triangular"), "How the load is spread over the arc"),
    }
)
JOINT: dict[str, Input] = {
    "support": Choice(tuple(SUPPORTS), "What is held"),
    "buckling_support": Choice(("same", *SUPPORTS), "What is held in a buckle or a vibration"),
    "radial_force": _zero("N/m", "Line load, outward"),
    "axial_force": _zero("N", "Total force, upward"),
    "moment": _zero("N*m/m", "Line moment that turns the outward direction upward"),
    "capped": Choice((False, True), "Add the thrust of the pressure on a lid over this open end"),
    "radial_spring": _spring("N/m^2", "radial"),
    "axial_spring": _spring("N/m^2", "axial"),
    "rotational_spring": _spring("N/rad", "rotational"),
    "ring": _RING,
    "torque": _zero("N*m", "About the axis, towards greater angles"),
    "lateral_force": _zero("N", "Total force, away from the meridian at angle 0"),
    "overturning_moment": _zero("N*m", "Total moment that lifts the meridian at angle 0"),
    "pads": ListOf(_PAD, "Line loads on parts of the circle", at_least=0),
    "added_mass": Real("kg", "A mass that it carries evenly", default=0.0, at_least=0),
    "added_mass_height": _zero("m", "From the joint upward to that mass's centre"),
    "added_inertia": _zero(
        "kg*m^2", "Of that mass about a diameter through its centre, less m r^2 / 2"
    ),
    "depression": _zero("m", "How far the joint lies inside the perfect meridian, as at a weld"),
    "depression_length": _size("The half-wave of that dent; by default that of edge bending"),
}
_STIFFNESS = Record(
    {
        f"{letter}{pair}": (
            Real(unit, "Stiffness about the meridian", above=0)
            if letter != "b" and pair != "12"
            else _zero(unit, "Stiffness about the meridian")
        )
        for letter, unit in WALL_TERMS.items()
        for pair in ("11", "12", "22")
    }
    | {
        "a66": Real("N/m", "In shear; needed for all but even statics", default=None, above=0),
        "b66": _zero("N", "Between shear and twist"),
        "d66": Real("N*m", "In twist; needed with a66", default=None, above=0),
    },
    "The wall as ABD stiffness: 1 is meridional, 2 hoop, and heights run outward",
    default=None,
)
_COMMON: dict[str, Input] = {
    "thickness": Real("m", "Wall thickness", above=0),
    "end_thickness": _size("Thickness at its end, if it tapers"),
    "corrosion_allowance": replace(strength.CORROSION["corrosion_allowance"], default=None),
    "offset": _zero("m", "From the meridian outward to the mid-surface"),
    "stiffness": _STIFFNESS,
    **_OWN_MATERIAL,
    "end_temperature_change": _given("K", "Rise in temperature at its end, if that differs"),
    "temperature_difference": _zero("K", "Outer surface less inner"),
    "extra_pressure": _zero("Pa", "Pressure on this segment alone, positive inside"),
    "snow": _zero("Pa", "Downward load per area of plan"),
    "wind_factor": Real("", "Factor on the wind's pressure here", default=1.0),
    "pads": ListOf(_PAD, "Loads on parts of the circle, along its whole length", at_least=0),
    "wetted": Choice(
        ("auto", "true", "false"),
        "Whether the pressure and the liquid act on it; auto is true except on a branch",
    ),
    "branch": Choice((False, True), "It is part of a branch that leaves the last main segment"),
    "end": Record(JOINT, "The joint at its end", default=None),
}
_START_RADIUS = Real(
    "m", "Radius at its start; by default where the last one ended", default=None, at_least=0
)
_END_RADIUS = Real("m", "Radius at its end", at_least=0)
_ANGLES = {
    "start_angle": _normal("From the upward axis to the normal: 0 at the top, 180 deg below"),
    "end_angle": _normal("The same at its end; by default the pole ahead"),
}
_SHAPES: dict[str, dict[str, Input]] = {
    "cylinder": {
        "length": Real("m", "Length", above=0),
        "radius": _size("By default where the last segment ended"),
        "direction": Choice(("up", "down"), "Which way it runs"),
    },
    "plate": {"start_radius": _START_RADIUS, "end_radius": _END_RADIUS},
    "cone": {
        "start_radius": _START_RADIUS,
        "end_radius": _END_RADIUS,
        "height": _given("m", "Rise from start to end; by default it continues with no kink"),
    },
    "sphere": {"radius": _size("By default that which closes the gap"), **_ANGLES},
    "ellipsoid": {
        "radius": _size("At its equator; by default where the last segment ended"),
        "depth": Real("m", "Semi-axis along the axis", above=0),
        **_ANGLES,
    },
    "torus": {
        "radius": Real("m", "Radius of the arc", above=0),
        "start_radius": _START_RADIUS,
        "heading": _given("rad", "At its start: 0 is outward, 90 deg up; by default no kink"),
        "turn": _given(
            "rad",
            "Change of heading, at most 180 deg either way; by default it meets the sphere or "
            "cylinder after it with no kink",
        ),
    },
}
WIND = Record(
    {
        "pressure": Real("Pa", "The velocity pressure"),
        "distribution": ListOf(
            Real("", "Inward pressure over the velocity pressure"),
            "At even steps from the windward meridian, at angle 0, to 180 deg",
            at_least=0,
            at_most=181,
        ),
        "coefficients": ListOf(
            Real("", "Factor on a cosine"),
            "In place of those values, their series in cos(n angle), from n = 0",
            at_least=0,
            at_most=181,
        ),
    },
    "Wind on the outside. On a sloping wall its pressure is times the sine of the slope",
    default=None,
)
SEGMENT = Variant({kind: {**shape, **_COMMON} for kind, shape in _SHAPES.items()}, "A segment")
