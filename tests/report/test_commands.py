"""The commands show, export, report and validate."""

import dataclasses
import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from shellsweep.cli import app
from shellsweep.errors import InputError
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.sweeps.study.values import checked_number
from shellsweep.verify import validation
from shellsweep.verify.published import PROBLEMS
from tests.report.stored import labelled
from tests.tube import tube


def call(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return labelled(tmp_path / "rows").folder.path


def test_show_the_front(rows):
    shown = json.loads(call("show", rows, "--front", "mass,-margin", "--json").stdout)
    assert [row["row"] for row in shown] == [0, 1]
    text = call("show", rows, "--front", "mass,-margin", "--where", "mass > 3 kg", "--units", "us")
    assert "2 in" in text.stdout and "1 of 1 on the front" in text.stdout
    assert "0 of 0" in call("show", rows, "--front", "mass,radius", "--where", "mass > 9").stdout
    with pytest.raises(InputError, match="--front"):
        call("show", rows, "--front", "mass,-margin", "--best", "mass")


def test_report_and_export(rows):
    assert call("report", rows, "--best", "-margin", "--units", "si").stdout == "rows.html\n"
    assert "Row 1: the feasible row of highest margin" in Path("rows.html").read_text("utf-8")
    call("report", rows, "--plots", "pictures", "--format", "svg")
    assert Path("pictures/front.svg").is_file()
    call("export", rows, "t.csv", "--columns", "radius")
    assert Path("t.csv").read_text().startswith('"row","radius [m]","status"\n0,0.0254,"ok"')


def test_help_loads_no_heavy_library():
    heavy = {"jax", "pyarrow", "matplotlib", "pint"}
    check = f"import sys, shellsweep.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"


def test_validate_compares_with_published_cases(tmp_path):
    assert call("validate", "cylinder_local_load", "--out", tmp_path / "page.md").exit_code == 0
    page = (tmp_path / "page.md").read_text("utf-8")
    assert "| -1.8248e-05 | +0.1" in page  # the converged series is 0.16 % above
    assert "2 of 2 values are within tolerance" in page


def test_validate_fails_on_a_wrong_value(monkeypatch):
    expected = {"hoop_stress": 40e6, "governing_mode": "column"}
    wrong = dataclasses.replace(tube, example=dataclasses.replace(tube.example, expected=expected))
    monkeypatch.setattr(validation, "get_model", lambda name: wrong)
    result = call("validate", "tube")
    assert result.exit_code == 1
    assert "| 50 | 40 | **+25.000 %: fails** |" in result.stdout
    assert "0 of 2" in result.stdout


def test_every_published_case_fits_its_model():
    for case in (case for problem in PROBLEMS for case in problem.cases):
        model = get_model(case.model)
        sized = {k: v["min"] for k, v in (case.optimize or {"variables": {}})["variables"].items()}
        bind(model, {**case.inputs, **sized}, checked_number)
        assert {reference.output for reference in case.references} <= model.outputs.keys()
