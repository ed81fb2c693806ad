"""Loads that vary round the axis, against beams and the double series for a cylinder."""

import numpy as np
import pytest

import shellsweep
from shellsweep.errors import InputError
from shellsweep.testing import check_compiled
from shellsweep.verify.calculix_shells import STEEL, TANK, WIND
from shellsweep.verify.published_shells import tube

slow, exhaustive = pytest.mark.slow, pytest.mark.exhaustive
MODEL = "shell_of_revolution"
E, NU, RHO, _ = STEEL.values()


def evaluate(inputs, *outputs, **changes):
    return shellsweep.evaluate(MODEL, outputs, **inputs | changes)


def mast(length, t, **top):
    return tube(length, t, "same", **top) | {"start": {"support": "clamped"}}


@slow
def test_a_mast_is_a_beam():
    """Each row has one load: a force, a moment, a torque, or an acceleration of all and a mass."""
    length, t, mass, height = 40.0, 0.01, 3e3, 2.0
    force, moment, torque, acceleration = np.diag([1e4, 1e5, 1e5, 1.0])
    loads = {"lateral_force": force, "overturning_moment": moment, "torque": torque}
    inputs = mast(length, t, added_mass=mass, added_mass_height=height, **loads)
    fields = ["round_meridional_force", "round_membrane_shear", "round_tangential_displacement"]
    got = evaluate(
        inputs,
        *("meridian_z", "end_radial_displacement", "max_membrane_stress", "round_von_mises_stress"),
        *fields,
        lateral_acceleration=acceleration,
        meridians=4,
    )
    assert set(got["status"]) == {"ok"}

    per_length = (2 * np.pi * t * RHO * acceleration)[:, None]
    shear, couple = (
        (force + mass * acceleration)[:, None],
        (moment + mass * height * acceleration)[:, None],
    )
    arm = length - got["meridian_z"]
    inner = (arm[0] > 2) & (arm[0] < length - 2)
    stretched = (couple + shear * arm + per_length * arm**2 / 2) / np.pi
    flow = (shear + per_length * arm) / np.pi + torque[:, None] / (2 * np.pi)
    axial, sheared, turned = (got[name] for name in fields)
    np.testing.assert_allclose(axial[:, 0, inner], stretched[:, inner], rtol=2e-3, atol=1)
    np.testing.assert_allclose(axial[:, 2], -axial[:, 0], atol=1e-6)
    np.testing.assert_allclose(sheared[:, 1, inner], flow[:, inner], rtol=2e-3, atol=1)

    bent = couple * length**2 / 2 + shear * length**3 / 3 + per_length * length**4 / 8
    slid = (2 + 2 * NU) * (
        shear * length + per_length * length**2 / 2 + torque[:, None] * length / 2
    )
    np.testing.assert_allclose(turned[:, 1, -1], (bent + slid)[:, 0] / (E * np.pi * t), rtol=3e-3)
    assert got["end_radial_displacement"][0] == pytest.approx(-turned[0, 1, -1], rel=1e-2)
    twisted = np.sqrt(3) * torque[2] / (2 * np.pi * t)
    assert got["max_membrane_stress"][2] == pytest.approx(twisted, rel=1e-3)
    assert got["round_von_mises_stress"][2].max() == pytest.approx(twisted * (1 + t / 2), rel=1e-2)


@slow
@exhaustive
def test_a_pad_at_any_angle_matches_the_double_series():
    t, length, size, force, angle = 0.01, 3.0, 0.2, -1e4, np.array([0.0, 2.0])
    names = ["radial_displacement", "hoop_bending_moment", "axial_bending_moment"]
    cylinder = {"radius": 1.0, "length": length, "thickness": t, "radial_force": force}
    series = shellsweep.evaluate(
        "cylinder_local_load",
        names,
        youngs_modulus=E,
        poisson_ratio=NU,
        pad_length=size,
        pad_width=size,
        **cylinder,
    )
    wall = {"kind": "cylinder", "radius": 1.0, "thickness": t}
    pad = {"radial_force": force / 2, "width": size, "angle": angle}
    segments = [
        wall | {"length": size / 2, "pads": [pad]},
        wall | {"length": (length - size) / 2, "end": {"support": "radial"}},
    ]
    inputs = STEEL | {"start": {"support": "symmetry"}, "segments": segments, "angle": angle}
    ours = ["radial_displacement", "hoop_moment", "meridional_moment"]
    got = evaluate(
        inputs, *ours, "peak_angle", "min_hoop_stress", "outer_hoop_stress", harmonics=256
    )
    assert set(got["status"]) == {"ok"}
    for name, theirs in zip(ours, names, strict=True):
        np.testing.assert_allclose(abs(got[name][:, 0]), abs(series[theirs]), rtol=5e-3)
    np.testing.assert_allclose(got["peak_angle"], angle, atol=1e-9)
    np.testing.assert_allclose(got["min_hoop_stress"], got["outer_hoop_stress"][:, 0], rtol=1e-3)
    assert set(evaluate(inputs, "margin", harmonics=24)["status"]) == {"unconverged"}


