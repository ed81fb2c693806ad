"""The commands on one model: ``models``, ``eval`` and ``init``."""

import json
import sys
import tomllib
from collections.abc import Callable
from typing import Annotated, Any

import typer

from shellsweep.cli.options import AsJson, ModelName, Units
from shellsweep.cli.tables import print_listing, print_pairs
from shellsweep.errors import InputError


def list_models(
    name: Annotated[str | None, typer.Argument(help="Describe this model in full.")] = None,
    search: Annotated[str, typer.Option(help="List only models that mention these words.")] = "",
    as_json: AsJson = False,
) -> None:
    """List the models, or describe one."""
    from shellsweep.kernels.contract.registry import get_model
    from shellsweep.sweeps.study.catalogue import describe, families, input_rows

    if name is None:
        found = families(search)
        if as_json:
            print(json.dumps([describe(m) for models in found.values() for m in models], indent=2))
            return
        for title, models in found.items():
            print(title)
            print_listing((f"{model.name:28}", model.summary) for model in models)
            print()
        if not found:
            print(f"No model mentions {search!r}.")
        return
    facts = describe(get_model(name))
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    print(f"{facts['name']}: {facts['doc']}\n\nSource: {facts['source']}\n\nInputs")
    print_listing(
        (key, unit, default, f"{doc} [{possible}]" if possible else doc)
        for key, unit, default, possible, doc in input_rows(facts["inputs"])
    )
    print("\nOutputs")
    print_listing((key, output["unit"], output["doc"]) for key, output in facts["outputs"].items())


def evaluate(
    name: ModelName,
    pairs: Annotated[list[str] | None, typer.Argument(metavar="KEY=VALUE...")] = None,
    outputs: Annotated[str | None, typer.Option(help="Names, with commas between.")] = None,
    units: Units = "mm",
    as_json: AsJson = False,
) -> None:
    """Evaluate one design: shellsweep eval MODEL radius=2m material=al-2219-t87 ..."""
    from shellsweep.kernels.contract.registry import get_model
    from shellsweep.storage.unloaded import unloaded_design
    from shellsweep.sweeps.engine.single import evaluate_one

    model = get_model(name)
    names = None if outputs is None else [word.strip() for word in outputs.split(",")]
    row = evaluate_one(model, _read_pairs(pairs or []), names)
    si = {key: output.unit for key, output in model.outputs.items()}
    if as_json:
        print(json.dumps(row))
    else:
        print_pairs(row, si, units)
    if row["status"] != "ok" and as_json:
        print(f"warning: {row['status']}: {row['status_reason']}", file=sys.stderr)
    if caution := unloaded_design(row, si):
        print(f"warning: {caution}", file=sys.stderr)


def _read_pairs(pairs: list[str]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or key in values:
            raise InputError(f"{pair!r}: expected key=value, with each key once")
        values[key] = _read_structure(key, text) if text.startswith(("[", "{")) else text
    return values


def _read_structure(key: str, text: str) -> Any:
    """Read JSON, TOML, or a plain list such as ``[2 m, 3 m]``."""
    for read in (json.loads, lambda text: tomllib.loads(f"value = {text}")["value"]):
        try:
            return read(text)
        except ValueError:
            continue
    if "{" in text or not text.endswith("]"):
        raise InputError(f"{key}: cannot read {text!r} as a list or a table")
    return [item.strip() for item in text[1:-1].split(",")]


def init(name: ModelName) -> None:
    """Print a commented study that runs, to start from."""
    from shellsweep.kernels.contract.registry import get_model
    from shellsweep.sweeps.study.starter import starter_study

    print(starter_study(get_model(name), name), end="")


COMMANDS: dict[str, Callable[..., None]] = {"models": list_models, "eval": evaluate, "init": init}
