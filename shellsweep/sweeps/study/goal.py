"""Reads the ``[optimize]`` table: what to minimise, by changing what, within which limits."""

import logging
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from statistics import NormalDist, StatisticsError
from typing import Any

from shellsweep.display import is_margin
from shellsweep.errors import InputError, unknown
from shellsweep.expressions import Comparison, parse_comparison
from shellsweep.kernels import Model
from shellsweep.kernels.contract.cases import case_output
from shellsweep.names import normal_path
from shellsweep.sweeps.study.formulas.book import Book
from shellsweep.sweeps.study.formulas.constraints import read_constraint
from shellsweep.sweeps.study.formulas.parsing import Formula
from shellsweep.sweeps.study.scatter import INDEX, PROBABILITY, Assessed, has_scatter
from shellsweep.sweeps.study.schema import OptimizeSection
from shellsweep.sweeps.study.variables import MAX_DISCRETE as MAX_DISCRETE
from shellsweep.sweeps.study.variables import MAX_VALUES as MAX_VALUES
from shellsweep.sweeps.study.variables import Variable as Variable
from shellsweep.sweeps.study.variables import read_variables as read_variables

#: Besides ``sqp``, the Optax optimisers that a study file can name.
OPTAX_OPTIMISERS = ("lbfgs", "adam", "adabelief", "amsgrad", "nadam", "rmsprop", "yogi")
#: The slope of a system's index leaves out how its planes turn, so it is not exact.
_RELIABILITY_TOLERANCE = 1e-3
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
    book: Book | None = None,
) -> Goal:
    """Check the rest of the table; `inputs` gives the unit of each input that has a value.

    Any formula in it is added to the `book`, so the model must then be declared again. Without a
    book it takes none.
    """
    objective = section.minimize or section.maximize
    if objective is None or (section.minimize and section.maximize):
        raise InputError("optimize: give exactly one of minimize and maximize")
    units = dict(inputs) | {
        name: output.unit
        for name, output in model.outputs.items()
        if not (output.labels or output.field or output.whole or name == "status_reason")
        and not (isinstance(output, Assessed) and name not in (INDEX, PROBABILITY))
    }
    if normal_path(objective) in units:
        objective = normal_path(objective)
    elif objective.isidentifier() or book is None:
        raise unknown("objective", objective, units, "optimize")
    else:
        objective = _formula_objective(objective, section.maximize is not None, units, book)
    if section.optimizer not in ("sqp", *OPTAX_OPTIMISERS):
        raise unknown("optimizer", section.optimizer, ("sqp", *OPTAX_OPTIMISERS), "optimize")
    if section.learning_rate and section.optimizer in ("sqp", "lbfgs"):
        raise InputError(f"optimize.learning_rate: {section.optimizer} does not take one")
    read = []
    for place, text in enumerate(section.constraints, start=1):
        if has_scatter(model) and re.search(rf"\b({INDEX}|{PROBABILITY})\b", text):
            found = [_on_reliability(text, units)]
        else:
            found = _comparisons(text, f"constraint_{place}", units, book)
        if found[0].operator == "!=":
            raise InputError(f"optimize.constraints {text!r}: use <=, >= or ==")
        read += [(text.strip(), comparison) for comparison in found]
    model = book.declared(model) if book else model
    constraints = [pair for text, c in read for pair in _in_every_case(text, c, model)]
    held = [objective, *(name for _, comparison in constraints for name in comparison.names)]
    tolerance = section.tolerance
    if has_scatter(model) and {INDEX, PROBABILITY} & {*held}:
        _check_reliability(section, objective)
        tolerance = max(tolerance, _RELIABILITY_TOLERANCE)
    elif model.modes and not any(map(is_margin, [*held, *(book.used(held) if book else ())])):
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
        tolerance,
        section.stay_in_range,
        section.sensitivities,
    )


def _formula_objective(text: str, maximize: bool, taken: Collection[str], book: Book) -> str:
    formula = Formula.of(f"optimize.{'maximize' if maximize else 'minimize'}", text)
    checker, node = book.checker(formula)
    term, dimension, *_ = checker.check(node)
    name = "objective"
    while name in taken:
        name += "_value"
    book.add(name, formula, term, dimension.unit, stored=True)
    book.written[name] = formula.text
    return name


def _comparisons(
    text: str, name: str, units: Mapping[str, str], book: Book | None
) -> list[Comparison]:
    """A name against a value or a multiple of a name needs no formula, and so compiles none."""
    if book is None:
        return [parse_comparison(text, units, "optimize.constraints")]
    with suppress(InputError):
        simple = parse_comparison(text, units, "optimize.constraints")
        if book.entries.keys().isdisjoint(simple.names):
            return [simple]
    return read_constraint(text, name, book)


def _on_reliability(text: str, units: Mapping[str, str]) -> Comparison:
    """A limit on the probability of failure is one on the reliability index."""
    with suppress(InputError, StatisticsError):
        c = parse_comparison(text, units, "optimize.constraints")
        if c.name == PROBABILITY and c.operator[0] == "<" and not c.multiple_of:
            return Comparison(INDEX, ">=", -NormalDist().inv_cdf(float(c.value)))
        if c.name == INDEX and c.operator[0] == ">" and c.multiple_of not in (INDEX, PROBABILITY):
            return c
    raise InputError(
        f"optimize.constraints {text!r}: write a limit on reliability as '{INDEX} >= 3.8', with a "
        f"number or a parameter, or as '{PROBABILITY} <= 1e-4'"
    )


def _check_reliability(section: OptimizeSection, objective: str) -> None:
    if objective == PROBABILITY or (objective == INDEX and section.minimize):
        raise InputError(f"optimize: for the safest design, maximize {INDEX}")
    if section.optimizer != "sqp" or section.sensitivities:
        key = "sensitivities" if section.sensitivities else "optimizer"
        raise InputError(f"optimize.{key}: sizing for reliability takes sqp, and gives no prices")


def _in_every_case(text: str, c: Comparison, model: Model) -> list[tuple[str, Comparison]]:
    """A limit on an output holds in each load case, not just in the governing one."""

    def own(name: Any, case: str) -> Any:
        spellings = (case_output(name, case), f"cases.{case}.{name}") if name != "margin" else ()
        return next((renamed for renamed in spellings if renamed in model.outputs), name)

    each = {
        f"{text} in {case}": replace(
            c, name=own(c.name, case), multiple_of=own(c.multiple_of, case)
        )
        for case in model.cases
    }
    return list(each.items()) if each and c not in each.values() else [(text, c)]
