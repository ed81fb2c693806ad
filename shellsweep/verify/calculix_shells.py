"""Cases of `shell_of_revolution` whose references are from CalculiX 2.20, in 20-node bricks.

``python -m benchmarks.finite_elements.joined`` builds them from these sizes, and prints the values.
"""

from typing import Any

from shellsweep.verify.cases import Case, Problem, Reference

STEEL = {"youngs_modulus": 2e11, "poisson_ratio": 0.3, "density": 7800.0, "yield_strength": 1e9}
_MODEL, _WITHIN = "shell_of_revolution", 0.02


def junction(cylinder: float = 0.004, cone: float = 0.004, force: float = 1e6) -> dict[str, Any]:
    """A cone of 30 degrees on a clamped cylinder, pressed by a stiff lid."""
    lid = {"support": "sleeve", "buckling_support": "clamped", "axial_force": -force}
    return {
        **STEEL,
        "start": {"support": "clamped"},
        "elements": 12,
        "segments": [
            {"kind": "cylinder", "radius": 1.0, "length": 1.0, "thickness": cylinder},
            {"kind": "cone", "end_radius": 0.7, "height": 0.52, "thickness": cone, "end": lid},
        ],
    }


#: Five bays between clamped ends, with four blades outside.
BAY, SKIN, BLADE = 0.25, 0.005, 0.02
_RING = {"width": SKIN, "thickness": BLADE, "radial_offset": (SKIN + BLADE) / 2}
_BAY = {"kind": "cylinder", "radius": 1.0, "length": BAY, "thickness": SKIN}
RINGED = {
    **STEEL,
    "start": {"support": "clamped"},
    "segments": [*[_BAY | {"end": {"ring": _RING}}] * 4, _BAY | {"end": {"support": "clamped"}}],
}

#: An open tank on a clamped base. The wind pushes at angle 0, and sucks hardest near 80 degrees.
WIND = {"pressure": 1000.0, "coefficients": [-0.55, 0.25, 1.0, 0.45, -0.15]}
TANK = {
    **STEEL,
    "start": {"support": "clamped"},
    "wind": WIND,
    "elements": 9,
    "segments": [{"kind": "cylinder", "radius": 5.0, "length": 10.0, "thickness": 0.01}],
}

#: A torispherical head that is clamped at its rim, under outside pressure.
HEAD = {
    **STEEL,
    "start": {"support": "clamped"},
    "pressure": -1e5,
    "elements": 9,
    "segments": [
        {"kind": "cylinder", "radius": 1.0, "length": 0.2, "thickness": 0.004},
        {"kind": "torus", "radius": 0.2, "thickness": 0.004},
        {"kind": "sphere", "radius": 2.0, "thickness": 0.004},
    ],
}
#: A clamped cap that is shallow enough to snap through evenly.
CAP = {
    **STEEL,
    "start": {"support": "clamped"},
    "pressure": -1e5,
    "segments": [
        {
            "kind": "sphere",
            "radius": 2.0,
            "start_angle": "0.1 rad",
            "end_angle": "0 rad",
            "thickness": 0.004,
        }
    ],
}
_NONLINEAR = {"prebuckling": "nonlinear"}


def _case(name: str, inputs: dict[str, Any], *values: tuple[str, float, str]) -> Case:
    return Case(name, _MODEL, inputs, [Reference(*value, _WITHIN) for value in values])


PROBLEMS = [
    Problem(
        "Joined shells in CalculiX",
        "Our own runs of CalculiX 2.20, with one 20-node brick through the wall; see "
        "[the solver's page](models/harmonics.md#against-calculix).",
        [
            _case("cone on a cylinder", junction(), ("buckling_factor", 8.246, "")),
            _case("the same, nonlinear", junction() | _NONLINEAR, ("buckling_factor", 3.868, "")),
            _case("ringed cylinder", RINGED, ("first_frequency", 199.75, "Hz")),
            _case(
                "the same, at 1 MPa outside",
                RINGED | _NONLINEAR | {"pressure": -1e6},
                ("buckling_factor", 1.212, ""),
            ),
            _case("torispherical head", HEAD | _NONLINEAR, ("buckling_factor", 4.711, "")),
            _case("shallow cap's limit", CAP | _NONLINEAR, ("buckling_factor", 5.445, "")),
            _case(
                "tank in wind",
                TANK,
                ("end_radial_displacement", -0.828, "mm"),
                ("end_axial_displacement", 0.10647, "mm"),
                ("start_axial_force", -59608, "N/m"),
                ("start_moment", -84.2, "N*m/m"),
            ),
            Case(
                "the same, by its worst meridian",
                _MODEL,
                TANK | {"worst_meridian": True},
                [Reference("buckling_factor", 16.81, "", None)],
            ),
        ],
    )
]
