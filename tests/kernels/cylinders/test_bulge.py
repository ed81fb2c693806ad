"""The closed forms of `bulge` against a numerical minimum of Donnell's nonlinear energy."""

import jax
import numpy as np
import pytest

from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.bulge import bulge
from shellsweep.kernels.cylinders.stiffened_cylinder import stiffened_cylinder
from shellsweep.testing import Trial

# In radii, and over the skin's stretching stiffness: stringers outside, and rings inside.
WALL = Wall(
    **dict.fromkeys(Wall._fields, 0.0)
    | {"a11": 1.6, "a12": 0.3, "a22": 1.2, "a66": 0.35, "b11": 4e-3, "b22": -2.5e-3}
    | {"d11": 3.6e-5, "d12": 2e-8, "d22": 4.5e-5, "d66": 6e-8}
)
A, N = 8.0, 12.0


def energy(amplitudes, initial, load):
    """The buckle, its bulge, two even strains, and 24 free waves in the wall's own plane."""
    angles = 2 * np.pi * np.arange(16) / 16
    s, t, w = angles[:, None], angles[None, :], WALL
    grown, depth, along, around = amplitudes[:4]
    whole = initial + grown
    w_s, w_t = -A * np.sin(s) * np.cos(t), -N * np.cos(s) * np.sin(t)
    slope = whole * w_s - 2 * A * depth * np.sin(2 * s)
    buckle, ring = grown * np.cos(s) * np.cos(t), depth * np.cos(2 * s)
    e1 = along + (slope**2 - (initial * w_s) ** 2) / 2
    e2 = around + buckle + ring + (whole**2 - initial**2) * w_t**2 / 2
    e12 = (slope * whole - initial**2 * w_s) * w_t
    waves = zip(np.ndindex(4, 3), amplitudes[4:].reshape(-1, 2), strict=True)
    for (j, k), (u, v) in waves:
        e1 += j * A * u * np.cos(j * s) * np.cos(k * t)
        e2 += k * N * v * np.cos(j * s) * np.cos(k * t)
        e12 -= (k * N * u + j * A * v) * np.sin(j * s) * np.sin(k * t)
    k1, k2 = A**2 * (buckle + 4 * ring), N**2 * buckle
    k12 = 2 * A * N * grown * np.sin(s) * np.sin(t)
    stretching = w.a11 * e1**2 + 2 * w.a12 * e1 * e2 + w.a22 * e2**2 + w.a66 * e12**2
    bending = w.d11 * k1**2 + 2 * w.d12 * k1 * k2 + w.d22 * k2**2 + w.d66 * k12**2
    coupling = 2 * (w.b11 * e1 * k1 + w.b22 * e2 * k2)
    return (stretching + bending + coupling).mean() / 2 + load * along


@jax.jit
def slopes(amplitudes, initial, load):
    return jax.grad(energy)(amplitudes, initial, load), jax.hessian(energy)(
        amplitudes, initial, load
    )


def settled(initial, load):
    amplitudes = np.zeros(28)
    for share in np.minimum(np.linspace(0.1, 1.5, 15), 1):
        gradient, hessian = slopes(amplitudes, initial, share * load)
        amplitudes -= np.linalg.lstsq(hessian, gradient, rcond=1e-12)[0]
    return amplitudes[:2]


@pytest.mark.parametrize("ratio", [0.4, 0.45, 0.5])
def test_growth_and_bulge_follow_the_energy(ratio, x64):
    """At 0.5 the bulge is at 0.84 of its own buckling load. Past 0.85 its growth is held."""
    slight = settled(1e-9, 1e-4)[0] / 1e-9
    load, initial = ratio * 1e-4 * (1 + slight) / slight, 1e-3
    grown, depth = settled(initial, load)
    found = bulge(WALL, WALL, A**2, N**2, initial, ratio, load)
    assert grown > 1.01 * initial * ratio / (1 - ratio)
    assert found.ratio - ratio == pytest.approx(grown / (initial + grown) - ratio, rel=0.07)
    assert found.depth == pytest.approx(depth / grown, rel=0.03)


def test_a_perfect_barrel_has_no_bulge(x64):
    assert tuple(bulge(WALL, WALL, A**2, N**2, 0.0, 0.5, 1e-3)) == (0.5, 0, 0)


@pytest.mark.slow
def test_gradients_follow_the_number_of_lobes_that_the_loads_favour():
    outside = {"stringer_side": "outside", "ring_side": "outside", "local_buckling": "hinged"}
    trial = Trial(stiffened_cylinder, outside | {"outputs": ["margin_stringer", "margin_general"]})
    trial.check_finite()
    trial.check_gradients()
