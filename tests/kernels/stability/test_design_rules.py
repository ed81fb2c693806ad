"""`cylinder_buckling` under EN 1993-1-6:2007 and DNV-RP-C202."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shellsweep
from shellsweep import InputError, evaluate
from shellsweep.kernels.allowables import dnv, en1993
from shellsweep.kernels.allowables.codes import STEP_WIDTH, Cylinder, Stresses
from tests.kernels.stability import codes_by_hand as hand

E, NU, FY, MPA = hand.E, hand.NU, 355e6, 1e6
A = Cylinder(E, NU, FY, 1.0, 0.01, 6.0)
STEEL = {"youngs_modulus": E, "poisson_ratio": NU, "density": 7850.0}
LOADS = ("axial_load", "moment", "pressure", "torque")
MARGINS = ["margin", "margin_buckling", "margin_column", "margin_inelastic", "status_reason"]


def rated(rule, fy, t, length, stresses, **more):
    """A closed cylinder of unit radius; the axial stress is without that of the pressure."""
    axial, bending, hoop, shear = stresses
    return evaluate(
        "cylinder_buckling",
        [*MARGINS, *(f"allowable_{load}" for load in LOADS)],
        **STEEL,
        yield_strength=fy,
        radius=1.0,
        thickness=t,
        length=length,
        axial_load=2 * np.pi * t * axial,
        bending_moment=-np.pi * t * bending,
        pressure=-t * hoop,
        torque=-2 * np.pi * t * shear,
        design_rule=rule,
        fabrication_class="a",
        **more,
    )


def seeded(rows=300):
    """From plates to pipelines and from stocky to slender, under any mix of loads."""
    rng = np.random.default_rng(0)

    def draw(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), rows))

    t = 1 / draw(11, 1400)
    length = np.maximum(np.sqrt(t) * draw(0.8, 20 / t), 10 * t)
    signs = [[-1, 0, 1, 1], [0, 1], [-1, 0, 1, 1], [0, 1]]
    stresses = np.array([rng.choice(sign, rows) * draw(3e6, 1e8) for sign in signs])
    stresses[2] *= np.where(
        stresses[2] > 0, np.minimum(1, 1000 * t**1.5 / np.minimum(length, 30)), 1
    )
    stresses[0] += 1e7 * ~stresses.any(axis=0)
    return draw(235e6, 690e6), t, length, stresses


def assert_true_factor(margin, expected):
    """Equal, but for the few rows on a step of the code, which may only be lower."""
    ratio = np.minimum(1 + margin, 1e9) / np.minimum(expected, 1e9)
    assert (abs(ratio - 1) < 1e-9).mean() > 0.98
    assert ratio.min() > 0.9 and ratio.max() < 1 + 1e-9


def test_en_worked_cylinder(x64):
    assert_allclose(en1993.critical_stresses(A)[1:], [1219.68e6, 32.20e6, 203.33e6], rtol=3e-5)
    assert_allclose(en1993.axial_imperfection_factor(A, "b"), 0.4105, atol=5e-5)
    resists = en1993.resistance(A, "b")
    assert_allclose(resists.reduction[1:], [0.74944, 0.05896, 0.58572], atol=5e-6)
    assert_allclose(resists.design[1:], [241.87e6, 19.03e6, 109.13e6], atol=5e3)
    together = Stresses(100 * MPA, 0.0, 8 * MPA, 20 * MPA)
    assert_allclose(en1993.interaction_sum(resists, together), 0.5673, atol=5e-5)


def test_en_values_published_with_statikprogramm(x64):
    assert_allclose(en1993.critical_stresses(A, held=True).hoop, 48.3e6, atol=5e4)
    long = A._replace(length=100.0)
    assert_allclose(en1993.critical_stresses(long).hoop, 5.78e6, atol=5e3)
    usage = en1993.usage(en1993.resistance(long, "b"), Stresses(hoop=20 * MPA))
    assert_allclose(max(usage), 5.86, atol=5e-3)


def test_dnv_worked_cylinder_and_bay(x64):
    elastic = dnv.elastic_strengths(A)
    assert_allclose(elastic, [492.27e6, 550.37e6, 19.39e6, 121.51e6], atol=5e3)
    usage = dnv.usage(FY, elastic, Stresses(100 * MPA, 0.0, 8 * MPA, 20 * MPA))
    assert_allclose(max(usage), 1.2060, atol=5e-5)
    alone = [max(dnv.usage(FY, elastic, Stresses(*MPA * row))) for row in np.eye(4)[[0, 2, 3]]]
    assert_allclose(np.reciprocal(alone), [211.8, 13.4, 72.1], atol=0.05)
    bay = dnv.elastic_strengths(Cylinder(E, NU, FY, 2.0, 0.02, 0.6))
    assert_allclose(bay.axial, 535.54e6, atol=5e3)


def test_every_length_branch_and_the_steps_between(x64):
    """Steps are at omega = 1.7, 10, 20, 30, 163, 225, 244.5, 385 and 870."""
    steps = np.array([1.7, 10, 20, 30, 163, 225, 244.5, 385, 870])
    omega = np.geomspace(0.6, 3000, 10_000)
    clear = (abs(omega[:, None] / steps - 1) > STEP_WIDTH).all(axis=1)
    lengths, c = 0.1 * omega, A._replace(length=0.1 * omega)
    pairs = [
        (
            en1993.critical_stresses(c, held)[1:],
            [hand.en_critical(1, 0.01, x, held) for x in lengths],
        )
        for held in (False, True)
    ] + [(dnv.elastic_strengths(c), [hand.dnv_elastic(1, 0.01, x) for x in lengths])]
    for got, expected in pairs:
        ratio = np.transpose(got) / expected
        assert_allclose(ratio[clear], 1, rtol=1e-12)
        assert ratio.max() < 1 + 1e-12
        assert abs(np.diff(np.log(got))).max() < 0.03  # the codes step by up to 9 %


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["en1993_2007", "dnv_c202"])
def test_the_margin_is_zero_at_the_allowable_loads(rule):
    fy, t, length, stresses = seeded()
    got = rated(rule, fy, t, length, stresses)
    sizes = np.outer([2 * np.pi, np.pi, 1, 2 * np.pi], t)
    allowable = np.array([got[f"allowable_{load}"] for load in LOADS]) / sizes
    for alone in np.eye(4):
        got = rated(rule, fy, t, length, allowable * alone[:, None])
        margin = np.minimum(got["margin_buckling"], got["margin_column"])
        assert_allclose(margin, 0, atol=1e-8)


@pytest.mark.parametrize("quality", ["b", "c"])
def test_en_fabrication_classes(x64, quality):
    fy, t, length, stresses = seeded()
    resists = en1993.resistance(Cylinder(E, NU, fy, 1.0, t, length), quality)
    usage = np.max(en1993.usage(resists, Stresses(*stresses)), axis=0)
    rows = zip(fy, t, length, stresses.T, strict=True)
    expected = [hand.en_factor(f, 1, x, span, quality, *s) for f, x, span, s in rows]
    assert_true_factor(1 / np.maximum(usage, 1e-9) - 1, expected)


@pytest.mark.slow
def test_en_margin_is_the_factor_on_the_loads():
    fy, t, length, stresses = seeded()
    got = rated("en1993_2007", fy, t, length, stresses)
    stresses[0] += stresses[2] / 2
    rows = zip(fy, t, length, stresses.T, strict=True)
    expected = [hand.en_factor(f, 1, x, span, "a", *s) for f, x, span, s in rows]
    assert_true_factor(got["margin_buckling"], expected)
    unchecked = (-stresses[2] > 0.1 * fy) & (stresses[0] + stresses[1] > 0)
    assert unchecked.any() and (got["status"][unchecked] == "out_of_range").all()


@pytest.mark.slow
def test_dnv_margins_are_the_factors_on_the_loads():
    fy, t, length, stresses = seeded()
    got = rated("dnv_c202", fy, t, length, stresses)
    push = stresses[0] + np.maximum(stresses[2], 0) / 2
    stresses[0] += stresses[2] / 2
    elastic = [hand.dnv_elastic(1, x, span) for x, span in zip(t, length, strict=True)]
    expected = [
        hand.dnv_factor(f, fe, *s) for f, fe, s in zip(fy, elastic, stresses.T, strict=True)
    ]
    assert_true_factor(got["margin_buckling"], expected)
    assert (got["margin_inelastic"] > got["margin_buckling"]).all()

    slender = 2 * length**2 >= 2.5 * E / fy
    assert (got["margin_column"][2.1 * length**2 < 2.5 * E / fy] == 1e9).all()
    (rows,) = np.nonzero(slender & (push > 0))
    euler = np.pi**2 * E / (2 * length**2)
    expected = [
        hand.dnv_column_factor(fy[i], elastic[i], euler[i], push[i], *stresses[1:, i]) for i in rows
    ]
    assert len(rows) > 30
    assert_true_factor(got["margin_column"][rows], expected)


def test_dnv_column_gives_the_value_in_anybucklings_tests(x64):
    """A tube 40 m long, of radius 500 mm and 12 mm thick, with rings every 3 m."""
    elastic = dnv.elastic_strengths(Cylinder(E, NU, FY, 0.5, 0.012, 3.0))
    euler = np.pi**2 * E * 0.5**2 / (2 * 40.0**2)
    assert_allclose(dnv.column_usage(FY, elastic, Stresses(150 * MPA), euler), 1.1917, atol=1e-4)


def test_a_code_refuses_avdonins_method():
    with pytest.raises(InputError, match="avdonin cannot be used with design_rule dnv_c202"):
        rated("dnv_c202", FY, 0.01, 6.0, np.zeros(4), method="avdonin")


@pytest.mark.slow
def test_sizing_converges_across_a_step_of_the_code(tmp_path):
    """At this length the hoop strength steps up by 5 % as the wall passes 10 mm."""
    rule, length = "en1993_2007", 2.0

    def factor(t, pressure):
        hoop = pressure / t
        return hand.en_factor(FY, 1, t, length, "b", hoop / 2, 0, hoop, 0)

    pressures = factor(0.01, 1.0) * np.append(np.linspace(0.93, 1.07, 29), [0.1, 10])
    shell = {**STEEL, "yield_strength": FY, "radius": 1.0, "length": length, "design_rule": rule}
    study = {
        "model": "cylinder_buckling",
        "outputs": ["margin", "mass"],
        "inputs": shell,
        "sweep": {"vary": {"pressure": (-pressures).tolist()}},
        "optimize": {
            "minimize": "mass",
            "constraints": ["margin >= 0"],
            "variables": {"thickness": {"min": 0.001, "max": 0.08}},
        },
    }
    rows = shellsweep.run(study, tmp_path / "r").to_arrow().to_pydict()
    assert set(rows["status"]) == {"optimal"}
    for t, pressure in zip(rows["thickness"], pressures, strict=True):
        assert factor(t, pressure) > 1 - 1e-5 and factor(0.985 * t, pressure) < 1
