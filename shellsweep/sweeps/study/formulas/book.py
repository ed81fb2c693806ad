"""All the formulas of one study: checked, put in order, and copied for each load case."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Model, Output, Real
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.cases import case_output
from shellsweep.kernels.contract.formulas import Call, Formulas, Term, names_in, renamed
from shellsweep.kernels.contract.inputs import REQUIRED
from shellsweep.sweeps.study.formulas.checking import Checker
from shellsweep.sweeps.study.formulas.dimensions import Dimension
from shellsweep.sweeps.study.formulas.parameters import check_name
from shellsweep.sweeps.study.formulas.parsing import Formula, Node, is_formula
from shellsweep.sweeps.study.formulas.scope import Scope
from shellsweep.sweeps.study.leaves import single_values
from shellsweep.sweeps.study.schema import StudyFile

MAX_FORMULAS = 256


class Entry(NamedTuple):
    """One named formula.

    Attributes:
        early: It is an input or a parameter, and so is worked out before the model.
        stored: The results have a column for it, unless the study lists other outputs.
        by_case: The names of the load cases' own copies, if it takes the governing one's value.
    """

    formula: Formula
    term: Term
    unit: str
    early: bool
    stored: bool = True
    by_case: tuple[str, ...] = ()


class Book:
    """The formulas of a study, by the name that each gives a value.

    Attributes:
        numbers: The SI value of each number in them.
    """

    def __init__(self, file: StudyFile, model: Model, inputs: Mapping[str, Any]) -> None:
        cases = {str(table.get("name")): single_values(table) for table in file.cases}
        self.scope = Scope(model, inputs, list(cases))
        self.entries: dict[str, Entry] = {}
        self.numbers: dict[str, float] = {}
        #: The inputs that some case changes, itself or through a formula.
        self._changed = {path for own in cases.values() for path in own} - {"name"}
        self._given = {f"cases.{case}.{path}" for case, own in cases.items() for path in own}

        own = {
            k: Formula.of(f"parameters.{k}", v) for k, v in file.parameters.items() if is_formula(v)
        }
        self.scope.parameters |= dict.fromkeys(own)
        for name, text in file.derived.items():
            check_name(name, model, "derived", own)
            own[name], self.scope.outputs[name] = Formula.of(f"derived.{name}", text), None
        given = {path: ("inputs.", value) for path, value in single_values(inputs).items()}
        for case, values in cases.items():
            given |= {f"cases.{case}.{path}": ("", value) for path, value in values.items()}
        driven = {k: Formula.of(table + k, v) for k, (table, v) in given.items() if is_formula(v)}
        if (count := len(own) + len(driven)) > MAX_FORMULAS:
            raise InputError(f"the study has {count} formulas, past the limit of {MAX_FORMULAS}")
        self._read_own(own)
        for path, formula in driven.items():
            self._read_input(path, formula)
        #: Those that the user wrote, in that order.
        self.written = {name: formula.text for name, formula in (driven | own).items()}
        self._stand_in_for_cases(inputs)
        self._follow_cases()

    def checker(self, formula: Formula, outputs: bool = True) -> tuple[Checker, Node]:
        """Parse a formula."""
        return Checker(formula, self.scope, self.numbers, outputs), formula.parse(self.scope.has)

    def add(self, name: str, formula: Formula, term: Term, unit: str, stored: bool) -> None:
        """Add a formula that may use outputs, such as a side of a constraint."""
        self.entries[name] = Entry(formula, term, unit, False, stored)
        self._copy_for_cases(name)

    def case_tables(self, tables: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
        """The ``[[cases]]``, each with the inputs that follow from what the cases change."""
        following = [self.scope.split(k) for k in self.entries if k not in self._given]
        return [
            {**table, **{path: "=" for case, path in following if case == table.get("name")}}
            for table in tables
        ]

    def declared(self, model: Model) -> Model:
        """The model with an output for each formula."""
        outputs = {
            name: Output(entry.unit, f"= {entry.formula.text}", optional=not entry.stored)
            for name, entry in self.entries.items()
        }
        return replace(model, outputs={**model.outputs, **outputs}) if outputs else model

    @property
    def inputs(self) -> list[str]:
        """The inputs and parameters that have formulas, which results always hold."""
        return [name for name, entry in self.entries.items() if entry.early and entry.stored]

    def is_shown(self, name: str) -> bool:
        """Say whether an output is fit to be a column: a side of a constraint is not."""
        return name not in self.entries or self.entries[name].stored

    def used(self, names: Iterable[str] | None = None) -> set[str]:
        """What the formulas of `names` use at any remove, without load cases; by default all."""
        found: set[str] = set()
        waiting = list(self.entries if names is None else names)
        while waiting:
            if (name := waiting.pop()) in self.entries:
                new = {self.scope.split(each)[1] for each in names_in(self.entries[name].term)}
                waiting += new - found
                found |= new
        return found

    def formulas(self, layout: Layout, outputs: Collection[str]) -> Formulas:
        """The steps for one layout, whose model has these `outputs`."""
        known = {*layout.specs, *layout.constants, *outputs, *self.numbers}

        def settled(entry: Entry, name: str) -> str:
            case, own = self.scope.split(name)
            spellings = [name, case_output(own, case), own] if case else [name]
            for spelling in (each for each in spellings if each in known):
                return spelling
            raise InputError(f"{entry.formula.place}: {own} has no value; give it under [inputs]")

        terms = {
            name: Call("pick", ("governing_case", *entry.by_case))
            if entry.by_case
            else renamed(entry.term, partial(settled, entry))
            for name, entry in self.entries.items()
        }
        formulas = {name: entry.formula for name, entry in self.entries.items()}
        order = _in_order({name: names_in(term) for name, term in terms.items()}, formulas)
        before, after = (
            tuple((name, terms[name]) for name in order if self.entries[name].early == early)
            for early in (True, False)
        )
        used = {name for term in terms.values() for name in names_in(term)}
        return Formulas(before, after, tuple(name for name in self.numbers if name in used))

    def _read_own(self, own: Mapping[str, Formula]) -> None:
        """Parameters and derived outputs, whose units follow from one another."""
        scope = self.scope
        parsed = {name: self.checker(own[name], name in scope.outputs) for name in own}
        uses = {
            name: [scope.split(n.word)[1].removeprefix("cases.") for n in node.names()]
            for name, (_, node) in parsed.items()
        }
        for name in _in_order(uses, own):
            checker, node = parsed[name]
            term, dimension, *_ = checker.check(node)
            early = name in scope.parameters
            (scope.parameters if early else scope.outputs)[name] = dimension.unit
            self.entries[name] = Entry(own[name], term, dimension.unit, early)
        self.entries = {name: self.entries[name] for name in own}

    def _read_input(self, path: str, formula: Formula) -> None:
        case, own = self.scope.split(path)
        spec = self.scope.inputs.get(own)
        if spec is None:
            raise unknown("input", own, self.scope.inputs, formula.place)
        if not isinstance(spec, Real):
            raise InputError(f"{formula.place}: only a number can have a formula")
        checker, node = self.checker(formula, outputs=False)
        found, wanted = checker.check(node), Dimension.of(spec.unit)
        if not found.fits(wanted):
            raise checker.error(node, f"{own} is {wanted}, but this is {found.dimension}")
        # In a case, an input's own name stands for the study's value.
        term = self._in_case(found.term, case, own) if case else found.term
        self.entries[path] = Entry(formula, term, spec.unit, True)

    def _stand_in_for_cases(self, inputs: Mapping[str, Any]) -> None:
        """A required input that only the cases give takes the first one's formula."""
        first = next(iter(self.scope.cases), "")
        for path in sorted(self._changed - inputs.keys()):
            own, spec = f"cases.{first}.{path}", self.scope.inputs.get(path)
            if own in self.entries and spec and spec.default is REQUIRED and "." not in path:
                self.entries[path] = self.entries[own]._replace(term=own, stored=False)

    def _follow_cases(self) -> None:
        """Give each case its own copy of every formula whose value the cases change."""
        own = {k: e for k, e in self.entries.items() if not self.scope.split(k)[0]}
        uses = {name: names_in(entry.term) for name, entry in own.items()}
        for name in _in_order(uses, {name: entry.formula for name, entry in own.items()}):
            self._copy_for_cases(name)

    def _copy_for_cases(self, name: str) -> None:
        entry, scope = self.entries[name], self.scope
        used = set(names_in(entry.term))
        if not scope.cases or used.isdisjoint({*self._changed, *scope.by_case}):
            return
        copies = []
        for case in scope.cases:
            is_input = name in scope.inputs
            copies.append(f"cases.{case}.{name}" if is_input else case_output(name, case))
            copy = entry._replace(term=self._in_case(entry.term, case), stored=is_input)
            if copies[-1] not in self._given:
                self.entries[copies[-1]] = copy
        if entry.early:
            self._changed.add(name)
            return
        scope.by_case.append(name)
        if not used.isdisjoint(self._changed):  # outputs are those of the governing case already
            self.entries[name] = entry._replace(by_case=tuple(copies))

    def _in_case(self, term: Term, case: str, but: str = "") -> Term:
        """Whether the case has a value of its own for a name is settled in `formulas`."""

        def own(name: str) -> str:
            shared = name in (but, "margin") or name in self.numbers or self.scope.split(name)[0]
            return name if shared else f"cases.{case}.{name}"

        return renamed(term, own)


def _in_order(uses: Mapping[str, Iterable[str]], formulas: Mapping[str, Formula]) -> list[str]:
    """The names of some formulas, each after those that it uses."""
    graph = {name: [each for each in used if each in uses] for name, used in uses.items()}
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        ring = error.args[1][::-1]
    formula, following = formulas[ring[0]], ring[1].rpartition(".")[2]
    words = (n for n in formula.parse(lambda _: False).names() if n.word.endswith(following))
    start, end = next(((node.start, node.end) for node in words), (0, len(formula.text)))
    raise formula.error(f"the formulas form a cycle: {' uses '.join(ring)}", start, end)
