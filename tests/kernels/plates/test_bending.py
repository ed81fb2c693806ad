"""Small-deflection plates against series, closed forms and a boundary-value solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_bvp
from scipy.special import j1

from shellsweep import evaluate
from shellsweep.errors import InputError

pytestmark = pytest.mark.slow

NU, T = 0.3, 0.01
# D = 1, and loads small enough to stay linear.
UNIT = {
    "youngs_modulus": 12 * (1 - NU**2) / T**3,
    "poisson_ratio": NU,
    "density": 1.0,
    "yield_strength": 1e9,
    "thickness": T,
}
Q = 1e-3


def rectangle(**inputs):
    return evaluate("rectangular_plate", **{**UNIT, "length": 1.0, "width": 1.0, **inputs})


def test_hinged_rectangle_matches_navier_and_tends_to_the_strip():
    got = rectangle(width=[1.0, 2.0, 12.0], pressure=Q)
    assert_allclose(got["displacement"] / Q, [0.00406235, 0.01012866, 5 / 384], rtol=2e-5)
    assert_allclose(got["moment_x"] / Q, [0.047886, 0.101683, 1 / 8], rtol=2e-4)
    assert (got["status"] == "ok").all()


def test_clamped_and_mixed_squares():
    clamped = {"x_edges": "clamped", "y_edges": "clamped", "pressure": Q}
    got = rectangle(**clamped)
    assert_allclose(got["max_displacement"] / Q, 0.00126532, rtol=1e-5)
    assert_allclose(got["max_stress"] * T**2 / 6 / Q, 0.0513, rtol=1e-3)
    rough = rectangle(**clamped, method="avdonin")
    assert_allclose(rough["displacement"] / Q, 0.001329, rtol=2e-4)
    assert rough["status"] == "out_of_range"
    mixed = rectangle(x_edges="clamped", pressure=Q)
    assert_allclose(mixed["displacement"] / Q * 12 * (1 - NU**2), 0.020935, rtol=5e-5)
    with pytest.raises(InputError, match="clamped all round"):
        rectangle(method="avdonin")


def test_force_on_a_pad_matches_naviers_series():
    at = np.array([0.5, 0.25, 0.3, 0.3, 0.3, 0.01])
    pad = np.array([0, 0, 0.04, 0.04, 0.04, 0.005])
    x = np.array([0.5, 0.25, 0.3, 0.32, 0.45, 0.5])
    got = rectangle(force=Q, force_x=at, pad_radius=pad, x=x, y=[0.5, 0.5, 0.5, 0.51, 0.6, 0.5])
    assert_allclose(got["displacement"][:2] / Q, [0.011601, 0.007866], rtol=1e-4)
    assert np.isnan(got["max_stress"][:2]).all() and np.isnan(got["moment_x"][:2]).all()
    assert list(got["status"]) == ["out_of_range"] * 2 + ["ok"] * 3 + ["unconverged"]

    m, n = np.pi * np.arange(1, 900)[:, None], np.pi * np.arange(1, 900)[None]
    k = np.hypot(m, n)
    terms = 4 * np.sin(0.3 * m) * np.sin(0.5 * n) * 2 * j1(0.04 * k) / (0.04 * k) / k**4
    for row, y in ((2, 0.5), (3, 0.51), (4, 0.6)):
        w = terms * np.sin(m * x[row]) * np.sin(n * y)
        twist = -(1 - NU) * terms * m * n * np.cos(m * x[row]) * np.cos(n * y)
        assert_allclose(got["displacement"][row] / Q, w.sum(), rtol=1e-5)
        assert_allclose(got["moment_x"][row] / Q, (w * (m**2 + NU * n**2)).sum(), rtol=1e-3)
        assert_allclose(got["twisting_moment"][row] / Q, twist.sum(), atol=2e-5)


def test_strips_are_the_limits_of_beams():
    def strip(**inputs):
        return evaluate("plate_strip", **UNIT, width=1.0, pressure=Q, **inputs)

    def beam(x, w):
        return np.vstack([w[1:], np.sin(np.pi * x)])

    x = np.linspace(0, 1, 41)
    exact = solve_bvp(beam, lambda a, b: [*a[:2], *b[:2]], x, np.zeros((4, 41)), tol=1e-8).sol
    got = strip(distribution="sine", edges="clamped")
    assert_allclose(got["max_displacement"] / Q, exact(0.5)[0], rtol=1e-6)
    assert_allclose(got["max_stress"] / Q, 6 * exact(0.0)[2] / T**2, rtol=1e-6)
    assert_allclose(strip(distribution="sine")["max_stress"] * T**2 / Q, 0.6, rtol=0.02)


def test_equal_and_opposite_moments_are_a_twist_turned_by_45_degrees():
    got = evaluate(
        "plate_pure_bending",
        **UNIT,
        length=1.0,
        width=1.0,
        moment_x=[Q, 0],
        moment_y=[-Q, 0],
        corner_force=[0, 2 * Q],
    )
    assert_allclose(got["curvature_x"][0], Q / (1 - NU))
    for name in ("strain_energy", "max_stress", "margin"):
        assert_allclose(got[name][0], got[name][1])


def test_round_plates():
    disc = {**UNIT, "radius": 1.0}
    got = evaluate("round_plate", **disc, edge="clamped", pressure=[Q, 0], force=[0, Q])
    assert_allclose(got["displacement"] / Q, [1 / 64, 1 / (16 * np.pi)])
    assert_allclose(got["max_stress"][0], 3 * Q / (4 * T**2))
    assert np.isnan(got["max_stress"][1])
    rough = evaluate("round_plate", **disc, edge="clamped", force=Q, method="avdonin")
    assert_allclose(rough["displacement"] / Q, 0.014921, rtol=1e-4)
    assert rough["status"] == "out_of_range"

    pad = np.array([0.05, 0.4, 1.0])
    got = evaluate("round_plate", **disc, force=Q, pad_radius=pad)
    centre = ((1 + NU) * np.log(1 / pad) + 1 - (1 - NU) * pad**2 / 4) / (4 * np.pi)
    assert_allclose(got["radial_moment"] / Q, centre)
    assert_allclose(got["displacement"][2] / Q, (5 + NU) / (64 * (1 + NU) * np.pi))


@pytest.mark.parametrize(
    ("inner", "outer"),
    [
        ("free", "simply_supported"),
        ("guided", "clamped"),
        ("clamped", "free"),
        ("simply_supported", "guided"),
    ],
)
def test_annulus_matches_a_boundary_value_solution(inner, outer):
    b, force = 0.3, 0.7

    def equations(r, y):
        _, slope, moment, shear = y
        curve = -moment - NU * slope / r
        hoop = -slope / r - NU * curve
        return np.vstack([slope, curve, (hoop - moment + shear) / r, -r])

    def edge(kind, y, outward):
        held = y[3] - outward * force / (2 * np.pi) if kind in ("free", "guided") else y[0]
        return [held, y[1] if kind in ("guided", "clamped") else y[2]]

    r = np.linspace(b, 1, 60)
    exact = solve_bvp(
        equations,
        lambda p, q: edge(inner, p, -1) + edge(outer, q, 1),
        r,
        np.zeros((4, 60)),
        tol=1e-8,
    ).sol(r)
    got = evaluate(
        "annular_plate",
        **UNIT,
        radius=1.0,
        inner_radius=b,
        inner_edge=inner,
        outer_edge=outer,
        pressure=Q,
        force=force * Q,
        r=r,
    )
    assert_allclose(got["displacement"] / Q, exact[0], atol=1e-7)
    assert_allclose(got["radial_moment"] / Q, exact[2], atol=1e-7)
    assert_allclose(got["max_displacement"] / Q, np.abs(exact[0]).max(), rtol=1e-6)
