"""Reads ``[parameters]``: the user's own inputs, which the model gains and leaves unused."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from shellsweep.errors import InputError
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.material_inputs import material_inputs
from shellsweep.numerals import read_numeral
from shellsweep.sweeps.study.axes import ENGINE_COLUMNS
from shellsweep.sweeps.study.formulas.checking import FUNCTION_NAMES
from shellsweep.sweeps.study.formulas.dimensions import read_unit
from shellsweep.sweeps.study.formulas.parsing import is_formula
from shellsweep.sweeps.study.scatter import INDEX, PROBABILITY
from shellsweep.units import to_si

#: Names and beginnings of names that results and models use themselves.
_KEPT = ("pi", "cases", "outputs", "wants", "competing", "name", *FUNCTION_NAMES, *ENGINE_COLUMNS)
_KEPT_FORMS = r"margin(_.*)?|(case|importance|sampled)_.*|constraint_\d.*|d_.+_d_.+"


def check_name(name: str, model: Model, place: str, others: Collection[str] = ()) -> None:
    """Refuse a name for a parameter or a derived output that is malformed or taken."""
    if not re.fullmatch(r"[^\W\d_]\w{0,63}", name):
        cause = "a name starts with a letter, and has up to 64 letters, digits and underscores"
    elif name in (*model.inputs, *material_inputs(model.inputs), *model.outputs, *others):
        kind = "an output" if name in model.outputs else "an input or a parameter"
        cause = f"is already {kind}; choose another name"
    elif name in (*_KEPT, INDEX, PROBABILITY) or re.fullmatch(_KEPT_FORMS, name):
        cause = f"the results and formulas use such names themselves; try 'my_{name}'"
    else:
        return
    raise InputError(f"{place}.{name}: {cause}")


def with_parameters(model: Model, table: Mapping[str, Any]) -> tuple[Model, dict[str, Any]]:
    """Return the model with an input for each parameter that is a value, and those values."""
    specs, values = {}, {}
    for name, value in table.items():
        check_name(name, model, "parameters")
        if not is_formula(value):
            place = f"parameters.{name}"
            numeral = read_numeral(value) if isinstance(value, str) else None
            unit = read_unit(numeral.unit, place)[0].unit if numeral else ""
            to_si(value, unit, place)
            specs[name], values[name] = Real(unit, "A parameter of the study", default=None), value
    return replace(model, inputs={**model.inputs, **specs}) if specs else model, values
