"""The models on the solver: their true buckling factor, and their hand formulas against it."""

import numpy as np
import pytest

import shellsweep
from benchmarks.screens import METAL, families, reserves

slow, exhaustive = pytest.mark.slow, pytest.mark.exhaustive
FAMILIES = families(40)
E, NU, *_ = METAL.values()


@slow
@exhaustive
@pytest.mark.parametrize("name", FAMILIES)
def test_no_check_allows_a_load_that_buckles_the_perfect_shell(name):
    found = reserves(*FAMILIES[name])
    assert len(found) > 10 and found.min() > 1


@slow
def test_a_free_edge_and_a_column_of_liquid_are_flagged_before_they_buckle():
    """A long tube's free end ovals at 0.3 of the classical load, and Greenhill's column of liquid
    buckles when its weight is 7.84 E I / L^2. Each stress is far below yield."""
    t, height = 0.01, np.array([10.0, 100.0])
    classical = 2 * np.pi * E * t**2 / np.sqrt(3 * (1 - NU**2))
    loads = {"axial_load": [0.29 * classical, 0.0], "liquid_depth": height}
    loads["liquid_unit_weight"] = [0.0, 0.97 * 7.84 * E * t / height[1] ** 3]
    sizes = {"radius": 1.0, "course_heights": [height], "course_thicknesses": [t]}
    got = shellsweep.evaluate("storage_tank", ["margin"], **METAL | sizes | loads)
    assert (got["margin"] > 0).all() and set(got["status"]) == {"out_of_range"}


@slow
@exhaustive
def test_a_slight_reducer_between_long_pipes_is_flagged_before_it_buckles():
    """Its two kinks let the line oval at about 0.15 of the classical load."""
    sizes = {"small_radius": 0.905, "length": 1.1, "thickness": 0.00315, "pipe_length": 5.88}
    assert reserves("cone_reducer", sizes | {"large_radius": 1.0, "axial_load": np.ones(1)}) > 1


@slow
@exhaustive
def test_a_tank_sizes_to_its_true_factor_once_the_flag_is_off(tmp_path):
    """A free edge buckles at about 0.37 of the classical load."""
    inputs = {
        "radius": 1.0,
        "course_heights": [1.0],
        "course_thicknesses": [0.004],
        "axial_load": 1e6,
    }
    goal = {"minimize": "mass", "constraints": ["margin >= 0", "buckling_factor >= 1.2"]}
    goal["variables"] = {"course_thicknesses.0": {"min": 1e-3, "max": 0.02}}
    inputs |= METAL | {"buckling_screen": False, "prebuckling": "linear"}
    study = {"model": "storage_tank", "inputs": inputs, "optimize": goal}
    (row,) = shellsweep.run(study, tmp_path, workers=1).to_arrow().to_pylist()
    classical = 2 * np.pi * E * row["course_thicknesses.0"] ** 2 / np.sqrt(3 * (1 - NU**2))
    assert row["status"] == "optimal" and 1.2e6 / classical == pytest.approx(0.37, abs=0.02)


@slow
@exhaustive
def test_a_vessel_names_the_part_that_buckles():
    got = shellsweep.evaluate(
        "pressure_vessel",
        ["buckling_factor", "buckling_part"],
        **METAL | {"head": "torispherical", "radius": 1.0, "length": 4.0, "thickness": 0.01},
        head_thickness=[0.01, 0.002, 0.002, 0.01],
        crown_radius=[2.0, 2.0, 2.0, 1.0],
        knuckle_radius=[0.2, 0.2, 0.9, 1.0],
        pressure=[-1e5, 1e5, -1e5, 1e5],
    )
    assert list(got["buckling_part"]) == ["cylinder", "knuckle", "head", "none"]
    assert set(got["status"]) == {"ok"}
