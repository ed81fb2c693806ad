"""Makes a model of one design under several load cases, out of a model of one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce, wraps
from operator import itemgetter
from typing import Any

import jax
import jax.numpy as jnp

from shellsweep.errors import InputError
from shellsweep.kernels.common.numerics import larger
from shellsweep.kernels.contract.calls import call
from shellsweep.kernels.contract.design import Design
from shellsweep.kernels.contract.inputs import ListOf, Real, Record
from shellsweep.kernels.contract.model import Model, Output
from shellsweep.kernels.contract.result import Check, Result, listed
from shellsweep.kernels.contract.rivals import Rivals
from shellsweep.kernels.contract.row import governing_mode, highest_usage, margin_of


def case_output(output: str, case: str) -> str:
    """The name of one case's own value of an output."""
    return f"case_{output}_{case}"


def with_cases(base: Model, names: Sequence[str], changed: Mapping[str, Real]) -> Model:
    """Return `base` with a further input ``cases``, a table for each of `names`.

    Each table may give any input in `changed`. Margins are the lowest over the cases, a check fails
    if it fails in any, and other outputs are those of the governing case; but see `Output.lowest`.
    """
    plain = [k for k in base.outputs if k not in base.margins and k != "status_reason"]
    outputs = {k: v for k, v in base.outputs.items() if k != "status_reason"}
    outputs["governing_case"] = Output("", "The case with the lowest margin", labels=tuple(names))
    for case in names:
        outputs[case_output("margin", case)] = Output("", f"The lowest margin in {case}")
        outputs |= {
            case_output(k, case): replace(base.outputs[k], optional=True, needs="", lowest="")
            for k in plain
        }
    outputs["status_reason"] = base.outputs["status_reason"]

    @wraps(base.function)
    def function(d: Design) -> Result:
        own = [k for k in plain if d.wants(k, *(case_output(k, case) for case in names))]
        leaders = {k: base.outputs[k].lowest for k in own if base.outputs[k].lowest}
        own += [k for k in dict.fromkeys(leaders.values()) if k not in own]
        declared: list[Check] = []

        def one(given: Any) -> Any:
            changes, remembered = given
            rivals = d._rivals and Rivals(remembered)
            design = Design(_changed(d, changes), {*own, *base.margins}, rivals)
            result = call(base.function, design)
            declared[:] = result.checks
            share = design.safety_factor / d.safety_factor
            usage = {mode: [share * u for u in listed(v)] for mode, v in result.usage.items()}
            checks = [(jnp.asarray(check.failed), check.ratio) for check in result.checks]
            return (
                {k: result.outputs[k] for k in own},
                usage,
                checks,
                dict(result.candidates),
            ), rivals.kept if rivals else {}

        changes = {
            path: jnp.array([_value(d, c, path) for c in d.cases], float) for path in changed
        }
        found, kept = jax.lax.map(one, (changes, dict(d._rivals.remembered) if d._rivals else {}))
        if d._rivals:
            d._rivals.kept = kept

        values: dict[str, Any] = {}
        usage: dict[str, list[Any]] = {mode: [] for mode in base.modes}
        worst, modes, checks = [], [], []
        candidates = {k: each.ravel() for k, each in found[3].items()}
        for index, case in enumerate(names):
            case_values, case_usage, outcomes, rivals = jax.tree.map(itemgetter(index), found)
            candidates |= {case_output(k, case): each for k, each in rivals.items()}
            for mode, parts in case_usage.items():
                usage[mode] += parts
            by_mode = [highest_usage(case_usage[mode]) for mode in base.modes]
            worst.append(larger(*by_mode))
            modes.append(governing_mode([d.safety_factor * usage for usage in by_mode]))
            values[case_output("margin", case)] = margin_of(d.safety_factor * worst[-1])
            values |= {case_output(k, case): v for k, v in case_values.items()}
            for check, (failed, ratio) in zip(declared, outcomes, strict=True):
                concerns = [case_output(k, case) for k in check.outputs if k in plain]
                if check.spreads and base.margins.intersection(check.outputs):
                    concerns += [case_output("margin", case), "governing_case"]
                message = f"case {case}: {check.message}"
                touched = (*check.outputs, *concerns)
                checks.append(
                    replace(check, failed=failed, ratio=ratio, message=message, outputs=touched)
                )
        governing = jnp.argmax(jnp.stack(worst))
        values |= {k: found[0][k][governing] for k in own}
        values |= {k: found[0][k][jnp.argmin(found[0][by])] for k, by in leaders.items()}
        values |= {"governing_case": governing, "governing_mode": jnp.stack(modes)[governing]}
        return Result(values, usage, checks, candidates)

    cases = ListOf(
        Record({path: replace(spec, default=None) for path, spec in changed.items()}), "Load cases"
    )
    inputs = {**base.inputs, "cases": cases}
    return replace(base, function=function, inputs=inputs, outputs=outputs, cases=tuple(names))


def _children(node: Any) -> dict[str, Any]:
    if isinstance(node, tuple):
        return {getattr(item, "name", str(i)): item for i, item in enumerate(node)}
    return dict(vars(node))


def _value(d: Design, case: Design, path: str) -> Any:
    """The case's own value, or else the study's."""
    value = getattr(case, path)
    if value is None:
        value = reduce(lambda node, key: _children(node)[key], path.split("."), d)
    if value is None:
        raise InputError(f"cases.{case.name}.{path}: missing; give it here or under [inputs]")
    return value


def _changed(node: Any, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The children of a design, a table or a list, with other values at some dotted paths."""
    children = _children(node)
    for path, value in changes.items():
        key, _, rest = path.partition(".")
        if rest:
            inner = _changed(children[key], {rest: value})
            value = tuple(inner.values()) if isinstance(children[key], tuple) else Design(inner)
        children[key] = value
    return children
