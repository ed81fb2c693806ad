"""The solver against closed forms: to 1e-4 where they are exact."""

import jax
import numpy as np
import pytest

from shellsweep.kernels.edges import frames, loads
from shellsweep.kernels.revolution.meridian import arc, line
from shellsweep.kernels.revolution.solver import solve
from shellsweep.kernels.revolution.structure import Joint, Segment, Structure
from tests.kernels.revolution.rig import NU, RHO, STEEL, E, assert_close, joint, run, thirds

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("x64")]
T = 0.01


def strip(thickness=T):
    return loads.Strip(*map(float, loads.Strip.of(E, NU, 1.0, thickness)))


def pipe(*levels):
    return [line(1.0, levels[i], 1.0, levels[i + 1]) for i in range(3)]


@pytest.mark.parametrize("thickness", [0.1, 0.01, 2e-4])
def test_edge_loads_on_a_long_cylinder(thickness):
    got = run(pipe(0, 8, 16, 24), thickness, {0: joint("roller", radial_force=1e3, moment=-9.0)})
    expected = loads.edge_load(strip(thickness), 1e3, 9.0, got.z)
    assert_close(got.u, expected.displacement)
    assert_close(got.m1, expected.moment)


def test_a_ring_load_a_couple_and_a_band():
    joints = {0: joint("roller"), 1: joint(radial_force=1e4, moment=-300.0)}
    got = run(pipe(-3, 0, 0.15, 3), T, joints, pressure=[0, 1e5, 0])
    z = got.z + np.where(got.z.mean(axis=1, keepdims=True) < 0, -1e-14, 0)
    expected = np.add(
        loads.ring_load(strip(), 1e4, 300.0, z), loads.band_load(strip(), 1e5, 0.15, z - 0.075)
    )
    assert_close(got.u, expected[0])
    assert_close(got.m1, expected[2])


@pytest.mark.parametrize("beta_length", [1.0, 2.0, 3.0])
def test_edge_loads_on_a_short_cylinder(beta_length):
    length = beta_length / strip().beta
    joints = {
        0: joint("roller", radial_force=1e3, moment=-9.0),
        3: joint(radial_force=1e3, moment=9.0),
    }
    got = run(thirds(line(1.0, 0.0, 1.0, length)), T, joints)
    expected = loads.short_edges(strip(), length, 1e3, 9.0)
    np.testing.assert_allclose(got.moves[0, ::2] * [1, -1], expected, rtol=1e-4)


def test_a_row_of_shrunk_rings_under_pressure():
    ring = joint(ring=(0.03, 0.05, 0.0, 0.0, 4e-4, 0.0))
    joints = {0: joint("symmetry"), 1: ring, 2: ring, 3: joint("guided")}
    got = run(pipe(-0.1, 0, 0.2, 0.3), T, joints, pressure=2e6)
    compliance = frames.shell_compliance(strip(), 0.2) + frames.ring_compliance(E, 1.0, 1.5e-3)
    force = (2e6 / strip().bed + 4e-4) / compliance
    assert_close(got.ring_stress[1:3], np.full((2, 2), force / 1.5e-3))
    assert_close(got.m1.min(), -force * frames.moment_per_force(strip(), 0.2))


def test_an_offset_ring_rolls_against_the_edge():
    width, depth, ahead = 0.04, 0.03, -0.02
    ring = (width, depth, 0.0, ahead, 0.0, 1e-3)
    got = run(pipe(0, 1, 2, 3), T, {0: joint("roller", ring=ring)})
    flexibility = [loads.edge_load(strip(), *unit, 0.0)[:2] for unit in ((1, 0), (0, 1))]
    lever, area = np.array([1, ahead]), width * depth
    in_ring = E * area * (np.outer(lever, lever) + np.diag([0, width**2 / 12]))
    moves = np.linalg.solve(np.linalg.inv(flexibility) + in_ring, E * area * 1e-3 * lever)
    np.testing.assert_allclose(got.moves[0, ::2] * [1, -1], moves, rtol=1e-4)


