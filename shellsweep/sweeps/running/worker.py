"""A study compiled on one device. Every back end is made of these."""

import logging
import platform
import threading
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from typing import TypeVar

import jax
import pyarrow as pa

import shellsweep
from shellsweep.errors import InputError
from shellsweep.storage.manifest import Manifest
from shellsweep.sweeps.engine.machine import Device
from shellsweep.sweeps.running import evidence
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.running.precision import check_float32
from shellsweep.sweeps.study.study import Study

_LIBRARIES = ("jax", "jaxlib", "optax", "numpy", "scipy", "pyarrow")
#: A GPU's blocks would make parts that the host cannot hold.
_MOST_CHUNK_ROWS = 2**20
_MOST_HALVINGS = 16
#: A program's first call reports a lack of memory as the first, and later calls as the second.
_DEVICE_ERRORS = jax.errors.JaxRuntimeError, ValueError
_log = logging.getLogger(__name__)

Answer = TypeVar("Answer")


class Worker:
    """Computes spans of rows, in smaller blocks each time that its device runs out of memory."""

    def __init__(self, study: Study, device: Device) -> None:
        self.study, self.device = study, device
        self._shrinking = threading.Lock()
        self.runner = self._compile()
        self.physics_hash = self.runner.physics_hash

    def _compile(self) -> ChunkRunner:
        while True:
            try:
                return ChunkRunner(self.study, self.device)
            except _DEVICE_ERRORS as error:
                self._halve(error)

    def _halve(self, error: Exception) -> None:
        if "RESOURCE_EXHAUSTED" not in str(error):
            raise error
        if self.device.halvings >= _MOST_HALVINGS:
            advice = "ask for fewer terms or outputs, or use a device with more"
            raise InputError(f"{self.device.handle} has too little memory; {advice}") from error
        _log.warning("note: %s ran out of memory; halving its blocks", self.device.handle)
        self.device = replace(self.device, halvings=self.device.halvings + 1)

    def table(self, start: int, stop: int) -> pa.Table:
        """Compute rows `start` up to `stop`. Several threads may call it at once."""
        return self._attempt(lambda runner: runner.table(start, stop))

    def sample(self) -> pa.Table:
        """Rows from across the study, by which other workers can tell that they agree."""
        return self._attempt(evidence.sample)

    def difference(self, rows: pa.Table) -> str:
        """Compute some rows again, and say how they differ; the text is empty if they agree."""
        return self._attempt(
            lambda runner: evidence.difference(runner, rows, self.device.precision)
        )

    def _attempt(self, work: Callable[[ChunkRunner], Answer]) -> Answer:
        while True:
            runner = self.runner
            try:
                return work(runner)
            except _DEVICE_ERRORS as error:
                with self._shrinking:
                    if runner is self.runner:
                        self._halve(error)
                        self.runner = self._compile()

    def manifest(self) -> Manifest:
        """Describe the results to come. In float32, first measure the error or refuse."""
        study, narrow = self.study, self.device.precision == "float32"
        versions = {"shellsweep": shellsweep.__version__, "python": platform.python_version()}
        return Manifest(
            study=study.describe(),
            study_hash=study.hash,
            physics_hash=self.physics_hash,
            rows=study.sampler.rows,
            chunk_rows=study.chunk_rows or min(self.runner.chunk_rows, _MOST_CHUNK_ROWS),
            units=self.runner.units,
            versions=versions | {name: version(name) for name in _LIBRARIES},
            device=self.device.platform,
            precision=self.device.precision,
            float32_error=check_float32(study, self.table) if narrow else None,
        )
