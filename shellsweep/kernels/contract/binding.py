"""Checks given values against a declaration, and splits them into a static layout and numbers."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, TypeAlias

from shellsweep.errors import InputError, unknown
from shellsweep.kernels.contract.design import Design
from shellsweep.kernels.contract.formulas import Formulas
from shellsweep.kernels.contract.inputs import (
    REQUIRED,
    Choice,
    Count,
    Input,
    ListOf,
    Notation,
    Real,
    Record,
    Variant,
)
from shellsweep.kernels.contract.material_inputs import material_choices, material_inputs
from shellsweep.kernels.contract.model import Model
from shellsweep.names import normal_path

#: Turns a given value into SI; it receives the value, its declaration and its path.
Convert: TypeAlias = Callable[[Any, Real, str], Any]


@dataclass(frozen=True)
class Number:
    """The place in a layout of a number that is supplied at run time."""

    path: str
    spec: Real


@dataclass(frozen=True)
class Driven(Number):
    """The place of a number that a formula gives."""


#: What a `Convert` returns for an input that has a formula.
DRIVEN = object()
_OF_A_FORMULA = Real("", "A number in a formula")


@dataclass(frozen=True)
class Layout:
    """All that is fixed at compile time: choices, counts, list lengths, defaults and formulas."""

    fields: tuple[tuple[str, Any], ...]
    formulas: Formulas = field(default_factory=Formulas)

    def fill(self, numbers: Mapping[str, Any]) -> dict[str, Any]:
        """Return the inputs by name, taking the numbers by path."""

        def fill(node: Any) -> Any:
            if isinstance(node, Number):
                return numbers[node.path]
            if isinstance(node, Layout):
                return Design(node.fill(numbers))
            return tuple(map(fill, node)) if isinstance(node, tuple) else node

        return {name: fill(node) for name, node in self.fields}

    @property
    def paths(self) -> list[str]:
        """Every single input, in the order of the declaration."""
        return [path for path, _ in self._leaves("")]

    @property
    def specs(self) -> dict[str, Real]:
        """The declaration of each run-time number, by path."""
        given = {path: leaf.spec for path, leaf in self._leaves("") if type(leaf) is Number}
        return given | dict.fromkeys(self.formulas.numbers, _OF_A_FORMULA)

    @property
    def numeric_inputs(self) -> dict[str, Real]:
        """The declaration of each input that is not fixed here, be it given or from a formula."""
        return {path: leaf.spec for path, leaf in self._leaves("") if isinstance(leaf, Number)}

    @property
    def constants(self) -> dict[str, Any]:
        """The value of everything else that has one, by path."""
        return {k: v for k, v in self._leaves("") if v is not None and not isinstance(v, Number)}

    def _leaves(self, prefix: str) -> Iterator[tuple[str, Any]]:
        for name, node in self.fields:
            items = {prefix + name: node}
            if isinstance(node, tuple):
                own = (
                    dict(x.fields)["name"] if type(x) is Layout else i for i, x in enumerate(node)
                )
                items = {f"{prefix}{name}.{key}": x for key, x in zip(own, node, strict=True)}
            for path, item in items.items():
                yield from item._leaves(f"{path}.") if type(item) is Layout else [(path, item)]


def find_input(model: Model, values: Mapping[str, Any], path: str) -> Input:
    """Return the declaration of the input at `path`; `values` give the lists that it passes."""
    spec: Input = Record(model.inputs)
    value: Any = values
    for depth, part in enumerate(path.split(".")):
        if isinstance(spec, ListOf):
            given = value if isinstance(value, list | tuple) else ()
            items = {
                str(item.get("name", i) if isinstance(item, Mapping) else i): item
                for i, item in enumerate(given)
            }
            value, inner = items, dict.fromkeys(items, spec.item)
            children: Mapping[str, Input] = inner
        else:
            value = value if isinstance(value, Mapping) else {}
            children = spec.fields if isinstance(spec, Record) else {}
            if isinstance(spec, Variant):
                children = spec.kinds.get(str(value.get("kind")).lower(), {})
            children = {**children, **material_choices(children)}
        if part not in children:
            above = "".join(f"{name}." for name in path.split(".")[:depth])
            raise _unknown_input(path, [above + name for name in children] or [above[:-1]])
        spec, value = children[part], value.get(part)
    return spec


def settle(spec: Choice | Count, value: Any, path: str) -> str | bool | int:
    """Check the value of an input that is fixed at compile time, and return its usual spelling."""
    if isinstance(spec, Notation):
        spec.items(value, path)
        return str(value).strip()
    return _choice(spec, value, path) if isinstance(spec, Choice) else _count(spec, value, path)


def bind(
    model: Model,
    values: Mapping[str, Any],
    convert: Convert = lambda value, spec, path: value,
    fold_zeros: bool = False,
    lift_defaults: bool = False,
) -> tuple[Layout, dict[str, Any]]:
    """Return the layout of `values` and their numbers by path.

    Args:
        model: Whose inputs they are.
        values: Inputs by name. A dotted path sets one item inside a list or a table.
        convert: Applied to each given number.
        fold_zeros: Fix possible zeros in the layout, so that the model can skip their work.
        lift_defaults: Make numbers of the defaults that are not zero, so that giving one compiles
            nothing. A user's model may count on a Python float, so there only the safety factor is.
            A material's hardening exponent counts as such a default.
    """
    paths = {normal_path(name): value for name, value in values.items()}

    def lifts(path: str) -> bool:
        return model.built_in or path == "safety_factor"

    overrides = {k: v for k, v in paths.items() if "." in k}
    binder = _Binder(convert, fold_zeros, lifts if lift_defaults else None, overrides)
    layout = binder.table(model.inputs, {k: v for k, v in paths.items() if "." not in k}, "")
    for path in binder.overrides:
        raise unknown("input", path, binder.seen)
    return layout, binder.numbers


def _unknown_input(name: str, known: list[str], place: str = "") -> InputError:
    """The nearest spelling of a bore or a diameter would be another radius, which is no help."""
    surface = r"bore|.*diameter|[oi]d|(inner|outer|inside|outside)_radius"
    if "radius" not in known or not re.fullmatch(surface, str(name).lower()):
        return unknown("input", name, known, place)
    return InputError(
        f"{place}{': ' * bool(place)}unknown input {name!r}; 'radius' is to the middle of the "
        "wall. A study can give a bore under [parameters], and then a formula such as "
        'radius = "= (bore + thickness) / 2"'
    )


@dataclass
class _Binder:
    convert: Convert
    fold_zeros: bool
    lifts: Callable[[str], bool] | None
    overrides: dict[str, Any]
    numbers: dict[str, Any] = field(default_factory=dict)
    seen: list[str] = field(default_factory=list)
    tabled: dict[str, float | None] = field(default_factory=dict)
    hints: dict[str, str] = field(default_factory=dict)

    def table(self, specs: Mapping[str, Input], given: Mapping[str, Any], prefix: str) -> Layout:
        materials = material_inputs(specs)
        known = [*specs, *materials]
        for name in given:
            if name not in known:
                raise _unknown_input(name, known, prefix.rstrip("."))
        for key, material in materials.items():
            chosen = self.overrides.pop(prefix + key, given.get(key))
            filled = material.values(chosen, prefix + key)
            if self.lifts and "hardening_exponent" in filled.keys() - given.keys():
                self.tabled[prefix + "hardening_exponent"] = filled.pop("hardening_exponent")
            given = {**filled, **given}
            self.hints |= {prefix + name: f", or give a {key}" for name in material.fills}
        return Layout(tuple((k, self.node(s, given.get(k), prefix + k)) for k, s in specs.items()))

    def node(self, spec: Input, value: Any, path: str) -> Any:
        self.seen.append(path)
        value = self.overrides.pop(path, value)
        if value is None and isinstance(spec, Real) and self.tabled.get(path):
            self.numbers[path] = self.tabled[path]
            return Number(path, spec)
        if value is None:
            if spec.default is REQUIRED:
                hint = self.hints.get(path, "")
                raise InputError(f"{path}: missing ({spec.doc}); set it{hint}")
            if isinstance(spec, Real) and spec.default and self.lifts and self.lifts(path):
                self.numbers[path] = spec.default
                return Number(path, spec)
            return spec.default
        if isinstance(spec, Real):
            return self.number(spec, value, path)
        if isinstance(spec, Choice | Count):
            return settle(spec, value, path)
        if isinstance(spec, ListOf):
            return self.items(spec, value, path)
        return self.record(spec, value, path)

    def number(self, spec: Real, value: Any, path: str) -> Number | float:
        number = self.convert(value, spec, path)
        if number is DRIVEN:
            return Driven(path, spec)
        if self.fold_zeros and isinstance(number, float) and number == 0 and spec.admits(0.0):
            return 0.0
        self.numbers[path] = number
        return Number(path, spec)

    def record(self, spec: Record | Variant, value: Any, path: str) -> Layout:
        if not isinstance(value, Mapping):
            raise InputError(f"{path}: expected a table of named values, got {value!r}")
        if isinstance(spec, Record):
            return self.table(spec.fields, value, f"{path}.")
        kinds = Choice(tuple(spec.kinds), "Kind")
        if "kind" not in value:
            raise InputError(f"{path}.kind: missing; choose from {', '.join(spec.kinds)}")
        kind = str(_choice(kinds, value["kind"], f"{path}.kind"))
        return self.table({"kind": kinds, **spec.kinds[kind]}, value, f"{path}.")

    def items(self, spec: ListOf, value: Any, path: str) -> tuple[Any, ...]:
        if spec.notation and isinstance(spec.item, Real) and isinstance(value, str):
            read = {f"{path}.{i}": item for i, item in enumerate(spec.notation.items(value, path))}
            self.numbers |= read
            return tuple(Number(own, spec.item) for own in read)
        if getattr(value, "ndim", 0) > 0:
            value = [value[..., i] for i in range(value.shape[-1])]
        if not isinstance(value, list | tuple):
            hint = "; a lay-up goes under layup" if path.endswith("layers") else ""
            raise InputError(f"{path}: expected a list, got {value!r}{hint}")
        if not spec.at_least <= len(value) <= spec.at_most:
            raise InputError(
                f"{path}: has {len(value)} items; it takes {spec.at_least} to {spec.at_most}"
            )
        nodes, names = [], set()
        for index, item in enumerate(value):
            name = str(index)
            if isinstance(item, Mapping) and "name" in item:
                name, item = item["name"], {k: v for k, v in item.items() if k != "name"}
                if not (isinstance(name, str) and name.isidentifier()) or name in names:
                    raise InputError(
                        f"{path}.{index}.name: {name!r} must be unique, start with a letter "
                        "and hold only letters, digits and underscores"
                    )
            names.add(name)
            node = self.node(spec.item, item, f"{path}.{name}")
            nodes.append(Layout((*node.fields, ("name", name))) if type(node) is Layout else node)
        return tuple(nodes)


def _choice(spec: Choice, value: Any, path: str) -> str | bool:
    spelt = {str(option).lower(): option for option in spec.options}
    if not isinstance(value, str | bool | int) or str(value).lower() not in spelt:
        raise unknown("option", value, spelt, path)
    return spelt[str(value).lower()]


def _count(spec: Count, value: Any, path: str) -> int:
    if (isinstance(value, str) and value.strip().isdecimal()) or (
        isinstance(value, float) and value.is_integer()
    ):
        value = int(value)
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or not spec.at_least <= int(value) <= spec.at_most:
        raise InputError(
            f"{path}: must be one whole number from {spec.at_least} to {spec.at_most}, "
            f"got {value!r}"
        )
    return int(value)
