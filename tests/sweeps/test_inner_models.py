"""A model that calls another has the other's flags."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import shellsweep
from shellsweep.kernels import Choice, Example, Output, Real, Result, model
from tests.sweeps.studies import INPUTS, mass
from tests.tube import tube


@model(
    inputs={
        "wall": Real("m", "Thickness of the second of two tubes"),
        "way": Choice(("each", "batch", "loop", "constant"), "How the tubes are evaluated"),
    },
    outputs={"mass": Output("kg", "Of both tubes")},
    modes={"none": "nothing"},
    source="The tube's",
    example=Example({"wall": 0.002}, {"mass": 2 * mass(0.1, 0.002)}, "by hand"),
)
def pair(d):
    """Two tubes. It never looks at their status."""

    def masses(thickness):
        return shellsweep.evaluate(tube, ["mass"], **INPUTS | {"thickness": thickness})["mass"]

    walls = jnp.stack([0.002, d.wall])
    total = {
        "each": lambda: masses(0.002) + masses(d.wall),
        "batch": lambda: masses(walls).sum(),
        "loop": lambda: jax.lax.map(masses, walls).sum(),
        "constant": lambda: masses(0.02) + 0 * d.wall,
    }
    return Result({"mass": total[d.way]()}, {"none": 0.0})


@pytest.mark.parametrize("way", ["each", "batch"])
def test_flags_come_through_with_their_reason(way):
    found = shellsweep.evaluate(pair, wall=[0.004, 0.02, -1.0], way=way)
    assert list(found["status"]) == ["ok", "out_of_range", "invalid"]
    assert found["status_reason"][1] == "tube: R/t is below 10"
    np.testing.assert_allclose(found["mass"], mass(0.1, np.array([0.006, 0.022, np.nan])))


def test_flags_of_a_fixed_design_come_through():
    assert shellsweep.evaluate(pair, wall=0.004, way="constant")["status"] == "out_of_range"


def test_a_flag_that_cannot_leave_a_loop_spoils_the_row():
    found = shellsweep.evaluate(pair, wall=[0.004, 0.02], way="loop")
    assert list(found["status"]) == ["ok", "unconverged"]


def test_sizing_keeps_to_the_inner_range_in_every_load_case(tmp_path):
    goal = {"maximize": "mass", "variables": {"wall": {"min": "1 mm", "max": "50 mm"}}}
    cases = [{"name": "a", "safety_factor": 1.1}, {"name": "b", "safety_factor": 2}]
    row = (
        shellsweep.run({"model": pair, "cases": cases, "optimize": goal}, tmp_path)
        .to_pandas()
        .iloc[0]
    )
    assert (row.status, row.wall) == ("optimal", pytest.approx(0.01, rel=1e-6))
    assert row.active_constraints == "range:tube_thin_wall"
