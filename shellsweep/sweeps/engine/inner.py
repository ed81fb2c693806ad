"""`evaluate` within another model's function, whose rows must carry the inner model's flags."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import Check, Model, unconverged
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.calls import Caller
from shellsweep.kernels.contract.result import STATUSES, listed
from shellsweep.kernels.contract.row import analyse


def traced_within(
    caller: Caller,
    model: Model,
    layout: Layout,
    outputs: tuple[str, ...],
    numbers: Mapping[str, Any],
    shape: Any,
) -> dict[str, jax.Array]:
    """Return flat columns. Where the flags cannot reach the caller, a flagged row is NaN."""
    declared: list[Check] = []

    def one(row: dict[str, jax.Array]) -> Any:
        analysis = analyse(model, layout, row, outputs)
        declared[:] = analysis.checks_on(outputs)
        outcomes = [(jnp.asarray(check.failed), check.ratio) for check in declared]
        return analysis.row(outputs)[0], outcomes

    flat = {k: jnp.broadcast_to(jnp.asarray(v, float), shape).ravel() for k, v in numbers.items()}
    columns, outcomes = jax.vmap(one)(flat)
    if not caller.in_reach:
        spoiler = jnp.where(columns["status"] == 0, 1.0, jnp.nan)  # a factor spoils slopes too
        return {k: (v.T * spoiler).T if v.dtype.kind == "f" else v for k, v in columns.items()}
    for check, (failed, ratio) in zip(declared, outcomes, strict=True):
        ratios = None if ratio is None else [part.ravel() for part in listed(ratio)]
        caller.adopt(replace(check, failed=failed.any(), ratio=ratios), model.name)
    broken = jnp.any(columns["status"] == STATUSES.index("unconverged"))
    caller.adopt(unconverged(broken, "the calculation gave no finite result"), model.name)
    return columns


def flag_constants(caller: Caller, model: Model, status: np.ndarray, reasons: np.ndarray) -> None:
    """Pass on the flags of designs that do not depend on the caller's inputs."""
    for word, reason in dict.fromkeys(zip(status, reasons, strict=True)):
        if word != "ok":
            caller.adopt(Check(word, True, reason), model.name)
