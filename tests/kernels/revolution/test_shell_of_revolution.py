"""Chains as a study describes them."""

import jax
import numpy as np
import pytest

import shellsweep
from shellsweep.errors import InputError
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.membranes import axisymmetric
from shellsweep.kernels.revolution.assembly import assemble

pytestmark = pytest.mark.slow

E, NU, RHO = 200e9, 0.3, 7830.0
MODEL = "shell_of_revolution"


def evaluate(outputs, segments, **inputs):
    return shellsweep.evaluate(MODEL, outputs, material="steel-a36", segments=segments, **inputs)


def part(kind, name="", thickness=0.01, **fields):
    return {"kind": kind, "name": name or kind, "thickness": thickness, **fields}


def laid_out(*segments):
    """Return the structure and the messages of the checks that fail, without solving it."""
    layout, numbers = bind(get_model(MODEL), {"material": "steel-a36", "segments": segments})
    with jax.enable_x64():
        numbers = {path: jax.numpy.float64(value) for path, value in numbers.items()}
        structure, checks = assemble(shellsweep.kernels.Design(layout.fill(numbers)))
        return structure, [check.message for check in checks if check.failed]


def test_a_full_vessel_on_a_skirt():
    got = evaluate(
        ["mass", "segment_stresses", "meridian_r", "meridian_z", "meridional_force", "hoop_force"],
        [
            part("sphere", "bottom", radius=1.0, start_angle=np.pi, end_angle=np.pi / 2),
            part(
                "cylinder",
                "skirt",
                length=2.0,
                direction="down",
                branch=True,
                end={"support": "clamped"},
            ),
            part("cylinder", "wall", length=3.0),
            part("ellipsoid", depth=0.5),
        ],
        pressure=2e5,
        liquid_unit_weight=1e4,
        liquid_level=3.0,
        gravity=10.0,
    )
    z, n1, n2 = (got[k].reshape(4, -1) for k in ("meridian_z", "meridional_force", "hoop_force"))
    e = np.sqrt(0.75)
    area = 2 * np.pi * (1 + 2 + 3) + np.pi * (1 + 0.25 * np.arctanh(e) / e)
    assert got["status"] == "ok"
    assert got["mass"] == pytest.approx(RHO * 0.01 * area)
    weight = 10 * RHO * 0.01 * area + 1e4 * np.pi * (2 + 2 / 3)
    assert (z[1, -1], n1[1, -1]) == pytest.approx((-1.0, -weight / (2 * np.pi)))
    i = np.argmin(np.abs(z[2] - 2))
    assert n2[2, i] == pytest.approx(2e5 + 1e4 * (3 - z[2, i]), rel=1e-4)
    assert abs(n2[1, np.argmin(np.abs(z[1]))]) < 2e1  # the skirt is dry
    assert n1[3, -1] == pytest.approx(2e5, rel=0.01)  # p a^2 / (2 b) at the pole


def test_a_dome_listed_from_its_crown_on_a_tangential_support(x64):
    got = evaluate(
        ["meridian_r", "meridional_force", "hoop_force", "end_axial_force"],
        [
            part(
                "sphere",
                radius=28.0,
                start_angle=0.0,
                end_angle=[1.2, np.pi],
                end={"support": "tangential"},
            )
        ],
        gravity=10.0,
        pressure=500.0,
    )
    angle = np.arcsin(got["meridian_r"][0] / 28)
    expected = np.array(axisymmetric.dome(28.0, RHO * 0.1, angle)) + 500 * 14
    found = [got["meridional_force"][0], got["hoop_force"][0]]
    np.testing.assert_allclose(found, expected, atol=2e-3 * RHO * 0.1 * 28)
    assert got["end_axial_force"][0] == pytest.approx(-expected[0, -1] * np.sin(1.2), rel=1e-6)
    assert list(got["status"]) == ["ok", "invalid"]  # nothing holds a closed sphere there


