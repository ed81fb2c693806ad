"""The Ray back end against the local one, and against Optuna.

Both back ends run the same Sobol sweep of a stiffened cylinder's buckling load, with one worker for
each core (or each GPU, where there is one), writing Parquet. Start-up is left out by timing the
last 70 % of the rows. They take turns twice in one Ray instance, and the better run counts. Optuna
draws the same inputs with its quickest sampler, and calls the same compiled model for one trial
at a time, in memory. The driver's cost is its CPU time for each chunk when chunks are tiny.
"""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jax
import optuna

import shellsweep
from benchmarks.timing import Figure, once
from shellsweep.sweeps.engine.machine import usable_cores
from shellsweep.sweeps.running.cluster.session import session

FIXED = {"material": "al-2219-t87", "stringer_spacing": 0.1, "ring_spacing": 0.4}
FIXED |= {"stringer_height": 0.03, "stringer_thickness": 3e-3}
FIXED |= {"ring_height": 0.05, "ring_thickness": 3e-3}
SPANS = {"radius": (0.5, 2.0), "length": (1.0, 6.0), "skin_thickness": (1e-3, 8e-3)}
MODEL, OUTPUTS = "stiffened_cylinder", ["axial_buckling_load"]
_SECONDS, _TRIALS = 3.0, 1000


def study(rows: int, **top: Any) -> dict[str, Any]:
    vary = {name: {"min": low, "max": high} for name, (low, high) in SPANS.items()}
    sweep = {"method": "sobol", "samples": rows, "vary": vary}
    return {"model": MODEL, "outputs": OUTPUTS, "inputs": FIXED, "sweep": sweep, **top}


def steady(data: dict[str, Any], **options: Any) -> tuple[float, float, float]:
    """Return rows a second, chunks a second and this process's CPU seconds for each chunk."""
    marks = []

    def mark(done: int, total: int) -> None:
        if done >= 0.3 * total:
            marks.append((done, time.perf_counter(), time.process_time()))

    folder = Path(tempfile.mkdtemp())
    try:
        shellsweep.run(data, folder, progress=mark, **options)
    finally:
        shutil.rmtree(folder)
    rows, seconds, cpu = (last - first for first, last in zip(marks[0], marks[-1], strict=True))
    return rows / seconds, (len(marks) - 1) / seconds, cpu / (len(marks) - 1)


def optuna_rate() -> float:
    def objective(trial: optuna.Trial) -> float:
        drawn = {name: trial.suggest_float(name, *span) for name, span in SPANS.items()}
        return float(shellsweep.evaluate(MODEL, OUTPUTS, **FIXED, **drawn)[OUTPUTS[0]])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    search = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    search.optimize(objective, n_trials=3)
    return _TRIALS / once(lambda: search.optimize(objective, n_trials=_TRIALS))[0]


def run() -> Iterator[Figure]:
    device = jax.default_backend()
    rows = int(_SECONDS * steady(study(2**18), device=device)[0])
    with session(None, usable_cores()):
        turns = [
            [steady(study(rows), backend=backend, device=device) for backend in ("local", "ray")]
            for _ in range(2)
        ]
        tiny = steady(study(16 * 1000, chunk_rows=16), backend="ray", device=device)
    (local, _, _), (ray, chunks, _) = map(max, zip(*turns, strict=True))
    rates = f"{ray:,.0f} against {local:,.0f} rows/s on the {device.upper()}"
    met = ray >= 0.85 * local
    yield Figure("Ray against local, past start-up", f"{ray / local:.0%}: {rates}", "85 %", met)
    trials = optuna_rate()
    yield Figure("Ray against Optuna, a trial at a time", f"{ray / trials:,.0f}x: {trials:,.0f}/s")
    whole = f"{usable_cores() / chunks * 1e3:.0f} ms of a worker for a whole chunk"
    yield Figure("Ray driver's CPU time for a chunk", f"{tiny[2] * 1e3:.2f} ms; {whole}")
