"""Axes with a step, or of whole numbers."""

import math
from collections import Counter

import pytest

from shellsweep.errors import InputError
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import study

BARREL = {"material": "al-2219-t87", "radius": 1.0, "length": 2.0, "skin_thickness": 3e-3}


def loaded(name, axis, **sweep):
    whole = study(sweep={"vary": {name: axis}, **sweep})
    if name == "stringer_count":
        whole |= {"model": "stiffened_cylinder", "inputs": BARREL}
    return load_study(whole)


def values(name, axis, **sweep):
    sampler = loaded(name, axis, **sweep).sampler
    return sampler.sample(0, sampler.rows)[name].tolist()


def test_steps_run_from_min_to_max():
    axis = {"min": "2 mm", "max": "8 mm", "step": "0.5 mm"}
    assert values("thickness", axis) == [k / 2000 for k in range(4, 17)]
    across_zero = values("axial_load", {"min": -0.3, "max": 0.2, "step": 0.1})
    assert across_zero == [-0.3, -0.2, -0.1, 0, 0.1, 0.2]
    inches = values("thickness", {"min": "1/8 in", "max": "1/2 in", "step": "1/16 in"})
    assert inches == pytest.approx([0.0254 * k / 16 for k in range(2, 9)], rel=1e-13)


def test_steps_that_miss_max_say_so(caplog):
    assert values("length", {"min": 1, "max": 6, "step": 2}) == [1, 3, 5]
    assert "stop short of max" in caplog.text


def test_whole_numbers_on_a_grid():
    assert values("stringer_count", {"min": 9.5, "max": 13, "whole": True}) == [10, 11, 12, 13]
    thirds = {"min": 10, "max": 20, "count": 4}
    assert values("stringer_count", thirds | {"whole": True}) == [10, 13, 17, 20]
    hashes = {loaded("stringer_count", thirds | {"whole": w}).hash for w in (True, False)}
    assert len(hashes) == 2


@pytest.mark.parametrize(("more", "step"), [({"whole": True}, 1), ({"step": 5}, 5)])
def test_a_latin_hypercube_takes_each_value_equally_often(more, step):
    found = values("stringer_count", {"min": 10, "max": 20} | more, method="lhs", samples=66)
    allowed = range(10, 21, step)
    assert Counter(found) == dict.fromkeys(allowed, 66 // len(allowed))


def test_a_plain_range_is_described_by_its_four_keys():
    """The hashes of stored studies depend on it."""
    described = loaded("length", {"min": 1, "max": 2, "count": 3}).describe()["sweep"]["vary"]
    assert described == {"length": {"min": 1, "max": 2, "scale": "linear", "count": 3}}


def test_a_front_takes_a_step():
    front = {"at_most": "length", "min": "1 m", "max": "2 m", "step": "50 cm"}
    goal = {"minimize": "mass", "variables": {"length": {"min": 1, "max": 2}}, "front": front}
    sampler = load_study(study(optimize=goal)).sampler
    assert sampler.sample(0, sampler.rows)["length_limit"].tolist() == [1, 1.5, 2]


def test_a_count_takes_a_range():
    inputs = {"material": "steel-a36", "radius": 5.0, "length": 9.0, "thickness": 0.1}
    sweep = {"vary": {"axial_terms": {"min": 5, "max": 15, "step": 5}}}
    panel = {"model": "cylindrical_panel", "inputs": inputs | {"angle": f"{math.pi / 2} rad"}}
    assert load_study(panel | {"sweep": sweep}).sampler.options == {"axial_terms": (5, 10, 15)}


@pytest.mark.parametrize(
    ("name", "more", "cause"),
    [
        ("length", {"step": 1, "count": 3}, "not both"),
        ("length", {"step": 1, "scale": "log"}, "log scale"),
        ("length", {"step": 0}, "above zero"),
        ("length", {"step": 5}, "longer than"),
        ("length", {"step": 1e-300}, "limit"),
        ("length", {"step": "1 kN"}, "wrong kind"),
        ("length", {"whole": True}, "give a step"),
        ("stringer_count", {"whole": True, "step": 0.5}, "must be whole"),
        ("stringer_count", {"whole": True, "count": 9}, "only 3 whole numbers"),
        ("stringer_count", {"whole": True, "min": 2.2, "max": 2.8}, "no whole number"),
    ],
)
def test_a_range_that_cannot_be_met_is_refused(name, more, cause):
    with pytest.raises(InputError, match=rf"sweep\.vary\.{name}.*{cause}"):
        loaded(name, {"min": 1, "max": 3} | more)
