"""Starts a process for each job in turn, and watches it."""

import json
import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from shellsweep.service.job_process import kill_job
from shellsweep.service.jobs import Jobs
from shellsweep.sweeps.running.options import Options

_POLL_SECONDS = 0.1
_log = logging.getLogger(__name__)


class Scheduler:
    """Runs up to `slots` jobs at once, oldest first."""

    def __init__(self, jobs: Jobs, options: Options, slots: int) -> None:
        self._jobs, self._options, self._slots = jobs, options, slots
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._changing = threading.Lock()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Work through the queue. Jobs cut short, now or by a kill, resume the next time."""
        stop = threading.Event()

        def watch() -> None:
            while not stop.wait(_POLL_SECONDS):
                try:
                    with self._changing:
                        self._step()
                except Exception:  # a full disk, say, must not end the queue for good
                    _log.exception("cannot start or record a job; trying again")
                    stop.wait(5)

        self._jobs.requeue_running()
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            stop.set()
            watcher.join()
            for job_id in list(self._processes):
                self._kill(job_id)

    def cancel(self, job_id: str) -> None:
        """On return the job has ended, and so has its process."""
        with self._changing:
            self._jobs.end(job_id, "cancelled")
            self._kill(job_id)

    def _step(self) -> None:
        for job_id, process in list(self._processes.items()):
            if process.poll() is not None:
                self._jobs.note_exit(job_id, process.returncode)
                self._kill(job_id)
        while len(self._processes) < self._slots and (next_id := self._jobs.start_next()):
            try:
                self._start(next_id)
            except OSError as error:
                self._jobs.end(next_id, "failed", f"cannot be started: {error.strerror}")

    def _start(self, job_id: str) -> None:
        folder = self._jobs.folder(job_id)
        folder.mkdir(parents=True, exist_ok=True)
        arguments = str(self._jobs.data), job_id, json.dumps(vars(self._options))
        with (folder / "log").open("ab") as log:
            self._processes[job_id] = subprocess.Popen(
                [sys.executable, "-m", "shellsweep.service.job_process", *arguments],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C is for the server alone
            )

    def _kill(self, job_id: str) -> None:
        if process := self._processes.pop(job_id, None):
            with process:
                if process.returncode is None:
                    kill_job(process.pid)
