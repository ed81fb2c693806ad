"""One row in full: its inputs, and what its model gives for it beyond the stored columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shellsweep.display import is_margin
from shellsweep.errors import InputError
from shellsweep.kernels import ListOf, Model, Real, Record, Variant
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.inputs import Input
from shellsweep.kernels.contract.registry import get_model
from shellsweep.report.view import View
from shellsweep.sweeps.engine.single import evaluate_si

#: The name of the only load case of a study that lists none.
ONLY_CASE = "design load"


@dataclass
class Design:
    """A stored row, in SI.

    Attributes:
        inputs: Every input by path, under the governing load case.
        outputs: Under that case; the stored value wherever there is one.
        cases: The outputs under each load case, as far as they are known.
        case: The name of the governing one.
        overrides: The inputs that each load case sets.
        model: None if it is not at hand, or no longer gives the stored values.
        nested: The inputs in lists and tables, as the model takes them.
        notes: What a reader should know about the above.
        doubts: Reasons not to rely on it, beyond its status.
    """

    row: dict[str, Any]
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    cases: dict[str, dict[str, Any]]
    case: str
    overrides: dict[str, dict[str, Any]]
    model: Model | None = None
    nested: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    @property
    def _values(self) -> dict[str, Any]:
        """Outputs and inputs, and the spacings of a barrel whose stiffeners are counted."""
        known, spacings = self.outputs | self.inputs, {}
        if known.get("stringer_count") and {"radius", "stringer_height"} <= known.keys():
            spacings["stringer_spacing"] = 2 * np.pi * known["radius"] / known["stringer_count"]
        if known.get("ring_count") and {"length", "ring_height"} <= known.keys():
            spacings["ring_spacing"] = known["length"] / (known["ring_count"] + 1)
        return spacings | known

    def has(self, *names: str) -> bool:
        """Say whether each of these inputs or outputs has a value, with no gaps."""
        values = map(self._values.get, names)
        return all(v is not None and None not in np.ravel(v) for v in values)

    def margins(self) -> dict[str, dict[str, float | None]]:
        """The known margins by mode and then by load case."""
        names = dict.fromkeys(name for case in self.cases.values() for name in case)
        return {
            name.removeprefix("margin_"): {key: case.get(name) for key, case in self.cases.items()}
            for name in names
            if name.startswith("margin_")
        }


def built_in_model(name: str) -> Model | None:
    """A manifest is only data: a name that is not a built-in model's is never imported."""
    try:
        return get_model(name) if name.isidentifier() else None
    except InputError:
        return None


