"""Reliability against closed forms, published problems and OpenTURNS."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import multivariate_normal, norm

import shellsweep
from shellsweep.report import write_report
from tests.sweeps.studies import YIELD, E, mass, study

STATES = f"{Path(__file__).with_name('limit_states.py')}:limit_states"
COVS = {"pressure": 0.2, "yield_strength": 0.08, "axial_load": 0.3}
LOGNORMAL = {name: {"distribution": "lognormal", "cov": cov} for name, cov in COVS.items()}
#: The variance of each one's logarithm.
OF_PRESSURE, OF_YIELD, OF_LOAD = np.log1p(np.square(list(COVS.values())))


def rows(tmp_path, given):
    return shellsweep.run(given, tmp_path / "out").to_pandas()


def burst_index(pressure, thickness, radius=0.1, correlation=0.0):
    median = np.log(YIELD * thickness / (pressure * radius)) + (OF_PRESSURE - OF_YIELD) / 2
    shared = 2 * correlation * np.sqrt(OF_PRESSURE * OF_YIELD)
    return median / np.sqrt(OF_PRESSURE + OF_YIELD - shared)


def column_index(load, thickness, radius=0.1):
    euler = np.pi**3 * E * radius**3 * thickness / 3.0**2
    return (np.log(euler / load) + OF_LOAD / 2) / np.sqrt(OF_LOAD)


def either(first, second):
    """The index of two independent modes, from whichever tail keeps its digits."""
    failing = norm.sf(first) + norm.sf(second) * norm.cdf(first)
    return np.where(failing < 0.5, norm.isf(failing), norm.ppf(norm.cdf(first) * norm.cdf(second)))


def posed(parameters, scatter, **states):
    inputs = {name: f"= {text}" for name, text in states.items()}
    return {"model": STATES, "parameters": parameters, "inputs": inputs, "scatter": scatter}


def test_lognormal_modes_are_exact_alone_and_in_series(tmp_path):
    pressure, load = np.meshgrid(
        [0.1e6, 3e6, 5e6, 12e6, 30e6], [0.0, 1.5e5, 2.5e5, 7e5], indexing="ij"
    )
    vary = {"pressure": list(pressure[:, 0]), "axial_load": list(load[0])}
    correlations = [["pressure", "yield_strength", 0.4]]
    scatter = {"inputs": LOGNORMAL, "correlations": correlations, "samples": 20_000}
    results = shellsweep.run(study(sweep={"vary": vary}, scatter=scatter), tmp_path / "out")
    got = results.to_pandas()
    burst = burst_index(pressure.ravel(), 0.002, correlation=0.4)
    with np.errstate(divide="ignore"):
        exact = either(burst, column_index(load.ravel(), 0.002))
    alone = load.ravel() == 0
    assert set(got.status) == {"ok"}
    assert_allclose(got.reliability_index[alone], burst[alone], atol=1e-7)
    assert_allclose(got.reliability_index, exact, atol=0.01)
    assert_allclose(got.failure_probability, norm.sf(got.reliability_index))
    assert_allclose(got.filter(like="importance_").sum(axis=1), 1)

    low, high = got.sampled_failure_probability_low, got.sampled_failure_probability_high
    assert np.mean((low <= norm.sf(exact)) & (norm.sf(exact) <= high)) >= 0.8
    assert_allclose(got.sampled_failure_probability, norm.sf(exact), rtol=0.15)
    page = write_report(results, tmp_path / "r.html", row=5).read_text()
    assert "lognormal" in page and f"{100 * got.importance_pressure[5]:.1f}" in page


def test_scatter_moves_formulas_and_every_load_case_together(tmp_path):
    """Both cases have one score of pressure, so the higher alone counts."""
    given = study(
        {"radius": "= bore / 2", "pressure": "2 MPa"},
        parameters={"bore": "0.2 m"},
        cases=[
            {"name": "use", "pressure": "2.9 MPa"},
            {"name": "proof", "pressure": "= 1.5 * pressure"},
        ],
        scatter={
            "inputs": {"pressure": LOGNORMAL["pressure"], "bore": LOGNORMAL["yield_strength"]}
        },
    )
    got = rows(tmp_path, given).iloc[0]
    # The bore is on the load's side, so its median lowers the stress.
    exact = burst_index(3e6, 0.002) + OF_YIELD / np.sqrt(OF_PRESSURE + OF_YIELD)
    assert got.reliability_index == pytest.approx(exact, abs=1e-6)
    assert got.importance_pressure == pytest.approx(OF_PRESSURE / (OF_PRESSURE + OF_YIELD))


def test_two_planes_idle_modes_and_curvature(tmp_path):
    """One study, whose rows turn the terms of its two limit states on and off."""
    unit = {"distribution": "normal", "sd": 1}
    terms = {
        "plane": [1, 0, 0, 0],
        "both_ways": [0, 1, 0, 0],
        "idle": [0, 0, 1, 0],
        "bowl": [0, 0, 0, 1],
    }
    given = posed(
        dict.fromkeys(["x", "y", "z", *terms], 0),
        {"inputs": dict.fromkeys("xyz", unit), "samples": 20_000},
        first="plane * (x + y + z - 3 * sqrt(3)) + both_ways * (abs(x) - 3.5)"
        " + idle * (max(x, 1) - 4) + bowl * (x - 2.5 - 0.2 * y^2)",
        second="plane * (z + 47) - 50",
    )
    got = rows(tmp_path, given | {"sweep": {"vary": terms, "paired": [list(terms)]}})
    cosine = 3**-0.5
    two_planes = 1 - multivariate_normal(cov=[[1, cosine], [cosine, 1]], seed=0).cdf([3, 3])
    assert two_planes == pytest.approx(2.57e-3, rel=0.01)  # problem RP33 of otbenchmark
    assert_allclose(
        got.reliability_index,
        [norm.isf(two_planes), norm.isf(2 * norm.sf(3.5)), 4, 2.5],
        atol=0.003,
    )

    # FORM takes the bowl for a plane, and sampling shows that up.
    assert list(got.status) == ["ok", "ok", "ok", "out_of_range"]
    assert "sampling disagrees" in got.status_reason[3]
    y, weights = np.polynomial.hermite_e.hermegauss(40)
    curved = weights @ norm.sf(2.5 + 0.2 * y**2) / weights.sum()
    assert got.sampled_failure_probability_low[3] < curved < got.sampled_failure_probability_high[3]


def test_the_four_branch_system(tmp_path):
    """Waarts' case. Its probability is 2.2228e-3 in otbenchmark, and FORM's is from four planes."""
    given = posed(
        {"x": 0, "y": 0},
        {"inputs": {key: {"distribution": "normal", "sd": 1} for key in "xy"}, "samples": 100_000},
        first="abs(x + y) / sqrt(2) - 3 - 0.1 * (x - y)^2",
        second="abs(x - y) - 7 / sqrt(2)",
    )
    got = rows(tmp_path, given).iloc[0]
    planes = 1 - (1 - 2 * norm.sf(3)) * (1 - 2 * norm.sf(3.5))
    assert got.failure_probability == pytest.approx(planes, rel=0.01)
    assert got.sampled_failure_probability_low < 2.2228e-3 < got.sampled_failure_probability_high
    assert got.status == "out_of_range", "the indices are 2.73 and 2.84"


def test_every_distribution_against_openturns(tmp_path):
    """The shaft of otbenchmark's RP14, with a Weibull and a lognormal in two normals' places."""
    import openturns as ot

    means = {"limit": 75, "bore": 39, "load": 1500, "span": 400, "twist": 250e3}
    spreads = {
        "limit": ("uniform", 10 / 12**0.5),
        "bore": ("weibull", 1.0),
        "load": ("gumbel", 350),
    }
    spreads |= {"span": ("lognormal", 20), "twist": ("normal", 35e3)}
    stress = "32 / (3.14159 * bore^3) * sqrt(load^2 * span^2 / 16 + twist^2)"
    inputs = {name: {"distribution": kind, "sd": sd} for name, (kind, sd) in spreads.items()}
    scatter = {"inputs": inputs, "correlations": [["load", "twist", 0.5]]}
    got = rows(tmp_path, posed(means, scatter, first=f"{stress} / limit - 1")).iloc[0]

    marginals = [
        ot.Uniform(70, 80),
        ot.WeibullMinMuSigma(39, 1.0).getDistribution(),
        ot.GumbelMuSigma(1500, 350).getDistribution(),
        ot.LogNormalMuSigma(400, 20).getDistribution(),
        ot.Normal(250e3, 35e3),
    ]
    correlation = ot.CorrelationMatrix(5)
    correlation[2, 4] = 0.5
    scattered = ot.RandomVector(ot.JointDistribution(marginals, ot.NormalCopula(correlation)))
    spare = ot.CompositeRandomVector(
        ot.SymbolicFunction(list(means), [f"limit - {stress}"]), scattered
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(list(means.values()))
    form = ot.FORM(solver, ot.ThresholdEvent(spare, ot.Less(), 0))
    form.run()
    result = form.getResult()
    assert got.status == "ok"
    assert got.reliability_index == pytest.approx(result.getHasoferReliabilityIndex(), abs=1e-4)
    classical = result.getImportanceFactors(ot.AnalyticalResult.CLASSICAL)
    assert_allclose(
        got[["importance_limit", "importance_bore"]].astype(float), list(classical)[:2], atol=1e-3
    )


def test_bounded_scatter_that_cannot_fail_and_an_impossible_row(tmp_path):
    scatter = {"inputs": {"pressure": {"distribution": "uniform", "cov": 0.1}}}
    vary = {"pressure": ["5 MPa", "7.5 MPa", "-1 MPa"]}
    got = rows(tmp_path, study(sweep={"vary": vary}, scatter=scatter))
    share = (7.5 * (1 + 0.1 * 3**0.5) - 7.86) / (7.5 * 0.2 * 3**0.5)
    assert list(got.status) == ["ok", "ok", "invalid"]
    assert_allclose(got.failure_probability, [0, share, np.nan], atol=1e-7)


def test_sizing_shares_the_allowed_risk_between_two_modes(tmp_path):
    sizes = {
        "thickness": {"min": "0.1 mm", "max": "9 mm"},
        "radius": {"min": "20 mm", "max": "1 m"},
    }
    given = study(
        {"axial_load": "100 kN"},
        sweep={"vary": {"pressure": ["1 MPa", "4 MPa"]}},
        scatter={"inputs": LOGNORMAL},
        optimize={
            "minimize": "mass",
            "constraints": ["reliability_index >= 3.8"],
            "variables": sizes,
        },
    )
    got = rows(tmp_path, given)

    def lightest(pressure):
        def on_the_limit(radius):
            def spare(t):
                return either(burst_index(pressure, t, radius), column_index(1e5, t, radius)) - 3.8

            return mass(radius, brentq(spare, 2e-4, 0.02))

        return minimize_scalar(on_the_limit, bounds=(0.05, 0.2), options={"xatol": 1e-8}).fun

    assert list(got.status) == ["optimal"] * 2
    assert list(got.active_constraints) == ["reliability_index >= 3.8"] * 2
    assert got.reliability_index.between(3.8, 3.802).all()
    assert_allclose(got.mass, [lightest(1e6), lightest(4e6)], rtol=1e-3)


@pytest.mark.slow
def test_the_target_can_be_swept_and_the_index_maximised(tmp_path):
    burst = {name: LOGNORMAL[name] for name in ("pressure", "yield_strength")}
    given = study({"pressure": "2 MPa", "axial_load": 0}, scatter={"inputs": burst})
    sizes = {"variables": {"thickness": {"min": "0.1 mm", "max": "9 mm"}}}
    lightest = sizes | {"minimize": "mass", "constraints": ["reliability_index >= target"]}
    swept = {"parameters": {"target": 3}, "sweep": {"vary": {"target": [2.0, 4.7]}}}
    got = rows(tmp_path / "swept", given | swept | {"optimize": lightest})
    assert list(got.status) == ["optimal"] * 2
    assert_allclose(burst_index(2e6, got.thickness), [2.001, 4.701], atol=1e-4)

    limit = f"mass <= {mass(0.1, 1.2e-3)} kg"
    safest = sizes | {"maximize": "reliability_index", "constraints": [limit]}
    got = rows(tmp_path / "safest", given | {"optimize": safest}).iloc[0]
    assert got.status == "optimal"
    assert got.reliability_index == pytest.approx(burst_index(2e6, 1.2e-3), abs=1e-3)
