"""Sized vessels and laminates against bricks. Each data file names the command that made it."""

import json
from pathlib import Path

import numpy as np
import pytest

from shellsweep import evaluate

pytestmark = pytest.mark.slow

DATA = Path(__file__).parents[1] / "data/finite_elements"
#: Our classical loads over those of the bricks.
LOWEST, HIGHEST = 0.92, 1.03
#: NASA SP-8007's knock-down for outside pressure.
KNOCKDOWN = 0.75


def cases(name):
    return json.loads((DATA / f"{name}.json").read_text())["cases"]


def each(found):
    return pytest.mark.parametrize("case", found, ids=lambda case: case["name"])


def missed(value, reason):
    """An aim that docs/finite-elements-vessels.md reports as missed. Meeting it fails the test."""
    mark = pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)
    return pytest.param(value, marks=mark)


def ours(model, case, outputs, **more):
    got = evaluate(model, outputs, **case["inputs"], **more)
    return {name: np.asarray(got[name]).item() for name in outputs}


@each(cases("vessels"))
def test_a_vessel_under_outside_pressure(case):
    # A hemisphere is an ellipsoid as deep as its radius, which saves a compile.
    outputs = ["margin", "margin_buckling", "margin_inelastic"]
    got = ours("pressure_vessel", case, outputs, head="ellipsoidal")
    factored = -case["inputs"]["safety_factor"] * case["inputs"]["pressure"]
    governing = "margin_inelastic" if "collapse" in case else "margin_buckling"
    assert [got["margin"], got[governing]] == pytest.approx([0, 0], abs=1e-3)

    classical = factored * (1 + got["margin_buckling"]) / KNOCKDOWN
    assert LOWEST < classical / case["classical"] < HIGHEST


@each([case for case in cases("vessels") if "collapse" in case])
@pytest.mark.parametrize("amplitude", ["0.001", missed("0.005", "it carries 0.81 or 0.90")])
def test_a_stocky_vessel_carries_its_load(case, amplitude):
    factored = -case["inputs"]["safety_factor"] * case["inputs"]["pressure"]
    assert case["collapse"][amplitude] >= factored


@each(cases("laminates"))
def test_a_laminated_cylinder(case):
    got = ours("laminated_cylinder", case, ["margin_buckling", "axial_buckling_load"])
    assert got["margin_buckling"] == pytest.approx(0, abs=1e-3)
    assert LOWEST < got["axial_buckling_load"] / case["classical"] < HIGHEST


def fibre_stress(case):
    """Ours at the burst pressure."""
    margin = ours("wound_vessel", case, ["margin_fibre"])["margin_fibre"]
    return case["inputs"]["fibre_strength"] / (1 + margin)


@each(cases("windings"))
def test_no_fibre_of_a_thick_wound_vessel_breaks_early(case):
    strength = case["inputs"]["fibre_strength"]
    assert fibre_stress(case) == pytest.approx(strength, rel=1e-3)
    assert max(case["cracked"], case["intact"]) <= strength


@each(
    [
        case if case["name"] == "interleaved" else missed(case, "3.2 or 3.6 % cautious")
        for case in cases("windings")
    ]
)
def test_the_fibre_stress_of_a_thick_wound_vessel(case):
    assert fibre_stress(case) / case["cracked"] == pytest.approx(1, abs=0.03)
