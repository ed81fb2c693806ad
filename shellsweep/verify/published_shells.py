"""Cases for buckling, vibration and uneven loads of `shell_of_revolution`."""

from collections.abc import Iterator
from math import acos, pi, radians, sqrt
from typing import Any

from shellsweep.kernels.common.wall import isotropic_wall
from shellsweep.verify.cases import INCH, LBF, SECOND_HAND, UNUSED, Case, Problem, Reference, inches

_MODEL = "shell_of_revolution"
_FACTOR, _WAVES = "buckling_factor", "buckling_mode_n"
_STEEL = {"youngs_modulus": 2e11, "poisson_ratio": 0.3, "density": 7800.0, "yield_strength": 1e9}


def _ring_frame() -> Iterator[Case]:
    skin = {"kind": "cylinder", **inches(length=0.2265, thickness=0.182, offset=0.091)}
    flange = {"kind": "cylinder", "wetted": "false"}
    flange |= inches(length=0.0445, thickness=0.015, offset=-0.0075)
    inputs = {
        **UNUSED,
        **{"youngs_modulus": "10.8e6 psi", "poisson_ratio": 0.333, "pressure": "-1 psi"},
        "start": {"support": "roller"},
        "segments": [
            skin | inches(radius=5.218),
            skin | {"branch": True, "wetted": "true"},
            {"kind": "plate", "wetted": "false", **inches(end_radius=4.882, thickness=0.015)},
            flange | {"branch": True, "direction": "down"},
            flange,
        ],
    }
    yield Case(
        "any n", _MODEL, inputs, [Reference(_FACTOR, 418.33, "", 0.03), Reference(_WAVES, 2)]
    )
    for n, psi in {4: 1961.5, 6: 2149.7, 8: 1798.1, 10: 1682.8, 12: 1712.9, 14: 1834.6}.items():
        yield Case(f"n = {n}", _MODEL, inputs | {"mode_n": n}, [Reference(_FACTOR, psi, "", 0.03)])


def _hemisphere() -> Iterator[Case]:
    shell = {"kind": "sphere", "start_angle": "0 deg", "end_angle": "90 deg"}
    inputs = {
        **UNUSED,
        **{"youngs_modulus": "1e7 psi", "poisson_ratio": 0.3, "density": 2.535e-4 * LBF / INCH**4},
        "segments": [shell | inches(radius=100, thickness=1)],
    }
    first = [Reference("first_frequency", 4.0673, "Hz", 0.005), Reference("frequency_mode_n", 2)]
    yield Case("any n", _MODEL, inputs, first)
    third = [Reference("first_frequency", 11.177, "Hz", 0.005)]
    yield Case("n = 3", _MODEL, inputs | {"mode_n": 3}, third)


def _three_loads() -> Iterator[Case]:
    ring = {"youngs_modulus": "5.4e6 psi", "poisson_ratio": 0.3}
    ring |= inches(width=1, thickness=3, radial_offset=2)
    pad: dict[str, Any] = {"count": 3, "width": "10 deg", "shape": "triangular"}
    pad["radial_force"] = -100.5 * radians(5) * LBF
    end = {"support": "symmetry", "ring": ring, "pads": [pad]}
    inputs = {
        **UNUSED,
        **{"youngs_modulus": "1.08e7 psi", "poisson_ratio": 0.33, "harmonics": 57},
        "start": {"support": "radial"},
        "segments": [
            {"kind": "cylinder", "end": end, **inches(radius=100.5, length=240, thickness=1)}
        ],
    }
    for angle, moved in {0: -3.02e-4, 10: -2.18e-4, 60: 1.79e-4}.items():
        references = [Reference("end_radial_displacement", moved, "in", 0.03)]
        yield Case(f"{angle} deg", _MODEL, inputs | {"angle": f"{angle} deg"}, references)


def _free_ring() -> Iterator[Case]:
    inertia = pi * 0.1**4 / 64
    section = {"area": pi * 0.1**2 / 4, "torsion_constant": 2 * inertia}
    section |= {"in_plane_inertia": inertia, "out_of_plane_inertia": inertia}
    ring = {"width": 0.1, "thickness": 0.1, "section": section, **_STEEL, "density": 8000.0}
    # A chain needs a segment. This one is too soft and too light to matter.
    film = {"kind": "cylinder", "radius": 1.0, "length": 0.02, "thickness": 0.01}
    inputs = {**_STEEL, "youngs_modulus": 2e5, "density": 1e-6, "segments": [film]}
    for way, support, frequencies in [
        ("out of its plane", "free", (51.85, 148.8, 287.0)),
        ("in its plane", "roller", (53.38, 151.0, 289.5)),
    ]:
        for n, hertz in enumerate(frequencies, start=2):
            own = inputs | {"start": {"ring": ring, "buckling_support": support}, "mode_n": n}
            references = [Reference("first_frequency", hertz, "Hz", 0.005)]
            yield Case(f"{way}, n = {n}", _MODEL, own, references)


