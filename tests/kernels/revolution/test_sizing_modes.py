"""Sizing for buckling and for frequency, where modes tie."""

import numpy as np
import pytest
from scipy.optimize import brentq

import shellsweep
from shellsweep.kernels.common.wall import isotropic_wall
from shellsweep.verify.calculix_shells import STEEL
from shellsweep.verify.published_shells import tube
from tests.kernels.cylinders import reference

pytestmark = pytest.mark.slow

E, NU, RHO, _ = STEEL.values()


def sized(folder, inputs, goal, **more):
    count = len(inputs["segments"])
    goal["variables"] = {
        f"segments.{k}.thickness": {"min": 1e-3, "max": 0.03} for k in range(count)
    }
    study = {
        "model": "shell_of_revolution",
        "inputs": inputs,
        "optimize": goal,
        "outputs": ["mass"],
    }
    rows = shellsweep.run(study | more, folder, workers=1).to_pandas()
    assert set(rows.status) == {"optimal"}, rows.status_reason
    return rows, rows[list(goal["variables"])].to_numpy()


def thickness_for(pressure, length):
    """Of a simply supported cylinder, by the series."""

    def spare(t):
        wall, n = np.array(isotropic_wall(E, NU, t), float), np.arange(2, 40)
        return reference.compression(wall, length, 1, n, 0.0, 1.0, "sanders").min() - pressure

    return brentq(spare, 1e-3, 0.03, xtol=1e-14)


def test_equal_bays_that_buckle_apart_all_tie(tmp_path):
    """Nothing passes a clamped joint, so the three bays have one eigenvalue three times over."""
    one = tube(1.0, 0.005, "clamped")
    inputs = one | {"segments": one["segments"] * 3}
    goal = {"minimize": "mass", "constraints": ["buckling_factor >= 2"]}
    sweep = {"method": "grid", "vary": {"pressure": {"min": -2e6, "max": -1e5, "count": 4}}}
    rows, sizes = sized(tmp_path, inputs, goal, sweep=sweep)
    assert (rows.starts_agreed >= 3).all()
    np.testing.assert_allclose(rows.buckling_factor, 2.0, rtol=1e-5)
    np.testing.assert_allclose(sizes, sizes[:, [1, 2, 0]], rtol=1e-3)
    # Clamped ends add up to a half, and a little more on a short bay, to the pressure.
    simple = np.array([thickness_for(-2 * pressure, 1.0) for pressure in rows.pressure])
    assert (simple / sizes[:, 0]) ** 2.5 == pytest.approx(1.45, abs=0.15)


@pytest.mark.exhaustive
def test_every_load_case_holds_its_factor(tmp_path):
    """The case that comes nearest to yield does not buckle at all."""
    cases = [{"name": "proof", "pressure": 2e6}, {"name": "vacuum", "pressure": -1e5}]
    goal = {"minimize": "mass", "constraints": ["buckling_factor >= 2"], "stay_in_range": False}
    outputs = ["mass", "buckling_factor", "buckling_mode_n"]
    rows, sizes = sized(tmp_path, tube(2.0, 0.005), goal, cases=cases, outputs=outputs)
    assert sizes[0, 0] == pytest.approx(thickness_for(2e5, 2.0), rel=1e-4)
    assert rows.buckling_factor[0] == pytest.approx(2.0, rel=1e-5) and rows.buckling_mode_n[0] > 2


@pytest.mark.exhaustive
def test_the_highest_frequency_for_a_mass_ties_two_bays(tmp_path):
    one = tube(1.0, 0.005, "clamped")
    goal = {"maximize": "first_frequency", "constraints": ["mass <= 500"]}
    _, sizes = sized(tmp_path, one | {"segments": one["segments"] * 2}, goal)
    np.testing.assert_allclose(sizes, 500 / (4 * np.pi * RHO), rtol=1e-3)
