"""Rows with a good status that must not be taken at their word, at every front door."""

import json
import shutil
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import shellsweep
from shellsweep.cli import app
from shellsweep.display import NO_MARGIN
from shellsweep.kernels.contract.row import MAX_MARGIN
from shellsweep.report.gallery import Gallery
from shellsweep.report.view import View
from shellsweep.storage.cautions import about_rows
from shellsweep.storage.front import non_dominated
from shellsweep.storage.notices import ResultsWarning
from shellsweep.storage.results import BELOW_ZERO
from tests.report.stored import plane, store
from tests.sweeps.studies import TUBE, study


def command(*arguments):
    done = CliRunner().invoke(app, [str(argument) for argument in arguments])
    assert done.exit_code == 0, done.output
    return done


def stored_by(release, model, path):
    store(path, {"mass": [1.0], "status": ["ok"]}, {"model": model, "outputs": ["mass"]})
    manifest = json.loads((path / "_manifest.json").read_text())
    manifest["versions"] = {"shellsweep": release}
    (path / "_manifest.json").write_text(json.dumps(manifest))
    return path


@pytest.mark.parametrize("model", ["cone_buckling", "skin_bay"])
def test_results_of_a_faulty_release_open_whole_with_a_warning(tmp_path, model):
    folder = stored_by("0.1.0", model, tmp_path / "r")
    with pytest.warns(ResultsWarning, match="run the study again into a new folder"):
        assert shellsweep.open(folder).to_arrow()["mass"].to_pylist() == [1.0]
    page = tmp_path / "r.html"
    for verb, *rest in (["show"], ["export", tmp_path / "r.csv"], ["report", "--out", page]):
        (line,) = command(verb, folder, *rest).stderr.splitlines()
        assert line.startswith(f"warning: {folder}: these results may be wrong")
    assert "These results may be wrong" in page.read_text()


@pytest.mark.filterwarnings("error")
def test_other_results_open_without_one(tmp_path):
    shellsweep.open(stored_by("0.1.0", "round_plate", tmp_path / "a"))
    shellsweep.open(stored_by("0.2.0", "cone_buckling", tmp_path / "b"))


@pytest.mark.parametrize(
    "evidence",
    [
        {"margin": [-0.5, 0.0, 0.1, -0.1], "status_reason": [""] * 4},
        {"status_reason": [f"{BELOW_ZERO}: burst", "", None, f"thin; {BELOW_ZERO}: column"]},
    ],
)
def test_an_optimal_row_that_fails_is_not_feasible(tmp_path, evidence):
    columns = {"margin_limit": [-1.0, -2.0, -3.0, -4.0], "mass": [1.0, 2.0, 3.0, 4.0]}
    columns |= evidence | {"status": ["optimal"] * 4}
    sweep = {"method": "grid", "vary": {"margin_limit": columns["margin_limit"]}}
    goal = {"objective": "mass", "variables": []}
    results = store(tmp_path, columns, {"optimize": goal, "sweep": sweep, "outputs": ["mass"]})
    assert results.select(feasible=True).table["row"].to_pylist() == [1, 2]
    assert non_dominated(results, ["mass", "margin_limit"])["row"].to_pylist() == [1, 2]
    assert View(results).verdicts(results.to_arrow())[1].tolist() == [False, True, True, False]
    assert Gallery(results).choice[0] == 2
    shown = command("show", tmp_path, "--best", "mass", "--where", "mass < 4 kg", "--json")
    assert [row["row"] for row in json.loads(shown.stdout)] == [1, 2]
    assert "Left out: 1 optimal row with a margin below zero." in shown.stderr
    assert "warning: 2 optimal rows have a margin below zero" in shown.stderr


@pytest.mark.parametrize(
    ("outputs", "warned"),
    [
        ({"mass": [1.0, 2.0], "margin": [1e9, None]}, True),
        ({"margin": [1e9, 3.0]}, False),
        ({"margin_burst": [1e9, 1e9], "margin_column": [1e9, 2.0]}, False),
        ({"governing_mode": ["none", "none"]}, True),
        ({"mass": [1.0, 2.0], "axial_load": [0.0, -0.0]}, True),
        ({"mass": [1.0, 2.0], "axial_load": [5.0, 6.0]}, False),
        ({"mass": [1.0, 2.0]}, False),
    ],
)
def test_outputs_show_that_nothing_is_loaded(tmp_path, outputs, warned):
    columns = outputs | {"status": ["ok", "ok"]}
    results = store(tmp_path, columns, {"outputs": list(outputs)}, chunk_rows=1)
    assert ["nothing is loaded" in text for text in about_rows(results)] == [True] * warned
    assert NO_MARGIN == MAX_MARGIN


def test_run_and_eval_say_that_nothing_is_loaded(tmp_path):
    design = [f"{name}={value}" for name, value in study()["inputs"].items()]
    assert "warning: nothing is loaded" in command("eval", TUBE, *design).stderr
    assert "warning" not in command("eval", TUBE, *design, "pressure=1 bar").stderr
    assert "warning" not in command("eval", TUBE, *design, "--outputs", "mass").stderr

    shutil.copy(TUBE.partition(".py:")[0] + ".py", tmp_path)
    (tmp_path / "t.csv").write_text("radius,length,thickness,pressure\n1,2,0.01,0\n2,3,0.01,0")
    (tmp_path / "s.toml").write_text(
        "model = 'tube.py:tube'\ninputs.material = 'steel-a36'\n"
        "sweep = { method = 'table', file = 't.csv' }"
    )
    said = command("run", tmp_path / "s.toml", "--out", tmp_path / "r").stderr
    assert said.count("warning: nothing is loaded") == 1


def test_a_summary_does_not_import_pandas(tmp_path):
    plane(tmp_path, 100)
    code = (
        "import sys, shellsweep; from shellsweep.cli.results import summarise;"
        "summarise(shellsweep.open(sys.argv[1]), 'mm'); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True, capture_output=True)
