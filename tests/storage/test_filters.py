"""Conditions match what is printed."""

import operator

import numpy as np
import pytest

from shellsweep.display import format_value, shown_unit
from shellsweep.errors import InputError
from shellsweep.storage.notices import ResultsWarning
from shellsweep.sweeps.study.sampling import Range
from tests.report.stored import store

OPERATORS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}


def grid(path, name, axis):
    columns = {name: axis.at_index(np.arange(axis.count)), "status": ["ok"] * axis.count}
    return store(path, columns, {"sweep": {"method": "grid", "vary": {name: vars(axis)}}})


def rows(results, condition):
    return results.select([condition], limit=100).table["row"].to_pylist()


@pytest.mark.parametrize("system", ["si", "mm", "us"])
@pytest.mark.parametrize(
    ("name", "axis"),
    [
        ("thickness", Range(1e-3, 1e-2, "linear", 10)),
        ("thickness", Range(1e-3, 1e-2, "log", 4)),
        ("axial_load", Range(-1e6, 2e9, "linear", 4)),
    ],
)
def test_every_point_is_found_as_it_is_printed(tmp_path, name, axis, system):
    results = grid(tmp_path, name, axis)
    unit, size = shown_unit(results.units[name], system)
    for point, value in enumerate(results.to_arrow()[name].to_pylist()):
        for sign, function in OPERATORS.items():
            expected = [i for i in range(axis.count) if getattr(operator, function)(i, point)]
            assert (
                rows(results, f"{name} {sign} {format_value(name, value, size)} {unit}") == expected
            )


def test_zero_and_points_that_print_alike(tmp_path):
    across = grid(tmp_path / "a", "axial_load", Range(-0.3, 0.7, "linear", 11))
    assert rows(across, "axial_load == 0") == [3]
    fine = grid(tmp_path / "b", "length", Range(1, 1.00004, "linear", 5))
    assert rows(fine, "length <= 1000 mm") == [0]
    assert rows(fine, "length == 1000.02 mm") == [2]


@pytest.fixture
def results(tmp_path):
    columns = {
        "Name": ["a", "A", "Big one"],
        "capped": [True, False, True],
        "mass": [299.0, 300.004, 301.0],
        "margin_column": [1.0, -1e-9, 1.0],
        "governing_mode": ["burst", "burst", None],
        "status": ["ok", "out_of_range", "invalid"],
    }
    return store(tmp_path, columns, {})


def test_a_limit_on_an_output_is_not_eased(results):
    assert rows(results, "mass <= 300 kg") == [0]
    assert rows(results, "mass == 300 kg") == [1]
    assert rows(results, "margin_column >= 0") == [0, 2]


@pytest.mark.filterwarnings("error")
def test_words_match_in_any_case_unless_a_row_holds_the_very_word(results):
    assert rows(results, "status == OK") == [0]
    assert rows(results, "status != Out of range") == [0, 2]
    assert rows(results, "governing_mode == BURST") == [0, 1]
    assert rows(results, "Name == A") == [1]
    assert rows(results, "Name == 'big one'") == [2]
    assert rows(results, "capped == True") == [0, 2]
    assert rows(results, "governing_mode == column") == rows(results, "status == optimal") == []


def test_a_misspelt_word_gets_a_hint(results):
    with pytest.raises(InputError, match="did you mean 'optimal'"):
        rows(results, "status == optiml")
    with pytest.warns(ResultsWarning, match="did you mean 'burst'"):
        assert rows(results, "governing_mode != brust") == [0, 1]
    with pytest.warns(ResultsWarning, match="rows hold 'burst'"):
        assert rows(results, "governing_mode == xyz") == []
