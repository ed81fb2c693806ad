"""Reads what a request sends. Nothing gets past here that names a file, or is over a limit."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import Field

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Count, Model
from shellsweep.kernels.contract.binding import Layout, bind, find_input
from shellsweep.kernels.contract.registry import all_models
from shellsweep.names import normal_path
from shellsweep.service.limits import Limits
from shellsweep.sweeps.study.schema import Section, parse
from shellsweep.sweeps.study.study import Study, load_study
from shellsweep.sweeps.study.study_text import MAX_DEPTH, parse_toml
from shellsweep.sweeps.study.values import checked_number


class Evaluation(Section):
    """One design. A number is in SI; text may carry a unit, as in "2.5 mm"."""

    model: str
    inputs: dict[str, Any] = Field(default_factory=dict)
    outputs: list[str] | None = None


def read_body(body: bytes) -> dict[str, Any]:
    """Read JSON or TOML; no TOML starts with a brace, so the content type is not needed."""
    try:
        is_json = body.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{")
        data = json.loads(body) if is_json else parse_toml(body)
    except InputError as error:
        raise InputError(f"the body {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"the body is not valid JSON: {error}") from None
    if "file" in set(_keys(data, MAX_DEPTH)):
        raise InputError("file: the service reads no files or URLs; list the values in the study")
    return data


def _keys(data: Any, depth: int) -> Iterator[str]:
    if depth < 0:
        raise InputError(f"the body is nested past the limit of {MAX_DEPTH} levels")
    if isinstance(data, dict):
        yield from data
        data = list(data.values())
    for item in data if isinstance(data, list) else ():
        yield from _keys(item, depth - 1)


def built_in(name: object) -> Model:
    if isinstance(name, str) and name in all_models():
        return all_models()[name]
    if isinstance(name, str) and name.isidentifier():
        raise unknown("model", name, all_models(), "model")
    raise InputError("model: expected the name of a built-in model; the service loads no files")


def vet_study(body: bytes, limits: Limits) -> Study:
    data = read_body(body)
    built_in(data.get("model"))
    study = load_study(data)
    rows = study.sampler.rows
    limits.hold("rows", rows)
    limits.hold("groups", len(study.groups))
    limits.hold("parts", -(-rows // (study.chunk_rows or rows)))
    if study.scatter:
        limits.hold("searches", rows * len(study.scatter.inputs))
        limits.hold("rows", rows * (study.scatter.samples or 1))
    if study.goal:
        limits.hold("searches", rows * study.goal.starts)
        limits.hold("iterations", study.goal.max_iterations)
    for group in study.groups:
        limits.hold("terms", _terms(study.model, data.get("inputs", {}), group.layout))
    return study


def vet_evaluation(body: bytes, limits: Limits) -> Evaluation:
    asked = parse(Evaluation, read_body(body))
    model = built_in(asked.model)
    model.select(asked.outputs)
    limits.hold("terms", _terms(model, asked.inputs, bind(model, asked.inputs, checked_number)[0]))
    return asked


def _terms(model: Model, inputs: Mapping[str, Any], layout: Layout) -> int:
    counts = {path: value for path, value in layout.constants.items() if type(value) is int}
    inputs = {normal_path(name): value for name, value in inputs.items()}
    specs = {path: find_input(model, inputs, path) for path in counts}
    return math.prod(
        counts[path]
        for path, spec in specs.items()
        if isinstance(spec, Count) and counts[path] > spec.default
    )
