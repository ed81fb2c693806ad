"""A model's declared inputs as JSON Schema, for editors and generated clients."""

from collections.abc import Mapping
from typing import Any

from shellsweep.kernels import Choice, Count, ListOf, Model, Real, Record, Variant
from shellsweep.kernels.contract.inputs import REQUIRED, Input
from shellsweep.kernels.contract.material_inputs import material_inputs


def input_schema(model: Model) -> dict[str, Any]:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | {"title": model.name, "description": model.summary} | _table(model.inputs)


def _schema(spec: Input, **more: Any) -> dict[str, Any]:
    """`more` are further keys that a table may have."""
    found: dict[str, Any] = {"description": spec.doc}
    if isinstance(spec.default, str | int | float):
        found["default"] = spec.default
    match spec:
        case Real():
            bounds = {"exclusiveMinimum": spec.above, "minimum": spec.at_least}
            bounds |= {"exclusiveMaximum": spec.below, "maximum": spec.at_most}
            found |= {"type": ["number", "string"], "x-unit": spec.unit}
            return found | {key: bound for key, bound in bounds.items() if bound is not None}
        case Choice():
            return found | {"enum": list(spec.options)}
        case Count():
            return found | {"type": "integer", "minimum": spec.at_least, "maximum": spec.at_most}
        case ListOf():
            found |= {"type": ["array", "string"] if spec.notation else "array"}
            found |= {"minItems": spec.at_least, "maxItems": spec.at_most}
            return found | {"items": _schema(spec.item, name={"type": "string"})}
        case Record():
            return found | _table(spec.fields, **more)
        case Variant():
            kinds = [_table(v, **more, kind={"const": k}) for k, v in spec.kinds.items()]
            return found | {"required": ["kind"], "oneOf": kinds}


def _table(specs: Mapping[str, Input], **more: Any) -> dict[str, Any]:
    required = [name for name, spec in specs.items() if spec.default is REQUIRED]
    for key, material in material_inputs(specs).items():
        fills = ", ".join(material.fills)
        more[key] = {"enum": list(material.table), "description": f"Fills {fills}"}
        required = [name for name in required if name not in material.fills]
    properties = more | {name: _schema(spec) for name, spec in specs.items()}
    closed = {"type": "object", "additionalProperties": False}
    return closed | {"properties": properties, "required": required}
