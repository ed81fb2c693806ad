"""Jobs through kills, restarts, cancelling and a full queue."""

import asyncio
import io
import stat
import time

import pyarrow.parquet as pq
import pytest

import shellsweep
from shellsweep.service.app import find_token, serve
from shellsweep.service.errands import Errands
from shellsweep.service.job_process import run_job
from shellsweep.service.jobs import MOST_CRASHES, Jobs
from shellsweep.service.limits import Limits, OverLimit
from shellsweep.storage.folder import Folder
from shellsweep.sweeps.running.options import Options
from tests.cluster.studies import toml, until
from tests.service.server import is_alive, serving, study


def test_jobs_survive_a_killed_server_and_can_be_cancelled(tmp_path):
    data, slow, endless = tmp_path / "data", study(2000, 2), study(10**8, 10**4)
    with serving(data, "--limit", "queue=2", token="") as server:
        assert f"SHELLSWEEP_TOKEN={server.token}" in server.printed
        with pytest.raises(shellsweep.InputError, match="another service"):
            serve(data, "127.0.0.1", 0, Limits(), Options(), 1)
        first = server.submit(slow)
        process = server.job_process(first)
        process.suspend()
        second, third = server.submit(endless), server.submit(study())
        full = server.http.post("/jobs", json=study())
        assert (full.status_code, full.json()["detail"].split(":")[0]) == (429, "queue")
        assert server.http.get(f"/jobs/{first}/results").status_code == 409
        assert server.http.post(f"/jobs/{third}/cancel").json()["state"] == "cancelled"

        process.resume()
        folder = Folder(Jobs(data).results(first))
        until(folder.chunks)
        server.process.kill()
        until(lambda: not is_alive(process))
    kept = {chunk: folder.part(chunk).stat().st_ino for chunk in folder.chunks()}

    with serving(data, token="") as server:
        assert server.token not in server.printed
        assert server.ended(first)["state"] == "done"
        assert kept == {chunk: folder.part(chunk).stat().st_ino for chunk in kept}
        table = pq.read_table(io.BytesIO(server.http.get(f"/jobs/{first}/results").content))

        crashed = server.job_process(second)
        crashed.kill()
        until(lambda: not is_alive(crashed))
        process = server.job_process(second)
        assert server.http.post(f"/jobs/{second}/cancel").json()["state"] == "cancelled"
        assert not is_alive(process)
        states = [job["state"] for job in server.http.get("/jobs").json()]
        assert states == ["cancelled", "cancelled", "done"]
        assert server.http.delete(f"/jobs/{first}").status_code == 204
        assert server.http.get(f"/jobs/{first}").status_code == 404
        assert not folder.path.exists()
    assert table.equals(shellsweep.run(study(2000), tmp_path / "local").to_arrow())


@pytest.fixture
def running(tmp_path):
    jobs = Jobs(tmp_path)
    jobs.add(toml(study()).encode(), "wound_cylinder", 250, Limits())
    return jobs, jobs.start_next()


def test_a_job_that_keeps_crashing_fails(running):
    jobs, job_id = running
    for _ in range(MOST_CRASHES - 1):
        jobs.note_exit(job_id, -9)
        assert jobs.start_next() == job_id
    jobs.note_exit(job_id, -9)
    assert (jobs.get(job_id).state, jobs.start_next()) == ("failed", None)


def test_a_failure_is_explained_without_the_servers_paths(running):
    jobs, job_id = running
    jobs.results(job_id).mkdir(parents=True)
    (jobs.results(job_id) / "stray").touch()
    run_job(jobs, job_id, {})
    job = jobs.get(job_id)
    assert (job.state, job.error.split(";")[0]) == ("failed", "results: holds other files")


def test_a_cancel_is_not_overwritten(running):
    jobs, job_id = running
    jobs.end(job_id, "cancelled")
    jobs.end(job_id, "done")
    jobs.note_exit(job_id, 0)
    assert jobs.get(job_id).state == "cancelled"


def test_the_line_for_evaluations_is_bounded():
    errands = Errands(Limits(waiting=1))

    async def two_at_once():
        calls = (errands.run(time.sleep, 0) for _ in range(2))
        return await asyncio.gather(*calls, return_exceptions=True)

    first, second = asyncio.run(two_at_once())
    errands.close()
    assert (first, type(second), second.status) == (None, OverLimit, 429)


def test_a_made_token_is_private(tmp_path, monkeypatch):
    monkeypatch.delenv("SHELLSWEEP_TOKEN", raising=False)
    assert len(find_token(tmp_path)) >= 32
    assert stat.S_IMODE((tmp_path / "token").stat().st_mode) == 0o600
