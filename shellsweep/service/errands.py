"""Evaluations and reports. They run in other processes, as compiling would stall the server."""

import asyncio
import multiprocessing
import os
import signal
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

from shellsweep.service.limits import Limits

_PROCESSES = 2


class Errands:
    """A small pool, started on first use, with a bounded line in front of it."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._waiting = limits, 0
        self._pool: ProcessPoolExecutor | None = None

    async def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call a function in the pool. If a process has died, try once more in a new pool."""
        self._limits.hold("waiting", self._waiting + 1, 429)
        self._waiting += 1
        try:
            return await self._attempt(function, *arguments)
        except BrokenExecutor:
            return await self._attempt(function, *arguments)
        finally:
            self._waiting -= 1

    async def _attempt(self, function: Callable[..., Any], *arguments: Any) -> Any:
        spawn = multiprocessing.get_context("spawn")  # JAX cannot be forked
        pool = self._pool = self._pool or ProcessPoolExecutor(_PROCESSES, spawn, _prepare)
        try:
            return await asyncio.wrap_future(pool.submit(function, *arguments))
        except BrokenExecutor:
            self._pool = None if self._pool is pool else self._pool
            raise

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    """Leave Ctrl-C to the server and any GPU to the jobs, and end when the server does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ["JAX_PLATFORMS"] = "cpu"

    def end_with_the_server() -> None:
        if server := multiprocessing.parent_process():
            server.join()
            os._exit(1)

    threading.Thread(target=end_with_the_server, daemon=True).start()


def evaluate(name: str, inputs: dict[str, Any], outputs: list[str] | None) -> dict[str, Any]:
    from shellsweep.kernels.contract.registry import get_model
    from shellsweep.sweeps.engine.single import evaluate_one

    return evaluate_one(get_model(name), inputs, outputs)


def report(results: Path, file: Path, units: Any) -> None:
    """Write a report whole or not at all, as it is kept for later requests."""
    from shellsweep.report import write_report
    from shellsweep.storage.results import Results

    unfinished = file.with_name(f"{uuid.uuid4().hex}.html")
    write_report(Results(results), unfinished, units=units)
    unfinished.replace(file)