@slow
@exhaustive
def test_a_pinched_ring_has_the_stress_of_a_curved_beam():
    """Under two opposed forces P, the moment is P R / pi at each."""
    force, width, depth = 1e3, 0.03, 0.02
    pads = [{"radial_force": -force, "width": 0.02, "count": 2}]
    ring = {"width": width, "thickness": depth, **STEEL}
    inputs = tube(0.02, 0.01, "same") | {"youngs_modulus": 2e5, "harmonics": 256}
    got = evaluate(
        inputs, "max_ring_stress", start={"support": "roller", "ring": ring, "pads": pads}
    )
    assert got["max_ring_stress"] == pytest.approx(
        6 * force / np.pi / (width * depth**2), rel=0.015
    )


@slow
@exhaustive
def test_a_liquid_that_is_pushed_sideways_overturns_its_tank():
    depth, weight, acceleration = 30.0, 1e4, 0.5
    got = evaluate(
        mast(depth, 0.02),
        "start_axial_force",
        "start_moment",
        liquid_unit_weight=weight,
        liquid_level=depth,
        lateral_acceleration=np.array([0.0, acceleration]),
    )
    mass = (weight / 9.80665 + 2 * 0.02 * RHO) * np.pi * depth
    resisted = -np.pi * np.diff(got["start_axial_force"] + got["start_moment"])[0]
    assert resisted == pytest.approx(mass * acceleration * depth / 2, rel=1e-5)


@slow
@exhaustive
def test_a_fixed_liquid_still_surges_with_the_scaled_acceleration():
    """With the acceleration raised by that factor, all the loads together have a factor of 1."""
    inputs = mast(3.0, 0.002) | {"liquid_unit_weight": 3e4, "liquid_level": 2.5, "gravity": 30.0}
    fixed = {"liquid": True, "weight": True}
    factor = evaluate(inputs, "buckling_factor", lateral_acceleration=20.0, fixed_loads=fixed)
    raised = evaluate(
        inputs, "buckling_factor", lateral_acceleration=20 * factor["buckling_factor"]
    )
    assert raised["buckling_factor"] == pytest.approx(1.0, rel=1e-4)


@slow
@exhaustive
def test_a_distribution_of_wind_is_its_series():
    angles = np.linspace(0, np.pi, 7)
    values = np.cos(np.outer(angles, range(5))) @ WIND["coefficients"]
    outputs = ["max_radial_displacement", "max_von_mises_stress"]
    given = evaluate(TANK, *outputs, wind={"pressure": 1000.0, "distribution": list(values)})
    for name, expected in evaluate(TANK, *outputs).items():
        assert given[name] == (expected if name == "status" else pytest.approx(expected, rel=1e-9))


@slow
@exhaustive
def test_bending_buckles_the_compressed_meridian_and_says_that_it_is_an_estimate():
    """That meridian's force, all round, is the axial load of the same stress, but for Euler's."""
    t, force = 0.005, 1e6
    clamped = {"buckling_support": "clamped"}
    bent = mast(2.0, t, overturning_moment=np.array([force / 2, 0.0]), **clamped) | {"elements": 12}
    got = evaluate(bent, "buckling_factor", "buckling_angle")
    pressed = evaluate(mast(2.0, t, axial_force=-force, **clamped), "buckling_factor", elements=12)
    assert list(got["status"]) == ["out_of_range", "ok"]
    assert got["buckling_factor"][0] == pytest.approx(pressed["buckling_factor"], rel=5e-3)
    assert got["buckling_angle"][0] == pytest.approx(np.pi)


@slow
@exhaustive
def test_a_lateral_load_needs_something_to_hold_it():
    inputs = tube(2.0, 0.01, "same", lateral_force=np.array([1e3, 0.0]))
    assert list(evaluate(inputs, "margin")["status"]) == ["invalid", "ok"]


@slow
@exhaustive
def test_derivatives_under_wind_match_differences():
    nothing = dict.fromkeys(["material", "liquid_unit_weight", "liquid_level", "pressure"])
    outputs = ["margin", "max_radial_displacement", "buckling_factor"]
    check_compiled(MODEL, nothing | TANK | {"elements": 6, "outputs": outputs})


def test_wind_needs_one_description():
    with pytest.raises(InputError, match="wind: give either"):
        evaluate(TANK, "margin", wind={"pressure": 1e3})
