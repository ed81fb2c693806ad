"""The command ``run``."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from shellsweep.cli import service
from shellsweep.cli.options import Units
from shellsweep.cli.results import summarise
from shellsweep.cli.running import Address, Backend, DeviceKind, Workers, duration, show_progress
from shellsweep.errors import InputError

_RESUME = "the rows so far are kept, and the same command resumes"
#: A summary reads every row back, which for more than this is left to ``show``.
_SUMMARISED_ROWS = 20_000_000


def run(
    study: Annotated[Path, typer.Argument(help="A TOML study file.")],
    out: Annotated[str | None, typer.Option(help="The results folder, or s3://...")] = None,
    backend: Backend = "local",
    address: Address = None,
    workers: Workers = None,
    device: DeviceKind = "cpu",
    precision: Annotated[
        str, typer.Option(help="float64, or float32 if the study holds 1e-3 in it.")
    ] = "float64",
    shard: Annotated[
        str | None, typer.Option(metavar="I/N", help="Compute only share I of N, from 0.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only estimate size, and time on this machine.")
    ] = False,
    units: Units = "mm",
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Move aside results of another study or other physics.")
    ] = False,
) -> None:
    """Run a study, or finish one that was interrupted."""
    from shellsweep.sweeps.running import run as running
    from shellsweep.sweeps.running.options import Options
    from shellsweep.sweeps.study.study import load_study

    options = Options(backend, address, workers, device, precision)
    if dry_run:
        resolved = load_study(study)
        plan = running.estimate(resolved, workers=workers, device=device, precision=precision)
        print(f"{plan.rows:,} rows of {plan.columns} columns, about {_size(plan.bytes)}")
        print(f"Estimated time: {duration(plan.seconds)}", end=", ")
        print(f"after compiling, which took {duration(plan.compile_seconds)} and is now cached")
        return
    if out is None:
        load_study(study)
        raise InputError("--out: missing; name a folder for the results")
    try:
        with show_progress("Starting", "Ready") as report:
            results = running.run(
                study, out, **vars(options), shard=shard, progress=report, fresh=fresh
            )
    except KeyboardInterrupt:
        print(f"Interrupted; {_RESUME}.", file=sys.stderr, flush=True)
        os._exit(1)  # without waiting for a compilation in another thread
    except ChildProcessError as error:
        raise OSError(f"{error}; {_RESUME}") from None
    except OSError as error:
        raise OSError(f"cannot write to {out}: {error.strerror or error}; {_RESUME}") from None
    if results.manifest.float32_error is not None:
        print(
            f"In float32; the largest error in a sample was {results.manifest.float32_error:.1e}."
        )
    if shard is None and results.manifest.rows <= _SUMMARISED_ROWS:
        summarise(results, units)
    else:
        print(f"{out}: {len(results):,} of {results.manifest.rows:,} rows are stored.")


def _size(count: int) -> str:
    for unit, size in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= size:
            return f"{count / size:.1f} {unit}"
    return f"{count / 1e3:.1f} kB"


COMMANDS: dict[str, Callable[..., None]] = {"run": run} | service.COMMANDS