def _clamped_caps() -> Iterator[Case]:
    nu, t = 1 / 3, 1e-4
    root = sqrt(3 * (1 - nu**2))
    depths = {6: (0.775, 2), 7: (0.760, 3), 8: (0.766, 4), 10: (0.776, 5), 12: (0.780, 7)}
    for depth, (share, n) in (depths | {14: (0.782, 9), 16: (0.790, 11)}).items():
        edge = acos(1 - depth**2 * t / (4 * root))
        cap = {
            "kind": "sphere",
            "radius": 1.0,
            "start_angle": f"{edge!r} rad",
            "end_angle": "0 deg",
        }
        inputs = {
            **_STEEL,
            **{"poisson_ratio": nu, "pressure": -2 * 2e11 * t**2 / root},
            **{"prebuckling": "nonlinear", "start": {"support": "clamped"}},
            "segments": [cap | {"thickness": t}],
        }
        references = [Reference(_FACTOR, share, "", 0.005), Reference(_WAVES, n)]
        yield Case(f"depth {depth}", _MODEL, inputs, references)


def _weld_depression() -> Iterator[Case]:
    t = 1e-3
    classical = 2 * pi * 2e11 * t**2 / sqrt(3 * (1 - 0.3**2))
    end = {"axial_force": -classical, "support": "guided", "buckling_support": "radial"}
    for depth, share, n in [(0.25, 0.573, 24), (0.5, 0.432, 22), (1, 0.301, 18), (1.5, 0.251, 14)]:
        inputs = {
            **_STEEL,
            **{"prebuckling": "nonlinear", "elements": 18},
            "start": {"support": "symmetry", "depression": depth * t},
            "segments": [
                {"kind": "cylinder", "radius": 1, "length": 1.5, "thickness": t, "end": end}
            ],
        }
        references = [Reference(_FACTOR, share, "", 0.035), Reference(_WAVES, n)]
        yield Case(f"{depth} thicknesses deep", _MODEL, inputs, references)


def tube(length: float, t: float, support: str = "radial", **end: Any) -> dict[str, Any]:
    """A steel cylinder of radius 1 m that is free to swell, and has a `support` in its modes."""
    wall = {"kind": "cylinder", "radius": 1.0, "length": length, "thickness": t}
    return {
        **_STEEL,
        "start": {"support": "roller", "buckling_support": support},
        "segments": [wall | {"end": {"buckling_support": support, **end}}],
    }


def _limits() -> Iterator[Case]:
    modulus, t = 2e11, 0.01
    sphere = {"kind": "sphere", "radius": 1.0, "start_angle": "180 deg", "end_angle": "0 deg"}
    inputs = {**_STEEL, "pressure": -2 * modulus * t**2 / sqrt(3 * (1 - 0.3**2)), "elements": 12}
    whole = {**inputs, "segments": [sphere | {"thickness": t}]}
    yield Case("sphere, R/t = 100", _MODEL, whole, [Reference(_FACTOR, 1.0, "", 0.003)])

    oval = tube(1000.0, t) | {"pressure": -3 * modulus * t**3 / (12 * (1 - 0.3**2))}
    yield Case(
        "long tube", _MODEL, oval, [Reference(_FACTOR, 1.0, "", 0.001), Reference(_WAVES, 2)]
    )

    column = tube(200.0, t, axial_force=-(pi**3) * modulus * t / 200**2)
    yield Case("column", _MODEL, column, [Reference(_FACTOR, 1.0, "", 0.002), Reference(_WAVES, 1)])

    stress = modulus * t**1.5 / (sqrt(18) * (1 - 0.3**2) ** 0.75)
    shaft = tube(600.0, t, torque=2 * pi * t * stress) | {"elements": 48, "mode_n": 2}
    shaft["start"] = {"support": "pinned"}
    yield Case("long tube in torsion", _MODEL, shaft, [Reference(_FACTOR, 1.0, "", 0.01)])


