"""The routes on jobs: submitting, following, cancelling and fetching results."""

import io
from collections.abc import Iterator
from typing import Annotated, Any

import pyarrow as pa
import pyarrow.parquet as pq
from fastapi import APIRouter, Depends, HTTPException, Query
from fastapi.responses import FileResponse, HTMLResponse, StreamingResponse
from pydantic import BaseModel, Field

from shellsweep import __version__
from shellsweep.display import System
from shellsweep.service import errands
from shellsweep.service.job_warnings import read_warnings
from shellsweep.service.jobs import Job, State
from shellsweep.service.model_routes import EXAMPLE
from shellsweep.service.vetting import vet_study
from shellsweep.service.web import Body, Service, documented_body, problems
from shellsweep.storage.folder import part_options
from shellsweep.storage.results import Results
from shellsweep.sweeps.study.schema import MAX_ROWS, StudyFile

PARQUET = "application/vnd.apache.parquet"
_STUDY = EXAMPLE | {"sweep": {"vary": {"radius": {"min": "1 m", "max": "2 m", "count": 11}}}}

router = APIRouter(prefix="/jobs", tags=["jobs"])
Offset = Annotated[int, Query(ge=0, le=MAX_ROWS)]
Limit = Annotated[int, Query(ge=1, description="At most the limit page_rows")]


class Page(BaseModel):
    """Some rows of a result, in SI."""

    total: int = Field(description="Rows in the whole result")
    offset: int
    units: dict[str, str]
    rows: list[dict[str, Any]]
    warnings: list[str] = Field(default=[], description="What to know before using these rows")


def _job(job_id: str, service: Service) -> Job:
    if (job := service.jobs.get(job_id)) is None:
        raise HTTPException(404, "there is no such job")
    return job


Known = Annotated[Job, Depends(_job)]


def _results(job: Known, service: Service) -> Results:
    """Part of a study could pass for all of it, so only a job that is done has results."""
    if job.state != "done":
        raise HTTPException(409, f"the job is {job.state}; only one that is done has results")
    return Results(service.jobs.results(job.id))


Finished = Annotated[Results, Depends(_results)]


@router.post(
    "",
    status_code=201,
    responses=problems(413, 429),
    openapi_extra=documented_body(StudyFile, _STUDY),
)
def submit(body: Body, service: Service) -> Job:
    """Check a study, given as TOML or JSON, and queue it."""
    study = vet_study(body, service.limits)
    return service.jobs.add(body, study.model.name, study.sampler.rows, service.limits)


@router.get("")
def list_jobs(
    service: Service, state: State | None = None, offset: Offset = 0, limit: Limit | None = None
) -> list[Job]:
    """Jobs, newest first."""
    return service.jobs.newest(state, offset, _page_rows(limit, service))


@router.get("/{job_id}", responses=problems(404))
def get_job(job: Known) -> Job:
    """A job's state and progress."""
    return job


@router.post("/{job_id}/cancel", responses=problems(404))
def cancel(job: Known, service: Service) -> Job:
    """Stop a job. One that has ended already keeps its state."""
    service.scheduler.cancel(job.id)
    return _job(job.id, service)


@router.delete("/{job_id}", status_code=204, responses=problems(404))
def delete(job: Known, service: Service) -> None:
    """Stop a job, and remove it with its results."""
    service.scheduler.cancel(job.id)
    service.jobs.delete(job.id)


@router.get("/{job_id}/rows", responses=problems(404, 409))
def get_rows(
    results: Finished,
    service: Service,
    offset: Offset = 0,
    limit: Limit | None = None,
    columns: Annotated[str, Query(description="Names, with commas between")] = "",
) -> Page:
    """A page of results. `row` and `status` are always in it."""
    names = list(dict.fromkeys(["row", *columns.split(","), "status"])) if columns else None
    for name in names or ():
        if name not in results.units:
            raise HTTPException(422, f"columns: {name!r} is none of {', '.join(results.units)}")
    table = results.page(offset, _page_rows(limit, service), names)
    units = {name: results.units[name] for name in table.column_names}
    total, warnings = results.manifest.rows, read_warnings(results.folder.path)
    return Page(total=total, offset=offset, units=units, rows=table.to_pylist(), warnings=warnings)


@router.get(
    "/{job_id}/results",
    response_class=StreamingResponse,
    responses={200: {"content": {PARQUET: {}}}, **problems(404, 409)},
)
def download(job: Known, results: Finished) -> StreamingResponse:
    """Every row as one Parquet file, in SI, with units in the fields' metadata."""
    name = {"Content-Disposition": f'attachment; filename="{job.id}.parquet"'}
    return StreamingResponse(_one_file(results), media_type=PARQUET, headers=name | _warning(job))


@router.get(
    "/{job_id}/report",
    response_class=FileResponse,
    responses={200: {"content": {"text/html": {}}}, **problems(404, 409, 429)},
)
async def get_report(
    job: Known, results: Finished, service: Service, units: System = "mm"
) -> HTMLResponse:
    """The report, as one self-contained page."""
    # A page that another release has left may lack a warning.
    file = service.jobs.folder(job.id) / f"report-{units}-{__version__}.html"
    if not file.exists():
        await service.errands.run(errands.report, results.folder.path, file, units)
    return HTMLResponse(file.read_bytes(), headers=_warning(job))


def _warning(job: Job) -> dict[str, str]:
    return {"Shellsweep-Warning": " | ".join(job.warnings)} if job.warnings else {}


def _page_rows(limit: int | None, service: Service) -> int:
    service.limits.hold("page_rows", limit or 0)
    return limit or min(100, service.limits.page_rows)


def _one_file(results: Results) -> Iterator[bytes]:
    """Join the parts as they are sent, holding one at a time."""
    buffer = io.BytesIO()

    def drain() -> bytes:
        written = buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()
        return written

    sink = pa.PythonFile(buffer, mode="w")  # which counts its own position
    with pq.ParquetWriter(sink, results.schema, **part_options(results.schema)) as writer:
        for part in results.parts():
            writer.write_table(part)
            yield drain()
    yield drain()
