"""`stiffened_cylinder` against the other models that can describe the same barrel."""

import numpy as np
import pytest

import shellsweep
from tests.agreement.pairs import ROWS, assert_agree, draw

pytestmark = pytest.mark.slow


def metal(rng):
    return {
        "youngs_modulus": draw(rng, 70e9, 210e9),
        "poisson_ratio": 0.3,
        "density": 5000.0,
        "yield_strength": draw(rng, 200e6, 900e6),
        "hardening_exponent": draw(rng, 5, 40),
        "safety_factor": draw(rng, 1, 2),
    }


def sometimes(rng, size):
    """A load of either sign in most rows."""
    return size * draw(rng, 0.03, 1) * rng.choice([-1, 0, 1, 1], ROWS)


@pytest.mark.parametrize("ends", ["closed", "open"])
def test_a_barrel_without_stiffeners_is_a_plain_cylinder(ends):
    rng = np.random.default_rng(1)
    given, t = metal(rng), 1 / draw(rng, 12, 1400)
    force = t * np.minimum(given["yield_strength"], 0.3 * given["youngs_modulus"] * t)
    given |= {
        "radius": 1.0,
        "length": draw(rng, 0.9, 80),
        "ends": ends,
        "axial_load": sometimes(rng, 6 * force),
        "bending_moment": sometimes(rng, 3 * force) * (rng.random(ROWS) < 0.5),
        "torque": sometimes(rng, force),
        "pressure": sometimes(rng, force) * np.where(rng.random(ROWS) < 0.5, 1, t),
    }
    assert_agree(
        ("stiffened_cylinder", given | {"skin_thickness": t}),
        ("cylinder_buckling", given | {"thickness": t}),
        least_compared=0.8,
    )


def hulls(rng):
    given, t = metal(rng), 1 / draw(rng, 30, 400)
    spacing = np.sqrt(t) * draw(rng, 1.2, 8)
    height = np.minimum(t * draw(rng, 4, 14), 0.095)
    return given | {
        "radius": 1.0,
        "length": spacing * draw(rng, 4, 30),
        "skin_thickness": t,
        "ring_spacing": spacing,
        "ring_height": height,
        "ring_thickness": height / draw(rng, 5, 25),
        "pressure": given["yield_strength"]
        * t
        * draw(rng, 0.05, 0.6)
        * rng.choice([-1, -1, 1], ROWS),
    }


def test_a_barrel_with_rings_under_pressure_is_a_hull():
    given = hulls(np.random.default_rng(2)) | {"ring_section": "tee", "corrosion_allowance": 1e-4}
    given |= {"weld_efficiency": 0.9, "ultimate_strength": 1e9, "ultimate_factor": 3.0}
    assert_agree(("stiffened_cylinder", given), ("ring_stiffened_cylinder", given), 0.8)


def test_stringers_of_no_size_send_the_user_to_the_hull():
    given = hulls(np.random.default_rng(3)) | {"local_buckling": "hinged"}
    given |= {
        "stringer_spacing": 0.1,
        "stringer_height": np.zeros(ROWS),
        "stringer_thickness": 1e-3,
    }
    rows = shellsweep.evaluate("stiffened_cylinder", ["margin", "status_reason"], **given)
    assert set(rows["status"]) == {"out_of_range"}
    assert np.mean(["ring_stiffened_cylinder" in text for text in rows["status_reason"]]) > 0.8


@pytest.mark.parametrize("ring_side", ["inside", "outside"])
def test_stiffeners_by_their_constants_allow_what_the_same_blades_do(ring_side):
    """The constants tell of no twisting, and of no stringer's web."""
    rng = np.random.default_rng(4)
    t, shell = 1 / draw(rng, 400, 2000), {"radius": 1.0, "length": draw(rng, 1.5, 5)}
    shell |= {"material": "al-2219-t87", "stringer_spacing": t * draw(rng, 20, 40)}
    shell |= {"ring_spacing": np.sqrt(t) * draw(rng, 3, 8)}
    blades, constants = {"skin_thickness": t, "local_buckling": "hinged"}, {"thickness": t}
    for name, depth in (("stringer", draw(rng, 8, 16)), ("ring", draw(rng, 15, 35))):
        h, web = t * depth, t * draw(rng, 0.8, 1.5)
        blades |= {f"{name}_height": h, f"{name}_thickness": web}
        constants |= {f"{name}_area": h * web, f"{name}_inertia": web * h**3 / 12}
        constants |= {f"{name}_offset": -(h + t) / 2}
    blades["ring_side"] = ring_side
    constants["ring_offset"] *= -1 if ring_side == "outside" else 1
    loads = {"axial_load": np.arange(ROWS) % 2.0, "pressure": np.arange(ROWS) % 2.0 - 1}
    barrel = shellsweep.evaluate(
        "stiffened_cylinder", ["margin_general"], **shell, **blades, **loads
    )
    outputs = ["allowable_axial_load", "allowable_pressure"]
    smeared = shellsweep.evaluate("orthotropic_cylinder_buckling", outputs, **shell, **constants)
    allowable = np.where(loads["axial_load"], *(smeared[name] for name in outputs))
    both = (barrel["status"] == "ok") & (smeared["status"] == "ok")
    assert both.mean() > 0.5
    ratio = allowable / (1 + barrel["margin_general"])
    np.testing.assert_allclose(ratio[both], 1, atol=0.05)
