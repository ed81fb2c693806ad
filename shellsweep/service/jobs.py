"""The table of jobs, in SQLite. The server and each job's process all write to it."""

import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

from shellsweep.service.job_warnings import read_warnings
from shellsweep.service.limits import Limits

State = Literal["queued", "running", "done", "failed", "cancelled"]
#: A job fails once its process has died this often by itself.
MOST_CRASHES = 3

_TABLE = """CREATE TABLE IF NOT EXISTS jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE NOT NULL, state TEXT NOT NULL,
    model TEXT NOT NULL, rows INTEGER NOT NULL, rows_done INTEGER NOT NULL DEFAULT 0, error TEXT,
    submitted TEXT NOT NULL, finished TEXT, crashes INTEGER NOT NULL DEFAULT 0, study BLOB NOT NULL
)"""


class Job(BaseModel):
    """A study, and how far it has come."""

    id: str
    state: State
    model: str
    rows: int = Field(description="Rows in the finished study")
    rows_done: int = Field(description="Rows stored so far")
    error: str | None = Field(description="Why it failed")
    submitted: datetime
    finished: datetime | None
    warnings: list[str] = Field(default=[], description="What to know before using its results")


_SELECT = f"SELECT {', '.join(name for name in Job.model_fields if name != 'warnings')} FROM jobs"


class Jobs:
    """Every change of state is one conditional statement, so a cancel cannot be overwritten."""

    def __init__(self, data: Path) -> None:
        self.data = data
        with self._database() as database:
            database.execute("PRAGMA journal_mode = WAL")  # readers never wait for a writer
            database.execute(_TABLE)
            database.execute("CREATE INDEX IF NOT EXISTS by_state ON jobs (state, number)")

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.data / "jobs.sqlite", timeout=60)) as database, database:
            database.row_factory = sqlite3.Row
            yield database

    def _run(self, statement: str, *values: Any) -> list[sqlite3.Row]:
        with self._database() as database:
            return database.execute(statement, values).fetchall()

    def _job(self, row: sqlite3.Row) -> Job:
        return Job(**row, warnings=read_warnings(self.results(row["id"])))

    def folder(self, job_id: str) -> Path:
        """Holds a job's log, and its folder of results."""
        return self.data / "jobs" / job_id

    def results(self, job_id: str) -> Path:
        return self.folder(job_id) / "results"

    def add(self, study: bytes, model: str, rows: int, limits: Limits) -> Job:
        job_id = secrets.token_hex(8)
        with self._database() as database:
            database.execute(
                "INSERT INTO jobs (id, state, model, rows, submitted, study)"
                " VALUES (?, 'queued', ?, ?, ?, ?)",
                (job_id, model, rows, _now(), study),
            )
            queued = database.execute("SELECT count(*) FROM jobs WHERE state = 'queued'")
            limits.hold("queue", queued.fetchone()[0], 429)  # which undoes the insertion
            return Job(**database.execute(f"{_SELECT} WHERE id = ?", (job_id,)).fetchone())

    def get(self, job_id: str) -> Job | None:
        return next((self._job(row) for row in self._run(f"{_SELECT} WHERE id = ?", job_id)), None)

    def newest(self, state: State | None, offset: int, limit: int) -> list[Job]:
        query = f"{_SELECT} WHERE state = coalesce(?, state) ORDER BY number DESC LIMIT ? OFFSET ?"
        return [self._job(row) for row in self._run(query, state, limit, offset)]

    def study(self, job_id: str) -> bytes:
        return bytes(self._run("SELECT study FROM jobs WHERE id = ?", job_id)[0][0])

    def start_next(self) -> str | None:
        """Mark the oldest queued job as running, and return its id."""
        with self._database() as database:
            query = "SELECT id FROM jobs WHERE state = 'queued' ORDER BY number LIMIT 1"
            for (job_id,) in database.execute(query).fetchall():
                change = "UPDATE jobs SET state = 'running' WHERE id = ? AND state = 'queued'"
                if database.execute(change, (job_id,)).rowcount:
                    return str(job_id)
        return None

    def requeue_running(self) -> None:
        self._run("UPDATE jobs SET state = 'queued' WHERE state = 'running'")

    def note_progress(self, job_id: str, rows_done: int) -> None:
        self._run("UPDATE jobs SET rows_done = ? WHERE id = ?", rows_done, job_id)

    def end(self, job_id: str, state: State, error: str | None = None) -> None:
        """End a job, unless it has ended already."""
        change = "UPDATE jobs SET state = ?, error = ?, finished = ? WHERE id = ?"
        self._run(f"{change} AND state IN ('queued', 'running')", state, error, _now(), job_id)

    def note_exit(self, job_id: str, code: int) -> None:
        """A process that has left its job running has crashed: try again, or give up."""
        running = "WHERE id = ? AND state = 'running'"
        self._run(f"UPDATE jobs SET crashes = crashes + 1 {running}", job_id)
        if self._run(f"SELECT 1 FROM jobs {running} AND crashes >= ?", job_id, MOST_CRASHES):
            problem = f"its process died {MOST_CRASHES} times, last with exit code {code}"
            self.end(job_id, "failed", f"{problem}; it may need more memory")
        self._run(f"UPDATE jobs SET state = 'queued' {running}", job_id)

    def delete(self, job_id: str) -> None:
        self._run("DELETE FROM jobs WHERE id = ?", job_id)
        shutil.rmtree(self.folder(job_id), ignore_errors=True)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
