"""The routes on models: listing them, and evaluating one design."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException
from fastapi.concurrency import run_in_threadpool

from shellsweep.errors import InputError
from shellsweep.kernels import Model
from shellsweep.kernels.contract.registry import all_models
from shellsweep.service import errands
from shellsweep.service.input_schema import input_schema
from shellsweep.service.vetting import Evaluation, built_in, vet_evaluation
from shellsweep.service.web import Body, Service, documented_body, problems
from shellsweep.sweeps.study.catalogue import describe

EXAMPLE = {
    "model": "stiffened_cylinder",
    "outputs": ["mass"],
    "inputs": {"material": "al-2219-t87", "radius": "1 m", "length": 2, "skin_thickness": "2 mm"},
}

router = APIRouter(tags=["models"])


def _model(name: str) -> Model:
    try:
        return built_in(name)
    except InputError as error:
        raise HTTPException(404, str(error)) from None


Named = Annotated[Model, Depends(_model)]


@router.get("/models")
def list_models() -> list[dict[str, Any]]:
    """Every model, with its inputs, outputs, source and an example in SI."""
    return [describe(model) for model in all_models().values()]


@router.get("/models/{name}", responses=problems(404))
def get_model(model: Named) -> dict[str, Any]:
    """One entry of the list of models."""
    return describe(model)


@router.get("/models/{name}/schema", responses=problems(404))
def get_input_schema(model: Named) -> dict[str, Any]:
    """The JSON Schema of a model's inputs."""
    return input_schema(model)


@router.post(
    "/evaluate", responses=problems(413, 429), openapi_extra=documented_body(Evaluation, EXAMPLE)
)
async def evaluate(body: Body, service: Service) -> dict[str, Any]:
    """Evaluate one design. The outputs are in SI, with `status` and `status_reason`."""
    asked = await run_in_threadpool(vet_evaluation, body, service.limits)
    row = await service.errands.run(errands.evaluate, asked.model, asked.inputs, asked.outputs)
    return dict(row)
