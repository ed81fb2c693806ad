from functools import cache

import jax
import numpy as np
import pytest
from scipy.integrate import simpson

import shellsweep
from shellsweep.kernels.series.modal import Shell
from shellsweep.kernels.series.panel_loads import Arc, Strip
from shellsweep.kernels.series.single_series import single_series
from shellsweep.kernels.series.supports import Beam, Edges
from tests.kernels.series.oracles import ritz_panel
from tests.kernels.series.rows import on_rows

pytestmark = pytest.mark.slow

ALPHA = np.radians(80)
LEE = {"radius": 10.0, "length": 20.0, "thickness": 0.1, "angle": ALPHA}
LEE |= {"youngs_modulus": 3e10, "poisson_ratio": 0.0}
UNLOADED = {
    **LEE,
    **{"x": 10.0, "phi": ALPHA / 4, "tilt": 0.0, "self_weight": 0.0, "tolerance": 0.01},
    **{"live_load": 0.0, "live_phi_end": ALPHA / 2, "liquid.unit_weight": 0.0, "liquid.depth": 0.0},
    **{"wind.pressure": 0.0, "patch_pressure": 0.0, "patch_x_start": 4.0, "patch_x_end": 7.0},
    **{"patch_phi_start": 0.0, "patch_phi_end": 1e-3},
}
RECORDS = {
    "wind": {"pressure": 0.0, "windward": -0.3, "crown": 0.7, "leeward": 0.5},
    "liquid": {"unit_weight": 0.0, "depth": 0.0},
}
LOADS = {
    "weight": {"self_weight": 2500.0},
    "snow": {"live_load": 1000.0},
    "liquid": {"liquid.unit_weight": 300.0, "liquid.depth": 4.0},
    "wind": {"wind.pressure": 1000.0},
    "patch": {"patch_pressure": -2e4, "patch_phi_start": 0.3, "patch_phi_end": 0.5},
}
TOGETHER = {name: value for load in LOADS.values() for name, value in load.items()}
FLAT = {"radius": 1e7, "angle": 2e-6, "phi": 1e-6, "live_phi_end": 2e-6, "patch_phi_end": 2e-6}
AT_PROBE = ["radial_displacement", "tangential_displacement", "axial_membrane_force"]
AT_PROBE += ["hoop_membrane_force", "hoop_bending_moment"]


@cache
def simply_supported():
    wall = {"tilt": np.pi / 2, "liquid.unit_weight": 9810.0}
    wall["liquid.depth"] = 10 * (np.sin(ALPHA / 4) + np.sin(ALPHA / 2))
    lee = {
        "whole": {"live_load": 1000.0, "live_phi_end": ALPHA},
        "half": {"live_load": 1000.0},
        "wall": wall,
        "wind": LOADS["wind"],
    }

    def poke(x, phi, probe):
        along = {"patch_x_start": x - 1e-3, "patch_x_end": x + 1e-3, "patch_pressure": 1e7}
        around = {"patch_phi_start": phi - 1e-4, "patch_phi_end": phi + 1e-4}
        return {**along, **around, "poisson_ratio": 0.3, "x": probe[0], "phi": probe[1]}

    rows = lee | {f"{name} edge": row | {"phi": 0.0} for name, row in lee.items()}
    rows |= {
        "flat": {**FLAT, "self_weight": 100.0, "poisson_ratio": 0.3},
        "there": poke(5, 0.3, (12, 0.9)),
        "back": poke(12, 0.9, (5, 0.3)),
        "under": poke(5, 0.3, (5, 0.3)),
        "together": {**TOGETHER, "tilt": 0.4, "poisson_ratio": 0.25},
        "narrow": {"self_weight": 1e3, "angle": 0.1, "length": 100.0, "x": 50.0, "phi": 0.025}
        | {"live_phi_end": 0.1},
        "strict": {"self_weight": 1e3, "tolerance": 1e-12},
        "off": {"x": 21.0},
        "reversed": {"patch_x_end": 3.0},
    }
    outputs = [*AT_PROBE, *(f"{name}_field" for name in AT_PROBE), "status_reason"]
    return on_rows("cylindrical_panel", outputs, UNLOADED, rows, grid_points=7, **RECORDS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("whole", (-0.67954e-3, -0.28763e-3, -28802.4, -8095.65, 325.286)),
        ("half", (-1.84766e-3, -0.48183e-3, -57678.6, -7740.31, 818.826)),
        ("wall", (-136.809e-3, -36.5009e-3, -4031107, -572322, 66331.6)),
        ("wind", (-0.66573e-3, -0.10691e-3, -9627.08, 3013.05, 448.591)),
    ],
)
def test_lees_four_loads(name, expected):
    """Values of Lee's equation 7, which differs from Sanders' in terms of order (t / R)^2."""
    row, edge = simply_supported()[name], simply_supported()[f"{name} edge"]
    got = [row[key] for key in AT_PROBE]
    got[1], got[4] = edge["tangential_displacement"], -got[4]
    np.testing.assert_allclose(got, expected, rtol=3e-3)


