"""Puts the service together, and serves it."""

import os
import secrets
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import uvicorn
from fastapi import APIRouter, Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi_offline import FastAPIOffline
from filelock import FileLock, Timeout

import shellsweep
from shellsweep.errors import InputError
from shellsweep.kernels.contract.registry import all_models
from shellsweep.service import job_routes, model_routes
from shellsweep.service.errands import Errands
from shellsweep.service.jobs import Jobs
from shellsweep.service.limits import Limits, OverLimit
from shellsweep.service.scheduler import Scheduler
from shellsweep.service.web import Parts, Service, check_token, problems
from shellsweep.sweeps.running.options import Options

_GRACE_SECONDS = 5


def create_app(data: Path, token: str, limits: Limits, options: Options, slots: int = 1) -> FastAPI:
    """Build the service on a data folder; jobs run with `options`, `slots` at a time."""
    jobs = Jobs(data)
    parts = Parts(token, limits, jobs, Scheduler(jobs, options, slots), Errands(limits))

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        with parts.scheduler.running():
            yield
        parts.errands.close()

    app = FastAPIOffline(
        title="shellsweep",
        version=shellsweep.__version__,
        summary="Sweeps and minimum-weight sizing of thin shells.",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=lifespan,
    )
    app.state.parts = parts
    guarded = APIRouter(dependencies=[Depends(check_token)], responses=problems(401, 422))
    guarded.include_router(model_routes.router)
    guarded.include_router(job_routes.router)
    guarded.get("/limits", tags=["service"])(get_limits)
    app.include_router(guarded)
    app.get("/", include_in_schema=False)(lambda: RedirectResponse("docs"))
    app.add_exception_handler(InputError, _refuse)
    app.add_exception_handler(RequestValidationError, _refuse)
    return app


def get_limits(service: Service) -> Limits:
    """What one request may ask."""
    return service.limits


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    detail = str(error)
    if isinstance(error, RequestValidationError):
        detail = "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
    status = error.status if isinstance(error, OverLimit) else 422
    printable = detail[:2000].encode(errors="replace").decode()
    return JSONResponse(
        {"detail": printable}, status, {"Retry-After": "5"} if status == 429 else {}
    )


def find_token(data: Path) -> str:
    """Take ``SHELLSWEEP_TOKEN``, or the token kept with the data, which is shown when made."""
    file = data / "token"
    token = os.environ.pop("SHELLSWEEP_TOKEN", "").strip()  # jobs have no need of it
    token = token or (file.read_text().strip() if file.exists() else "")
    if not token:
        token = secrets.token_urlsafe(32)
        file.unlink(missing_ok=True)
        file.touch(mode=0o600)
        file.write_text(token)
        print(f"Made a token, kept in {file}. Clients need:\nSHELLSWEEP_TOKEN={token}", flush=True)
    if not (token.isascii() and token.isprintable()):
        raise InputError("SHELLSWEEP_TOKEN: must be printable ASCII, to fit in a header")
    return token


def serve(data: Path, host: str, port: int, limits: Limits, options: Options, slots: int) -> None:
    """Serve until interrupted. Port 0 takes any that is free."""
    data = data.absolute()
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        only_server = FileLock(data / "server.lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"--data {data}: another service is using this folder") from None
    with only_server, _listen(host, port) as listener:
        app = create_app(data, find_token(data), limits, options, slots)
        all_models()  # imported now, and not during the first request
        place = f"[{host}]" if ":" in host else host
        print(f"Serving on http://{place}:{listener.getsockname()[1]}; see /docs", flush=True)
        settings = uvicorn.Config(
            app, log_level="warning", timeout_graceful_shutdown=_GRACE_SECONDS
        )
        uvicorn.Server(settings).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each reply waits 40 ms
    return listener
