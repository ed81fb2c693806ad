"""The process that runs one job: ``python -m shellsweep.service.job_process DATA ID OPTIONS``."""

import json
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from shellsweep.errors import CompileError, InputError
from shellsweep.service.job_warnings import keep_warnings
from shellsweep.service.jobs import Jobs

_PROGRESS_SECONDS = 0.25


def run_job(jobs: Jobs, job_id: str, options: dict[str, Any]) -> None:
    """Run or resume a job, and record how it ended."""
    from shellsweep.service.vetting import read_body
    from shellsweep.sweeps.running.run import run

    noted = -float("inf")

    def progress(done: int, total: int) -> None:
        nonlocal noted
        if done == total or time.monotonic() - noted > _PROGRESS_SECONDS:
            noted = time.monotonic()
            jobs.note_progress(job_id, done)

    try:
        study = read_body(jobs.study(job_id))
        keep_warnings(run(study, jobs.results(job_id), **options, progress=progress))
    except Exception as error:
        traceback.print_exc()
        foreseen = isinstance(error, InputError | CompileError | OSError)
        cause = str(error) if foreseen else f"{type(error).__name__}; see the job's log"
        jobs.end(job_id, "failed", cause.replace(f"{jobs.folder(job_id)}{os.sep}", ""))
    else:
        jobs.end(job_id, "done")


def kill_job(pid: int) -> None:
    """Kill a job's process with its group, which holds any Ray instance that it started."""
    with suppress(ProcessLookupError, PermissionError):  # it has just ended
        if sys.platform == "win32":
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)


def _end_with_the_server() -> None:
    """The server holds the other end of standard input, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    kill_job(os.getpid())


def main() -> None:
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    jobs, job_id = Jobs(Path(sys.argv[1])), sys.argv[2]
    with FileLock(jobs.folder(job_id) / "lock"):  # waits for the process of a killed server
        run_job(jobs, job_id, json.loads(sys.argv[3]))


if __name__ == "__main__":
    main()