def test_a_flat_panel_is_naviers_plate_by_both_series():
    row, rigidity = simply_supported()["flat"], 3e10 * 0.1**3 / (12 * 0.91)
    for w in (row["radial_displacement"], row["radial_displacement_field"][3, 3]):
        assert w == pytest.approx(-0.00406235 * 100 * 20**4 / rigidity, rel=1e-5)
    for moment in (row["hoop_bending_moment"], row["hoop_bending_moment_field"][3, 3]):
        assert moment == pytest.approx(-0.0478864 * 100 * 20**2, rel=1e-4)


@pytest.mark.parametrize("name", ["together", "narrow", "half", "wall"])
def test_the_double_series_agrees_with_the_single(name):
    row = simply_supported()[name]
    for key in AT_PROBE:
        field = row[f"{key}_field"]
        assert row[key] == pytest.approx(field[3, 2], abs=1e-4 * np.abs(field).max()), key


def test_reciprocity():
    there, back = (simply_supported()[name]["radial_displacement"] for name in ("there", "back"))
    assert there == pytest.approx(back, rel=1e-5)
    assert abs(there) > 1e-8


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("whole", "ok", ""),
        ("wall", "out_of_range", "too large"),
        ("under", "unconverged", "hoop_terms"),
        ("strict", "unconverged", "tolerance"),
        ("off", "invalid", "probe"),
        ("reversed", "invalid", "patch"),
    ],
)
def test_status(name, status, words):
    row = simply_supported()[name]
    assert row["status"] == status
    assert words in row["status_reason"]


def test_gradients_at_exactly_90_and_180_degrees(x64):
    def sag(angle):
        loads = {"self_weight": 2e3, "live_load": 1e3, "axial_terms": 4, "hoop_terms": 9}
        given = LEE | loads | {"angle": angle, "phi": 0.5}
        found = shellsweep.evaluate("cylindrical_panel", ["radial_displacement"], **given)
        return found["radial_displacement"].sum(), found["radial_displacement"]

    angles = np.pi * np.array([[0.5], [1.0]]) + [-1e-6, 0, 1e-6]
    slopes, values = jax.jit(jax.grad(sag, has_aux=True))(angles)
    np.testing.assert_allclose(slopes[:, 1], (values[:, 2] - values[:, 0]) / 2e-6, rtol=1e-5)


ROOF = LEE | {"poisson_ratio": 0.2, "self_weight": 2500.0}
SCORDELIS_LO = {"radius": 25.0, "length": 50.0, "thickness": 0.25, "angle": ALPHA}
SCORDELIS_LO |= {"youngs_modulus": 4.32e8, "poisson_ratio": 0.0, "self_weight": 90.0}
HELD = {"simply_supported": "uw", "free": "", "clamped": "uyzr", "hinged": "uyz"}
HELD |= {"roller": "uz", "wall": "z", "valley": "yr"}


@jax.jit
def _under_weight(case, edges, x, phi):
    shell, weight = Shell(*(case[key] for key in Shell._fields[:5])), case["self_weight"]
    arc, grid = Arc(-case["angle"] / 2, case["angle"]), (x[None], phi[None])
    found = single_series(shell, arc, [Strip(1, -weight, weight)], edges, [grid], 161, True)
    return found.fields[0][0, :3, 0, 0]


def displacements(case, near, far, x, phi, depths=(0.0, 0.0)):
    depths = np.array(depths)
    edges = Edges.named(near, far, Beam(np.full(2, 0.25), depths, depths / 2, np.zeros(2)))
    return _under_weight(case, edges, x / case["length"], phi / case["angle"])


@pytest.mark.parametrize(
    ("near", "far", "depths"),
    [
        *((name, name, (0.0, 0.0)) for name in HELD),
        ("clamped", "free", (0.0, 0.0)),
        ("simply_supported", "valley", (0.0, 0.0)),
        ("free", "free", (1.2, 1.2)),
        ("wall", "free", (0.5, 1.5)),
    ],
)
def test_every_support_against_a_ritz_solution(x64, near, far, depths):
    beams = [(side, 0.25, depth) for side, depth in enumerate(depths) if depth]
    expected = ritz_panel(ROOF, (HELD[near], HELD[far]), 7.0, 0.3, beams)
    got = displacements(ROOF, near, far, 7.0, 0.3, depths)
    # The beams' torsion constant is a fit, good to 0.5 %.
    np.testing.assert_allclose(got, expected, atol=(1e-3 if beams else 2e-5) * abs(expected).max())


