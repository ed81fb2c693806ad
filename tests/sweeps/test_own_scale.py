"""``optimal`` is judged at the answer's own scale, whatever the bounds, the units or the start."""

import math
import tempfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shellsweep
from shellsweep.kernels import Example, Output, Real, Result, model
from tests.sweeps.studies import YIELD, lightest, mass, study

#: The power of ten by which a bound is widened; None leaves the bound out.
WIDER = st.one_of(st.floats(0, 12), st.sampled_from([0.0, 5.0, 12.0, None]))
LOADS = {"pressure": 5e6, "axial_load": 5e4}


def size(whole):
    with tempfile.TemporaryDirectory() as folder:
        return shellsweep.run(whole, folder).to_pandas()


def bounds(low, high, down, up):
    """Widened on the logarithm if they are positive, and else away from zero."""
    table = {} if up is None else {"max": high * 10**up}
    if down is not None:
        table["min"] = low / 10**down if low > 0 else low * 10**down
    return table


def strut(variable, inertias=(1e-8, 3e-8, 1e-14)):
    return {
        "model": "column_buckling",
        "outputs": ["margin"],
        "inputs": {"material": "steel-a36", "length": 2.0, "area": 1e-3},
        "sweep": {"vary": {"inertia": list(inertias)}},
        "optimize": {
            "maximize": "axial_load",
            "constraints": ["margin >= 0"],
            "variables": {"axial_load": variable},
        },
    }


def assert_euler(frame):
    assert set(frame.status) == {"optimal"}
    np.testing.assert_allclose(frame.axial_load, np.pi**2 * 200e9 * frame.inertia / 4, rtol=1e-6)


@given(st.sampled_from([0.0, -1e4, 1e-3]), WIDER, WIDER)
def test_widening_the_bounds_of_a_load_changes_nothing(low, down, up):
    assert_euler(size(strut(bounds(low, 2e4, down, up))))


@pytest.mark.slow
@given(WIDER, WIDER, WIDER, WIDER)
def test_widening_the_bounds_of_two_sizes_changes_nothing(a, b, c, d):
    variables = {"radius": bounds(5e-3, 0.5, a, b), "thickness": bounds(5e-5, 0.02, c, d)}
    limits = ["margin >= 0", "radius >= 12 * thickness"]
    row = size(
        study(LOADS, optimize={"minimize": "mass", "constraints": limits, "variables": variables})
    ).iloc[0]
    assert row.status == "optimal"
    assert (row.radius, row.thickness) == pytest.approx(lightest(**LOADS), rel=1e-5)


@settings(max_examples=25)
@given(st.floats(-12, 12), st.sampled_from([0.0, 1e-15]))
def test_the_start_changes_nothing(power, low):
    whole = strut({"min": low, "max": 1e17, "start": 1e4 * 10**power})
    whole["optimize"]["starts"] = 1
    assert_euler(size(whole))


@pytest.mark.parametrize("endless", [math.inf, "inf", "inf kN", 1e300])
def test_a_bound_may_be_infinite(endless):
    assert_euler(size(strut({"min": 0, "max": endless})))


@model(
    inputs={
        "x": Real("", "Free"),
        "centre": Real("", "Of the bowl"),
        "floor": Real("", "Its least"),
    },
    outputs={"height": Output("", "Of a bowl, in units of its centre")},
    source="A parabola",
    example=Example({"x": 0.0, "centre": 1.0, "floor": 0.0}, {"height": 1.0}, "by hand"),
)
def bowl(d):
    """It tells nothing of the size of x, and its least value may be zero."""
    return Result({"height": (d.x / d.centre - 1) ** 2 + d.floor})


@pytest.mark.parametrize("reach", [1e7, 1e18, math.inf])
def test_a_free_minimum_is_found_in_any_units(reach):
    vary = {"centre": [3e-6, -2.0, 5e5], "floor": [0.0, 1.0, -1.0]}
    goal = {"minimize": "height", "variables": {"x": {"min": -reach, "max": reach}}}
    frame = size({"model": bowl, "sweep": {"vary": vary}, "optimize": goal})
    assert set(frame.status) == {"optimal"}
    np.testing.assert_allclose(frame.x, frame.centre, rtol=1e-3)
    np.testing.assert_allclose(frame.height, frame.floor, atol=1e-6)


def test_steps_take_any_bound_and_a_note_says_which_sizes_are_tried(caplog):
    def thickness(**variable):
        goal = {"minimize": "mass", "constraints": ["margin >= 0"]}
        goal["variables"] = {"thickness": {"step": "0.3 mm"} | variable}
        return size(study({"pressure": 5e6}, optimize=goal)).iloc[0]

    needed = math.ceil(5e6 * 0.1 / YIELD / 3e-4) * 3e-4
    for variable in ({"min": "0.3 mm", "max": 3e9}, {}):
        assert thickness(**variable).thickness == pytest.approx(needed, rel=1e-14)
    assert "tried" not in caplog.text
    assert thickness(min="0.1 mm", max="1.4 mm").status == "infeasible"
    assert "multiples of 0.3 from 0.3 to 1.2 mm" in caplog.text


@pytest.mark.parametrize(("aim", "name"), [("minimize", "thickness"), ("maximize", "length")])
def test_what_nothing_stops_is_not_optimal(aim, name):
    row = size(study(optimize={aim: "mass", "variables": {name: {}}})).iloc[0]
    assert row.status == "unconverged"
    assert f"give {name} a {aim[:3]}" in row.status_reason


def test_a_margin_below_zero_is_told_though_none_is_stored(tmp_path, caplog):
    goal = {"minimize": "mass", "variables": {"thickness": {"min": "1 mm", "max": "5 mm"}}}
    whole = study(outputs=["mass"], optimize=goal, sweep={"vary": {"pressure": [1e6, 5e6]}})
    with pytest.warns(UserWarning, match="1 optimal row has a margin below zero"):
        results = shellsweep.run(whole, tmp_path)
    assert "no margin is constrained" in caplog.text
    frame = results.to_pandas()
    assert list(frame.status_reason) == ["", "a margin is below zero: margin_burst"]
    assert frame.mass[0] == pytest.approx(mass(0.1, 1e-3))
    assert results.select(sort=["mass"], feasible=True).table["row"].to_pylist() == [0]


def test_mode_and_case_come_from_the_same_usage_in_a_tie(tmp_path):
    """The first case buckles just as the second bursts, and bursting is the first mode."""
    euler = np.pi**3 * 73.1e9 * 0.1**3 * 0.002 / 9
    loads = [euler * (1 + share) for share in (-1e-9, -1e-14, 0, 1e-14, 1e-9)]
    cases = [{"name": "thrust", "axial_load": euler}, {"name": "proof", "pressure": YIELD * 0.02}]
    whole = study(cases=cases, sweep={"vary": {"cases.thrust.axial_load": loads}})
    frame = shellsweep.run(whole, tmp_path).to_pandas()
    pairs = set(zip(frame.governing_case, frame.governing_mode, strict=True))
    assert pairs == {("thrust", "column"), ("proof", "burst")}


def test_a_margin_that_is_held_equal_to_zero_is_not_just_below_it():
    whole = strut({"min": "1 N", "max": "1 MN"}, np.geomspace(1e-9, 3e-8, 20))
    whole["optimize"]["constraints"] = ["margin == 0"]
    frame = size(whole)
    assert_euler(frame)
    assert frame.margin.min() >= 0
