"""A study, checked in full and converted to SI before any work starts."""

import hashlib
import json
import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from shellsweep.display import is_margin
from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import Layout, find_input
from shellsweep.kernels.contract.cases import case_output
from shellsweep.kernels.contract.registry import get_model
from shellsweep.names import normal_path
from shellsweep.sweeps.study.axes import Lookup, read_sweep
from shellsweep.sweeps.study.formulas.book import Book
from shellsweep.sweeps.study.formulas.parameters import with_parameters
from shellsweep.sweeps.study.formulas.parsing import is_formula
from shellsweep.sweeps.study.front import with_front
from shellsweep.sweeps.study.goal import Goal, read_goal
from shellsweep.sweeps.study.groups import MAX_GROUPS as MAX_GROUPS
from shellsweep.sweeps.study.groups import Group as Group
from shellsweep.sweeps.study.groups import read_groups, with_formulas
from shellsweep.sweeps.study.load_cases import read_cases
from shellsweep.sweeps.study.sampling import Sampler
from shellsweep.sweeps.study.scatter import Scatter, read_scatter
from shellsweep.sweeps.study.schema import StudyFile, parse
from shellsweep.sweeps.study.study_text import read_toml
from shellsweep.sweeps.study.variables import Variable, example_numbers, read_variables

_log = logging.getLogger("shellsweep")


@dataclass(frozen=True)
class Study:
    """Everything that settles the rows of a study.

    Attributes:
        outputs: Those that the model and the formulas give; `scatter` adds its own.
        every_output: It lists none.
        parameters: The names of the user's own inputs.
        formulas: The text of each, by the name that it gives a value.
    """

    model: Model
    outputs: tuple[str, ...]
    sampler: Sampler
    groups: tuple[Group, ...]
    goal: Goal | None
    derivatives: tuple[tuple[str, str], ...]
    chunk_rows: int | None
    every_output: bool = False
    parameters: tuple[str, ...] = ()
    formulas: Mapping[str, str] = field(default_factory=dict)
    scatter: Scatter | None = None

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
        if self.parameters or self.formulas:
            own = {
                name: self.model.outputs.get(name) or self.model.inputs[name]
                for name in self.parameters
            }
            described["parameters"] = {name: getattr(own[name], "unit", "") for name in own}
            described["formulas"] = dict(self.formulas)
            early = dict(self.groups[0].layout.formulas.before)
            described["from_formulas"] = [name for name in self.outputs if name in early]
        if self.scatter:
            described["scatter"] = self.scatter.describe()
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
    model, inputs, book = _own_model(file, get_model(file.model, folder))
    scatter = None
    if file.scatter:
        scatter = read_scatter(file.scatter, model, _with_formulas(model, inputs, book))
        model = replace(model, outputs={**model.outputs, **scatter.outputs})
    sampler = read_sweep(file.sweep, partial(find_input, model, inputs), folder)
    if file.optimize and file.optimize.front:
        model, sampler, section = with_front(file.optimize, model, inputs, sampler)
        file = file.model_copy(update={"optimize": section})
    lookup = partial(find_input, model, inputs)
    variables: tuple[Variable, ...] = ()
    if file.optimize:
        examples = example_numbers(model)
        guesses = {path: value for path, value in inputs.items() if not is_formula(value)}
        variables = read_variables(file.optimize, lookup, guesses, sampler.numbers, examples)
    per_row = [*sampler.numbers, *(variable.name for variable in variables)]
    _refuse_clashes(per_row, inputs.get("cases", ()), book)

    wrt = _differentiated(file, lookup, book)
    moved = [*wrt, *(spread.path for spread in scatter.inputs)] if scatter else wrt
    # Such an input must reach the model as a number, even if it is a default or a zero.
    for path in (path for path in moved if path in model.inputs):
        if isinstance(default := model.inputs[path].default, int | float):
            inputs.setdefault(path, default)
    fold_zeros = not wrt and not (scatter and not all(s.relative for s in scatter.inputs))
    groups = read_groups(model, inputs, sampler, per_row, fold_zeros)

    outputs, goal = _outputs(file, model, groups[0], book), None
    if file.optimize:
        valued = [k for k, v in _fixed_inputs(groups[0]).items() if type(v) is float]
        units = {path: getattr(lookup(path), "unit", "") for path in [*per_row, *valued]}
        goal = read_goal(file.optimize, variables, model, units, book)
        model = book.declared(model)
        outputs += [k for k in goal.names if k in model.outputs and book.is_shown(k)]
    derivatives = _derivatives(file, model, groups[0].layout, wrt, scatter)
    outputs += [name for name, _ in derivatives]

    groups = [with_formulas(group, book, model.outputs) for group in groups]
    if scatter:
        for group in groups:
            scatter.check(model, group.layout, group.fixed)
    _note_idle_parameters(file, book, goal)
    own = [name for name in dict.fromkeys(outputs) if not (scatter and name in scatter.outputs)]
    return Study(
        model,
        tuple(own or ["margin"]) if scatter else tuple(own),
        sampler,
        tuple(groups),
        goal,
        derivatives,
        file.chunk_rows,
        file.outputs is None,
        tuple(file.parameters),
        book.written,
        scatter,
    )


