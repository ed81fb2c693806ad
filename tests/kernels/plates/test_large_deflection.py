"""Membranes and plates at large deflection."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_bvp

from shellsweep import evaluate

pytestmark = pytest.mark.slow

E, NU, T = 200e9, 0.3, 1e-3
SHEET = {
    "youngs_modulus": E,
    "poisson_ratio": NU,
    "density": 1.0,
    "yield_strength": 1e9,
    "thickness": T,
}
D = E * T**3 / (12 * (1 - NU**2))
Q = 1e4
SAG_ACCURACY, MEMBRANE_ACCURACY, EDGE_EXCESS = 0.002, 0.002, 0.01
SAG, STRESS = np.cbrt(Q / (E * T)), np.cbrt(E * Q**2 / T**2)


def test_avdonins_estimates_give_his_printed_factors_and_are_flagged():
    disc = evaluate("round_membrane", **SHEET, radius=1.0, pressure=Q, method="avdonin")
    got = [
        disc["max_displacement"] / SAG,
        disc["centre_stress"] / STRESS,
        disc["edge_stress"] / STRESS,
    ]
    assert_allclose(got, [0.7127, 0.4959, 0.2419], rtol=3e-4)
    square = evaluate(
        "rectangular_membrane", **SHEET, length=2.0, width=2.0, pressure=Q, method="avdonin"
    )
    got = [
        square["max_displacement"] / SAG,
        square["centre_stress"] / STRESS,
        square["edge_stress"] / STRESS,
    ]
    assert_allclose(got, [0.8170, 0.4999, 0.520], rtol=1e-3)
    assert disc["status"] == square["status"] == "out_of_range"


def test_a_long_membrane_is_a_cable():
    got = evaluate(
        "rectangular_membrane", **SHEET, length=[2.0, 40.0], width=[40.0, 2.0], pressure=Q
    )
    assert_allclose(got["max_displacement"] / SAG, np.cbrt(3 * (1 - NU**2) / 4), rtol=SAG_ACCURACY)
    assert_allclose(
        got["centre_stress"] / STRESS, np.cbrt(1 / (6 * (1 - NU**2))), rtol=MEMBRANE_ACCURACY
    )
    assert (got["status"] == "ok").all()


@pytest.mark.parametrize("edge", ["clamped", "simply_supported"])
def test_round_plate_matches_von_karmans_equations(edge):
    loads = np.array([0.01, 10.0, 300.0, 1e4, 8e4])  # p a^4 / (E t^4)
    got = evaluate("round_membrane", **SHEET, radius=1.0, pressure=loads * E * T**4, bending=edge)
    assert (got["status"] == "ok").all()
    # The slope over r, the radial force, and their derivatives, in units of a, t and E.
    r, y = np.linspace(0, 1, 200), np.zeros((4, 200))

    def ends(p, q):
        turn = q[0] if edge == "clamped" else (1 + NU) * q[0] + q[1]
        return [p[1], p[3], turn, (1 - NU) * q[2] + q[3]]

    solved = {}
    for load in np.union1d(loads, np.geomspace(1, 5e4, 16)):

        def equations(r, y, load=load):
            return np.vstack(
                [y[1], 12 * (1 - NU**2) * (y[2] * y[0] + load / 2), y[3], -(y[0] ** 2) / 2]
            )

        found = solve_bvp(
            equations, ends, r, y, S=np.diag([0.0, -3, 0, -3]), tol=1e-4, max_nodes=9000
        )
        assert found.success
        y, solved[load] = found.sol(r), found.sol
    r = np.linspace(0, 1, 4001)
    for row, load in enumerate(loads):
        y = solved[load](r)
        assert_allclose(got["max_displacement"][row] / T, -np.trapezoid(r * y[0], r), rtol=1e-4)
        peak = (y[2] + np.abs((1 + NU) * y[0] + r * y[1]) / (2 * (1 - NU**2))).max()
        assert_allclose(got["max_stress"][row] / (E * T**2), peak, rtol=0.01)


def test_clamped_rectangle_spans_the_linear_plate_and_the_stretched_strip():
    # A strip with tension N = D u^2 / a^2: its slope sets the stretch, and so the pressure.
    u, x = 9.0, np.linspace(0, 1, 4001)
    slope = (np.sinh(u * x) / np.sinh(u) - x) / (D * u**2)
    pressure = np.sqrt(u**2 * T**2 / 6 / np.trapezoid(slope**2, x))
    moment = pressure * (u / np.tanh(u) - 1) / u**2
    got = evaluate(
        "rectangular_membrane",
        **SHEET,
        length=[2.0, 20.0],
        width=2.0,
        pressure=[1e-4, pressure],
        bending="clamped",
    )
    assert (got["status"] == "ok").all()
    sags = [0.00126532 * 16e-4 / D, -pressure * np.trapezoid(slope, x)]
    assert_allclose(got["max_displacement"], sags, rtol=SAG_ACCURACY)
    stresses = [6 * 0.0513 * 4e-4 / T**2, D * u**2 / T + 6 * moment / T**2]
    excess = got["max_stress"] / stresses - 1
    assert ((excess >= 0) & (excess < [0.002, EDGE_EXCESS])).all()
