"""The local back end: threads that share one compiled study, or one thread for each GPU."""

import queue
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import islice

import pyarrow as pa

from shellsweep.errors import InputError
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.sweeps.engine.machine import find_devices, usable_cores
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.running.options import Options
from shellsweep.sweeps.running.worker import Worker
from shellsweep.sweeps.study.study import Study


class LocalBackend:
    """This machine's workers.

    Attributes:
        size: How many chunks are computed at once.
    """

    def __init__(self, study: Study, options: Options) -> None:
        devices = find_devices(options.device, options.precision)
        if options.device == "cpu":
            self.workers = [Worker(study, devices[0])] * (options.workers or usable_cores())
        elif (options.workers or 0) > len(devices):
            raise InputError(f"--workers: each needs a GPU, and this machine has {len(devices)}")
        else:
            with ThreadPoolExecutor(len(devices)) as pool:
                chosen = devices[: options.workers]
                self.workers = list(pool.map(lambda device: Worker(study, device), chosen))
        self.size = len(self.workers)
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self.workers:
            self._idle.put(worker)

    def manifest(self) -> Manifest:
        return self.workers[0].manifest()

    def sample(self) -> pa.Table:
        return self.workers[0].sample()

    def difference(self, rows: pa.Table) -> str:
        return self.workers[0].difference(rows)

    def table(self, start: int, stop: int) -> pa.Table:
        """Compute rows on the worker that has been idle longest."""
        worker = self._idle.get()
        try:
            return worker.table(start, stop)
        finally:
            self._idle.put(worker)

    def run_chunks(
        self, folder: Folder, manifest: Manifest, chunks: Iterable[int], count: int
    ) -> Generator[int, None, None]:
        return run_chunks(self, folder, manifest, chunks, self.size)


def run_chunks(
    runner: ChunkRunner | LocalBackend,
    folder: Folder,
    manifest: Manifest,
    chunks: Iterable[int],
    workers: int,
) -> Generator[int, None, None]:
    """Compute and write chunks, yielding the number of each as it reaches the disk.

    `workers` threads compute while one more writes, and no other chunk is held in memory.
    """
    computing = threading.Semaphore(workers)
    stopping = threading.Event()

    def work(chunk: int) -> int:
        with computing:
            table = None if stopping.is_set() else runner.table(*manifest.span(chunk))
        if table is not None:
            folder.write_part(chunk, table)
        return chunk

    waiting = iter(chunks)
    with ThreadPoolExecutor(workers + 1) as pool:
        try:
            running = {pool.submit(work, chunk) for chunk in islice(waiting, workers + 2)}
            while running:
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
                running |= {pool.submit(work, chunk) for chunk in islice(waiting, len(done))}
        finally:
            stopping.set()