def read_design(view: View, row: dict[str, Any], model: Model | None) -> Design:
    """Complete a row with `model`, if that reproduces what is stored."""
    study = view.study
    given = study["inputs"] | {name: row[name] for name in [*view.swept, *view.sized]}
    stored = {
        name: row[name]
        for name in study["outputs"]
        if name not in ("status_reason", "governing_case") and not name.startswith("case_")
    }
    # An input that has a formula is a column. The study's own names mean nothing to the model.
    given |= {path: stored.pop(path) for path in study.get("from_formulas", ())}
    derived = {name: stored.pop(name) for name in view.formulas if name in stored}
    overrides = {name: dict(own) for name, own in study.get("cases", {ONLY_CASE: {}}).items()}
    for path in [path for path in given if path.startswith("cases.")]:
        _, case, name = path.split(".", 2)
        overrides[case][name] = given.pop(path)
    governing: str = row.get("governing_case") or next(iter(overrides))
    known = {"lowest over the cases" if len(overrides) > 1 else governing: stored}
    design = Design(
        row, given | overrides[governing], stored | derived, known, governing, overrides
    )
    if row["status"] == "invalid":
        return design
    if model is None:
        design.notes.append(
            f"The model {study['model']} is not built in, so only stored columns are shown. "
            "For more, name it with --model file.py:name."
        )
        return design
    parameters = study.get("parameters", ())
    try:
        # The limit that a front sweeps is an input of the study, not of the model.
        given = {k: v for k, v in given.items() if k in model.inputs or not k.endswith("_limit")}
        values = {
            case: _nested(model, {k: v for k, v in (given | own).items() if k not in parameters})
            for case, own in overrides.items()
        }
        layout, numbers = bind(model, values[governing])
        idle = (model.idle(numbers) | model.outputs.keys() - {*model.ordinary}) - stored.keys()
        wanted = [name for name in model.outputs if name not in idle]
        missing = {*wanted} - stored.keys() - {"status_reason"}
        found = {governing: stored}
        if missing or len(overrides) > 1:
            found = {name: evaluate_si(model, own, wanted) for name, own in values.items()}
            _check_agreement(stored, found)
    except InputError as error:
        design.doubts.append(
            f"The installed model does not reproduce this row ({error}), so only stored columns "
            "are shown. Run the study again before relying on them."
        )
        return design

    view.si |= {k: spec.unit for k, spec in model.inputs.items() if isinstance(spec, Real)}
    view.si |= {name: output.unit for name, output in model.outputs.items()}
    view.si |= {path: spec.unit for path, spec in layout.specs.items()}
    design.model, design.cases, design.nested = model, found, values[governing]
    order = {name: i for i, name in enumerate(model.inputs)}
    every = design.inputs | layout.constants | numbers
    design.inputs = dict(sorted(every.items(), key=lambda x: order.get(x[0].split(".")[0], -1)))
    design.outputs = found[governing] | stored | derived
    for name, outputs in found.items():
        if outputs.get("status", "ok") not in ("ok", row["status"]):
            (design.notes if "margin" in stored else design.doubts).append(
                f"With every output computed, the {name!r} case is {outputs['status']}: "
                f"{outputs['status_reason']}. That concerns an output that the study did not store."
            )
    return design


def _check_agreement(stored: Mapping[str, Any], found: Mapping[str, Mapping[str, Any]]) -> None:
    for name, value in stored.items():
        if not isinstance(value, float) or "error" in name or name.startswith("peak_"):
            continue  # the last two are estimates and places, which round-off can move
        now = [case[name] for case in found.values() if case.get(name) is not None]
        if is_margin(name):
            agrees = bool(now) and np.isclose(1 + min(now), 1 + value, rtol=1e-4)
        else:
            agrees = np.isclose(now, value, rtol=1e-4, atol=_round_off(name, stored)).any()
        if not agrees:
            raise InputError(f"{name} was {value:.6g} and is now {min(now, default=np.nan):.6g}")


def _round_off(name: str, stored: Mapping[str, Any]) -> float:
    """A value that should be zero is judged against others of its kind, such as ``*_stress``."""
    kind = name.rpartition("_")[2]
    alike = [abs(v) for k, v in stored.items() if k.endswith(kind) and isinstance(v, float)]
    return max(1e-6 * max(alike), 1e-12 if kind in ("displacement", "rotation") else 1e-6)


def _nested(model: Model, flat: Mapping[str, Any]) -> dict[str, Any]:
    """Rebuild the lists and tables of a study from inputs by path."""
    tree: dict[str, Any] = {}
    # The items of a list are in the order of their names.
    for path in sorted(flat, key=lambda path: not path.endswith(".name")):
        *above, last = path.split(".")
        node = tree
        for part in above:
            node = node.setdefault(part, {})
        node[last] = flat[path]

    def shaped(spec: Input | None, node: Any) -> Any:
        if not isinstance(node, dict):
            return node
        if isinstance(spec, ListOf):
            order = sorted(node, key=int) if all(map(str.isdecimal, node)) else node
            return [shaped(spec.item, node[key]) for key in order]
        fields = spec.kinds.get(node.get("kind", ""), {}) if isinstance(spec, Variant) else {}
        fields = spec.fields if isinstance(spec, Record) else fields
        named = {k: v for k, v in node.items() if k != "name" or not str(v).isdecimal()}
        return {key: shaped(fields.get(key), value) for key, value in named.items()}

    return dict(shaped(Record(model.inputs), tree))
