"""The instance that ``--backend ray`` starts by itself."""

import ipaddress
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import shellsweep
from tests.cluster.nodes import fenced
from tests.cluster.studies import (
    PATIENCE,
    TUBE,
    assert_same_rows,
    finish,
    save,
    start,
    sweep,
    until,
)

pytestmark = pytest.mark.slow

_ASK_WITHOUT_TOKEN = """
import sys, grpc
with grpc.insecure_channel(sys.argv[1], [("grpc.enable_http_proxy", 0)]) as channel:
    print(channel.unary_unary("/ray.rpc.NodeInfoGcsService/GetAllNodeInfo").future(b"").code())
"""


def sockets(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            found += process.net_connections("inet")
    return found


def is_loopback(host):
    return ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback


@pytest.mark.skipif(sys.platform != "linux", reason="reads the processes as Linux shows them")
def test_it_stays_on_loopback_behind_a_token_and_ends_with_the_run(control, tmp_path):
    study = sweep(model=control.model, chunk_rows=500)
    control.hold_from(2)
    arguments = save(study, tmp_path), "--out", tmp_path / "out", "--backend", "ray", "--workers", 1
    with fenced() as environment, start("run", *arguments, env=environment) as process:
        try:
            until(lambda: 2 in control.seen("chunk") or process.poll() is not None)
            logs = Path(environment["RAY_TMPDIR"], "ray/session_latest/logs")
            if any("Timed out waiting for file" in f.read_text() for f in logs.glob("raylet.err")):
                pytest.skip("this machine is too busy for Ray's fixed 15 seconds to start a node")
            assert process.poll() is None, process.stdout.read()
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
            found = sockets(family)
            assert sum(each.status == psutil.CONN_LISTEN for each in found) >= 4
            ends = {end.ip for each in found for end in (each.laddr, each.raddr) if end}
            assert all(map(is_loopback, ends)), ends

            # It would have asked the metadata services before it logs this.
            until(lambda: "Usage reporting is disabled" in (logs / "dashboard.log").read_text())
            (raylet,) = (
                member for member in family if member.is_running() and member.name() == "raylet"
            )
            head = next(a for a in raylet.cmdline() if a.startswith("--gcs-address=")).split("=")[1]
            asking = [sys.executable, "-c", _ASK_WITHOUT_TOKEN, head]
            assert "UNAUTHENTICATED" in subprocess.check_output(asking, text=True, timeout=PATIENCE)
        finally:
            control.release()
            code, printed = finish(process)
        until(lambda: not sockets(family))
    assert code == 0, printed
    assert control.seen("home") == {str(Path.home())}, "workers need the user's cache and keys"
    reference = shellsweep.run(study | {"model": f"{TUBE}:tube"}, tmp_path / "local")
    assert_same_rows(tmp_path / "out", reference)


def test_an_address_with_no_cluster_is_refused_at_once(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(shellsweep.InputError, match="no Ray cluster answers"):
            shellsweep.run(sweep(), tmp_path / "out", backend="ray", address=address)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"backend": "ray", "address": "head"}, "HOST:PORT"),
        ({"address": "auto"}, "needs --backend ray"),
        ({"backend": "rey"}, "did you mean 'ray'"),
        ({"workers": 0}, "at least 1"),
        ({"shard": "3/3"}, "from 0 to N - 1"),
        ({"shard": "0/3", "backend": "ray"}, "one or the other"),
        ({"precision": "half"}, "unknown precision"),
    ],
)
def test_bad_options_are_named(options, message, tmp_path):
    with pytest.raises(shellsweep.InputError, match=message):
        shellsweep.run(sweep(), tmp_path / "out", **options)
