"""Studies with parameters and formulas, against closed forms."""

import logging

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shellsweep
from shellsweep.errors import InputError
from shellsweep.report import write_report
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import DENSITY, YIELD, mass, study

BORED = {"radius": "= (bore + thickness) / 2", "length": "= 15 * bore"}
SIZES = {"thickness": {"min": "0.1 mm", "max": "9 mm"}}
PLATE = {
    "model": "round_plate",
    "outputs": ["mass", "margin", "cost"],
    "parameters": {"bore": "600 mm", "rate": 3},
    "inputs": {"material": "steel-a36", "radius": "= bore / 2", "pressure": "10 kPa"},
    "derived": {"cost": "rate * (mass / 1 kg) ^ 0.9 + 40"},
    "optimize": {
        "minimize": "cost",
        "constraints": ["margin >= 0", "thickness >= radius / 40"],
        "variables": {"thickness": {"min": "1 mm", "max": "40 mm"}},
    },
}


def rows(tmp_path, given):
    return shellsweep.run(given, tmp_path / "out").to_pandas()


def test_a_swept_parameter_drives_inputs_with_exact_derivatives(tmp_path):
    given = study(
        BORED | {"pressure": "2 MPa"},
        parameters={"bore": "0.2 m", "area": "= pi * bore^2 / 4"},
        derived={"per_volume": "mass / (area * length)", "spare": "sqrt(bore - 0.15 m)"},
        sweep={"vary": {"bore": ["0.1 m", "0.2 m", "0.3 m"]}},
        derivatives={"of": ["per_volume"], "wrt": ["bore", "thickness"]},
    )
    results = shellsweep.run(given, tmp_path)
    got, bore, t = results.to_pandas(), np.array([0.1, 0.2, 0.3]), 0.002
    assert_allclose(got.radius, (bore + t) / 2)
    assert_allclose(got.per_volume, 4 * DENSITY * t * (bore + t) / bore**2)
    assert_allclose(got.d_per_volume_d_bore, -4 * DENSITY * t * (bore + 2 * t) / bore**3)
    assert_allclose(got.d_per_volume_d_thickness, 4 * DENSITY * (bore + 2 * t) / bore**2)
    assert np.isnan(got.spare[0]) and list(got.status) == ["out_of_range", "ok", "ok"]
    assert "spare has no finite value" in got.status_reason[0]

    units = results.units
    assert (units["bore"], units["area"], units["per_volume"]) == ("m", "m^2", "kg/m^3")
    assert results.schema.field("per_volume").metadata[b"unit"] == b"kg/m^3"
    assert results.select(["per_volume < 0.1 g/cm^3"]).table["row"].to_pylist() == [2]


def test_flags_reach_a_formula_from_its_sources(tmp_path):
    given = study(
        {"radius": "= 100 mm - 2 * thickness"},
        outputs=["twice"],
        derived={"twice": "2 * mass"},
        sweep={"vary": {"thickness": ["2 mm", "20 mm", "60 mm"]}},
    )
    got = rows(tmp_path, given)
    assert list(got.status) == ["ok", "out_of_range", "invalid"]
    assert got.twice[0] == pytest.approx(2 * mass(0.096, 0.002))


def test_the_wall_is_sized_on_a_fixed_bore_for_least_cost(tmp_path):
    given = study(
        BORED,
        parameters={"bore": "0.2 m"},
        sweep={"vary": {"pressure": ["2 MPa", "10 MPa"]}},
        optimize={
            "minimize": "3 * mass / 1 kg + 40",
            "constraints": ["margin >= 0", "bore / thickness <= 250"],
            "variables": SIZES,
            "sensitivities": True,
        },
    )
    got = rows(tmp_path, given)
    t = np.array([0.2 / 250, 10e6 * 0.2 / (2 * YIELD - 10e6)])
    assert list(got.status) == ["optimal"] * 2
    assert_allclose(got.thickness, t, 1e-5)
    assert_allclose(got.objective, 3 * mass((0.2 + t) / 2, t) + 40, 1e-5)
    assert list(got.active_constraints) == ["bore / thickness <= 250", "margin_burst"]
    # Thickness, radius and length all grow with the bore.
    assert_allclose(got.d_optimum_d_bore, 3 * (got.objective - 40) / 0.2, 1e-4)
    assert not [name for name in got if "#" in name]


