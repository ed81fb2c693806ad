"""Compiles a function once, and keeps the executable in memory and on disk.

JAX's own cache is set for the whole process and still traces at every start. This one changes no
setting, and a built-in model skips tracing too, because the package's source is part of its key.
"""

import hashlib
import logging
import os
import pickle
import platform
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jax
import numpy as np
from jax.experimental import serialize_executable

from shellsweep.cache import cache_folder
from shellsweep.sweeps.engine.compiler import compile_lowered, tuning
from shellsweep.sweeps.engine.machine import Device, as_device

_MAX_CACHE_BYTES = 2**30
_MAX_LOADED = 64
_PATIENCE_SECONDS = 600

_loaded: OrderedDict[str, "Program"] = OrderedDict()
_loaded_lock = threading.Lock()
#: Told at level INFO of each compilation as it starts.
compile_log = logging.getLogger("shellsweep.compile")


class Recipe(NamedTuple):
    """A function, the shapes of its arguments, and facts that tracing it fills in.

    Attributes:
        calculation: Gives text to take the fingerprint from, in place of the function's own.
        brief: Has no effect.
        donated: The places of arguments whose memory the function may use for its results.
    """

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    notes: dict[str, Any]
    calculation: Callable[[], str] | None = None
    brief: bool = False
    donated: tuple[int, ...] = ()


@dataclass(frozen=True)
class Program:
    """A compiled function on NumPy arrays in float64. Several threads may call it at once.

    Attributes:
        notes: Those of its recipe.
        fingerprint: A hash of the calculation, for the record.
        seconds: The time spent compiling; zero if it came from the disk.
        precision: That of the calculation inside.
    """

    executable: Any
    notes: dict[str, Any]
    fingerprint: str
    seconds: float = 0.0
    precision: str = "float64"

    def __call__(self, *arguments: Any) -> Any:
        if self.precision == "float64":
            with jax.enable_x64():
                return jax.device_get(self.executable(*arguments))
        with jax.enable_x64(False), np.errstate(over="ignore"):
            found = jax.device_get(self.executable(*_cast(arguments, np.float32)))
        return _cast(found, np.float64)


def _cast(tree: Any, dtype: Any) -> Any:
    return jax.tree.map(lambda x: x.astype(dtype) if x.dtype.kind == "f" else x, tree)


def compile_program(
    recipe: Callable[[], Recipe], identity: object, device: Any, what: str = "a function"
) -> Program:
    """Return the program for a recipe.

    Args:
        recipe: Called only if the function has to be traced.
        identity: A value whose repr settles the recipe, given this package's source. None if the
            recipe runs a user's code, which is then traced every time.
        device: Where it runs, and in what precision.
        what: Its name, for `compile_log`.
    """
    device = as_device(device)
    with ExitStack() as settings:
        settings.enter_context(jax.enable_x64(device.precision == "float64"))
        if device.precision == "float32":  # or a GPU would multiply matrices with 10-bit mantissas
            settings.enter_context(jax.default_matmul_precision("highest"))
        return _find_or_compile(recipe, identity, device, what)


def _find_or_compile(
    recipe: Callable[[], Recipe], identity: object, device: Device, what: str
) -> Program:
    started, handle = time.perf_counter(), device.handle
    options = tuning(device.platform) if device.tuned else {}
    with jax.default_device(handle):
        if identity is None:
            made = recipe()
            lowered = lower(made)
            exact = _hash(lowered.as_text() + repr(made.notes))
            fingerprint = _hash(made.calculation()) if made.calculation else exact
        else:
            exact = fingerprint = _hash(repr((identity, _source_hash())))
        place = _machine(), handle.device_kind, handle.id, device.precision
        key = _hash(repr((exact, place, options)))
        program = _loaded.get(key) or _read(key, device)
        if program is None:
            with _one_at_a_time(key):
                program = _read(key, device)
                if program is None:
                    compile_log.info("Compiling %s...", what)
                    if identity is not None:
                        made = recipe()
                        lowered = lower(made)
                    executable = compile_lowered(lowered, options)
                    seconds = time.perf_counter() - started
                    program = Program(
                        executable, made.notes, fingerprint, seconds, device.precision
                    )
                    _write(key, program)
    with _loaded_lock:
        _loaded[key] = program
        _loaded.move_to_end(key)
        if len(_loaded) > _MAX_LOADED:
            _loaded.popitem(last=False)
    return program


def lower(recipe: Recipe) -> Any:
    traced = jax.jit(recipe.function, keep_unused=True, donate_argnums=recipe.donated)
    return traced.lower(*recipe.arguments)


@contextmanager
def _one_at_a_time(key: str) -> Iterator[None]:
    """Let one of a machine's workers compile while the rest wait to read its work."""
    from filelock import FileLock

    folder = cache_folder("compiling")
    with ExitStack() as held:
        if folder is not None:
            with suppress(OSError):  # a time-out too; without the lock, work is only repeated
                held.enter_context(FileLock(folder / key, timeout=_PATIENCE_SECONDS))
                held.callback(_remove, folder / key)
        yield


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _read(key: str, device: Device) -> Program | None:
    folder = cache_folder("programs")
    if folder is None:
        return None
    try:
        (code, ins, outs), notes, fingerprint = pickle.loads((folder / key).read_bytes())
        executable = serialize_executable.deserialize_and_load(
            code, ins, outs, backend=device.handle.client, execution_devices=[device.handle]
        )
        (folder / key).touch()
    except Exception:  # absent, or damaged in any way: compile again
        return None
    return Program(executable, notes, fingerprint, precision=device.precision)


def _write(key: str, program: Program) -> None:
    """Store a program and drop the least recently used. A failure only costs a later compile."""
    folder = cache_folder("programs")
    if folder is None:
        return
    unfinished = folder / uuid.uuid4().hex
    with suppress(Exception):
        try:
            serialised = serialize_executable.serialize(program.executable)
            unfinished.write_bytes(pickle.dumps((serialised, program.notes, program.fingerprint)))
            unfinished.replace(folder / key)
        finally:
            unfinished.unlink(missing_ok=True)
        room = _MAX_CACHE_BYTES
        for path in sorted(folder.iterdir(), key=lambda p: -p.stat().st_mtime):
            room -= path.stat().st_size
            if room < 0:
                path.unlink()


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _source_hash() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _machine() -> tuple[Any, ...]:
    """Everything outside the package that an executable depends on."""
    features = platform.machine() + platform.node()
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as lines:
        features = next(line for line in lines if line.startswith(("flags", "Features")))
    names = {name for name in os.environ if name.startswith(("XLA_", "JAX_"))} - {"JAX_PLATFORMS"}
    settings = [(name, os.environ[name]) for name in sorted(names)]
    return jax.__version__, platform.python_version(), features, settings
