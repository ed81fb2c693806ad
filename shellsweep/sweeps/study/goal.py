"""Reads the ``[optimize]`` table: what to minimise, by changing what, within which limits."""

import logging
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from shellsweep.display import is_margin
from shellsweep.errors import InputError, unknown
from shellsweep.expressions import Comparison, parse_comparison
from shellsweep.kernels import Model
from shellsweep.kernels.contract.cases import case_output
from shellsweep.sweeps.study.schema import OptimizeSection
from shellsweep.sweeps.study.variables import MAX_DISCRETE as MAX_DISCRETE
from shellsweep.sweeps.study.variables import MAX_VALUES as MAX_VALUES
from shellsweep.sweeps.study.variables import Variable as Variable
from shellsweep.sweeps.study.variables import read_variables as read_variables

#: Besides ``sqp``, the Optax optimisers that a study file can name.
OPTAX_OPTIMISERS = ("lbfgs", "adam", "adabelief", "amsgrad", "nadam", "rmsprop", "yogi")
_log = logging.getLogger("shellsweep")


@dataclass(frozen=True)
class Goal:
    """A checked ``[optimize]`` table. `constraints` holds each one's text and meaning."""

    objective: str
    maximize: bool
    variables: tuple[Variable, ...]
    constraints: tuple[tuple[str, Comparison], ...]
    optimizer: str
    learning_rate: float
    starts: int
    max_iterations: int
    tolerance: float
    stay_in_range: bool
    sensitivities: bool

    @property
    def names(self) -> list[str]:
        """The inputs and outputs that the objective and the constraints use."""
        return [self.objective, *(name for _, c in self.constraints for name in c.names)]

    def describe(self) -> dict[str, Any]:
        return asdict(self) | {"variables": [variable.describe() for variable in self.variables]}


def read_goal(
    section: OptimizeSection,
    variables: tuple[Variable, ...],
    model: Model,
    inputs: Mapping[str, str],
) -> Goal:
    """Check the rest of the table; `inputs` gives the unit of each input that has a value."""
    objective = section.minimize or section.maximize
    if objective is None or (section.minimize and section.maximize):
        raise InputError("optimize: give exactly one of minimize and maximize")
    units = dict(inputs) | {
        name: output.unit
        for name, output in model.outputs.items()
        if not (output.labels or output.field or output.whole or name == "status_reason")
    }
    if objective not in units:
        raise unknown("objective", objective, units, "optimize")
    if section.optimizer not in ("sqp", *OPTAX_OPTIMISERS):
        raise unknown("optimizer", section.optimizer, ("sqp", *OPTAX_OPTIMISERS), "optimize")
    if section.learning_rate and section.optimizer in ("sqp", "lbfgs"):
        raise InputError(f"optimize.learning_rate: {section.optimizer} does not take one")
    constraints = []
    for text in section.constraints:
        comparison = parse_comparison(text, units, "optimize.constraints")
        if comparison.operator == "!=":
            raise InputError(f"optimize.constraints {text!r}: use <=, >= or ==")
        constraints += _in_every_case(text.strip(), comparison, model)
    held = [objective, *(name for _, comparison in constraints for name in comparison.names)]
    if model.modes and not any(map(is_margin, held)):
        _log.warning(
            "warning: optimize.constraints: no margin is constrained, so the design may fail; add "
            '"margin >= 0"'
        )
    return Goal(
        objective,
        section.maximize is not None,
        variables,
        tuple(constraints),
        section.optimizer,
        section.learning_rate or 0.03,
        section.starts,
        section.max_iterations or {"sqp": 150, "lbfgs": 3000}.get(section.optimizer, 20_000),
        section.tolerance,
        section.stay_in_range,
        section.sensitivities,
    )


def _in_every_case(text: str, c: Comparison, model: Model) -> list[tuple[str, Comparison]]:
    """A limit on an output holds in each load case, not just in the governing one."""

    def own(name: Any, case: str) -> Any:
        renamed = case_output(name, case)
        return renamed if renamed in model.outputs and name != "margin" else name

    each = {
        f"{text} in {case}": replace(
            c, name=own(c.name, case), multiple_of=own(c.multiple_of, case)
        )
        for case in model.cases
    }
    return list(each.items()) if each and c not in each.values() else [(text, c)]
