"""Hands the flags of a model that is called by another to the one that called it."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

from jax.extend.core import get_opaque_trace_state

from shellsweep.kernels.contract.design import Design
from shellsweep.kernels.contract.result import Check, Result


@dataclass
class Caller:
    """A model function that is running, and the checks of the models that it has called."""

    trace: Any
    checks: list[Check] = field(default_factory=list)

    @property
    def in_reach(self) -> bool:
        """False within the function's own loop, branch or derivative, which no value can leave."""
        return bool(get_opaque_trace_state() == self.trace)

    def adopt(self, check: Check, model: str) -> None:
        """Take on a check of another model. It concerns every output, as any may depend on it."""
        message, name = f"{model}: {check.message}", check.name and f"{model}_{check.name}"
        self.checks.append(replace(check, message=message, name=name, outputs=(), withholds=False))


#: The model function that is running in this thread, if any.
CALLER: ContextVar[Caller | None] = ContextVar("caller", default=None)


def call(function: Callable[[Design], Result], design: Design) -> Result:
    """Run a model function, and add the checks of the models that it calls to its own."""
    caller = Caller(get_opaque_trace_state())
    token = CALLER.set(caller)
    try:
        result = function(design)
    finally:
        CALLER.reset(token)
    if caller.checks and isinstance(result, Result):
        return replace(result, checks=[*result.checks, *caller.checks])
    return result
