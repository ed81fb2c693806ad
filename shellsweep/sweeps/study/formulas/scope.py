"""The names that a formula can use, with the kind of each."""

from collections.abc import Mapping, Sequence
from typing import Any

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Count, Model, Real
from shellsweep.kernels.contract.cases import case_output
from shellsweep.sweeps.study.formulas.dimensions import Dimension
from shellsweep.sweeps.study.leaves import named_items, single_inputs
from shellsweep.sweeps.study.scatter import INDEX, PROBABILITY
from shellsweep.unit_spellings import looks_like_unit


class Scope:
    """The inputs and outputs of a model, and the names that a study's formulas add.

    Attributes:
        inputs: The declaration of each single input, by path.
        outputs: The units of all that is known only once the model has run; None until settled.
        parameters: The same for the parameters that are formulas.
    """

    def __init__(self, model: Model, values: Mapping[str, Any], cases: Sequence[str]) -> None:
        self.cases, self.inputs = cases, single_inputs(model, values)
        self.parameters: dict[str, str | None] = {}
        self.outputs: dict[str, str | None] = {
            name: output.unit
            for name, output in model.outputs.items()
            if not (output.labels or output.field or name == "status_reason")
        }
        #: The outputs of which each load case has its own.
        self.by_case = [name for name in self.outputs if name not in model.margins]
        self._unusable = model.outputs.keys() - self.outputs.keys()
        self._whole = {name for name, output in model.outputs.items() if output.whole}
        self._of_cases = {
            case_output(name, case): name for case in cases for name in (*self.by_case, "margin")
        }
        self._lists: dict[str, list[str]] = {}
        for path in self.inputs:
            parts = path.split(".")
            for place in _item_places(values, parts):
                whole = ".".join(parts[:place] + parts[place + 1 :])
                self._lists.setdefault(whole, []).append(path)

    def split(self, name: str) -> tuple[str, str]:
        """The load case in ``cases.<case>.<name>``, or a blank, and the name."""
        first, _, rest = name.partition(".")
        case, _, own = rest.partition(".")
        return (case, own) if first == "cases" and case in self.cases and own else ("", name)

    def has(self, name: str) -> bool:
        tables = self.inputs, self.parameters, self.outputs, self._of_cases, self._lists
        return name == "pi" or any(self.split(name)[1] in table for table in tables)

    def items(self, name: str) -> list[str]:
        """The names that a list stands for, or a field of its items, or ``cases.<name>``."""
        case, own = self.split(name)
        if case:
            return [f"cases.{case}.{item}" for item in self._lists.get(own, ())]
        if (own := name.removeprefix("cases.")) != name and self.has(own):
            return [f"cases.{case}.{own}" for case in self.cases]
        return self._lists.get(name, [])

    def dimension(self, name: str, outputs: bool) -> Dimension:
        """Raise InputError unless this is a number; an output counts only if `outputs`."""
        case, own = self.split(name)
        own = self._of_cases.get(own, own)
        if case and own.startswith("margin_") and own in self.outputs:
            raise InputError("a load case keeps only its lowest margin")
        if isinstance(spec := self.inputs.get(own), Real | Count):
            return Dimension.of(getattr(spec, "unit", ""))
        if own in self.parameters or (outputs and own in self.outputs):
            return Dimension.of((self.parameters | self.outputs)[own] or "")
        raise self._refusal(name, own)

    def is_smooth(self, name: str) -> bool:
        """Say whether sizing can take a name as it is: a count must go through a formula."""
        return not isinstance(self.inputs.get(name), Count) and name not in self._whole

    def is_never_negative(self, name: str) -> bool:
        spec = self.inputs.get(self.split(name)[1])
        bounds = (spec.above, spec.at_least) if isinstance(spec, Real) else ()
        return any(bound is not None and bound >= 0 for bound in bounds)

    def _refusal(self, name: str, own: str) -> InputError:
        if own in self.outputs:
            return InputError(
                f"{own} is a result, so no input can use it; put a formula of inputs under "
                "[parameters], or size this one with a constraint that has =="
            )
        if own in (INDEX, PROBABILITY):
            return InputError(
                f"no formula can use {own}; with [scatter], a constraint may limit it"
            )
        if items := self.items(name):
            return InputError(f"{name} is a list; write sum({name}), or name one: {items[0]}")
        if own in self.inputs or own in self._unusable:
            return InputError(f"{own} is not a single number that a formula can use")
        if looks_like_unit(name):
            return InputError(f"unknown name {name!r}; a unit follows a number, as in 1 {name}")
        numbers = [path for path, spec in self.inputs.items() if isinstance(spec, Real | Count)]
        known = [*numbers, *self.parameters, *self.outputs, *self._lists, "pi"]
        if name.startswith("cases."):
            known = [f"cases.{case}.{each}" for case in self.cases for each in known] or known
        return unknown("name", name, known)


def _item_places(values: Any, parts: list[str]) -> list[int]:
    """The positions in a path at which it names an item of a list."""
    places = []
    for place, part in enumerate(parts):
        if isinstance(values, list | tuple):
            places.append(place)
            values = dict(named_items(values))
        values = values.get(part) if isinstance(values, Mapping) else None
    return places
