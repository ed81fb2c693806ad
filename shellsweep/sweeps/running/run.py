"""`shellsweep.run`: a study from its file to its results."""

import os
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from shellsweep.errors import InputError
from shellsweep.storage.cautions import warn_about_rows
from shellsweep.storage.files import DiskFiles
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.storage.results import Results
from shellsweep.storage.shards import WHOLE, Shard
from shellsweep.sweeps.engine.machine import usable_cores
from shellsweep.sweeps.running.local import LocalBackend
from shellsweep.sweeps.running.options import Options
from shellsweep.sweeps.running.resuming import Resumption, Witness
from shellsweep.sweeps.study.study import Study, load_study

StudySource = str | os.PathLike[str] | Mapping[str, Any] | Study

#: Chunks are not cut below this many rows for the sake of more workers.
_FEWEST_ROWS = 16
_WORKERS_PER_SHARD = 4
#: A network file system may take this long to list another node's files.
_LISTING_SECONDS = 60


class Backend(Witness, Protocol):
    """`size` workers that have compiled a study, or will."""

    size: int

    def manifest(self) -> Manifest: ...

    def run_chunks(
        self, folder: Folder, manifest: Manifest, chunks: Iterable[int], count: int
    ) -> Generator[int, None, None]:
        """Write `count` chunks, yielding the number of each once it is stored."""


class Estimate(NamedTuple):
    """What a study will take, from a trial on a few of its rows."""

    rows: int
    columns: int
    bytes: int
    seconds: float
    compile_seconds: float


def run(
    study: StudySource,
    out: str | os.PathLike[str],
    *,
    backend: str = "local",
    address: str | None = None,
    workers: int | None = None,
    device: str = "cpu",
    precision: str = "float64",
    shard: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    fresh: bool = False,
) -> Results:
    """Run a study, or finish it if `out` already holds part of it.

    Args:
        study: A TOML file, or the same data as a dict.
        out: The results folder, or ``"s3://bucket/prefix"``.
        backend: ``"local"`` or ``"ray"``.
        address: A Ray cluster's ``"host:port"``, or ``"auto"``; by default Ray starts here.
        workers: How many chunks are computed at once; by default one for each core or GPU.
        device: ``"cpu"`` or ``"gpu"``.
        precision: ``"float64"``; or ``"float32"``, for a sweep whose sampled rows hold 1e-3.
        shard: ``"I/N"`` computes only share I of N, from 0; the others may run at the same time.
        progress: Called with the rows stored and the rows in all, first when compiling is done.
            A shard counts only its own.
        fresh: If `out` holds another study, or rows that differ from today's, move it aside to
            ``out.1`` or the next free number, and start again.

    Raises:
        InputError: Before any row is written, if the study or the folder will not do.
        CompileError: If the compiled code fails its proof.
    """
    options = Options(backend, address, workers, device, precision)
    share = WHOLE if shard is None else Shard.parse(shard)
    if shard is not None and backend == "ray":
        raise InputError("--shard: Ray shares out the work itself; use one or the other")
    resolved, folder = _load(study, options), Folder(out)
    if fresh and (shard is not None or not isinstance(folder.files, DiskFiles)):
        raise InputError("--fresh: moves a folder on a disk, so it takes no --shard and no s3://")
    resumption = Resumption(resolved, folder, fresh)
    with _backend(study, resolved, folder, options) as engine:
        offered = engine.manifest()
        if offered.study_hash != resolved.hash:
            raise InputError("the nodes read the study differently; give them this shellsweep")
        if resolved.chunk_rows is None:
            at_once = engine.size if share == WHOLE else share.of * _WORKERS_PER_SHARD
            offered = _cut_for(at_once if resolved.goal else 2 * at_once, offered)
        if resumption.may_write(engine, offered):
            shared = share != WHOLE or backend == "ray"
            with resumption.claim(engine, offered, share, shared) as manifest:
                _fill(engine, folder, manifest, share, progress)
    results = Results(out)
    if shard is None:
        warn_about_rows(results)
    return results


def estimate(
    study: Study, *, workers: int | None = None, device: str = "cpu", precision: str = "float64"
) -> Estimate:
    """Compile a study on this machine and time rows from across it, writing no results."""
    options = Options(workers=workers, device=device, precision=precision)
    started = time.perf_counter()
    engine = LocalBackend(_load(study, options), options)
    manifest, worker = engine.manifest(), engine.workers[0]
    compiled, rows = time.perf_counter(), manifest.rows
    size = min(manifest.chunk_rows, 64 if study.goal or study.scatter else 16384, rows)
    size = size if device == "cpu" else min(manifest.chunk_rows, rows)  # a GPU must be filled
    starts = sorted({(rows - size) * third // 2 for third in range(3)})
    worker.table(0, 1)
    timed = time.perf_counter()
    stored = sum(worker.table(start, start + size).nbytes for start in starts)
    scale = rows / (size * len(starts))
    at_once = min(engine.size, usable_cores(), manifest.chunks)
    seconds = (time.perf_counter() - timed) * scale / at_once
    return Estimate(rows, len(manifest.units), int(stored * scale), seconds, compiled - started)


def _load(study: StudySource, options: Options) -> Study:
    resolved = study if isinstance(study, Study) else load_study(study)
    if (resolved.goal or resolved.scatter) and options.precision != "float64":
        search = "sizing" if resolved.goal else "scatter"
        raise InputError(
            f"--precision float32: {search} needs float64 to tell when it has converged"
        )
    return resolved


@contextmanager
def _backend(
    source: StudySource, study: Study, folder: Folder, options: Options
) -> Iterator[Backend]:
    if options.backend == "local":
        yield LocalBackend(study, options)
        return
    if isinstance(source, Study):
        raise InputError("--backend ray: give the study's file or dict, for the nodes to load")
    from shellsweep.sweeps.running.cluster.session import session

    with session(options.address, options.workers or usable_cores()):
        from shellsweep.sweeps.running.cluster.driver import (
            RayBackend,  # Ray is set up before it loads
        )
        from shellsweep.sweeps.running.cluster.parcel import Parcel

        most = -(-study.sampler.rows // (study.chunk_rows or _FEWEST_ROWS))
        with closing(RayBackend(Parcel.pack(source), options, most)) as engine:
            engine.check_nodes(folder)
            yield engine


def _cut_for(chunks: int, manifest: Manifest) -> Manifest:
    """Halve the chunks until there are that many. Each chunk of sizing waits for its slowest."""
    while manifest.chunks < chunks and manifest.chunk_rows >= 2 * _FEWEST_ROWS:
        manifest = replace(manifest, chunk_rows=manifest.chunk_rows // 2)
    return manifest


def _fill(
    engine: Backend,
    folder: Folder,
    manifest: Manifest,
    shard: Shard,
    progress: Callable[[int, int], None],
) -> None:
    """Have a shard's missing chunks written, and make sure that they arrived."""
    own = shard.chunks(manifest.chunks)
    whole = {chunk for chunk in folder.whole_chunks(manifest, shard) if chunk in own}
    done, total = manifest.rows_in(whole), manifest.rows_in(own)
    progress(done, total)
    missing = (chunk for chunk in own if chunk not in whole)
    with closing(engine.run_chunks(folder, manifest, missing, len(own) - len(whole))) as written:
        for chunk in written:
            done += manifest.rows_in([chunk])
            progress(done, total)
    deadline = time.monotonic() + _LISTING_SECONDS
    while lost := len(own) - sum(chunk in own for chunk in folder.chunks()):
        if time.monotonic() > deadline:
            raise OSError(f"{lost} parts were written and are no longer there")
        time.sleep(0.5)
