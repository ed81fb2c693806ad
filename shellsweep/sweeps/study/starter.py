"""Writes a commented study file that runs as it stands."""

import json
from collections.abc import Mapping
from typing import Any

from shellsweep.display import shown_unit
from shellsweep.kernels import Choice, Model, Real
from shellsweep.kernels.contract.binding import find_input


def starter_study(model: Model, name: str) -> str:
    """Return TOML with the model's example under ``[inputs]``; `name` is how the file names it."""
    example = {k: v for k, v in model.example.inputs.items() if k not in model.example.not_typical}

    def written(path: str, value: Any) -> str:
        if isinstance(value, Mapping):
            return (
                "{ "
                + ", ".join(f"{k} = {written(f'{path}.{k}', v)}" for k, v in value.items())
                + " }"
            )
        if isinstance(value, list | tuple):
            names = (v.get("name", i) if isinstance(v, Mapping) else i for i, v in enumerate(value))
            items = [written(f"{path}.{n}", v) for n, v in zip(names, value, strict=True)]
            if any(isinstance(item, Mapping) for item in value):
                return "[\n" + "".join(f"  {item},\n" for item in items) + "]"
            return f"[{', '.join(items)}]"
        spec = None if isinstance(value, str) else find_input(model, example, path)
        if isinstance(spec, Real) and spec.unit:
            unit, size = shown_unit(spec.unit, "mm")
            return f'"{value / size:.10g} {unit}"'
        return json.dumps(value)

    lines = [f"# {model.summary}", f"# For every input and output: shellsweep models {name}"]
    lines += [f"model = {json.dumps(name)}"]
    if "mass" in model.outputs and model.modes:
        lines += ['outputs = ["mass", "margin", "governing_mode"]   # remove this line to get all']
    lines += ["", "[inputs]"]
    if "material" in example:
        lines += [f'material = "{example["material"]}"   # or give its properties one by one']
    unset = []
    for key, spec in model.inputs.items():
        doc = (
            f"{spec.doc}: {', '.join(map(json.dumps, spec.options))}"
            if isinstance(spec, Choice)
            else spec.doc
        )
        if key in example:
            lines += [f"{key} = {written(key, example[key])}   # {doc}"]
        elif isinstance(spec.default, int | float | str):
            unset += [f"# {key} = {written(key, spec.default)}   # {doc}"]
    lines += ["", "# Further inputs, at their defaults:", *unset] if unset else []

    lines += ["", "# An input that is swept or sized below takes its values from there."]
    swept = [
        key
        for key, spec in model.inputs.items()
        if isinstance(spec, Real) and spec.unit and not spec.whole and example.get(key)
    ]
    if model.starter:
        lines += [model.starter.strip()]
    elif swept:
        low, high = (
            written(swept[-1], v) for v in sorted([0.8 * example[swept[-1]], example[swept[-1]]])
        )
        lines += ["[sweep.vary]", f"{swept[-1]} = {{ min = {low}, max = {high}, count = 5 }}"]
    return "\n".join(lines) + "\n"