def test_an_optimum_on_the_corner_of_a_max_is_found(tmp_path):
    """The most radius times thickness within max(r, 50 t) <= 0.1 m is where the two tie."""
    given = study(
        parameters={"room": "0.1 m"},
        derived={"size": "max(radius, 50 * thickness)"},
        optimize={
            "maximize": "mass",
            "constraints": ["2 * size + 1 mm <= 2 * room + 1 mm", "margin >= 0"],
            "variables": SIZES | {"radius": {"min": "50 mm", "max": "1 m"}},
        },
    )
    got = rows(tmp_path, given)
    assert got.status[0] == "optimal"
    assert_allclose([got.radius[0], got.thickness[0]], [0.1, 0.002], 1e-5)


@pytest.mark.parametrize(
    ("constraint", "pieces"),
    [
        ("max(radius, length, thickness) <= 1 m", 3),
        ("max(radius, length) >= 1 m", 1),
        ("1 m >= max(radius, length)", 2),
        ("thickness >= max(radius / 80, 3 mm)", 2),
        ("thickness >= min(radius / 80, 3 mm)", 1),
        ("1 m - min(radius, length) <= thickness", 2),
        ("abs(radius - length) / thickness <= 3", 2),
        ("axial_load * max(radius, length) <= 1 kNm", 1),
        ("length / min(radius, thickness) <= 30", 2),
        ("length / min(radius - thickness, thickness) <= 30", 1),
        ("max(radius, length) == 1 m", 1),
        ("min(margin_burst, margin_column) >= 0.1", 2),
    ],
)
def test_min_and_max_are_split_only_where_that_is_the_same_constraint(constraint, pieces):
    goal = {"minimize": "mass", "constraints": [constraint], "variables": SIZES}
    assert len(load_study(study(optimize=goal)).goal.constraints) == pieces


def test_each_load_case_works_the_formulas_out_for_itself(tmp_path):
    given = study(
        {
            "pressure": "1 MPa",
            "axial_load": "= g_load * 100 kg * 10 m/s^2 + 1 m^2 * pressure / 1e3",
        },
        parameters={"g_load": 1},
        cases=[
            {"name": "proof", "pressure": "= 1.5 * pressure"},
            {"name": "boost", "g_load": 6},
        ],
        derived={
            "gain": "hoop_stress / pressure",
            "push": "axial_load",
            "most": "max(cases.axial_load)",
            "step": "cases.proof.hoop_stress - cases.boost.hoop_stress",
        },
        optimize={
            "minimize": "mass",
            "constraints": ["margin >= 0", "2 * hoop_stress <= yield_strength"],
            "variables": SIZES,
        },
    )
    got = rows(tmp_path, given).iloc[0]
    t = 2 * 1.5e6 * 0.1 / YIELD
    assert (got.status, got.governing_case) == ("optimal", "proof")
    assert got.active_constraints == "2 * hoop_stress <= yield_strength in proof"
    assert_allclose(
        [got.thickness, got.gain, got.push, got.most, got.step],
        [t, 0.1 / t, 2500, 7000, 0.5e6 * 0.1 / t],
        1e-5,
    )
    assert (got["cases.proof.pressure"], got["cases.boost.axial_load"]) == (1.5e6, 7000)


def test_lists_are_summed_item_by_item(tmp_path):
    layers = [{"angle": "= helix", "thickness": "1 mm"}, {"angle": "= -helix", "thickness": "3 mm"}]
    given = {
        "model": "laminate",
        "outputs": ["total", "lean", "first"],
        "parameters": {"helix": "30 deg"},
        "inputs": {"material": "carbon-t300-5208", "layers": layers},
        "derived": {
            "total": "sum(layers.thickness)",
            "lean": "sum(layers.thickness * sin(layers.angle)) / total",
            "first": "layers[0].thickness / max(layers.thickness)",
        },
    }
    got = rows(tmp_path, given)
    assert_allclose(got.loc[0, ["total", "lean", "first"]].astype(float), [4e-3, -0.25, 1 / 3])


