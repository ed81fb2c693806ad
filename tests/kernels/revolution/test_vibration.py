"""Frequencies of chains, against beams and the series for a cylinder."""

import numpy as np
import pytest

import shellsweep
from shellsweep.testing import check_compiled
from shellsweep.verify.calculix_shells import STEEL, junction
from shellsweep.verify.published_shells import tube

pytestmark = [pytest.mark.slow, pytest.mark.exhaustive]

MODEL, FREQUENCY, WAVES = "shell_of_revolution", "first_frequency", "frequency_mode_n"
E, NU, RHO, _ = STEEL.values()


def vibration(inputs, *more, **changes):
    return shellsweep.evaluate(MODEL, [FREQUENCY, WAVES, *more], **inputs | changes)


def test_a_ring_of_wall_under_pressure():
    """Its stiffness is in proportion to 1 + p / p_cr, and its shape is cos 2 theta."""
    t, critical = 0.005, 3 * E * 0.005**3 / (12 * (1 - NU**2))
    share = np.array([0.0, 2.0, -0.75, -1.1])
    inputs = tube(0.5, t, "symmetry") | {"pressure": share * critical, "mode_n": 2}
    fields = [f"frequency_{way}_shape" for way in ("radial", "axial", "tangential")]
    got = vibration(inputs, *fields)
    squared = critical / 3 / (RHO * t) * 36 / 5 * np.maximum(1 + share, 0)
    np.testing.assert_allclose(2 * np.pi * got[FREQUENCY], np.sqrt(squared), rtol=1e-3)
    assert list(got["status"]) == ["ok", "ok", "ok", "out_of_range"]
    for name, size in zip(fields, (1.0, 0.0, -0.5), strict=True):
        np.testing.assert_allclose(got[name][:3], size, atol=1e-4)


def test_a_mast_with_a_mass_on_top():
    """A massless Timoshenko beam, whose shear area is half of the tube's."""
    length, t, mass, height = 30.0, 0.02, 5e4, np.array([0.0, 3.0, 3.0])
    inertia = np.array([0.0, 0.0, 2e6])
    top = {"added_mass": mass, "added_mass_height": height, "added_inertia": inertia}
    top["ring"] = {"width": 0.1, "thickness": 0.1}
    inputs = tube(length, t, "same", **top) | {"start": {"support": "clamped"}, "density": 1e-3}
    got = vibration(inputs, mode_n=1)

    bending, shear = E * np.pi * t, E / (2 + 2 * NU) * np.pi * t
    flexibility = np.array([[length**3 / 3, length**2 / 2], [length**2 / 2, length]]) / bending
    flexibility[0, 0] += length / shear
    for h, own, hertz in zip(height, inertia + mass / 2, got[FREQUENCY], strict=True):
        masses = np.array([[mass, mass * h], [mass * h, mass * h**2 + own]])
        slowest = np.linalg.eigvals(flexibility @ masses).real.max()
        assert 2 * np.pi * hertz == pytest.approx(slowest**-0.5, rel=5e-3)


def test_a_free_tube_rings_as_a_free_bar_and_a_free_beam():
    length, n = 400.0, np.array([0, 1])
    got = vibration(tube(length, 0.01, "free"), mode_n=n, elements=9)
    twisting = np.sqrt(E / (2 + 2 * NU) / RHO) / (2 * length)
    bending = 22.3733 * np.sqrt(E / (2 * RHO)) / (2 * np.pi * length**2)
    np.testing.assert_allclose(got[FREQUENCY], [twisting, bending], rtol=1e-3)


def test_a_liquid_is_flagged_because_its_mass_is_left_out():
    got = vibration(tube(2.0, 0.01), liquid_unit_weight=1e4, liquid_level=np.array([-1.0, 1.0]))
    assert list(got["status"]) == ["ok", "out_of_range"]


@pytest.mark.parametrize("prebuckling", ["linear", "nonlinear"])
def test_derivatives_through_the_prestress_match_differences(prebuckling):
    nothing = dict.fromkeys(["material", "liquid_unit_weight", "liquid_level", "pressure"])
    inputs = junction(force=3e6) | {"prebuckling": prebuckling, "outputs": [FREQUENCY, WAVES]}
    check_compiled(MODEL, nothing | inputs)
