"""The importance plot is right, against SALib, or absent."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import qmc

import shellsweep
from shellsweep.report import figures
from shellsweep.report.importance import first_order_shares
from tests.sweeps.studies import study


def by_salib(function, bounds):
    from SALib.analyze import sobol as analysis
    from SALib.sample import sobol

    problem = {"num_vars": len(bounds), "names": list("abcd")[: len(bounds)], "bounds": bounds}
    points = sobol.sample(problem, 2**13, calc_second_order=False, seed=1)
    return analysis.analyze(problem, function(points.T), False, num_resamples=2, seed=1)["S1"]


def test_a_steep_response_on_few_rows(tmp_path):
    vary = {"pressure": {"min": 1e3, "max": 1e5}, "yield_strength": {"min": 2e8, "max": 3e8}}
    sweep = {"method": "sobol", "samples": 256, "vary": vary}
    results = shellsweep.run(study(outputs=["margin"], sweep=sweep), tmp_path)
    bars = [bar.get_width() / 100 for bar in figures(results)["importance"].axes[0].patches]
    expected = by_salib(lambda x: np.log(x[1] / x[0]), [[1e3, 1e5], [2e8, 3e8]])
    assert_allclose(expected, [0.98, 0.02], atol=0.005)
    assert_allclose(bars, expected, atol=0.01)


def ishigami(x):
    return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])


@pytest.mark.parametrize("rows", [16, 128, 1024, 8192])
@pytest.mark.parametrize(
    ("function", "bounds"),
    [(ishigami, [[-np.pi, np.pi]] * 3), (lambda x: x[0] * x[1] ** 2 / x[2], [[1, 3]] * 4)],
    ids=["ishigami", "powers"],
)
def test_shares_are_within_five_points_or_withheld(function, bounds, rows):
    expected, (low, high) = by_salib(function, bounds), np.transpose(bounds)
    for points in (
        qmc.Sobol(len(bounds), rng=0).random(rows),
        np.random.default_rng(0).random((rows, len(bounds))),
    ):
        points = low + (high - low) * points
        shares = first_order_shares(points, function(points.T), [False] * len(bounds))
        if shares is None:
            assert rows < 8192
        else:
            assert_allclose(shares, expected, atol=0.05)


def test_a_whole_grid_is_exact_however_small():
    points = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    shares = first_order_shares(points, points @ [7.0, 1.0], [False, False])
    assert_allclose(shares, [0.98, 0.02])


def test_inputs_that_move_together_have_no_shares():
    first, noise = np.random.default_rng(0).random((2, 5000))
    points = np.column_stack([first, first + noise])
    assert first_order_shares(points, first, [False, False]) is None
