"""Lowers the programs that a GPU run would compile. That shows neither compilation nor results."""

import re
from types import SimpleNamespace

import jax
import jax.numpy as jnp
import pytest

from benchmarks.float32_errors import around_example
from shellsweep.kernels.contract.registry import all_models
from shellsweep.sweeps.engine import program
from shellsweep.sweeps.engine.machine import Device
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.study.study import load_study
from tests.cluster.studies import sizing

pytestmark = pytest.mark.slow

GPU = Device(SimpleNamespace(platform="gpu", memory_stats=lambda: {"bytes_limit": 2**34}))


def lower_for_cuda(recipe):
    exporter = jax.export.export(jax.jit(recipe.function), platforms=["cuda"])
    exported = exporter(*recipe.arguments)  # refuses host callbacks and CPU-only calls
    assert exported.platforms == ("cuda",)
    return exported.mlir_module()


@pytest.fixture
def lowered(monkeypatch):
    modules = []

    def lower_only(make_recipe, identity, device, what):
        recipe = make_recipe()
        modules.append(lower_for_cuda(recipe))
        return program.Program(None, recipe.notes, "")

    monkeypatch.setattr(program, "_find_or_compile", lower_only)
    return modules


def host_calls(module):
    return re.findall(r"custom_call @(\w*(?:callback|lapack)\w*)|stablehlo\.(?:send|recv)", module)


@pytest.mark.parametrize("name", all_models())
def test_model_lowers_with_no_host_call(name, lowered):
    ChunkRunner(load_study(around_example(all_models()[name])), GPU)
    assert [host_calls(module) for module in lowered] == [[]]


@pytest.mark.parametrize("optimizer", ["sqp", "adam", "lbfgs"])
def test_sizing_loop_lowers_with_no_host_call(optimizer, lowered):
    ChunkRunner(load_study(sizing(optimizer=optimizer)), GPU)
    assert [host_calls(module) for module in lowered] == [[], [], []]


def test_a_host_callback_would_be_caught():
    shape = jax.ShapeDtypeStruct((), jnp.float32)
    recipe = program.Recipe(lambda x: jax.pure_callback(abs, shape, x), (shape,), {})
    with pytest.raises((NotImplementedError, ValueError), match=r"callback|backend cpu"):
        lower_for_cuda(recipe)
