import numpy as np
import pytest
from scipy.integrate import solve_bvp

import shellsweep

INCH, LBF = 0.0254, 4.4482216152605
PSI = LBF / INCH**2
E, NU, YIELD = 70e9, 0.3, 400e6
# Every input is always given, so that the tests share their compiled code.
PLAIN = {
    "youngs_modulus": E,
    "poisson_ratio": NU,
    "density": 2800.0,
    "yield_strength": YIELD,
    "radius": 1.0,
    "length": 2.0,
    "skin_thickness": 2e-3,
    **{
        f"{s}_{size}": 0.0
        for s in ("stringer", "ring")
        for size in ("spacing", "height", "thickness")
    },
    **dict.fromkeys(["axial_load", "bending_moment", "torque", "shear_force", "pressure"], 0.0),
    "safety_factor": 1.0,
    "imperfection": 0.0,
    "crookedness": 0.0,
}
STRINGERS = {"stringer_spacing": 0.06, "stringer_height": 0.024, "stringer_thickness": 2e-3}
RINGS = {"ring_spacing": 0.2, "ring_height": 0.04, "ring_thickness": 2e-3}


def barrel(outputs=None, **changes):
    given = PLAIN | {"local_buckling": "hinged", "ring_side": "outside"} | changes
    return shellsweep.evaluate("stiffened_cylinder", outputs, **given)


def usage(row, mode):
    return 1 / (1 + row[f"margin_{mode}"])


@pytest.mark.parametrize(
    ("side", "skins", "loads", "lobes"),
    [
        ("outside", [0.0283, 0.0275], [1145, 1326], [6, 7]),
        ("inside", [0.0277, 0.0280], [687, 722], [5, 6]),
    ],
)
def test_card_and_jones(side, skins, loads, lobes):
    t = np.array(skins) * INCH
    row = barrel(
        ["axial_buckling_load", "axial_mode_m", "axial_mode_n"],
        youngs_modulus=10.5e6 * PSI,
        poisson_ratio=0.32,
        radius=9.55 * INCH,
        length=np.array([38, 23.75]) * INCH,
        skin_thickness=t,
        stringer_spacing=INCH,
        stringer_height=0.33 * INCH - t,
        stringer_thickness=0.097 * INCH,
        stringer_side=side,
        theory="donnell",
    )
    np.testing.assert_allclose(
        row["axial_buckling_load"] / (2 * np.pi * 9.55 * LBF), loads, rtol=5e-3
    )
    assert (list(row["axial_mode_m"]), list(row["axial_mode_n"])) == ([1, 1], lobes)
    assert set(row["status"]) == {"ok"}


def test_hull_margin_allows_for_skin_that_lags_between_rings():
    """DTMB Report 1324, cylinder 4-A: bricks give 385 and 221 psi, and Kendrick 428 and 233."""
    sizes = {"radius": 4.0765, "skin_thickness": 0.035, "ring_spacing": 1.152, "ring_height": 0.169}
    sizes |= {"ring_thickness": 0.086, "length": 1.152 * np.array([17, 29])}
    row = barrel(
        youngs_modulus=30e6 * PSI, pressure=-PSI, **{k: v * INCH for k, v in sizes.items()}
    )
    assert list(row["hydrostatic_mode_n"]) == [3, 2]
    np.testing.assert_allclose((1 + row["margin_general"]) / 0.75, [385, 221], rtol=0.03)
    assert ((1 + row["margin_general"]) / 0.75 < [428, 233]).all()


def test_plain_cylinder_follows_sp8007_under_combined_loads():
    loads = {
        "axial_load": 1e5,
        "bending_moment": -5e4,
        "torque": 2e4,
        "shear_force": 1e4,
        "pressure": -2e3,
    }
    row = barrel(safety_factor=1.5, **loads)
    decay = 1 - np.exp(-np.sqrt(500) / 16)
    ratios = [
        1e5 / (1 - 0.901 * decay) / row["axial_buckling_load"],
        2 * 5e4 / (1 - 0.731 * decay) / row["axial_buckling_load"],
        (2e4 + 2 * 1e4) / 0.67 / row["buckling_torque"],
        2e3 / 0.75 / row["hydrostatic_buckling_pressure"],
    ]
    assert usage(row, "general") == pytest.approx(1.5 * sum(ratios))
    assert row["lateral_buckling_pressure"] == pytest.approx(0.918 * E * 2e-3**2.5 / 2, rel=0.03)
    assert (row["governing_mode"], row["status"]) == ("general", "ok")
    assert row["margin_skin"] == row["margin_bay"] == row["margin_ring"] == 1e9


def test_inside_pressure_helps_buckling_unfactored_and_yields_factored():
    row = barrel(axial_load=1e6, pressure=3e5, safety_factor=2.0)
    # SP-8007's chart gives a gain of 0.20 to 0.23 at (p / E) (R / t)^2 = 1.07.
    gain = 0.2 * 2 * np.pi * E * 2e-3**2
    allowable = row["axial_knockdown"] * row["axial_buckling_load"] + gain + 3e5 * np.pi
    assert usage(row, "general") == pytest.approx(2e6 / allowable, rel=0.01)
    axial, hoop = (3e5 / 2 - 1e6 / (2 * np.pi)) / 2e-3, 3e5 / 2e-3
    assert usage(row, "yield") == pytest.approx(
        2 * np.sqrt(axial**2 - axial * hoop + hoop**2) / YIELD
    )


