"""A study, checked in full and converted to SI before any work starts."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from shellsweep.display import is_margin
from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import Layout, bind, find_input
from shellsweep.kernels.contract.cases import case_output
from shellsweep.kernels.contract.registry import get_model
from shellsweep.names import normal_path
from shellsweep.sweeps.study.axes import read_sweep
from shellsweep.sweeps.study.front import with_front
from shellsweep.sweeps.study.goal import Goal, read_goal
from shellsweep.sweeps.study.load_cases import read_cases
from shellsweep.sweeps.study.sampling import Sampler
from shellsweep.sweeps.study.schema import StudyFile, parse
from shellsweep.sweeps.study.study_text import read_toml
from shellsweep.sweeps.study.values import checked_number
from shellsweep.sweeps.study.variables import Variable, example_numbers, read_variables

#: The most combinations of choices in one study; each may need its own compilation.
MAX_GROUPS = 256
_PER_ROW = object()


@dataclass(frozen=True)
class Group:
    """The rows that share their choices: the positions of those, the layout and fixed numbers.

    Attributes:
        defaults: Those of the fixed numbers that the study does not give.
    """

    positions: dict[str, int]
    layout: Layout
    fixed: dict[str, float]
    defaults: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Study:
    """Everything that settles the rows of a study; `every_output` says that it lists none."""

    model: Model
    outputs: tuple[str, ...]
    sampler: Sampler
    groups: tuple[Group, ...]
    goal: Goal | None
    derivatives: tuple[tuple[str, str], ...]
    chunk_rows: int | None
    every_output: bool = False

    @property
    def variables(self) -> list[str]:
        return [variable.name for variable in self.goal.variables] if self.goal else []

    def describe(self) -> dict[str, Any]:
        """The study as JSON data in SI, with defaults and materials filled in."""
        inputs = [_fixed_inputs(group) for group in self.groups]
        shared = {k: v for k, v in inputs[0].items() if all(o.get(k) == v for o in inputs)}
        described: dict[str, Any] = {"model": self.model.name, "outputs": self.outputs}
        described |= {"inputs": shared, "sweep": self.sampler.describe()}
        if len(inputs) > 1:
            described["groups"] = [{k: v for k, v in o.items() if k not in shared} for o in inputs]
        if self.model.cases:
            prefixes = {case: f"cases.{case}." for case in self.model.cases}
            described["inputs"] = {k: v for k, v in shared.items() if not k.startswith("cases.")}
            described["cases"] = {
                case: {
                    k.removeprefix(p): v
                    for k, v in shared.items()
                    if k.startswith(p) and k != p + "name"
                }
                for case, p in prefixes.items()
            }
        if self.goal:
            described["optimize"] = self.goal.describe()
        if self.derivatives:
            described["derivatives"] = self.derivatives
        return json.loads(json.dumps(described))

    @property
    def hash(self) -> str:
        return hashlib.sha256(json.dumps(self.describe()).encode()).hexdigest()

    def matches(self, stored: Mapping[str, Any]) -> bool:
        """Say whether `stored` describes this study, though it may come from another release.

        An input may be given in one and left at the same default in the other. An input that the
        model has gained since is no difference, while it is left at its default; nor is a margin,
        nor an exponent that the material table has gained. The rows are compared in any case.
        """
        own = self.describe()
        if self.every_output:
            own["outputs"] = [
                k for k in own["outputs"] if k in stored["outputs"] or not is_margin(k)
            ]
        groups = zip(own.get("groups", ()), stored.get("groups", ()), strict=False)
        unset = {path for group in self.groups for path in group.defaults}
        for inputs, then in [(own["inputs"], stored["inputs"]), *groups]:
            for path in inputs.keys() - then.keys():
                spec = self.model.inputs.get(path)
                if path in unset or (spec is not None and inputs[path] == spec.default):
                    del inputs[path]
        same_axes = json.dumps(own["sweep"]) == json.dumps(stored["sweep"])  # in the same order
        return same_axes and own == stored


def load_study(source: str | os.PathLike[str] | Mapping[str, Any], folder: Path = Path()) -> Study:
    """Read a TOML file, or the same data as a mapping whose paths start from `folder`."""
    if isinstance(source, Mapping):
        return _resolve(parse(StudyFile, dict(source)), folder)
    path = Path(source)
    try:
        return load_study(read_toml(path), path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__


def _resolve(file: StudyFile, folder: Path) -> Study:
    if not isinstance(file.model, str | Model):
        raise InputError(f"model: expected a name, got {file.model!r}")
    model = get_model(file.model, folder)
    inputs = {normal_path(name): value for name, value in file.inputs.items()}
    if file.cases:
        model, inputs = read_cases(file.cases, model, inputs)
    sampler = read_sweep(file.sweep, partial(find_input, model, inputs), folder)
    if file.optimize and file.optimize.front:
        model, sampler, section = with_front(file.optimize, model, inputs, sampler)
        file = file.model_copy(update={"optimize": section})
    lookup = partial(find_input, model, inputs)
    variables: tuple[Variable, ...] = ()
    if file.optimize:
        examples = example_numbers(model)
        variables = read_variables(file.optimize, lookup, inputs, sampler.numbers, examples)
    per_row = dict.fromkeys([*sampler.numbers, *(v.name for v in variables)], _PER_ROW)
    wrt = [normal_path(name) for name in file.derivatives.wrt] if file.derivatives else []
    # An input that is differentiated must reach the model as a number, even if it is a default.
    for spec, path in ((lookup(path), path) for path in wrt):
        if not isinstance(spec, Real) or spec.whole:
            raise InputError(f"derivatives.wrt: {path} is not a continuous input")
        if isinstance(spec.default, int | float) and "." not in path:
            inputs.setdefault(path, spec.default)

    given: set[str] = set()

    def convert(value: Any, spec: Real, path: str) -> Any:
        given.add(path)
        return value if value is _PER_ROW else checked_number(value, spec, path)

    combinations = list(islice(sampler.combinations(), MAX_GROUPS + 1))
    if len(combinations) > MAX_GROUPS:
        raise InputError(f"sweep: its choices make over {MAX_GROUPS} combinations, the limit")
    groups = []
    for positions in combinations:
        chosen = {name: sampler.options[name][i] for name, i in positions.items()}
        given.clear()
        layout, numbers = bind(
            model, inputs | chosen | per_row, convert, fold_zeros=not wrt, lift_defaults=True
        )
        fixed = {path: value for path, value in numbers.items() if value is not _PER_ROW}
        groups.append(Group(positions, layout, fixed, frozenset(fixed.keys() - given)))

    for path in (p for p in per_row if file.cases and all(p in case for case in inputs["cases"])):
        raise InputError(
            f"{path}: every case sets it; vary one case's, as in 'cases.<name>.{path}'"
        )

    outputs, goal = model.select(file.outputs, groups[0].layout.specs), None
    if model.cases:
        margins = (case_output("margin", case) for case in model.cases)
        outputs = model.select([*outputs, "margin", "governing_case", *margins])
    if file.optimize:
        valued = [k for k, v in _fixed_inputs(groups[0]).items() if type(v) is float]
        units = {path: getattr(lookup(path), "unit", "") for path in [*per_row, *valued]}
        goal = read_goal(file.optimize, variables, model, units)
        outputs = model.select([*outputs, *(name for name in goal.names if name in model.outputs)])
    of = model.select(file.derivatives.of) if file.derivatives else ()
    for name in of:
        if model.outputs[name].labels or model.outputs[name].whole or name == "status_reason":
            raise InputError(f"derivatives.of: {name} is not a continuous output")
    for path in wrt:
        if path not in groups[0].layout.specs:
            raise unknown("input with a value", path, groups[0].layout.specs, "derivatives.wrt")
    derivatives = tuple(dict.fromkeys((name, path) for name in of for path in wrt))
    outputs = tuple(dict.fromkeys([*outputs, *of]))
    how = derivatives, file.chunk_rows, file.outputs is None
    return Study(model, outputs, sampler, tuple(groups), goal, *how)


def _fixed_inputs(group: Group) -> dict[str, Any]:
    """In the order that a study's hash has: what is not a given number comes first."""
    known = group.layout.constants | group.fixed
    first = (k for k in group.layout.paths if k in group.defaults or k not in group.fixed)
    return {path: known[path] for path in first if path in known} | group.fixed