def _own_model(file: StudyFile, model: Model) -> tuple[Model, dict[str, Any], Book]:
    """The model with the study's parameters, load cases and formulas; its inputs; the formulas."""
    inputs = {normal_path(name): value for name, value in file.inputs.items()}
    for name in (name for name in inputs if name in file.parameters and name not in model.inputs):
        raise InputError(f"inputs.{name}: is a parameter; give its value under [parameters]")
    model, values = with_parameters(model, file.parameters)
    book = Book(file, model, inputs := inputs | values)
    if file.cases:
        model, inputs = read_cases(book.case_tables(file.cases), model, inputs)
    return book.declared(model), inputs, book


def _with_formulas(model: Model, inputs: Mapping[str, Any], book: Book) -> Lookup:
    """Finds an input, or a parameter that is a formula."""
    units = book.scope.parameters
    return lambda path: (
        Real(units[path] or "", "") if path in units else find_input(model, inputs, path)
    )


def _refuse_clashes(per_row: list[str], cases: Sequence[Mapping[str, Any]], book: Book) -> None:
    for path in per_row:
        if cases and all(path in case and not is_formula(case[path]) for case in cases):
            raise InputError(
                f"{path}: every case sets it; vary one case's, as in 'cases.<name>.{path}'"
            )
        if path in book.entries:
            raise InputError(
                f"{path}: has a formula, so it cannot be swept or sized; vary what that uses"
            )


def _differentiated(file: StudyFile, lookup: Lookup, book: Book) -> list[str]:
    wrt = [normal_path(name) for name in file.derivatives.wrt] if file.derivatives else []
    for path in wrt:
        if path in book.entries:
            raise InputError(f"derivatives.wrt: {path} has a formula; name what that uses")
        if not isinstance(spec := lookup(path), Real) or spec.whole:
            raise InputError(f"derivatives.wrt: {path} is not a continuous input")
    return wrt


def _outputs(file: StudyFile, model: Model, group: Group, book: Book) -> list[str]:
    """Those asked for, and those that no row can be understood without."""
    outputs = [*book.inputs, *model.select(file.outputs, group.layout.numeric_inputs)]
    if model.cases:
        outputs += ["margin", "governing_case", *(case_output("margin", c) for c in model.cases)]
    return outputs


def _derivatives(
    file: StudyFile, model: Model, layout: Layout, wrt: list[str], scatter: Scatter | None
) -> tuple[tuple[str, str], ...]:
    of = model.select(file.derivatives.of) if file.derivatives else ()
    for name in of:
        if scatter and name in scatter.outputs:
            raise InputError(f"derivatives.of: {name} comes from a search, and has none")
        if model.outputs[name].labels or model.outputs[name].whole or name == "status_reason":
            raise InputError(f"derivatives.of: {name} is not a continuous output")
    for path in wrt:
        if path not in layout.specs:
            raise unknown("input with a value", path, layout.specs, "derivatives.wrt")
    return tuple(dict.fromkeys((name, path) for name in of for path in wrt))


def _note_idle_parameters(file: StudyFile, book: Book, goal: Goal | None) -> None:
    """A value that was meant for the model must not be dropped unseen."""
    used = {*book.used(), *(goal.names if goal else ())}
    if idle := [name for name in file.parameters if name not in {*used, *book.entries}]:
        _log.warning("warning: parameters: no formula uses %s", ", ".join(idle))


def _fixed_inputs(group: Group) -> dict[str, Any]:
    """In the order that a study's hash has: what is not a given number comes first."""
    known = group.layout.constants | group.fixed
    first = (k for k in group.layout.paths if k in group.defaults or k not in group.fixed)
    fixed = {k: v for k, v in group.fixed.items() if k not in group.layout.formulas.numbers}
    return {path: known[path] for path in first if path in known} | fixed
