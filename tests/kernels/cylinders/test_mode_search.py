import jax
import numpy as np
import pytest

from shellsweep.kernels.common.cubic import outer_roots
from shellsweep.kernels.common.wall import Wall, isotropic_wall
from shellsweep.kernels.cylinders import compression
from shellsweep.kernels.cylinders.compression import Compression
from shellsweep.kernels.cylinders.torsion import Torsion
from tests.kernels.cylinders import reference

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("x64")]


def solve(problem):
    mode = problem.critical()
    return problem.load(mode.m, mode.n), mode


@pytest.mark.parametrize("theory", ["donnell", "sanders"])
def test_search_equals_exhaustive_search(theory):
    """R/t from 20 to 3000, L/R from 0.05 to 50, under axial, lateral and hydrostatic load."""
    walls, lengths = reference.random_walls(np.random.default_rng(0), 300)
    # Two extremes: a long thin skin under axial load, and a short bay of stringers under pressure.
    thin = isotropic_wall(1.0, 0.3, 1 / 3000)
    walls[:, 0], walls[:, 2] = thin, thin._replace(d11=500 * thin.d11)
    lengths[[0, 2]] = 50, 0.05
    loads = np.tile([[1.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 1.0]], (75, 1))

    def one(wall, length, load):
        problem = Compression(Wall(*wall), 1.0, length, *load, theory)
        return *solve(problem), problem.ceiling

    found, modes, ceiling = jax.jit(jax.vmap(one))(walls.T, lengths, loads)
    exact = [
        reference.exhaustive(*case, theory) for case in zip(walls.T, lengths, *loads.T, strict=True)
    ]
    assert modes.converged.all()
    assert modes.m.max() > 200
    assert modes.n.max() > 200
    # Rayleigh's quotient loses digits only at strains of order one.
    ordinary = found < 0.1 * ceiling
    np.testing.assert_allclose(found[ordinary], np.array(exact)[ordinary], rtol=1e-8)
    np.testing.assert_allclose(found, np.minimum(exact, ceiling), rtol=1e-5)


def test_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(compression, "MAX_STEPS", 3)
    assert (
        not Compression(isotropic_wall(1.0, 0.3, 1e-3), 1.0, 2.0, 1.0, 0.0, "donnell")
        .critical()
        .converged
    )


def test_classical_limits():
    thickness, length, axial, hoop = np.array(
        [[1e-3, 2.0, 1, 0], [0.01, 1000.0, 0, 1], [0.05, 100.0, 1, 0]]
    ).T

    def one(t, length, axial, hoop):
        return solve(Compression(isotropic_wall(1.0, 0.3, t), 1.0, length, axial, hoop, "sanders"))[
            0
        ]

    lorenz, ring, euler = jax.jit(jax.vmap(one))(thickness, length, axial, hoop)
    assert lorenz == pytest.approx(1e-6 / np.sqrt(3 * 0.91), rel=0.02)
    assert ring == pytest.approx(3 * 1e-6 / (12 * 0.91), rel=1e-4)
    assert euler == pytest.approx(np.pi**2 * 0.05 / (2 * 100**2), rel=5e-3)


def test_torsion_against_a_long_series_and_the_classical_limits():
    walls, lengths = reference.random_walls(np.random.default_rng(1), 40)
    plain = np.array([isotropic_wall(1.0, 0.3, t) for t in (1e-4, 1e-4, 0.002)])
    run = jax.jit(
        jax.vmap(lambda wall, length: solve(Torsion(Wall(*wall), 1.0, length, "sanders")))
    )
    found, modes = run(np.vstack([walls.T, plain]), np.append(lengths, [0.002, 1.0, 2000.0]))
    assert modes.converged.all()

    strip, middling, tube = found[-3:]
    assert strip == pytest.approx(5.336 * np.pi**2 * plain[0, 8] / 0.002**2, rel=3e-3)
    assert middling == pytest.approx(0.747 * 1e-4**2.25, rel=0.02)  # SP-8007
    assert tube == pytest.approx(0.002**2.5 / (3 * 2**0.5 * 0.91**0.75), rel=0.01)  # Timoshenko

    checked = 0
    for wall, length, load, m, n in zip(walls.T, lengths, found, *modes[:2], strict=False):
        terms = 40 + int(
            2 * (wall[2] / (wall[8] - wall[4] ** 2 / wall[0])) ** 0.25 * length / np.pi
        )
        if terms < 200:
            lobes = np.unique(
                [*np.geomspace(2, 800, 40).round(), *np.maximum(n + np.arange(-3, 4), 2)]
            )
            exact = min(reference.torsion(wall, length, k, "sanders", terms) for k in lobes)
            assert (0.975 if m > 1 else 0.9999) < load / exact < 1.002
            checked += 1
    assert checked > 25


def test_outer_roots_over_many_decades():
    rng = np.random.default_rng(2)
    roots = np.sort(rng.choice([-1, 1], (500, 3)) * 10 ** rng.uniform(-3, 5, (500, 3)))
    coefficients = np.array([np.poly(r)[1:] for r in roots]).T
    np.testing.assert_allclose(jax.jit(outer_roots)(*coefficients), roots.T[[0, 2]], rtol=1e-5)
