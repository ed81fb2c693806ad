"""Barrels against bricks with every stiffener in place. Each data file names its command."""

import json
from pathlib import Path

import numpy as np
import pytest

import shellsweep

pytestmark = pytest.mark.slow

DATA = Path(__file__).parents[2] / "data/finite_elements"
BARRELS, COLLAPSES = (
    json.loads((DATA / f"{name}.json").read_text())["cases"] for name in ("barrels", "collapse")
)
LOCAL = ("skin", "stringer", "rolling")
#: Known misses, on the safe side: the stringers roll as the bay buckles.
MISSES = {"near zeds 4"}


def family(case):
    """Barrels with the same choices share their compiled code."""
    own = case["inputs"]
    return ", ".join(f"{own[f'{s}_section']} {own[f'{s}_side']}" for s in ("stringer", "ring"))


PLAIN = "blade inside, blade inside"
OUTSIDE = ["blade outside, blade inside", "blade inside, blade outside"]


def families(cases):
    """CI takes those that most rules bear on."""
    usual = [PLAIN, *OUTSIDE, "z inside, z inside"]
    return [
        pytest.param(name, marks=() if name in usual else pytest.mark.exhaustive)
        for name in sorted({family(case) for case in cases})
    ]


def factors(cases, modes, **choices):
    """Our factors on each case's load, by mode."""
    shared = set.intersection(*(set(case["inputs"]) for case in cases))
    given = {k: [case["inputs"][k] for case in cases] for k in shared}
    inputs = {k: v[0] if isinstance(v[0], str) else np.array(v) for k, v in given.items()}
    outputs = [f"margin_{mode}" for mode in modes]
    rows = shellsweep.evaluate("stiffened_cylinder", outputs, **inputs | choices)
    return {mode: 1 + rows[f"margin_{mode}"] for mode in modes}


def of_family(cases, name):
    return [case for case in cases if family(case) == name]


@pytest.mark.parametrize("name", families(BARRELS))
def test_elastic_factors_lie_between_8_percent_below_and_3_above(name):
    cases = of_family(BARRELS, name)
    ours = factors(cases, ("general", "bay", *LOCAL), knockdown="none")
    missed = set()
    for index, case in enumerate(cases):
        # A general buckle with about the bay's lobes is the bay's own.
        overall = (
            ["general"] if case["general_n"] < 0.9 * case["bay_n"] or case["bay_n"] < 10 else []
        )
        ratios = [ours[mode][index] / case[mode] for mode in (*overall, "bay")]
        assert max(ratios) < 1.03, case["name"]
        missed |= {case["name"]} if min(ratios) < 0.92 else set()
        assert 0.7 < min(ours[mode][index] for mode in LOCAL) / case["local"] < 1, case["name"]
    assert missed == MISSES & {case["name"] for case in cases}


@pytest.mark.parametrize("name", families(BARRELS))
def test_the_general_pressure_lies_within_the_same_bounds(name):
    cases = [case for case in of_family(BARRELS, name) if "lateral_pressure" in case]
    pressures = -np.array([case["lateral_pressure"] for case in cases])
    loads = {"axial_load": 0.0, "pressure": pressures, "ends": "open"}
    ours = factors(cases, ["general"], knockdown="none", **loads)["general"]
    assert ours.min() > 0.92 and ours.max() < 1.03, ours


def test_calculix_repeats_the_cell():
    """The two known misses have one-sided flanges, which a sector mirrors at its edges."""
    apart = {case["name"] for case in BARRELS if abs(case.get("calculix_over_cell", 1) - 1) > 0.02}
    assert apart == {"bare_angle_inside 6", "bare_z_outside 6"}


def test_hinges_halfway_to_a_webs_face_are_on_the_safe_side():
    cases = of_family(BARRELS, PLAIN)
    ours = factors(cases, LOCAL, knockdown="none", local_buckling="hinged")
    ratios = np.min([ours[mode] for mode in LOCAL], axis=0) / [case["local"] for case in cases]
    assert ratios.max() < 1


@pytest.mark.parametrize(
    ("name", "reserve"),
    # With stringers outside the aim of 1.05 is missed, and only the load itself is promised.
    [
        (PLAIN, 1.05),
        (OUTSIDE[0], 1.0),
        pytest.param(OUTSIDE[1], 1.05, marks=pytest.mark.exhaustive),
    ],
)
def test_what_the_parts_allow_is_carried(name, reserve):
    """The stored loads stand for a moment too, so the overall modes' knock-downs do not apply."""
    cases = [case for case in of_family(COLLAPSES, name) if "," not in case["name"]]
    ours = factors(cases, (*LOCAL, "ring", "crippling", "yield"))
    allowed = np.min(list(ours.values()), axis=0)
    np.testing.assert_array_less(reserve * allowed, [case["carried"] for case in cases])
    assert allowed.min() > 0.95