def test_a_part_filled_tank_bends_at_its_base_and_at_the_surface():
    got = run(pipe(0, 0.5, 2.5, 4), T, {0: joint("clamped")}, 1.7, liquid_unit_weight=1e4)
    beta, bed = strip().beta, strip().bed
    base = loads.edge_load(strip(), *loads.imposed_edge(strip(), -1.7e4 / bed, 1e4 / bed), got.z)
    s = beta * np.abs(got.z - 1.7)
    surface = 1e4 / (4 * beta * bed) * np.exp(-s) * (np.cos(s) - np.sin(s))
    assert_close(got.u, 1e4 * np.maximum(1.7 - got.z, 0) / bed + base.displacement + surface)
    assert_close(got.m1[0, 0], base.moment[0, 0])


@pytest.mark.parametrize(("edge", "k"), [("clamped", 1 + NU), ("roller", 3 + NU)])
@pytest.mark.parametrize("rise", [0.0, 1e-6])
def test_a_round_plate_and_the_cone_that_tends_to_it(edge, k, rise):
    got = run(thirds(line(1.0, 0.0, 0.0, rise)), T, {0: joint(edge)}, pressure=1e3)
    r2, outer = got.r**2, (2 * k / (1 + NU) - 1)
    assert_close(got.w, 1e3 * (1 - r2) * (outer - r2) / (64 * strip().rigidity))
    assert_close(got.m1, 1e3 * (k - (3 + NU) * r2) / 16)
    assert_close(got.m2, 1e3 * (k - (1 + 3 * NU) * r2) / 16)


@pytest.mark.parametrize("bore", [0.0, 0.05])
def test_a_spinning_disc(bore):
    got = run(thirds(line(1.0, 0.0, bore, 0.0)), T, {0: joint("roller")}, spin=100.0)
    scale, hole = (3 + NU) / 8 * RHO * T * 100.0**2, bore**2 / np.maximum(got.r, 1e-9) ** 2
    assert_close(got.n1, scale * (1 + bore**2 - hole - got.r**2))
    assert_close(got.n2, scale * (1 + bore**2 + hole - (1 + 3 * NU) / (3 + NU) * got.r**2))


def test_a_wall_tapered_like_its_liquid_load_grows_evenly():
    walls = {"thickness": [0.04, 0.03, 0.02], "end_thickness": [0.03, 0.02, 0.01]}
    got = run(
        pipe(0, 1, 2, 3),
        joints={0: joint("roller")},
        liquid_level=4.0,
        liquid_unit_weight=1e4,
        **walls,
    )
    assert_close(got.u, np.full_like(got.u, 1e4 / (E * 0.01)))


def test_a_temperature_difference_peaks_at_a_free_end():
    got = run(pipe(0, 1, 2, 3), T, {0: joint("roller")}, thermal_bending=1e-3)
    held = E * 1e-3 / (2 * (1 - NU))
    assert_close(got.inner[:, 27, 0], [held, held])
    assert_close(-got.outer[1].min(), held * (1 - NU + np.sqrt((1 - NU**2) / 3)))


def test_even_heating_of_a_free_shell_makes_no_stress():
    meridians = thirds(arc(0.0, 0.0, 1.0, 0.6, 2.0, 0.0))
    got = run(meridians, T, {0: joint("roller")}, thermal_strain=(1e-3, 1e-3))
    assert_close(got.u, 1e-3 * got.r, 1e-8)
    assert np.abs(got.outer).max() < 1e-6 * E * 1e-3


def test_an_offset_wall_turns_tension_into_an_edge_moment():
    joints = {0: joint("roller"), 3: joint(axial_force=2 * np.pi * 1e4)}
    got = run(pipe(0, 1, 2, 3), T, joints, offset=T / 2)
    moment = (
        -1e4 * T / 2 * sum(loads.edge_load(strip(), 0, 1, x).moment for x in (got.z, 3 - got.z))
    )
    assert_close(got.outer[0], 1e4 / T + 6 * moment / T**2)


def test_the_moment_converges_as_the_eighth_power_of_the_element_size():
    def error(elements):
        wall = Segment(line(1.0, 0.0, 1.0, 3 / strip().beta), STEEL, T)

        @jax.jit
        def moments(force):
            s = solve(Structure(Joint("roller", radial_force=force), [wall]), elements)
            return s.elements.at.z, s.resultants.meridional_bending

        z, got = moments(1.0)
        roots = strip().beta * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
        ends = [roots**n * np.exp(roots * x) for x in (0, 3 / strip().beta) for n in (0, 1)]
        weights = np.linalg.solve(ends, [0, -1, 0, 0])
        return np.abs(got - np.exp(np.multiply.outer(z, roots)) @ weights).max()

    assert 7 < np.log2(error(3) / error(6)) < 9
