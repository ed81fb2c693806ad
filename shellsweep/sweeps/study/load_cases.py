"""Reads the ``[[cases]]`` tables of a study."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from shellsweep.errors import InputError
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import find_input
from shellsweep.kernels.contract.cases import with_cases
from shellsweep.kernels.contract.inputs import REQUIRED
from shellsweep.sweeps.study.axes import entries

MAX_CASES = 32


def read_cases(
    tables: Sequence[Mapping[str, Any]], model: Model, inputs: Mapping[str, Any]
) -> tuple[Model, dict[str, Any]]:
    """Return the model of all the cases together, and its inputs."""
    if not model.modes:
        raise InputError(f"cases: {model.name} has no margins to compare; sweep the loads instead")
    if len(tables) > MAX_CASES:
        raise InputError(f"cases: there are {len(tables)}, and the limit is {MAX_CASES}")
    changed: dict[str, Real] = {}
    cases: list[dict[str, Any]] = []
    for index, table in enumerate(tables):
        name = table.get("name")
        if not (isinstance(name, str) and name.isidentifier()) or name in (
            c["name"] for c in cases
        ):
            raise InputError(
                f"cases.{index}.name: each case needs its own name of letters, digits and "
                f"underscores, got {name!r}"
            )
        cases.append({"name": name})
        given = {key: value for key, value in table.items() if key != "name"}
        for path, spec, value in entries(
            given, partial(find_input, model, inputs), f"cases.{name}"
        ):
            if not isinstance(spec, Real):
                raise InputError(f"cases.{name}.{path}: a case can change numbers only")
            changed[path], cases[-1][path] = spec, value
    if not changed:
        raise InputError("cases: no case changes any input")
    # A required input that every case gives need not be given again.
    everywhere = {
        path: cases[0][path]
        for path, spec in changed.items()
        if spec.default is REQUIRED and "." not in path and all(path in case for case in cases)
    }
    names = [case["name"] for case in cases]
    return with_cases(model, names, changed), {**everywhere, **inputs, "cases": cases}
