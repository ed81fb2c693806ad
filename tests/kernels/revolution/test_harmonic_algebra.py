"""The harmonic solver's matrices and search, against LAPACK on the same matrices."""

import jax
import numpy as np
import pytest
from scipy import linalg

from benchmarks.assembled import assembled
from shellsweep import batching
from shellsweep.kernels.revolution import heads
from shellsweep.kernels.revolution.harmonic import modes
from shellsweep.kernels.revolution.harmonic.bifurcation import first_buckle
from shellsweep.kernels.revolution.harmonic.forms import plus
from shellsweep.kernels.revolution.harmonic.pencil import Pencil
from shellsweep.kernels.revolution.harmonic.prebuckling import Prebuckling
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.meridian import arc, line
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Joint, Material, Ring, Segment, Structure

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("x64")]

STEEL = Material(2e11, 0.3, 7800.0, 3e8)
RING = Ring(STEEL, 0.02, 0.04, radial_offset=0.03, axial_offset=0.01)


def dense(structure, harmonics, vibrating=False, elements=5):
    """K and G of each harmonic, under the loads or in vibration about them."""
    trees = []

    @jax.jit
    def matrices(numbers):
        mesh = Mesh.of(structure, elements)
        shell = Shell.of(structure, mesh)
        before = Prebuckling(structure, mesh, shell, (), 0)
        state = plus(before.linear_states()[1], before.mean_states()[1])
        problem = modes.Options(elements).problem(structure, shell)
        pencil = Pencil(problem._replace(**{"state" if vibrating else "rate": state}))
        trees.append(shell.tree)
        return jax.lax.map(lambda n: pencil.at(n, 0), numbers)

    every = jax.device_get(matrices(np.array(harmonics)))
    each = (jax.tree.map(lambda x, i=i: x[i], every) for i in range(len(harmonics)))
    return [[matrix.toarray() for matrix in assembled(own, trees[0])] for own in each]


def frequencies(stiffness, mass):
    """Their squares. The inverse problem keeps the lowest clear of round-off."""
    return np.sort(1 / linalg.eigvalsh(mass, stiffness + 1e4 * mass)[-4:]) - 1e4


def test_rigid_motions_cost_nothing_even_under_pressure():
    """A head, a ring and a kink at one end, and a flat lid at the other."""
    pressure = 1e5
    meridians = [line(0.6, -2.0, 1.0, -1.0), line(1.0, -1.0, 1.0, 0.0)]
    meridians += heads.torispherical(1.0, 2.0, 0.3)
    ends = [Joint(ring=RING), Joint(), Joint(), Joint()]
    segments = [
        Segment(m, STEEL, 0.01, e, pressure=pressure) for m, e in zip(meridians, ends, strict=True)
    ]
    structure = Structure(Joint(lid=(-pressure, 0.0)), segments)
    for stiffness, mass in dense(structure, [0, 1], vibrating=True):
        *rigid, first, _ = frequencies(stiffness, mass)
        # A dead thrust on the lid would give the tilt about 1e2 per second squared.
        assert np.abs(rigid).max() < 1 and first > 1e5


@pytest.mark.exhaustive
def test_the_search_finds_the_lowest_of_all_harmonics_on_a_twisted_tree():
    lid = Joint("radial", axial_force=-1e6, torque=4e5)
    segments = [
        Segment(line(1.0, 0.0, 1.0, 0.8), STEEL, 0.006, Joint(ring=RING), pressure=-1e5),
        Segment(line(1.0, 0.8, 0.9, 0.8), STEEL, 0.005, Joint(ring=RING._replace(width=0.01))),
        Segment(arc(0.0, 0.8, 1.0, 1.0, np.pi / 2, 0.8), STEEL, 0.004, lid, after=0, pressure=-1e5),
    ]
    structure = Structure(Joint("clamped"), segments)
    usages = [linalg.eigvalsh(g, k)[-1] for k, g in dense(structure, range(60))]
    found = jax.jit(lambda: first_buckle(structure, modes.Options(5)))()
    assert found.proved and found.n == np.argmax(usages)
    assert found.factor == pytest.approx(1 / max(usages), rel=1e-7)


@pytest.mark.exhaustive
def test_designs_that_go_together_as_on_a_gpu_give_what_they_give_in_turn(monkeypatch):
    def factors():
        def one(angle):
            cap = Segment(arc(0.0, 0.0, 1.0, 1.0, angle, 0.0), STEEL, 0.002, pressure=-1e5)
            return first_buckle(Structure(Joint("clamped"), [cap]), modes.Options(5, True)).factor

        return jax.jit(jax.vmap(one))(np.array([0.1, 0.2, 0.3]))

    in_turn = factors()
    monkeypatch.setattr(batching, "_platform", lambda: "gpu")
    np.testing.assert_allclose(factors(), in_turn, rtol=1e-8)