def test_a_capped_laminate_with_coupling():
    wall = {"a11": 8e7, "a12": 1e7, "a22": 2e8, "b11": 2e4, "d11": 60.0, "d12": 9.0, "d22": 90.0}
    got = evaluate(
        ["start_moment", "end_radial_displacement", "margin"],
        [
            part(
                "cylinder",
                radius=0.5,
                length=2.0,
                stiffness=wall,
                end={"capped": True, "support": "guided"},
            )
        ],
        start={"support": "clamped"},
        pressure=1e5,
    )
    # With N = a11 e + a12 w / R - b11 w'' known, the wall is a beam on a bed with a w'' term.
    ratio, tension = wall["a12"] / wall["a11"], 1e5 * 0.5 / 2
    bed, rigidity = (2e8 - ratio * 1e7) / 0.25, 60 - 2e4**2 / 8e7
    far = (1e5 - ratio * tension / 0.5) / bed
    moment = 2e4 * tension / 8e7 - far * np.sqrt(bed * rigidity)
    assert got["end_radial_displacement"] == pytest.approx(far, rel=1e-6)
    assert got["start_moment"] == pytest.approx(-moment, rel=1e-4)
    assert np.isnan(got["margin"])


def test_compression_and_missing_support_are_flagged():
    got = evaluate(
        ["margin", "status_reason"],
        [part("cylinder", "pipe", radius=1.0, length=3.0, end={"support": "radial"})],
        start={"support": "radial", "axial_spring": [1e9, 1e9, 1e9, 0.0]},
        pressure=[1e6, -1e4, -5e5, 1e6],  # NASA SP-8007 allows 4.6e5 outside
    )
    assert list(got["status"]) == ["ok", "ok", "out_of_range", "invalid"]
    assert "buckle" in got["status_reason"][2]
    assert "nothing holds segments.pipe" in got["status_reason"][3]


def test_left_out_dimensions_close_a_vessel_without_kinks(x64):
    structure, failed = laid_out(
        part("sphere", "bottom", radius=1.8, start_angle=np.pi),
        part("torus", "heel", radius=0.2),
        part("cylinder", radius=1.0, length=2.0),
        part("torus", "shoulder", radius=0.1, turn=0.4),
        part("cone", end_radius=0.8),
        part("torus", "knuckle", radius=0.15),
        part("sphere", "crown", radius=1.5),
    )
    ends = np.array([s.meridian.at(np.array([0.0, 1.0]))[:4] for s in structure.segments])
    assert not failed
    np.testing.assert_allclose(ends[1:, :, 0], ends[:-1, :, 1], atol=1e-12)
    np.testing.assert_allclose([ends[0, 0, 0], ends[-1, 0, 1]], 0, atol=1e-12)


WALL = part("cylinder", "wall", radius=1.0, length=1.0)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ([part("cylinder", radius=1.1, length=1.0)], "segments.cylinder leaves a gap"),
        ([part("sphere", radius=0.9)], "segments.sphere is an impossible arc"),
        (
            [part("torus", radius=0.2), part("sphere", radius=0.9)],
            "segments.torus is an impossible arc",
        ),
        ([part("torus", radius=0.7, turn=np.pi)], "segments.torus crosses the axis"),
        ([part("plate", end_radius=1.0)], "segments.plate has no length"),
        ([part("cone", end_radius=0.5)], "segments.cone cannot reach"),
        ([part("sphere"), part("plate", end_radius=1.0)], "segments.plate starts on the axis"),
        ([part("sphere", temperature_change=9.0)], "segments.sphere is heated but has no"),
    ],
)
def test_a_bad_chain_names_its_segment(rest, message):
    assert laid_out(WALL, *rest)[1][0].startswith(message)


def test_the_first_segment_must_place_itself():
    with pytest.raises(InputError, match=r"segments\.cylinder\.radius: missing"):
        laid_out(part("cylinder", length=1.0))