def _stiffened_barrels() -> Iterator[Case]:
    t, blade, pitch, modulus, nu = 0.002, 0.003, 0.04, 2e11, 0.3
    skin = isotropic_wall(modulus, nu, t)
    for side, height in [("inside", 0.008), ("inside", 0.016), ("outside", 0.012)]:
        area, arm = (
            modulus * height * blade / pitch,
            (height + t) / (2 if side == "outside" else -2),
        )
        twist = area * blade**2 / 3 * (1 - 0.63 * blade / height) / (2 + 2 * nu)
        wall = skin._replace(
            a11=skin.a11 + area,
            b11=area * arm,
            d11=skin.d11 + area * (height**2 / 12 + arm**2),
            d66=skin.d66 + twist / 4,
        )
        # The load of 1 kN acts on the wall's neutral axis, as the other model takes it to.
        moment = -wall.b11 / wall.axial_stiffness * 1e3 / (2 * pi)
        inputs = tube(2.0, t, axial_force=-1e3, moment=moment)
        inputs["elements"] = 12
        inputs["start"]["moment"] = -moment
        inputs["segments"][0]["stiffness"] = wall._asdict()

        barrel = {
            **_STEEL,
            "radius": 1.0,
            "length": 2.0,
            "skin_thickness": t,
            "stringer_side": side,
        }
        barrel |= {
            "stringer_height": height,
            "stringer_thickness": blade,
            "stringer_spacing": pitch,
        }
        load, waves = (
            Case("", "stiffened_cylinder", barrel, [Reference(name, 0, unit)])
            for name, unit in (("axial_buckling_load", "kN"), ("axial_mode_n", ""))
        )
        references = [Reference(_FACTOR, load, "", 1e-4), Reference(_WAVES, waves)]
        yield Case(f"blades {height * 1e3:g} mm {side}", _MODEL, inputs, references)


def _rigid_motions() -> Iterator[Case]:
    t, soft, firm = 0.01, 1e3, 1e5
    mass = 4 * pi * t * 7800
    # The swelling sphere loads its radial springs, whose inward push then helps it to tilt.
    push = firm * 1e6 * (1 - 0.3) / (2 * 2e11 * t)
    for name, n, radial, axial, squared in [
        ("along the axis", 0, firm, soft, 2 * pi * soft / mass),
        ("sideways", 1, soft, firm, pi * soft / mass),
        ("tilting", 1, firm, soft, pi * (soft - push) / (2 / 3 * mass)),
    ]:
        springs = {"radial_spring": radial, "axial_spring": axial}
        lower = {"kind": "sphere", "radius": 1.0, "start_angle": "180 deg", "end_angle": "90 deg"}
        segments = [lower | {"thickness": t, "end": springs}, {"kind": "sphere", "thickness": t}]
        inputs = {**_STEEL, "pressure": 1e6, "mode_n": n, "segments": segments}
        references = [Reference("first_frequency", sqrt(squared) / (2 * pi), "Hz", 0.001)]
        yield Case(name, _MODEL, inputs, references)


_BIGBOSOR4 = f"BIGBOSOR4's own results. {SECOND_HAND}"
PROBLEMS = [
    Problem(
        "Ring frame of shell branches",
        f"The factor is a following pressure in psi, and has two valleys in n. {_BIGBOSOR4}",
        list(_ring_frame()),
    ),
    Problem(
        "Free hemisphere", f"R/t is 100, and nothing is held. {_BIGBOSOR4}", list(_hemisphere())
    ),
    Problem(
        "Three line loads on a ringed cylinder",
        "Our loads act on the shell. On the ring's centroid they would be 2 % more. " + _BIGBOSOR4,
        list(_three_loads()),
    ),
    Problem("Free ring", f"Blevins' values for a NAFEMS test. {SECOND_HAND}", list(_free_ring())),
    Problem(
        "Clamped caps",
        "Huang (1964), with a nonlinear state, as shares of a whole sphere's classical pressure. "
        f"The depth is the usual parameter lambda. {SECOND_HAND}",
        list(_clamped_caps()),
    ),
    Problem(
        "Weld depression",
        "Rotter and Teng (1989), R/t = 1000, as shares of the classical axial load. The figures "
        "were read from a graph, by others.",
        list(_weld_depression()),
    ),
    Problem(
        "Limits",
        "Each load is the closed form's: Zoelly's pressure, 3 D / R^3, Euler's load, and "
        "the shear stress for two waves, 0.2357 E (t/R)^1.5 / (1 - nu^2)^0.75.",
        list(_limits()),
    ),
    Problem(
        "Stiffened barrels",
        "A smeared wall on simple supports. The factor is on 1 kN, and the references are those of "
        "`stiffened_cylinder`.",
        list(_stiffened_barrels()),
    ),
    Problem(
        "Rigid motions",
        "A sphere under 1 MPa, on springs so soft that its first elastic mode is a thousand times "
        "as fast. The references are those of a rigid body.",
        list(_rigid_motions()),
    ),
]
