"""Reads the ``[optimize]`` table: what to minimise, by changing what, within which limits."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shellsweep.errors import InputError, unknown
from shellsweep.expressions import Comparison, parse_comparison
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.cases import case_output
from shellsweep.sweeps.study.axes import Lookup, entries, interval
from shellsweep.sweeps.study.schema import OptimizeSection, VariableSection, parse
from shellsweep.units import to_si

#: Besides ``sqp``, the Optax optimisers that a study file can name.
OPTAX_OPTIMISERS = ("lbfgs", "adam", "adabelief", "amsgrad", "nadam", "rmsprop", "yogi")


#: Limits on sizes that come from a list: every corner round the continuous optimum is tried.
MAX_DISCRETE, MAX_VALUES = 8, 10_000


@dataclass(frozen=True)
class Variable:
    """An input that sizing chooses, in SI.

    Attributes:
        start: The user's guess, if any.
        values: The only values that it may take, in order; empty if it is continuous.
    """

    name: str
    min: float
    max: float
    scale: str
    start: float | None
    values: tuple[float, ...] = ()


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


def read_variables(
    section: OptimizeSection, lookup: Lookup, inputs: Mapping[str, Any], swept: Collection[str]
) -> tuple[Variable, ...]:
    """Check the variables. A value under ``[inputs]`` serves as the first guess."""
    variables = []
    for path, spec, given in entries(section.variables, lookup, "optimize.variables"):
        place = f"optimize.variables.{path}"
        if not isinstance(spec, Real):
            raise InputError(f"{place}: only a number can be sized; sweep this one")
        if path in swept:
            raise InputError(f"{place}: it is swept as well; choose one")
        table = parse(VariableSection, given, place)
        values = _allowed_values(table, spec, place)
        low, high = (values[0], values[-1]) if values else interval(table, spec, table.scale, place)
        if not all(map(spec.admits, (low, high, *values))):
            raise InputError(f"{place}: min and max must each be {spec.requirement}")
        if table.scale == "log" and low <= 0:
            raise InputError(f"{place}: a log scale needs positive bounds")
        start = inputs.get(path) if table.start is None else table.start
        start = None if start is None else to_si(start, spec.unit, f"{place}.start")
        if start is not None and table.start is not None and not low <= start <= high:
            raise InputError(f"{place}.start: {table.start} is not between min and max")
        scale = table.scale or ("log" if low > 0 and spec.unit != "rad" else "linear")
        variables.append(Variable(path, low, high, scale, start, values))
    if not variables:
        raise InputError("optimize.variables: list at least one input to size")
    if sum(bool(variable.values) for variable in variables) > MAX_DISCRETE:
        raise InputError(f"optimize.variables: at most {MAX_DISCRETE} can be whole or from a list")
    return tuple(variables)


def _allowed_values(table: VariableSection, spec: Real, place: str) -> tuple[float, ...]:
    """Expand ``values``, ``step`` or ``whole``."""
    if table.values is not None:
        if not table.values or table.model_fields_set & {"min", "max", "step", "whole"}:
            raise InputError(f"{place}: give a list of values, or min and max, but not both")
        return tuple(sorted({to_si(value, spec.unit, f"{place}.values") for value in table.values}))
    for end in ("min", "max"):
        if getattr(table, end) is None:
            raise InputError(f"{place}.{end}: missing")
    if table.step is None and not (table.whole or spec.whole):
        return ()
    if table.step is None and spec.unit:
        raise InputError(f"{place}.whole: this input has a unit; give a step instead")
    step = 1.0 if table.step is None else to_si(table.step, spec.unit, f"{place}.step")
    low, high = interval(table, spec, table.scale, place)
    if step <= 0 or (high - low) / step > MAX_VALUES:
        raise InputError(f"{place}: the step must be positive and give at most {MAX_VALUES} values")
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    if not multiples:
        raise InputError(f"{place}: no multiple of the step lies between min and max")
    return tuple(float(f"{k * step:.15g}") for k in multiples)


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
