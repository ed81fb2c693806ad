"""Joins a Ray cluster, or starts a private instance that stays on this machine."""

import logging
import os
import secrets
import site
import socket
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

from shellsweep.errors import InputError

_CONNECT_SECONDS = 20
_OBJECT_STORE_BYTES = 2**27
#: Whether Ray listens beyond loopback; despite its name, it holds on Linux too.
_OPEN = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"
_QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}


@contextmanager
def private_environment() -> Iterator[dict[str, str]]:
    """Yield the variables that keep Ray on loopback, behind a new token, and from calling out.

    Ray asks the cloud metadata services where it runs, even with usage reports off, unless its
    home folder holds a cluster configuration. So its daemons get a home of their own.
    """
    with tempfile.TemporaryDirectory(prefix="shellsweep-ray-") as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        yield _QUIET | {
            "HOME": home,
            "USERPROFILE": home,
            "PYTHONUSERBASE": site.getuserbase(),
            _OPEN: "0",
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": secrets.token_hex(32),
        }


@contextmanager
def session(address: str | None, cores: int) -> Iterator[None]:
    """Connect to the cluster at `address`, or else to a new instance with that many cores.

    A connection that the caller's own program has made is used as it is, and left open.
    """
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        if address not in (None, "auto", sys.modules["ray"].get_runtime_context().gcs_address):
            raise InputError(f"--address {address}: this program is already on another cluster")
        yield
        return
    with ExitStack() as undo:
        if address is None:
            _start(cores, undo)
        else:
            _join(address, undo)
        yield


def _start(cores: int, undo: ExitStack) -> None:
    private = undo.enter_context(private_environment())
    homes = dict.fromkeys(("HOME", "USERPROFILE"), str(Path.home()))
    # What Ray would choose by itself, for the caller's own later use of it.
    opens = os.environ.get(_OPEN, str(sys.platform == "linux")).lower() in ("1", "true")
    undo.callback(_reread_token)
    undo.enter_context(_environment({k: v for k, v in private.items() if k not in homes}))
    import ray
    from ray._private import ray_constants

    # Ray reads these when it is imported, which may have been earlier.
    undo.callback(setattr, ray_constants, "ENABLE_RAY_CLUSTER", opens)
    ray_constants.ENABLE_RAY_CLUSTER = False
    _reread_token()
    undo.callback(ray.shutdown)
    with _environment({name: private[name] for name in homes}), warnings.catch_warnings():
        # JAX warns of any fork, but each of these at once becomes another program.
        warnings.filterwarnings("ignore", r"os\.fork\(\) was called")
        ray.init(
            "local",
            num_cpus=cores,
            object_store_memory=_OBJECT_STORE_BYTES,
            include_dashboard=False,
            runtime_env={"env_vars": homes},  # workers need the user's cache and keys
            logging_level=logging.ERROR,
        )


def _join(address: str, undo: ExitStack) -> None:
    if address != "auto":
        _check_reachable(address)
    undo.enter_context(_environment(_QUIET))
    import ray

    undo.callback(ray.shutdown)
    try:
        ray.init(address, logging_level=logging.ERROR)
    except (ConnectionError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        raise InputError(f"--address {address}: cannot join: {error}") from None


def _check_reachable(address: str) -> None:
    """Ray itself would keep trying for many minutes."""
    host, _, port = address.rpartition(":")
    if not host or "/" in host or not port.isdecimal() or int(port) > 65535:
        raise InputError(f"--address: expected the head's HOST:PORT, or auto; got {address!r}")
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except OSError as error:
        raise InputError(f"--address {address}: no Ray cluster answers ({error})") from None


def _reread_token() -> None:
    """Ray keeps the first token and mode that it saw in a process."""
    core = import_module("ray._raylet")
    core.Config.initialize("")
    core.AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _environment(changes: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            os.environ.pop(name, None)
        os.environ.update(before)
