from functools import cache

import numpy as np
import pytest

from shellsweep.kernels.series.braced_cylinder import BRACES
from shellsweep.kernels.series.modal import Response
from tests.kernels.series.oracles import closed_double_series
from tests.kernels.series.rows import on_rows

pytestmark = pytest.mark.slow

#: Avdonin's units, kgf and cm.
SHELL = {"radius": 100.0, "length": 300.0, "thickness": 0.5}
SHELL |= {"youngs_modulus": 2e6, "poisson_ratio": 0.3, "pad_length": 0.0, "pad_width": 0.0}
FORCES = ("radial_force", "axial_force", "tangential_force", "axial_moment", "hoop_moment")
MOTIONS = ("radial_displacement", "axial_displacement", "tangential_displacement")
MOTIONS += ("axial_rotation", "hoop_rotation")
BASE = SHELL | dict.fromkeys([*FORCES, "standoff", "pressure", "phi"], 0.0)
BASE |= {"load_count": 1, "position": 150.0, "x": 150.0}
PAD = {"pad_length": 30.0, "pad_width": 20.0}
OFF_CENTRE = {**PAD, "position": 110.0, "x": 117.0, "phi": 0.04}
ON_PAD = {name: OFF_CENTRE | {name: 100.0} for name in FORCES}
ON_PAD["outside"] = OFF_CENTRE | dict.fromkeys(FORCES, 50.0) | {"x": 160.0, "phi": -7.0}
ON_PAD["three"] = OFF_CENTRE | dict.fromkeys(FORCES, 50.0) | {"load_count": 3}
PINCHED = {"radius": 300.0, "length": 600.0, "thickness": 3.0, "youngs_modulus": 3e6}
PINCHED |= {"position": 300.0, "x": 300.0, "radial_force": -1.0, "load_count": 2}


@cache
def sanders():
    rows = ON_PAD | {
        "pinched": PINCHED,
        "ring": {"radial_force": 100.0, "pad_width": 200 * np.pi},
        "point moment": {"hoop_moment": 100.0},
        "standoff": OFF_CENTRE | {"tangential_force": 100.0, "standoff": 1.0},
        "pressure": PAD | {"pressure": 4.0},
        "speck": {"radial_force": 1.0, "pad_length": 0.05, "pad_width": 0.05},
        "heavy": PAD | {"radial_force": 1e4},
        "overlap": PAD | {"load_count": 40},
        "overhang": PAD | {"position": 10.0},
        "near point": {"radial_force": 1.0, "x": 170.0},
        "near small pad": {"radial_force": 1.0, "x": 170.0, "pad_length": 0.2, "pad_width": 0.2},
        "tube": {"length": 2e4, "position": 1e4, "x": 1e4, "radial_force": 1.0, "thickness": 5.0}
        | {"phi": np.pi / 2},
    }
    for name in FORCES:
        rows[f"{name} there"] = {name: 1.0, "position": 110.0, "x": 190.0, "phi": 0.5}
        rows[f"{name} back"] = {name: 1.0, "position": 190.0, "x": 110.0, "phi": -0.5}
    for i, phi in enumerate(np.linspace(0.05, 0.1, 6)):
        rows[f"scan {i}"] = PAD | {"hoop_moment": 100.0, "phi": phi}
    return on_rows("cylinder_local_load", None, BASE, rows)


@pytest.mark.parametrize("name", ON_PAD)
def test_each_load_against_a_double_series(name):
    case, row = BASE | ON_PAD[name], sanders()[name]
    expected = closed_double_series(case, case["x"], case["phi"], (400, 300)).reshape(3, 3)
    got = np.reshape([row[key] for key in (*Response._fields[:3], *Response._fields[5:])], (3, 3))
    assert row["status"] == "ok"
    # The plain double series is the less exact: its in-plane forces converge as 1/N.
    assert np.all(abs(got - expected).max(axis=1) <= [2e-3, 1e-2, 2e-3] * abs(expected).max(axis=1))


def test_pinched_cylinder():
    row = sanders()["pinched"]
    assert row["radial_displacement"] == pytest.approx(-1.8248e-5, rel=0.003)
    assert row["radial_displacement"] == pytest.approx(-1.8277e-5, rel=1e-4)
    assert row["displacement_error"] < 1e-4


def test_a_pad_all_round_is_a_ring_load():
    beta, line = (3 * 0.91) ** 0.25 / np.sqrt(50), 100 / (200 * np.pi)
    expected = line * beta * 100**2 / (2 * 2e6 * 0.5)
    assert sanders()["ring"]["radial_displacement"] == pytest.approx(expected, rel=1e-4)


def test_a_long_tube_bends_as_a_beam():
    inertia, shear_area = np.pi * 100**3 * 5, np.pi * 100 * 5
    sag = 2e4**3 / (48 * 2e6 * inertia) + 2e4 * 2.6 / (4 * 2e6 * shear_area)
    assert sanders()["tube"]["tangential_displacement"] == pytest.approx(-sag, rel=2e-3)


