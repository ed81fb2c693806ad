"""A barrel's share of the hull's rules, against the hull and against sums by hand."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from shellsweep.kernels import Design
from shellsweep.kernels.contract.row import highest_usage
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.framed import framed_usage
from shellsweep.kernels.cylinders.stiffened_cylinder import stiffened_cylinder

pytestmark = pytest.mark.usefixtures("x64")

HULL = {
    "youngs_modulus": 200e9,
    "poisson_ratio": 0.3,
    "density": 7830.0,
    "yield_strength": 689e6,
    "radius": 1.5,
    "length": 9.0,
    "skin_thickness": 0.016,
    "ring_thickness": 0.01,
    "out_of_roundness": 0.005,
    "safety_factor": 1.5,
}
MODES = ("general", "bay", "interaction", "ring", "yield", "rolling", "inelastic", "column")


def usages(fixed, given=0.0, **rows):
    """The worst usage of each mode, where the other loads use `given` of each."""
    defaults = {name: spec.default for name, spec in stiffened_cylinder.inputs.items()}

    def one(row):
        others = {mode: [jnp.asarray(given)] for mode in MODES}
        usage, _ = framed_usage(Barrel(Design(defaults | HULL | fixed | row)), others)
        return {mode: highest_usage(cases) for mode, cases in usage.items()}

    columns = dict(zip(rows, np.broadcast_arrays(*rows.values()), strict=True))
    return jax.tree.map(np.asarray, jax.jit(jax.vmap(one))(columns))


@pytest.mark.slow
def test_other_loads_add_to_the_pressure_of_an_open_barrel():
    fixed = {"ends": "open", "theory": "donnell", "knockdown": "none", "ring_section": "hat"}
    got = usages(
        fixed | {"ring_count": 17.0},
        given=0.1,
        pressure=np.array([0.0, -1e6, -2e6, -1e5]),
        ring_height=np.array([0.1, 0.1, 0.1, 0.0]),
        axial_load=2e7,
        bending_moment=5e6,
        torque=1e7,
    )
    assert all(values[0] == 0.1 for values in got.values())

    # Batdorf's lateral pressure, on the 450 mm between two hats.
    beta2, z = (np.arange(2, 40) * 0.45 / (np.pi * 1.5)) ** 2, 0.45**2 * 0.91**0.5 / 0.024
    k = ((1 + beta2) ** 2 + 12 * z**2 / (np.pi**4 * (1 + beta2) ** 2)) / beta2
    pressure = k.min() * np.pi**2 * 200e9 * 0.016**3 / (10.92 * 0.45**2 * 1.508)
    np.testing.assert_allclose(got["bay"][1:3], 0.1 + np.array([1e6, 2e6]) / pressure)

    # With no rings, the stresses are those of a membrane.
    axial, hoop = -2e7 / (3 * np.pi) - 5e6 / (2.25 * np.pi), -1.5e5
    mises = np.sqrt(axial**2 - axial * hoop + hoop**2 + 3 * (1e7 / (4.5 * np.pi)) ** 2) / 0.016
    assert got["yield"][3] == pytest.approx(mises / 689e6)
    assert got["rolling"][3] == got["ring"][3] == 0.1
