"""Runs on a cluster of several nodes, and loses parts of it. The local run is the reference."""

import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import shellsweep
from tests.cluster import nodes
from tests.cluster.studies import TUBE, assert_same_rows, finish, save, sizing, start, sweep, until

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="Ray clusters need Linux"),
]


@pytest.fixture(scope="module")
def cluster():
    with nodes.cluster() as running:
        yield running


@pytest.fixture
def driver(cluster, tmp_path):
    @contextmanager
    def drive(study, *more, out=tmp_path / "out"):
        where = "--backend", "ray", "--address", cluster.address, "--out", out
        arguments = "run", save(study, tmp_path), *where, *more
        with start(*arguments, env=cluster.environment, cwd=tmp_path) as process:
            try:
                yield process
            finally:
                process.kill()

    return drive


def while_alive(process, condition):
    until(lambda: condition() or process.poll() is not None)
    assert process.poll() is None, process.stdout.read()


def is_gone(pid):
    return not Path(f"/proc/{pid}/cwd").exists()


def local(study, folder):
    return shellsweep.run(study | {"model": f"{TUBE}:tube"}, folder / "local")


def test_a_killed_worker_and_a_killed_node_lose_no_rows(cluster, driver, control, tmp_path):
    study = sweep(model=control.model, chunk_rows=100)
    control.hold_from(4)
    with cluster.node(num_cpus=1) as first, driver(study) as process:
        while_alive(process, lambda: control.seen("chunk") >= {4, 5})
        assert control.seen("chunk") == set(range(6)), "a worker holds two chunks and no more"
        (worker,) = control.seen("pid")
        os.kill(worker, signal.SIGKILL)
        control.hold_from(10)
        while_alive(process, lambda: control.seen("chunk") >= {10, 11})

        with cluster.node(num_cpus=1) as second:
            while_alive(process, lambda: second in control.seen("node"))
            cluster.kill(first)
            until(lambda: all(is_gone(w["pid"]) for w in control.writes() if w["node"] == first))
            control.release()
            code, printed = finish(process)
    assert code == 0, printed
    assert_same_rows(tmp_path / "out", local(study, tmp_path))
    assert len(control.seen("pid")) == 3, "workers live for the whole run"
    assert {10, 11} <= {write["chunk"] for write in control.writes() if write["node"] == second}
    assert not any(file.startswith(str(tmp_path)) for file in control.seen("file")), "not shipped"


@pytest.mark.exhaustive
def test_sizing_of_a_table_resumes_after_the_driver_is_killed(cluster, driver, control, tmp_path):
    (tmp_path / "loads.csv").write_text("\n".join(["pressure [MPa]", *map(str, range(1, 13))]))
    study = sizing() | {"model": control.model, "chunk_rows": 2}
    study["sweep"] = {"method": "table", "file": str(tmp_path / "loads.csv")}
    control.hold_from(2)
    with cluster.node(num_cpus=1):
        with driver(study) as process:
            while_alive(process, lambda: control.seen("chunk") >= {2, 3})
        (killed,) = control.seen("pid")
        until(lambda: is_gone(killed))
        control.release()
        with driver(study) as process:
            code, printed = finish(process)
    assert code == 0, printed
    assert {w["chunk"] for w in control.writes() if w["pid"] != killed} == {3, 4, 5}
    reference = local(study, tmp_path)
    assert reference.status_counts().keys() == {"optimal"}
    assert_same_rows(tmp_path / "out", reference)


@pytest.mark.exhaustive
def test_formulas_and_sizing_for_reliability_give_the_local_rows(cluster, driver, tmp_path):
    study = sizing(minimize="3 * mass / 1 kg", constraints=["reliability_index >= 3.8"])
    study |= {"parameters": {"bore": "0.2 m"}, "chunk_rows": 2}
    study["inputs"]["radius"] = "= (bore + thickness) / 2"
    study["sweep"]["vary"]["pressure"]["count"] = 4
    spread = {"distribution": "lognormal", "cov": 0.1}
    study["scatter"] = {"samples": 2000, "inputs": {"pressure": spread, "yield_strength": spread}}
    with cluster.node(num_cpus=1), driver(study) as process:
        code, printed = finish(process)
    assert code == 0, printed
    reference = local(study, tmp_path)
    assert reference.status_counts() == {"optimal": 4}
    assert reference.to_pandas().reliability_index.between(3.8, 3.802).all()
    assert_same_rows(tmp_path / "out", reference)


def test_gpu_nodes_are_checked_and_each_gpu_gets_one_worker(cluster, driver, control, tmp_path):
    study = sweep(model=control.model, chunk_rows=100)
    with cluster.node(num_cpus=0, num_gpus=2):
        # This path is the test's own folder for the driver, and another for every node.
        with driver(study, "--device", "gpu", out="/proc/self/cwd/unshared") as process:
            code, printed = finish(process)
        assert code == 2, printed
        assert "does not share this folder" in printed
        assert list((tmp_path / "unshared").iterdir()) == []

        (control.folder / "pretend_gpu").touch()
        control.hold_from(0)
        with driver(study, "--device", "gpu") as process:
            while_alive(process, lambda: len(control.seen("pid")) == 2)
            control.release()
            code, printed = finish(process)
    assert code == 0, printed
    assert sorted(gpus for _, gpus in {(w["pid"], w["gpus"]) for w in control.writes()}) == [
        "0",
        "1",
    ]
    assert_same_rows(tmp_path / "out", local(study, tmp_path))
