"""The distributions, the series system and the reading of ``[scatter]``. Nothing here compiles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import brentq

from shellsweep.errors import InputError
from shellsweep.sweeps.sizing.reliability.system import series_system
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import study

NORMAL = {"distribution": "normal", "cov": 0.1}


def of_scipy(name, mean, sd):
    if name == "lognormal":
        spread = np.sqrt(np.log1p((sd / mean) ** 2))
        return stats.lognorm(spread, scale=mean * np.exp(-(spread**2) / 2))
    if name == "weibull":
        shape = brentq(lambda k: (w := stats.weibull_min(k)).std() / w.mean() - sd / mean, 0.3, 500)
        return stats.weibull_min(shape, scale=mean / stats.weibull_min(shape).mean())
    family = {"normal": stats.norm, "uniform": stats.uniform, "gumbel": stats.gumbel_r}[name]
    scale = sd / family.std()
    return family(mean - scale * family.mean(), scale)


@pytest.mark.parametrize("cov", [0.01, 0.3, 1.9])
@pytest.mark.parametrize("name", ["normal", "lognormal", "uniform", "gumbel", "weibull"])
def test_an_axis_has_scipys_quantiles_and_mirrors_a_negative_mean(name, cov):
    for sign in (1, -1):
        axis = {"distribution": name, "mean": f"{2 * sign} kN", "cov": cov, "count": 2000}
        sampler = load_study(study(sweep={"vary": {"axial_load": axis}})).sampler
        expected = of_scipy(name, 2e3, 2e3 * cov).ppf((np.arange(2000) + 0.5) / 2000)
        assert_allclose(sampler.sample(0, 2000)["axial_load"], sign * expected, 1e-7, 1e-6)


def test_scattered_methods_draw_from_the_distribution():
    vary = {"thickness": {"distribution": "lognormal", "mean": "2 mm", "sd": "0.2 mm"}}
    sweep = {"method": "sobol", "samples": 4096, "vary": vary}
    drawn = load_study(study(sweep=sweep)).sampler.sample(0, 4096)["thickness"]
    assert_allclose([drawn.mean(), drawn.std()], [2e-3, 2e-4], rtol=2e-3)


def planes(rng, count, spread):
    normal = np.ones(6) + spread * rng.normal(size=(count, 6))
    return rng.uniform(3, 3.6, count), normal / np.linalg.norm(normal, axis=1, keepdims=True)


@pytest.mark.parametrize("spread", [0.05, 0.3, 1.0, 10.0])
def test_a_series_system_against_the_multivariate_normal(spread):
    rng = np.random.default_rng(0)
    for shift in (0.0, -2.5, -4.5):
        index, normal = planes(rng, 4, spread)
        survival = stats.multivariate_normal.cdf(
            index + shift, cov=normal @ normal.T, abseps=1e-7, releps=1e-4, rng=0
        )
        got = series_system(index[None] + shift, normal[None]).beta[0]
        assert stats.norm.sf(got) == pytest.approx(1 - survival, rel=0.03)
        # Where failure is all but certain, the index is only rough.
        assert got == pytest.approx(stats.norm.ppf(survival), abs=0.01) or survival < 0.1


def test_a_systems_slopes_are_those_of_its_index():
    index, normal = planes(np.random.default_rng(1), 4, 0.5)
    slopes = series_system(index[None], normal[None], with_slopes=True).slopes[0]
    above, below = (
        series_system(index + s * np.eye(4), np.stack([normal] * 4)) for s in (1e-6, -1e-6)
    )
    assert_allclose(slopes, (above.beta - below.beta) / 2e-6, rtol=1e-5)


@pytest.mark.parametrize(
    ("scatter", "more", "message"),
    [
        ({"inputs": {"radious": NORMAL}}, {}, "did you mean 'radius'"),
        ({"inputs": {"radius": {"distribution": "gauss", "cov": 0.1}}}, {}, "unknown distribution"),
        ({"inputs": {"radius": NORMAL | {"sd": 0.1}}}, {}, "exactly one of cov and sd"),
        ({"inputs": {"radius": NORMAL | {"cov": 10}}}, {}, 'write "10 %"'),
        ({"inputs": {"pressure": NORMAL}}, {}, "about a mean of zero"),
        ({"inputs": {"ends": NORMAL}}, {}, "only a number"),
        ({"inputs": {"radius": NORMAL}, "correlations": [["radius", "length", 0.5]]}, {}, "length"),
        (
            {
                "inputs": dict.fromkeys(["radius", "length", "thickness"], NORMAL),
                "correlations": [
                    ["radius", "length", 0.9],
                    ["radius", "thickness", 0.9],
                    ["length", "thickness", -0.9],
                ],
            },
            {},
            "cannot all hold",
        ),
        ({"inputs": {"radius": NORMAL}}, {"derived": {"x": "reliability_index"}}, "no formula can"),
    ],
)
def test_refusals(scatter, more, message):
    with pytest.raises(InputError, match=message):
        load_study(study(scatter=scatter, **more))


def test_a_limit_on_the_probability_is_one_on_the_index():
    goal = {"minimize": "mass", "variables": {"thickness": {"min": 1e-3, "max": 1e-2}}}
    given = study(scatter={"inputs": {"radius": NORMAL}})
    limited = given | {"optimize": goal | {"constraints": ["failure_probability <= 1e-4"]}}
    ((_, constraint),) = load_study(limited).goal.constraints
    assert (constraint.name, constraint.value) == ("reliability_index", pytest.approx(3.719016))
    with pytest.raises(InputError, match="write a limit on reliability"):
        load_study(given | {"optimize": goal | {"constraints": ["reliability_index <= 3"]}})