def test_scordelis_lo_roof(x64):
    _, v, w = displacements(SCORDELIS_LO, "free", "free", 25.0, 0.0)
    assert w * np.cos(ALPHA / 2) + v * np.sin(ALPHA / 2) == pytest.approx(-0.3024, rel=0.01)


def test_a_long_narrow_free_panel_is_a_beam(x64):
    case = ROOF | {"radius": 1.0, "thickness": 0.02, "angle": np.pi, "length": 300.0}
    inertia = 0.02 * (np.pi / 2 - 4 / np.pi)
    sag = 5 * 2500 * np.pi * 300**4 / (384 * 3e10 * inertia)
    assert displacements(case, "free", "free", 150.0, np.pi / 2)[2] == pytest.approx(-sag, rel=1e-3)


@cache
def lean_to():
    """A tilted panel, clamped at one edge and on a beam and a wall at the other."""
    base = UNLOADED | {"tilt": 0.3, "poisson_ratio": 0.2, "patch_phi_end": 0.5}
    rows = LOADS | {"together": TOGETHER, "trough": LOADS["liquid"] | {"tilt": np.pi}}
    rows["on patch"] = LOADS["patch"] | {"x": 5.5, "phi": 0.4}
    far = {"support": "wall", "beam": {"width": 0.25, "depth": 0.8}}
    return on_rows(
        "cylindrical_panel",
        None,
        base,
        rows,
        edges="clamped",
        far_edge=far,
        axial_terms=96,
        **RECORDS,
    )


def _vertical_load(name):
    theta = -ALPHA / 2 - 0.3 + ALPHA * np.array([0, 0.25, 0.5, 0.75, 1])
    plan, level = 200 * np.diff(np.sin(theta)), np.cos(theta[0]) + 0.4
    wet = np.linspace(theta[0], theta[-1], 4001)
    segment = 100 * (ALPHA - np.sin(ALPHA)) / 2 + (4 - 10 * (1 - np.cos(ALPHA / 2))) * 20 * np.sin(
        ALPHA / 2
    )
    return {
        "weight": -2500 * 20 * (10 * ALPHA + 0.25 * 0.8 / 0.1),
        "snow": -1000 * plan[:2].sum(),
        "wind": 1000 * plan @ [-0.3, 0.7, 0.7, 0.5],
        "patch": -2e4 * 30 * (np.sin(theta[0] + 0.5) - np.sin(theta[0] + 0.3)),
        "liquid": -6e5 * simpson(np.maximum(level - np.cos(wet), 0) * np.cos(wet), x=wet),
        "trough": 300 * 20 * segment,
    }[name]


@pytest.mark.parametrize("name", [*LOADS, "trough"])
def test_reactions_balance_the_load(name):
    row = lean_to()[name]
    total = sum(row[f"{place}_vertical_force"] for place in ("edge", "far_edge", "end", "far_end"))
    assert total == pytest.approx(-_vertical_load(name), rel=1e-6)
    assert row["far_edge_horizontal_force"] == 0


def test_the_diaphragms_take_what_the_wall_hands_them():
    """The ends' reactions come from statics; here they are integrated from the wall's shears."""
    row = lean_to()["weight"]
    x, phi = row["grid_x"], row["grid_phi"]
    theta = phi - ALPHA / 2 - 0.3
    # The beam bends sideways a little, which the tolerance allows for.
    in_wall = 10 * simpson(row["shear_membrane_force_field"][0] * np.cos(theta), x=phi)
    slope = np.gradient(row["axial_bending_moment_field"], x, axis=0, edge_order=2)[0]
    twist = row["twisting_moment_field"][0]
    in_wall += simpson(10 * slope * np.sin(theta) - twist * np.cos(theta) / 2, x=phi)
    in_wall -= twist[-1] * np.sin(theta[-1]) - twist[0] * np.sin(theta[0])
    assert -in_wall == pytest.approx(row["end_horizontal_force"], rel=0.03)


def test_loads_superpose():
    for key in ("vertical_displacement", "outer_hoop_stress", "edge_moment_reaction"):
        parts = sum(lean_to()[name][key] for name in LOADS)
        assert lean_to()["together"][key] == pytest.approx(parts, rel=1e-9)


def test_peaks_cover_the_fields_and_the_patch():
    for row in lean_to().values():
        assert row["max_von_mises_stress"] >= row["von_mises_stress_field"].max() * (1 - 1e-12)
        assert row["min_hoop_membrane_force"] <= row["hoop_membrane_force_field"].min() + 1e-6
    patch = lean_to()["on patch"]
    assert 1 <= patch["max_radial_displacement"] / -patch["radial_displacement"] < 1.1
