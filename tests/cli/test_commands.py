import json
import os
import subprocess
import sys
import tomllib

import pytest

from shellsweep.kernels.contract.registry import all_models
from shellsweep.sweeps.study.starter import starter_study
from shellsweep.sweeps.study.study import load_study
from tests.sweeps.studies import TUBE, mass

DESIGN = ["material=al-2219-t87", "radius=100 mm", "length=3", "thickness=2mm"]


def shellsweep(*arguments, code=0, flags=(), **options):
    command = [sys.executable, *flags, "-m", "shellsweep", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == code, done.stderr
    return done


def test_help_loads_nothing_heavy():
    loaded = shellsweep("--help", flags=["-X", "importtime"]).stderr
    assert not {line.split()[-1] for line in loaded.splitlines()} & {
        "jax",
        "pyarrow",
        "pint",
        "numpy",
    }


def test_models_lists_searches_and_describes():
    listed = json.loads(shellsweep("models", "--json").stdout)
    assert {entry["name"] for entry in listed} == set(all_models())
    assert all({"inputs", "outputs", "source", "example"} <= entry.keys() for entry in listed)
    found = shellsweep("models", "--search", "stringers margin").stdout
    assert "stiffened_cylinder" in found
    assert "round_plate" not in found
    assert "segments.<item>.kind" in shellsweep("models", "shell_of_revolution").stdout


@pytest.mark.parametrize("name", all_models())
def test_every_starter_is_a_valid_study(name):
    assert load_study(tomllib.loads(starter_study(all_models()[name], name))).sampler.rows >= 1


def test_eval_uses_a_private_cache_and_survives_its_damage(tmp_path):
    env = os.environ | {"SHELLSWEEP_CACHE": str(tmp_path / "cache")}
    first = json.loads(shellsweep("eval", TUBE, *DESIGN, "--json", env=env).stdout)
    assert (first["mass"], first["status"]) == (pytest.approx(mass(0.1, 2e-3)), "ok")
    (program,) = (tmp_path / "cache/programs").iterdir()
    assert program.parent.stat().st_mode & 0o077 == 0
    stored = program.stat().st_ino
    assert "23.604 lb" in shellsweep("eval", TUBE, *DESIGN, "--units", "us", env=env).stdout
    assert program.stat().st_ino == stored
    program.write_bytes(b"damaged")
    assert json.loads(shellsweep("eval", TUBE, *DESIGN, "--json", env=env).stdout) == first


def test_bad_input_exits_with_two_and_one_line(tmp_path):
    (tmp_path / "s.toml").write_text(f"model = '{TUBE}'\n[inputs]\nraduis = 1")
    error = shellsweep("run", tmp_path / "s.toml", "--out", tmp_path / "r", code=2).stderr
    assert (
        error == f"error: {tmp_path / 's.toml'}: unknown input 'raduis'; did you mean 'radius'?\n"
    )
    assert "fills the tube" in shellsweep("eval", TUBE, *DESIGN[:-1], "thickness=1m", code=2).stderr


def test_init_dry_run_run_and_show(tmp_path):
    study, out = tmp_path / "s.toml", tmp_path / "r"
    study.write_text(shellsweep("init", TUBE).stdout)
    assert "5 rows" in shellsweep("run", study, "--out", out, "--dry-run").stdout
    assert not out.exists()
    assert "5 ok" in shellsweep("run", study, "--out", out).stdout
    shown = shellsweep(
        "show", out, "--where", "axial_load < 9.2 kN", "--best", "-axial_load", "--json"
    )
    assert [row["axial_load"] for row in json.loads(shown.stdout)] == pytest.approx(
        [9e3, 8.5e3, 8e3]
    )
