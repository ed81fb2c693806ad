"""Placement, memory and precision, with the CPU standing in for GPUs."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import shellsweep
from shellsweep import InputError
from shellsweep.kernels import Example, Output, Real, Result, model
from shellsweep.sweeps.engine import program
from shellsweep.sweeps.engine.machine import Device
from shellsweep.sweeps.engine.rows import block_rows
from tests.cluster.studies import PATIENCE, assert_same_rows, sizing, sweep

STUDY = sweep(chunk_rows=250)

_ON_THREE_DEVICES = """
import json, sys, jax, shellsweep
from shellsweep.sweeps.engine.program import Program

hosts, used, call = jax.devices("cpu"), set(), Program.__call__
jax.devices = lambda kind=None: hosts

def watched(self, *arguments):
    with jax.enable_x64():
        used.update(device.id for device in self.executable(*arguments)["mass"].devices())
    return call(self, *arguments)

Program.__call__ = watched
study = json.loads(sys.argv[1])
for workers in (None, 2, 4):  # the second run loads its programs from the disk
    shellsweep.sweeps.engine.program._loaded.clear()
    used.clear()
    try:
        shellsweep.run(study, f"{sys.argv[2]}/{workers}", device="gpu", workers=workers)
        print(sorted(used))
    except shellsweep.InputError as error:
        print(error)
"""


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return shellsweep.run(STUDY, tmp_path_factory.mktemp("float64"))


@pytest.mark.skipif(jax.default_backend() == "gpu", reason="this machine has one")
def test_no_gpu_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"finds no GPU.*\[cuda\]"):
        shellsweep.run(STUDY, tmp_path / "out", device="gpu")
    assert not (tmp_path / "out").exists()


def test_every_device_of_a_machine_gets_work(tmp_path, reference):
    flags = f"{os.environ.get('XLA_FLAGS', '')} --xla_force_host_platform_device_count=3"
    command = [sys.executable, "-c", _ON_THREE_DEVICES, json.dumps(STUDY), tmp_path]
    environment = os.environ | {"XLA_FLAGS": flags}
    printed = subprocess.check_output(command, env=environment, text=True, timeout=PATIENCE)
    too_many = "--workers: each needs a GPU, and this machine has 3"
    assert printed.splitlines() == ["[0, 1, 2]", "[0, 1]", too_many]
    assert_same_rows(tmp_path / "None", reference)


def test_blocks_follow_the_memory_of_a_device():
    def gpu(gigabytes, *more):
        stats = {"bytes_limit": gigabytes * 2**30}
        return Device(SimpleNamespace(platform="gpu", memory_stats=lambda: stats), *more)

    # 1/64 of 8 GiB holds 2^24 doubles, which is 2^12 designs of 2^12 numbers.
    assert block_rows(2**12, gpu(8)) == 2**12
    assert block_rows(2**12, gpu(32)) == 2**14
    assert block_rows(2**12, gpu(8, "float32")) == 2**13
    assert block_rows(2**12, gpu(8, "float64", 3)) == 2**9
    assert block_rows(2**40, gpu(8)) == 1


def limit_memory(monkeypatch, rows, message="RESOURCE_EXHAUSTED: Out of memory", kind=None):
    call, tried = program.Program.__call__, []

    def call_or_fail(self, *arguments):
        tried.append(self.notes["block"])
        if self.notes["block"] > rows:
            raise (kind or jax.errors.JaxRuntimeError)(message)
        return call(self, *arguments)

    monkeypatch.setattr(program.Program, "__call__", call_or_fail)
    return tried


@pytest.mark.parametrize("kind", [jax.errors.JaxRuntimeError, ValueError])
def test_out_of_memory_halves_the_block_and_keeps_the_rows(tmp_path, reference, monkeypatch, kind):
    tried = limit_memory(monkeypatch, 128, kind=kind)
    results = shellsweep.run(STUDY, tmp_path, workers=2)
    assert sorted(set(tried)) == [128, 256, 512, 1024]
    assert results.manifest.physics_hash == reference.manifest.physics_hash
    assert_same_rows(tmp_path, reference)


def test_halving_ends_in_a_clear_error(tmp_path, monkeypatch):
    limit_memory(monkeypatch, 0)
    monkeypatch.setattr("shellsweep.sweeps.running.worker._MOST_HALVINGS", 1)
    with pytest.raises(InputError, match="too little memory"):
        shellsweep.run(STUDY, tmp_path)


def test_other_device_errors_are_not_retried(tmp_path, monkeypatch):
    tried = limit_memory(monkeypatch, 0, "INTERNAL: the device is lost")
    with pytest.raises(jax.errors.JaxRuntimeError, match="lost"):
        shellsweep.run(STUDY, tmp_path)
    assert set(tried) == {1024}


def test_float32_is_measured_recorded_and_never_mixed(tmp_path, reference):
    results = shellsweep.run(STUDY, tmp_path, precision="float32")
    got, want = results.to_arrow(), reference.to_arrow()
    assert got.schema.equals(want.schema)
    mass = got["mass"].to_numpy()
    np.testing.assert_array_equal(mass, mass.astype(np.float32))
    np.testing.assert_allclose(mass, want["mass"].to_numpy(), rtol=1e-6)
    assert results.manifest.precision == "float32"
    assert 2**-26 < results.manifest.float32_error < 1e-6
    Path(results.folder.part(0)).unlink()
    with pytest.raises(InputError, match="the precision"):
        shellsweep.run(STUDY, tmp_path)


@model(
    inputs={"angle": Real("", "Half the angle of an arc", at_most=4)},
    outputs={"rise": Output("", "Rise over radius"), "sine": Output("", "Its sine")},
    source="Geometry",
    example=Example({"angle": 1.0}, {"rise": 0.4597}, "by hand"),
)
def arc(d):
    """Its rise cancels at small angles."""
    return Result({"rise": 1 - jnp.cos(d.angle), "sine": jnp.sin(d.angle)})


@pytest.mark.parametrize(
    ("output", "angles", "refusal"),
    [
        ("rise", {"min": 0.5, "max": 1, "count": 2000}, None),
        ("rise", {"min": 1e-3, "max": 1, "count": 2000}, r"rise is off by .* in row [0-3];"),
        ("sine", [-1.0, 1e-9, 1.0, 3.1415926], None),
        ("sine", [1.0, 4 + 1e-8], "status changes in row 1"),
    ],
)
def test_float32_is_refused_where_it_does_not_hold(output, angles, refusal, tmp_path):
    study = {"model": arc, "outputs": [output], "sweep": {"vary": {"angle": angles}}}
    if refusal is None:
        assert shellsweep.run(study, tmp_path, precision="float32").complete
        return
    with pytest.raises(InputError, match=refusal):
        shellsweep.run(study, tmp_path, precision="float32")
    assert not list(tmp_path.iterdir())


def test_float32_is_refused_for_sizing(tmp_path):
    with pytest.raises(InputError, match="sizing needs float64"):
        shellsweep.run(sizing(), tmp_path, precision="float32")
