"""The commands ``serve`` and ``submit``."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from shellsweep.cli.running import Address, Backend, DeviceKind, Workers, show_progress
from shellsweep.errors import InputError


def serve(
    data: Annotated[Path, typer.Option(help="The folder for jobs and their results.")] = Path(
        "shellsweep-data"
    ),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any that is free.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    jobs: Annotated[int, typer.Option(min=1, help="How many run at once.")] = 1,
    limit: Annotated[
        list[str] | None, typer.Option(metavar="NAME=N", help="Change a limit, as in rows=1000000.")
    ] = None,
    backend: Backend = "local",
    address: Address = None,
    workers: Workers = None,
    device: DeviceKind = "cpu",
) -> None:
    """Run studies for a team over HTTP. The token comes from SHELLSWEEP_TOKEN, or is made."""
    from shellsweep.service import app
    from shellsweep.service.limits import Limits
    from shellsweep.sweeps.running.options import Options

    options = Options(backend, address, workers, device)
    if device == "gpu" and backend == "local" and jobs > 1:
        raise InputError("--jobs: a job takes every local GPU; share them with --backend ray")
    app.serve(data, host, port, Limits().changed(limit or []), options, jobs)


def submit(
    study: Annotated[Path | None, typer.Argument(help="A TOML study file.")] = None,
    url: Annotated[
        str, typer.Option(envvar="SHELLSWEEP_URL", help="The service.")
    ] = "http://127.0.0.1:8000",
    out: Annotated[Path | None, typer.Option(help="Save the results as this Parquet file.")] = None,
    report: Annotated[Path | None, typer.Option(help="Save the report as this page.")] = None,
    wait: Annotated[bool, typer.Option(help="Follow the job to its end.")] = True,
    job: Annotated[
        str | None, typer.Option(metavar="ID", help="Take up this job, in place of a study.")
    ] = None,
    cancel: Annotated[bool, typer.Option("--cancel", help="Cancel that job.")] = False,
) -> None:
    """Send a study to a service and print the job's id. The token comes from SHELLSWEEP_TOKEN."""
    from shellsweep.service.client import Client

    files = {what: file for what, file in (("results", out), ("report", report)) if file}
    if (study is None) == (job is None) or (cancel and job is None):
        raise InputError("give either a study file or --job ID; --cancel goes with --job")
    if job is not None and not job.isalnum():
        raise InputError(f"--job: {job!r} is not a job's id")
    if files and (cancel or not wait):
        raise InputError("--out and --report wait for the job; they cannot be had sooner")
    for file in files.values():
        if file.is_dir() or not file.parent.is_dir():
            raise InputError(f"{file}: name a file in a folder that exists")
    client = Client(url, os.environ.get("SHELLSWEEP_TOKEN", "").strip())
    job_id = job or client.submit(_read(study))["id"]
    print(job_id, flush=True)
    if cancel:
        print(f"The job is {client.cancel(job_id)['state']}.", file=sys.stderr)
    if cancel or not wait:
        return
    try:
        with show_progress("Waiting", "First rows") as progress:
            ended = client.follow(job_id, progress)
    except KeyboardInterrupt:
        sys.exit(f"The job goes on; take it up with --job {job_id}, or add --cancel.")
    if ended["state"] != "done":
        outcome = f"failed: {ended['error']}" if ended["error"] else "was cancelled"
        sys.exit(f"error: the job {outcome}")
    for text in ended.get("warnings", ()):
        print(f"warning: {text}", file=sys.stderr)
    for what, file in files.items():
        client.download(job_id, what, file)
        print(f"Saved {file}.", file=sys.stderr)
    if not files:
        print(f"Done. Fetch its results with --job {job_id} --out FILE.parquet.", file=sys.stderr)


def _read(study: Path | None) -> bytes:
    assert study is not None
    try:
        return study.read_bytes()
    except OSError as error:
        raise InputError(f"{study}: cannot be read: {error.strerror}") from None


COMMANDS: dict[str, Callable[..., None]] = {"serve": serve, "submit": submit}
