"""Decides whether rows belong with those that today's code gives, by computing them again.

Neither a processor nor a release then matters in itself, and a changed formula still shows.
"""

from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from shellsweep.storage.columns import from_numpy
from shellsweep.storage.folder import Folder
from shellsweep.storage.manifest import Manifest
from shellsweep.sweeps.running.agreement import Miss, misses, numbers
from shellsweep.sweeps.running.chunks import ChunkRunner

#: Numbers agree within this share of their size, by precision.
TOLERANCE = {"float64": 1e-6, "float32": 2e-3}
#: Optima agree within this share. Round-off can lead a search to another one, in a few rows.
OPTIMUM_TOLERANCE, STRAYS = 1e-3, 0.25
_PARTS, _STORED_ROWS, _SAMPLE_ROWS, _SIZED_ROWS = 8, 512, 64, 8
_RUN = 4


def spread(rows: int, count: int) -> np.ndarray:
    """About `count` row numbers in order: the first, the last, and short runs in between."""
    if rows <= count:
        return np.arange(rows)
    inner = np.random.default_rng(0).integers(rows - _RUN, size=max(count // _RUN - 2, 0))
    return np.unique(np.add.outer([0, *inner, rows - _RUN], np.arange(_RUN)))


def sample(runner: ChunkRunner) -> pa.Table:
    """Compute rows from across a study."""
    rows = runner.study.sampler.rows
    if runner.study.goal:
        return runner.rows(_evenly(rows, _SIZED_ROWS))
    return runner.rows(spread(rows, _SAMPLE_ROWS))


def stored_spread(folder: Folder, manifest: Manifest) -> pa.Table | None:
    """Read rows from across the stored parts; None if none is whole."""
    # Finding the whole ones reads every footer, so it waits until all those tried are damaged.
    pieces = _pieces(folder, manifest, folder.chunks())
    pieces = pieces or _pieces(folder, manifest, sorted(folder.whole_chunks(manifest)))
    return pa.concat_tables(pieces) if pieces else None


def _pieces(folder: Folder, manifest: Manifest, chunks: list[int]) -> list[pa.Table]:
    """Some rows from each of a few of these parts, passing over any that is damaged."""
    places, pieces = _evenly(len(chunks), _PARTS), []
    for chunk in (chunks[place] for place in places):
        with folder.open_part(chunk) as file, suppress(pa.ArrowInvalid, OSError):
            part = pq.ParquetFile(file).read()
            if len(part) == manifest.rows_in([chunk]):
                pieces.append(_taken(part, spread(len(part), _STORED_ROWS // len(places))))
    return pieces


def difference(runner: ChunkRunner, rows: pa.Table, precision: str) -> str:
    """Say where `rows` differ from the runner's, or return an empty text."""
    if rows.column_names != list(runner.units):
        return "the columns differ"
    miss = _in_values(runner, rows, TOLERANCE[precision])
    if miss is None and runner.study.goal:
        miss = _in_optima(runner, _taken(rows, _evenly(len(rows), _SIZED_ROWS)))
    return str(miss or "")


def _in_values(runner: ChunkRunner, rows: pa.Table, tolerance: float) -> Miss | None:
    """Compare inputs and outputs; a sized row's are computed for its stored sizes."""
    study, places = runner.study, numbers(rows["row"])[:, 0].astype(int)
    sizes = {name: numbers(rows[name])[:, 0] for name in study.variables}
    ignored = {name for name, output in study.model.outputs.items() if output.noisy}
    ignored |= {"status_reason", *runner.sizing_columns}
    if study.goal:  # at an optimum these tie by design
        ignored |= {"status", "governing_mode", "governing_case"}
        ignored |= {name for name in study.outputs if study.model.outputs[name].whole}
    today = runner.rows(places, sizes)
    faults = [miss for miss in misses(rows, today, ignored) if miss.error > tolerance]

    # Round-off, as in a value that should be zero, also shows when the inputs barely move.
    for jitter in (-1e-6, 1e-6) if faults else ():
        moved = runner.rows(places, sizes, 1 + jitter * tolerance)
        noise = {miss.column: miss.error for miss in misses(today, moved, ignored)}
        faults = [miss for miss in faults if not miss.error / 100 < noise[miss.column] < np.inf]
    return max(faults, default=None)


def _in_optima(runner: ChunkRunner, rows: pa.Table) -> Miss | None:
    assert runner.study.goal is not None
    places, objective = numbers(rows["row"])[:, 0].astype(int), runner.study.goal.objective
    today, errors = runner.rows(places), []
    for row in range(len(rows)):
        names = dict.fromkeys(["row", "status", objective])
        old, new = (table.slice(row, 1).select(list(names)) for table in (rows, today))
        ignored = () if old["status"][0].as_py() == "optimal" else (objective,)
        errors.append(max(misses(old, new, ignored)))
    strays = [miss for miss in errors if miss.error > OPTIMUM_TOLERANCE]
    return max(strays) if len(strays) > STRAYS * len(rows) else None


def _evenly(rows: int, count: int) -> np.ndarray:
    return np.linspace(0, rows - 1, min(rows, count)).astype(int)


def _taken(table: pa.Table, rows: np.ndarray) -> pa.Table:
    return table.take(from_numpy(rows))
