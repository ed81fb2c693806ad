"""Buckling of chains, as users ask for it."""

import numpy as np
import pytest

import shellsweep
from shellsweep.errors import InputError
from shellsweep.kernels.common.wall import Wall, isotropic_wall
from shellsweep.kernels.contract.registry import get_model
from shellsweep.sweeps.engine.single import evaluate_si
from shellsweep.testing import check_compiled
from shellsweep.verify import calculix_shells, published_shells, validation
from shellsweep.verify.calculix_shells import CAP, HEAD, STEEL, junction
from shellsweep.verify.published_shells import tube
from tests.kernels.cylinders import reference

slow, exhaustive = pytest.mark.slow, pytest.mark.exhaustive
MODEL, FACTOR, WAVES = "shell_of_revolution", "buckling_factor", "buckling_mode_n"
E, NU = STEEL["youngs_modulus"], STEEL["poisson_ratio"]
#: The most by which a mesh may overstate a factor with no flag; the flag rests on an estimate.
UNFLAGGED = 0.015
#: Between them, these have branches, a nonlinear state and a frequency.
IN_CI = ("Ring frame", "Rigid motions", "Clamped caps")

_DOME = CAP["segments"][0] | {"start_angle": 0.1, "end_angle": 0.0}
_SNAPPING = CAP | {"prebuckling": "nonlinear", "segments": [_DOME]}


def buckling(inputs, *more, **changes):
    return shellsweep.evaluate(MODEL, [FACTOR, WAVES, *more], **inputs | changes)


def classical_load(t):
    return 2 * np.pi * E * t**2 / np.sqrt(3 * (1 - NU**2))


def problems():
    for problem in (*published_shells.PROBLEMS, *calculix_shells.PROBLEMS):
        first = problem.title.startswith(IN_CI)
        yield pytest.param(problem.cases, id=problem.title, marks=[exhaustive] * (not first))


@slow
@pytest.mark.parametrize("cases", list(problems()))
def test_published_cases(cases):
    for case in cases:
        for line in validation._published(case):
            assert line.passes and not line.doubt, line


@slow
def test_orthotropic_cylinders_on_simple_supports_buckle_as_their_series_says():
    """Some have stiffeners on either side, and some are long enough to buckle as columns."""
    rng, count = np.random.default_rng(3), 60
    walls, length = reference.random_walls(rng, count)
    hoop = rng.choice([0.0, 1.0], count)
    axial = np.where(hoop > 0, rng.choice([0.0, 0.5], count), 1.0)
    m, n = np.meshgrid(np.arange(1, 400), np.arange(0, 120), indexing="ij")
    expected = [
        reference.compression(walls[:, i], length[i], m, n, axial[i], hoop[i], "sanders").min()
        for i in range(count)
    ]

    # The series lacks the wave with no length along the axis, in which the wall only shears.
    wall = Wall(*walls)
    expected = np.minimum(expected, (4 * wall.a66 + wall.d66) / (axial + hoop))

    # The end moment keeps a wall with coupling straight, so that its state is that of the series.
    compliance = np.linalg.inv(np.moveaxis([[wall.a11, wall.a12], [wall.a12, wall.a22]], -1, 0))
    strains = np.einsum("dij,jd->id", compliance, [-axial, -hoop])
    moment = wall.b11 * strains[0] + wall.b12 * strains[1]
    inputs = tube(length, 1e-3, axial_force=-2 * np.pi * axial, moment=moment)
    inputs["start"]["moment"] = -moment
    inputs["segments"][0]["stiffness"] = wall._asdict()
    got = buckling(inputs, pressure=-hoop, elements=24)

    ratio, trusted = got[FACTOR] / expected, got["status"] == "ok"
    assert trusted.mean() > 0.9
    assert ratio[trusted].min() > 1 - 1e-6 and ratio[trusted].max() < 1 + UNFLAGGED
    assert np.median(ratio) < 1 + 1e-6


@slow
@exhaustive
def test_a_mesh_that_overstates_the_factor_says_so():
    """Clamped cylinders buckle in short waves. The reference is a mesh that resolves them all."""
    rng = np.random.default_rng(0)
    t, length = 10 ** rng.uniform(-3, -1.7, 120), 10 ** rng.uniform(-0.5, 0.7, 120)
    inputs = tube(length, t, "clamped", axial_force=-classical_load(t))
    inputs["segments"][0]["end_thickness"] = t * rng.choice([1.0, 0.9, 1.5], 120)
    inputs["pressure"] = rng.choice([0.0, 0.5], 120) * E * t**2
    coarse, fine = (buckling(inputs, elements=count) for count in (3, 72))
    error, flagged = coarse[FACTOR] / fine[FACTOR] - 1, coarse["status"] == "unconverged"
    assert set(fine["status"]) == {"ok"} and (error > 0.05).sum() > 10
    assert error[~flagged].max() < UNFLAGGED and (~flagged).sum() > 10