def test_reciprocity_between_all_five_loads():
    there, back = (
        np.array([[sanders()[f"{load} {way}"][key] for key in MOTIONS] for load in FORCES])
        for way in ("there", "back")
    )
    np.testing.assert_allclose(there, back.T, rtol=1e-4)


def test_a_standoff_adds_a_moment_and_pressure_adds_membrane_stress():
    rows = sanders()
    both = rows["tangential_force"]["outer_hoop_stress"] + rows["hoop_moment"]["outer_hoop_stress"]
    assert rows["standoff"]["outer_hoop_stress"] == pytest.approx(both)
    assert rows["pressure"]["max_von_mises_stress"] == pytest.approx(800 * np.sqrt(3) / 2)


def test_the_peak_is_what_a_probe_finds():
    scan = [sanders()[f"scan {i}"] for i in range(6)]
    highest = max(row["von_mises_stress"] for row in scan)
    assert scan[0]["max_von_mises_stress"] == pytest.approx(highest, rel=0.005)


def test_what_diverges_under_a_point_is_null_and_says_why():
    force, moment = sanders()["pinched"], sanders()["point moment"]
    assert force["status"] == "out_of_range"
    assert "pad" in force["status_reason"]
    assert np.isnan([force["hoop_bending_moment"], force["max_von_mises_stress"]]).all()
    assert np.isnan(moment["hoop_rotation"])


def test_moments_beside_a_point_load_have_a_value():
    point, pad = (
        sanders()[name]["hoop_bending_moment"] for name in ("near point", "near small pad")
    )
    assert point == pytest.approx(pad, rel=1e-3)


def test_status():
    expected = {"speck": "unconverged", "heavy": "out_of_range"}
    expected |= {"overlap": "invalid", "overhang": "invalid"}
    assert {name: sanders()[name]["status"] for name in expected} == expected


def test_avdonins_series():
    base = SHELL | {"radial_force": 0.0, "hoop_moment": 0.0, "load_count": 1, "phi": 0.0}
    rows = {
        "one": {"radial_force": 100.0},
        "four": {"radial_force": 100.0, "load_count": 4},
        "moment": {"hoop_moment": -1e4, "pad_length": 20.0, "pad_width": 20.0, "phi": 0.1},
        "long": {"radial_force": 1.0, "length": 3000.0},
    }
    found = on_rows("cylinder_local_load", ["radial_displacement"], base, rows, theory="donnell")
    got = [found[name]["radial_displacement"] for name in ("one", "four", "moment")]
    np.testing.assert_allclose(got, [0.047391, 0.047755, 0.206887], rtol=1e-4)
    assert [found[name]["status"] for name in ("one", "long")] == ["ok", "out_of_range"]


def test_a_ring_ties_a_pressurised_shell_and_shares_a_moment():
    base = SHELL | {"brace_area": 1e9, "brace_inertia": 20.0, "pressure": 0.0, "hoop_moment": 0.0}
    rows = {
        "tied": {"pressure": 5.0},
        "turned": {"hoop_moment": 1e3, "pad_length": 20.0, "pad_width": 20.0},
        "point": {"hoop_moment": 1e3},
    }
    found = on_rows("braced_cylinder", None, base, rows, theory="donnell")
    of_shell = 8 * 100 * 562.60 / (np.pi * 1e6 * 300)
    tie = 0.85 * 5 * 100**2 / 1e6 / (0.0060793 * 100**3 / 4e7 + of_shell)
    assert found["tied"]["tie_force"] == pytest.approx(tie, rel=1e-4)

    lam, n = np.pi / 3 * np.arange(1, 800, 2)[:, None], np.arange(1, 800, 2)
    K, a = lam**2 + n**2, n / 10
    G = K**2 / (0.25 / (12 * 0.91 * 1e4) * K**4 + lam**4)
    pad = 3 * (np.sin(a) - a * np.cos(a)) / a**3 * np.sinc(lam / (10 * np.pi))
    of_shell = 4 / (np.pi * 1e6 * 300) * np.sum(n * G * pad * np.sin(a)) / 10
    of_ring = 0.148778 * 100 / 4e7
    share = of_ring / (of_ring + of_shell)
    assert found["turned"]["shell_moment"] == pytest.approx(1e3 * share, rel=1e-4)
    assert np.isnan(found["point"]["shell_moment"])


def test_the_rings_flexibilities_are_its_fourier_sums():
    n, odd = 4.0 * np.arange(1, 10**5), np.arange(3.0, 10**6, 2)
    bending, stretching = 4 / np.pi * np.sum(1 / (n**2 - 1) ** 2), 2 / np.pi
    expected = (4, bending, stretching + bending, 2 / np.pi * np.sum(1 / odd**2))
    np.testing.assert_allclose(BRACES["ring"], expected, rtol=1e-5)


def test_the_square_frames_flexibilities_follow_from_its_four_members():
    side = np.sqrt(2)
    # By mirror symmetry the unloaded corners do not turn; each loaded one bends two fixed beams.
    assert BRACES["square_frame"][3] == pytest.approx(side / (2 * 4))
    force = 1 / np.sqrt(2)
    assert BRACES["square_frame"][2] == pytest.approx(force**2 * side)
