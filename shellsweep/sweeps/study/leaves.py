"""Lists the single inputs of a model by path, and the values that a study gives them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shellsweep.kernels import Choice, Count, ListOf, Model, Real, Record
from shellsweep.kernels.contract.inputs import Input
from shellsweep.kernels.contract.material_inputs import material_choices
from shellsweep.names import normal_path


def named_items(items: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    """Yield each item of a list with its name, or else its position."""
    for place, item in enumerate(items):
        yield str(item.get("name", place) if isinstance(item, Mapping) else place), item


def single_inputs(model: Model, values: Mapping[str, Any]) -> dict[str, Real | Choice | Count]:
    """Every single input; `values` give the lengths of lists."""
    return dict(_declared(Record(model.inputs), values, ""))


def _declared(spec: Input, value: Any, path: str) -> Iterator[tuple[str, Real | Choice | Count]]:
    if isinstance(spec, Real | Choice | Count):
        yield path[1:], spec
    elif isinstance(spec, ListOf):
        if spec.notation and not isinstance(value, list | tuple):
            yield path[1:], spec.notation
        for name, item in named_items(value if isinstance(value, list | tuple) else ()):
            yield from _declared(spec.item, item, f"{path}.{name}")
    else:
        given = value if isinstance(value, Mapping) else {}
        kind = str(given.get("kind")).lower()
        fields = dict(spec.fields if isinstance(spec, Record) else spec.kinds.get(kind, {}))
        fields |= material_choices(fields)
        for name, field in fields.items():
            notation = getattr(field, "notation", None)
            if not (notation and notation.in_place_of in given):
                yield from _declared(field, given.get(name), f"{path}.{name}")


def single_values(table: Mapping[str, Any]) -> dict[str, Any]:
    """The values in a table and in its lists and tables. A dotted key has the last word."""

    def within(value: Any, path: str) -> Iterator[tuple[str, Any]]:
        if isinstance(value, Mapping | list | tuple):
            for name, item in value.items() if isinstance(value, Mapping) else named_items(value):
                yield from within(item, f"{path}.{name}")
        else:
            yield path, value

    paths = {normal_path(key): value for key, value in table.items()}
    ordered = sorted(paths, key=lambda path: "." in path)
    return {leaf: value for path in ordered for leaf, value in within(paths[path], path)}
