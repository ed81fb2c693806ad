"""Tables with headings of their own, and lay-ups as they are written."""

import math
import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shellsweep
from shellsweep.errors import InputError
from shellsweep.kernels.walls.notation import read_layup
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import study

TOWER = "Station,Elevation [m],OD [m],Wall mm,Design P (kPag)\nfoot,0,6.0,30,5\ntop,80,4.0,20,2\n"


def load(tmp_path, text, sweep=(), **tables):
    (tmp_path / "t.csv").write_text(text)
    sweep = {"method": "table", "file": str(tmp_path / "t.csv"), **dict(sweep)}
    return load_study(study(sweep=sweep, **tables))


def test_a_diameter_is_mapped_to_a_parameter_and_the_rest_is_carried_or_dropped(tmp_path):
    columns = {"OD [m]": "od", "wall MM": "thickness", "Design P": "pressure"}
    sweep = {"columns": columns, "labels": ["Station"], "ignore": ["Elevation [m]"]}
    inputs = {"material": "steel-a36", "length": "10 m", "radius": "= (od - thickness) / 2"}
    given = load(tmp_path, TOWER, sweep, inputs=inputs, parameters={"od": "1 m"})
    got = shellsweep.run(given, tmp_path / "out").to_pandas()
    assert_allclose(got.mass, [44_056, 19_581], rtol=3e-5)
    assert (list(got.Station), list(got.pressure)) == (["foot", "top"], [5e3, 2e3])
    assert not [name for name in got if "Elevation" in name]


def test_the_map_in_the_message_can_be_pasted_and_takes_no_diameter_for_a_radius(tmp_path):
    with pytest.raises(InputError) as caught:
        load(tmp_path, TOWER)
    pasted = tomllib.loads(str(caught.value).partition("\n\n")[2])
    columns = pasted["sweep"]["columns"]
    assert (columns["OD [m]"], columns["Elevation [m]"]) == ("od", "elevation")
    assert (columns["Wall mm"], columns["Design P (kPag)"]) == ("thickness", "pressure")
    rows = load(tmp_path, TOWER, pasted["sweep"], parameters=pasted["parameters"]).sampler
    assert_allclose([rows.sample(0, 1)[name] for name in ("od", "thickness")], [[6], [0.03]])


@pytest.mark.parametrize(
    ("heading", "target", "metres"),
    [
        ("t", "thickness [mm]", 0.002),
        ("t (nominal) [in]", "thickness", 0.0508),
        ("Wanddicke/cm", "thickness", 0.02),
        ("t [mm]", "thickness [mm]", 0.002),
        ("t [Zoll]", "thickness [in]", 0.0508),
    ],
)
def test_the_unit_comes_from_the_heading_or_the_map(tmp_path, heading, target, metres):
    given = load(tmp_path, f"{heading},No\n2,7\n", {"columns": {heading: target}})
    assert given.sampler.sample(0, 1)["thickness"] == pytest.approx(metres)


@pytest.mark.parametrize(
    ("heading", "sweep", "message"),
    [
        ("t [mm]", {"columns": {"t [mm]": "thickness [in]"}}, "contradicts"),
        ("t [kg]", {"columns": {"t": "thickness"}}, "wrong kind of unit"),
        ("t kN", {"columns": {"t kN": "thickness"}}, "wrong kind of unit"),
        ("t [Zoll]", {"columns": {"t": "thickness"}}, "cannot read the unit"),
        ("t [mm]", {"columns": {"t [mm]": "thicknes"}}, "did you mean 'thickness'"),
        ("Wall [mm]", {"columns": {"Wal [mm]": "thickness"}}, "did you mean 'Wall \\[mm\\]'"),
        ("t [mm]", {"columns": {"t [mm]": "thickness"}, "ignore": ["t [mm]"]}, "named twice"),
        ("t [mm]", {"columns": {"t [mm]": "length"}}, "both give length"),
    ],
)
def test_a_map_that_cannot_be_right_is_refused(tmp_path, heading, sweep, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, f"{heading},length\n2,7\n", sweep)


def test_a_mapped_column_without_any_unit_is_pointed_out(tmp_path, caplog):
    load(tmp_path, "t\n2\n", {"columns": {"t": "thickness"}})
    assert "'t' has no unit, so it is in m" in caplog.text


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        ("[0/±45/90]s", [0, 45, -45, 90, 90, -45, 45, 0]),
        ("[0_2/∓30]T", [0, 0, -30, 30]),
        ("[0₂/90]ₛ", [0, 0, 90, 90, 0, 0]),
        ("[+-22.5]2S", [22.5, -22.5] * 2 + [-22.5, 22.5] * 2),
        ("[(0/90)2/+/-45°]", [0, 90, 0, 90, 45, -45]),
        ("[±45_2, 0]", [45, -45, 45, -45, 0]),
        ("0/-60", [0, -60]),
    ],
)
def test_lay_ups(text, angles):
    assert read_layup(text) == [math.radians(angle) for angle in angles]


@pytest.mark.parametrize("text", ["[02/90]s", "[452]", "[0/90", "[]", "[0//90]", "0/90s", "[0]999"])
def test_what_is_no_lay_up_is_refused(text):
    with pytest.raises(InputError):
        read_layup(text)


def test_a_table_of_lay_ups_has_the_stiffness_of_its_plies(tmp_path):
    (tmp_path / "t.csv").write_text("Lay-up,Ply [mm]\n[0/±45/90]s,0.125\n[0_4]s,0.25\n")
    sweep = {"method": "table", "file": str(tmp_path / "t.csv")}
    given = {"model": "laminate", "outputs": ["a11"], "inputs": {"material": "carbon-t300-5208"}}
    given["sweep"] = sweep | {"columns": {"Ply [mm]": "ply_thickness"}}
    got = shellsweep.run(given, tmp_path / "out").to_pandas()
    q11, q22, q12 = np.array([181e9, 10.3e9, 0.28 * 10.3e9]) / (1 - 0.28**2 * 10.3 / 181)
    isotropic = (3 * q11 + 3 * q22 + 2 * q12 + 4 * 7.17e9) / 8
    assert list(got.layup) == ["[0/±45/90]s", "[0_4]s"]
    assert_allclose(got.a11, [1e-3 * isotropic, 2e-3 * q11])