def test_editing_a_number_in_a_formula_compiles_nothing_and_the_report_follows(tmp_path, caplog):
    first = shellsweep.run(PLATE, tmp_path / "first")
    assert first.to_pandas().thickness[0] == pytest.approx(0.3 / 40, 1e-5)
    page = write_report(first, tmp_path / "r.html").read_text()
    assert "rate * (mass / 1 kg) ^ 0.9 + 40" in page and "does not reproduce" not in page

    edited = PLATE | {"derived": {"cost": "rate * (mass / 2 lb) ^ 0.8 + 0"}}
    edited["inputs"] = PLATE["inputs"] | {"radius": "= bore / 3"}
    constraints = ["margin >= 0", "thickness >= radius / 20"]
    edited["optimize"] = PLATE["optimize"] | {"constraints": constraints}
    with caplog.at_level(logging.INFO, "shellsweep.compile"):
        got = rows(tmp_path, edited)
    assert "Compiling" not in caplog.text
    weight = 7830 * np.pi * 0.2**2 * 0.01
    assert got.cost[0] == pytest.approx(3 * (weight / 0.90718474) ** 0.8, 1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inputs": {"radius": "= 2 * length", "length": "= radius"}}, "cycle: .*radius uses"),
        ({"inputs": {"radius": "= 5"}}, "inputs.radius: radius is in m, but this is a pure"),
        ({"inputs": {"radius": "= mass / 1 kg * 1 m"}}, "mass is a result"),
        ({"inputs": {"ends": "= 1"}}, "only a number"),
        ({"derived": {"x": "hardening_exponent"}, "inputs": {"material": None}}, "missing"),
        ({"parameters": {"mass": "1 kg"}}, "parameters.mass: is already an output"),
        ({"derived": {"margin_cost": "1"}}, "derived.margin_cost: .* try"),
        ({"parameters": {"p": "2 flurbs"}}, "parameters.p: cannot read"),
        (
            {"inputs": {"radius": "= length"}, "sweep": {"vary": {"radius": [1, 2]}}},
            "radius: has a formula",
        ),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        load_study(study(**changes))


def test_a_parameter_that_nothing_uses_is_pointed_out(caplog):
    load_study(study(parameters={"bore": "2 m"}))
    assert "no formula uses bore" in caplog.text


def test_every_function_is_right_in_a_large_compiled_batch(tmp_path):
    names = ["sqrt", "exp", "log", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
    expected = {f"{name}(x)": lambda x, y, name=name: getattr(np, name)(x) for name in names} | {
        "asin(y)": lambda x, y: np.arcsin(y),
        "acos(y)": lambda x, y: np.arccos(y),
        "atan(x / y)": lambda x, y: np.arctan(x / y),
        "atan2(y, x - 1)": lambda x, y: np.arctan2(y, x - 1),
        "x ^ y + abs(y)": lambda x, y: x**y + abs(y),
        "sum(min(x, y), 3 * max(x, y))": lambda x, y: np.minimum(x, y) + 3 * np.maximum(x, y),
    }
    derived = {f"f{place}": text for place, text in enumerate(expected)}
    vary = {"x": {"min": 0.01, "max": 3}, "y": {"min": -0.99, "max": 0.99}}
    sweep = {"method": "sobol", "samples": 20_000, "vary": vary}
    given = study(parameters={"x": 1, "y": 1}, derived=derived, sweep=sweep, outputs=list(derived))
    got = rows(tmp_path, given)
    for name, text in derived.items():
        assert_allclose(got[name], expected[text](got.x, got.y), 1e-11, 1e-13, err_msg=text)
