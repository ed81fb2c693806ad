"""Every number in a study is data: only a change of structure compiles."""

import copy
import logging
import subprocess
import sys
from functools import reduce
from operator import getitem

import pytest

import shellsweep
from tests.cluster.studies import save

SWEEP = {
    "model": "round_plate",
    "outputs": ["mass", "margin"],
    "inputs": {"material": "steel-a36", "radius": "0.3 m", "thickness": "20 mm"},
    "sweep": {"vary": {"pressure": {"min": "0.3 MPa", "max": "1 MPa", "count": 3}}},
}
SIZING = SWEEP | {
    "optimize": {
        "minimize": "mass",
        "constraints": ["margin >= 0", "thickness <= 0.2 * radius", "mass <= 100 kg"],
        "variables": {"thickness": {"min": "1 mm", "max": "40 mm"}},
    }
}
EDITS = {
    "inputs.radius": "0.35 m",
    "inputs.safety_factor": 1.5,
    "inputs.material": "al-6061-t6",
    "sweep.vary.pressure.count": 700,
    "optimize.starts": 9,
    "optimize.tolerance": 1e-6,
    "optimize.max_iterations": 400,
    "optimize.constraints": ["margin >= 0.1", "thickness <= 0.3 * radius", "mass >= 0 kg"],
    "optimize.variables.thickness": {"min": "2 mm", "step": "1 mm", "start": "9 mm"},
}


@pytest.fixture
def compiled(tmp_path_factory, caplog):
    def run(study):
        caplog.clear()
        with caplog.at_level(logging.INFO, "shellsweep.compile"):
            shellsweep.run(study, tmp_path_factory.mktemp("out"))
        return [record.args[0] for record in caplog.records if record.name == "shellsweep.compile"]

    return run


def edited(study, path, value):
    study, (*tables, key) = copy.deepcopy(study), path.split(".")
    reduce(getitem, tables, study)[key] = value
    return study


@pytest.mark.parametrize("study", [SWEEP, SIZING], ids=["sweep", "sizing"])
def test_editing_a_number_compiles_nothing(study, compiled):
    compiled(study)
    for path, value in EDITS.items():
        if path.partition(".")[0] in study:
            assert compiled(edited(study, path, value)) == [], path


def test_a_change_of_structure_compiles_only_what_changed(compiled):
    compiled(SIZING)
    limits = [*SIZING["optimize"]["constraints"], *["thickness >= 3 mm"] * 5]
    assert compiled(edited(SIZING, "optimize.constraints", limits)) == ["the optimiser"]
    assert compiled(edited(SIZING, "inputs.edge", "clamped")) == [
        "round_plate with its derivatives"
    ]
    assert compiled(edited(SIZING, "sweep.vary.radius", [0.2, 0.3])) == []


def test_a_command_says_when_it_compiles_and_from_the_cache_loads_nothing_slow(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("SHELLSWEEP_CACHE", str(tmp_path / "cache"))

    def run(out):
        command = (
            "-X",
            "importtime",
            "-m",
            "shellsweep",
            "run",
            save(SIZING, tmp_path),
            "--out",
            out,
        )
        done = subprocess.run(
            [sys.executable, *command], capture_output=True, text=True, check=True
        )
        return done.stderr

    assert "Compiling round_plate with its derivatives" in run(tmp_path / "first")
    said = run(tmp_path / "second")
    assert "Compiling" not in said
    assert not {line.split()[-1] for line in said.splitlines()} & {
        "optax",
        "pandas",
        "pint",
        "scipy",
    }