@slow
@exhaustive
def test_fixed_loads_stay_as_they_are():
    """The series gives a factor on both loads. With one held at that, the other's is the same."""
    t, length, hoop = 0.004, 1.5, np.array([0.02, 0.05, -0.5])
    wall = np.array(isotropic_wall(E, NU, t), float)
    m, n = np.meshgrid(np.arange(1, 60), np.arange(0, 60), indexing="ij")
    force = np.array(
        [reference.compression(wall, length, m, n, 1, h, "sanders").min() for h in hoop]
    )
    for prebuckling in ("linear", "nonlinear"):
        inputs = tube(length, t, axial_force=-np.pi * force)
        inputs["start"]["support"] = "symmetry"
        inputs["segments"][0]["end"]["support"] = "guided"
        inputs |= {"fixed_loads": {"pressure": True}, "elements": 12, "prebuckling": prebuckling}
        got = buckling(inputs, pressure=-hoop * force)
        np.testing.assert_allclose(got[FACTOR], 2.0, rtol=1e-4 if prebuckling == "linear" else 5e-3)
        alone = buckling(inputs, pressure=-force)
        assert set(alone["status"]) == {"out_of_range"} and not alone[FACTOR].any()


@slow
@exhaustive
def test_a_plane_of_symmetry_hides_no_mode():
    """A bulkhead in the middle makes the lowest mode one that the plane reverses."""
    half = tube(1.0, 0.005) | {"pressure": -1e5}
    ring = {"width": 0.05, "thickness": 0.1}
    whole = half | {"segments": [half["segments"][0] | {"end": {"ring": ring}}, *half["segments"]]}
    halved = {"area": 0.0025, "in_plane_inertia": 0.05 * 0.1**3 / 24}
    halved |= {
        "out_of_plane_inertia": 0.1 * 0.05**3 / 24,
        "torsion_constant": 0.229 * 0.1 * 0.05**3 / 2,
    }
    plane = {"support": "symmetry", "ring": ring | {"section": halved}}
    expected = buckling(whole)[FACTOR]
    assert buckling(half, start=plane)[FACTOR] == pytest.approx(expected, rel=1e-4)
    mirrored = buckling(half, start=plane | {"buckling_support": "symmetry"})
    assert mirrored[FACTOR] > 1.02 * expected


@slow
@exhaustive
def test_a_limit_point_is_found_though_the_mode_is_held_more_firmly():
    pinned = CAP | {"prebuckling": "nonlinear", "start": {"support": "pinned"}}
    held = pinned | {"start": {"support": "pinned", "buckling_support": "clamped"}}
    first, second = (buckling(inputs, mode_n=0) for inputs in (pinned, held))
    assert first["status"] == second["status"] == "ok"
    assert second[FACTOR] == pytest.approx(first[FACTOR], rel=1e-6)


@slow
@exhaustive
def test_a_shell_in_tension_never_buckles_and_one_adrift_is_invalid():
    sphere = {"kind": "sphere", "radius": 1.0, "start_angle": np.pi, "thickness": 0.01}
    inputs = STEEL | {"segments": [sphere | {"end_angle": np.array([0.0, 0.0, 1.0])}]}
    got = buckling(inputs, pressure=np.array([1e6, 0.0, 1e6]))
    assert list(got["status"]) == ["ok", "ok", "invalid"]
    assert list(got[FACTOR][:2]) == [1e9, 1e9] and list(got[WAVES][:2]) == [-1, -1]


@slow
@pytest.mark.parametrize(
    "inputs",
    [
        pytest.param(HEAD, id="linear"),
        pytest.param(junction() | {"prebuckling": "nonlinear"}, id="bifurcation", marks=exhaustive),
        pytest.param(_SNAPPING, id="limit point", marks=exhaustive),
    ],
)
def test_derivatives_in_full_blocks_match_differences_of_a_plain_evaluation(inputs):
    nothing = dict.fromkeys(["material", "liquid_unit_weight", "liquid_level", "pressure"])
    check_compiled(MODEL, nothing | inputs | {"outputs": [FACTOR, WAVES]})


@slow
@exhaustive
def test_a_depression_that_the_mesh_would_miss_says_so():
    start = {"support": "symmetry", "depression": 0.002, "depression_length": np.array([0.1, 0.01])}
    got = shellsweep.evaluate(MODEL, ["mass"], **tube(1.0, 0.002) | {"start": start})
    assert list(got["status"]) == ["ok", "unconverged"]


def test_a_long_chain_is_refused():
    inputs = tube(1.0, 0.01) | {"elements": 96}
    with pytest.raises(InputError, match=r"has 1056 in all.* at most 1024"):
        buckling(inputs, segments=inputs["segments"] * 11)


def test_a_given_stiffness_needs_its_shear_terms():
    inputs = tube(1.0, 0.01)
    inputs["segments"][0]["stiffness"] = {"a11": 1e9, "a22": 1e9, "d11": 1e4, "d22": 1e4}
    with pytest.raises(InputError, match=r"segments\.0\.stiffness\.a66: missing"):
        evaluate_si(get_model(MODEL), inputs, [FACTOR])


def test_float32_is_refused(tmp_path):
    study = {"model": MODEL, "outputs": [FACTOR], "inputs": tube(1.0, 0.01)}
    with pytest.raises(InputError, match=r"float32: refused.* need float64"):
        shellsweep.run(study, tmp_path, precision="float32", workers=1)