def test_long_barrel_buckles_as_a_column_whatever_its_pressure():
    row = barrel(radius=0.1, length=20.0, axial_load=5e3, pressure=np.array([0.0, 1e6]))
    euler = np.pi**3 * E * 1e-3 * 2e-3 / 400
    np.testing.assert_allclose(
        usage(row, "column"), 5e3 / (row["axial_knockdown"] * euler), rtol=1e-3
    )
    assert set(row["governing_mode"]) == {"column"}


def test_local_modes_by_hand():
    row = barrel(axial_load=1e6, **STRINGERS)
    stress, plate = 1e6 / (2 * np.pi) / 2.8e-3, np.pi**2 * E / (12 * (1 - NU**2))
    assert usage(row, "skin") == pytest.approx(stress / (4 * plate * (2 / 59) ** 2))
    assert usage(row, "stringer") == pytest.approx(stress / (0.4255 * plate / 12**2), rel=1e-3)
    assert usage(row, "crippling") == pytest.approx(
        stress / (0.316 * (YIELD * E) ** 0.5 / 12**0.75)
    )
    assert usage(row, "yield") == pytest.approx(stress / YIELD)
    assert row["axial_knockdown"] == 0.65


def test_a_short_bay_is_a_row_of_columns():
    """The columns are slender, so that they neither shear nor distort."""
    row = barrel(axial_load=1e6, radius=500.0, **STRINGERS | RINGS | {"ring_spacing": 1.0})
    skin, blade = 2e-3 / (1 - NU**2), 0.8e-3
    inertia = skin * 2e-3**2 / 12 + blade * 0.024**2 / 12 + skin * blade / (skin + blade) * 0.013**2
    allowable = 0.65 * np.pi**2 * E * inertia
    assert usage(row, "bay") == pytest.approx(1e6 / (1000 * np.pi) / allowable, rel=0.03)


def test_bending_at_rings_against_the_differential_equation():
    t, p, area, pitch = 2e-3, 2e5, 0.04 * 8e-3, 0.3
    rigidity = E * t**3 / (12 * (1 - NU**2))

    def slopes(_, w):
        return np.vstack([*w[1:], (p * (1 - NU / 2) - E * t * w[0]) / rigidity])

    def ends(ring, middle):
        return [ring[1], 2 * ring[3] + E * area * ring[0] / rigidity, middle[1], middle[3]]

    x = np.linspace(0, pitch / 2, 200)
    w = solve_bvp(slopes, ends, x, np.zeros((4, 200)), tol=1e-6, max_nodes=20_000).sol(0.0)
    axial = p / (2 * t) + np.array([-6, 6]) * rigidity * w[2] / t**2
    hoop = E * w[0] + NU * axial
    row = barrel(pressure=p, ring_spacing=pitch, ring_height=0.04, ring_thickness=8e-3)
    assert row["max_stress"] == pytest.approx(
        np.sqrt(axial**2 - axial * hoop + hoop**2).max(), rel=1e-4
    )


def test_loopholes_are_closed():
    stiffened = STRINGERS | RINGS | {"axial_load": 1.5e6}
    assert barrel(**stiffened)["margin"] > 0
    assert barrel(**stiffened | {"ring_height": 0.09, "ring_thickness": 3e-4})["margin_ring"] < 0
    near_yield = barrel(**stiffened | {"yield_strength": 109e6, "skin_thickness": 1.6e-3})
    assert (
        near_yield["margin_inelastic"]
        < 0
        < min(near_yield["margin_yield"], near_yield["margin_skin"])
    )


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        (STRINGERS | {"stringer_spacing": 0.6}, "out_of_range", "too short for smearing"),
        (RINGS, "out_of_range", "too short for smearing"),
        ({"skin_thickness": 0.15}, "out_of_range", "a tenth of the radius"),
        ({"skin_thickness": 4e-4, "axial_load": 1e3}, "out_of_range", "R/t is over 1500"),
        (STRINGERS | {"stringer_spacing": 1e-3}, "invalid", "overlap"),
        ({"skin_thickness": -1e-3}, "invalid", "skin_thickness must be"),
    ],
)
def test_flags(changes, status, words):
    row = barrel(**changes)
    assert row["status"] == status
    assert words in str(row["status_reason"])
    assert np.isnan(row["margin"]) == (status == "invalid")


def test_donnell_is_flagged_at_few_lobes():
    row = barrel(["lateral_buckling_pressure"], theory="donnell", length=np.array([2.0, 100.0]))
    assert list(row["status"]) == ["ok", "out_of_range"]


def test_counts_stand_for_spacings():
    sizes = STRINGERS | RINGS | {"stringer_spacing": None, "ring_spacing": None}
    row = barrel(["mass"], stringer_count=100, ring_count=4, **sizes)
    volume = 4 * np.pi * 2e-3 + 100 * 2 * 48e-6 + 5 * 2 * np.pi * 80e-6
    assert row["mass"] == pytest.approx(2800 * volume)
    with pytest.raises(shellsweep.InputError, match="not both"):
        barrel(["mass"], ring_count=4, **RINGS)


def test_bay_and_general_loads_interact_and_a_governing_bay_is_not_flagged():
    given = STRINGERS | RINGS | {"axial_load": 1e6, "ring_spacing": np.array([0.2, 1.0])}
    given |= {"ring_height": 0.09, "ring_thickness": 0.03}
    row = barrel(**given)
    np.testing.assert_allclose(
        usage(row, "interaction"), (usage(row, "general") + usage(row, "bay")) / 1.8
    )
    assert row["status"][1] == "out_of_range"
    assert barrel(["margin"], **given)["status"][1] == "ok"
