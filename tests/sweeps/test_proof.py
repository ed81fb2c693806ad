"""A program that is compiled wrongly never gives its rows."""

import os
import subprocess
import sys

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import shellsweep
from shellsweep.batching import batch_last
from shellsweep.errors import CompileError
from shellsweep.kernels import Example, Output, Real, Result, model
from shellsweep.sweeps.engine import compiler, program
from shellsweep.sweeps.engine.proof import disagreement
from tests.cluster.studies import sizing, sweep
from tests.sweeps.studies import YIELD

CONE = {"material": "al-2219-t87", "small_radius": 1.0, "length": 1.0, "thickness": 0.01}


@pytest.fixture
def faulty_compiler(monkeypatch):
    """Tuned code gets every number of its odd lanes wrong by a millionth."""

    def compile_wrongly(lowered, options):
        executable = lowered.compile()

        def spoil(x):
            spoilt = x.dtype.kind == "f" and x.ndim
            return x * (1 + 1e-6 * (np.arange(x.shape[-1]) % 2)) if spoilt else x

        def run(*arguments):
            found = executable(*arguments)
            return found if type(found) is tuple else jax.tree.map(spoil, found)

        return run if options else executable

    monkeypatch.setitem(compiler.CHECKED, jax.__version__, {"faulty": "true"})
    monkeypatch.setattr(program, "compile_lowered", compile_wrongly)
    monkeypatch.delenv("XLA_FLAGS", raising=False)
    monkeypatch.setenv("SHELLSWEEP_CACHE", "off")


def test_a_sweep_falls_back_to_safe_settings(faulty_compiler, tmp_path, caplog):
    frame = shellsweep.run(sweep(50), tmp_path).to_pandas()
    np.testing.assert_allclose(
        frame.hoop_stress, frame.pressure * 0.1 / frame.thickness, rtol=1e-14
    )
    assert caplog.text.count("tube was compiled wrongly") == 1


def test_a_sizing_falls_back_to_safe_settings(faulty_compiler, tmp_path, caplog):
    frame = shellsweep.run(sizing() | {"outputs": ["mass"]}, tmp_path).to_pandas()
    np.testing.assert_allclose(frame.thickness, frame.pressure * 0.1 / YIELD, rtol=4e-7)
    assert "the sizing of tube was compiled wrongly" in caplog.text


@model(
    inputs={"x": Real("", "Anything")},
    outputs={"y": Output("", "x, and its lane")},
    source="None",
    example=Example({"x": 1.0}, {"y": 1.0}, "by hand"),
)
def by_lane(d):
    """No settings make this one right."""
    return Result({"y": batch_last(lambda x: x + jnp.arange(x.size).reshape(x.shape))(d.x)})


def test_a_run_stops_if_no_settings_pass(tmp_path):
    with pytest.raises(CompileError, match="two values of y"):
        shellsweep.run({"model": by_lane, "sweep": {"vary": {"x": [1, 2, 3]}}}, tmp_path)
    assert not list(tmp_path.glob("part-*"))


def test_round_off_is_no_fault_and_nulls_prove_nothing():
    rng = np.random.default_rng(0)

    def verdict(values):
        return disagreement(lambda designs, factor: {"y": values(designs)}, 5, 64, "float64")

    assert verdict(lambda designs: 1e-13 * rng.normal(size=len(designs))) == ("", True)
    assert verdict(lambda designs: designs * np.nan) == ("", False)
    assert verdict(lambda designs: np.where(np.arange(128) % 8, designs, np.nan))[0] == "y"


def test_a_large_batch_of_cones_has_the_load_of_one():
    """SP-8019: 0.33 times 2 pi E t^2 cos^2 a / sqrt(3 (1 - nu^2)), with tan a = 1/2."""
    load = 0.33 * 2 * np.pi * 73.1e9 * 1e-4 * 0.8 / np.sqrt(3 * (1 - 0.33**2))
    name = "allowable_axial_load"
    found = shellsweep.evaluate("cone_buckling", [name], large_radius=np.full(1000, 1.5), **CONE)
    np.testing.assert_allclose(found[name], load, rtol=1e-12)


def test_the_vector_width_that_miscompiles_arctan_gives_no_wrong_cone():
    """On a processor without AVX-512 the flag is harmless, and the rows are simply right."""
    script = f"""
import numpy, shellsweep
name = "allowable_axial_load"
found = shellsweep.evaluate("cone_buckling", [name], large_radius=numpy.full(1000, 1.5), **{CONE})
print(*numpy.unique(found[name].round()))
"""
    environment = os.environ | {"XLA_FLAGS": "--xla_cpu_prefer_vector_width=512"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.stdout == "7416130.0\n" or "unset XLA_FLAGS" in done.stderr


@pytest.mark.skipif(jax.__version__ not in compiler.CHECKED, reason="it has no options")
def test_our_options_reach_the_compiler_and_no_other_program(monkeypatch):
    monkeypatch.delenv("XLA_FLAGS", raising=False)

    def kernels(options):
        lowered = jax.jit(lambda x: (jnp.exp(x) + 1, jnp.sqrt(x) * 2)).lower(np.ones(64))
        return compiler.compile_lowered(lowered, options).as_text().count(" fusion(")

    assert (kernels(compiler.tuning("cpu")), kernels({})) == (1, 2)
    assert not compiler.tuning("gpu")
    monkeypatch.setenv("XLA_FLAGS", "--xla_cpu_use_fusion_emitters=false")
    assert not compiler.tuning("cpu")
