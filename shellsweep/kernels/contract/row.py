"""Turns what a model returns for one design into a row: outputs, margins and a status."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import jax
import jax.numpy as jnp

from shellsweep.errors import InputError
from shellsweep.kernels.common import extremes
from shellsweep.kernels.common.numerics import Scalar, larger
from shellsweep.kernels.contract.binding import Layout
from shellsweep.kernels.contract.calls import call
from shellsweep.kernels.contract.design import Design
from shellsweep.kernels.contract.formulas import Formulas, worked_out
from shellsweep.kernels.contract.model import Model
from shellsweep.kernels.contract.result import (
    STATUSES,
    Check,
    Result,
    invalid,
    listed,
    unconverged,
    withheld,
)
from shellsweep.kernels.contract.rivals import Rivals

#: The margin of a mode that carries no load or does not apply; no margin is larger.
MAX_MARGIN = 1e9
_LEAST_USAGE = 1 / (MAX_MARGIN + 1)


@jax.tree_util.register_static
@dataclass(frozen=True)
class Reasons:
    """The messages that ``status_reason`` codes stand for; the first, for code 0, is empty."""

    messages: tuple[str, ...]


@dataclass(frozen=True)
class Analysis:
    """All that is known of one design. The compiler drops whatever is not used.

    Attributes:
        values: Every output but ``status_reason``, before any is nulled.
        usage: For each mode, the competing cases of factored applied over allowable loads.
        checks: The model's checks, after those on single inputs.
        formulas: The study's; a check concerns any whose sources it concerns.
        candidates: See `Result`.
    """

    model: Model
    values: dict[str, Scalar]
    usage: dict[str, list[Scalar]]
    checks: list[Check]
    formulas: Formulas = field(default_factory=Formulas)
    candidates: Mapping[str, Scalar] = field(default_factory=dict)

    def checks_on(self, outputs: Collection[str]) -> list[Check]:
        """Return the checks that concern any of `outputs`."""
        return [check for check in self.checks if self._concerns(check, outputs)]

    def _concerns(self, check: Check, outputs: Collection[str]) -> bool:
        touched = set(check.outputs)
        if check.spreads and "margin" in touched:
            touched |= self.model.margins
        if check.spreads and touched & self.model.margins:
            touched |= {"margin", "governing_mode"}
        return not touched or not touched.isdisjoint(self.formulas.with_sources(outputs))

    def row(self, outputs: Sequence[str]) -> tuple[dict[str, jax.Array], Reasons]:
        """Return `outputs` with ``status`` and ``status_reason`` as codes.

        A null is NaN, or -1 for an output with labels.
        """
        checks = self.checks_on(outputs)
        impossible = _any([check.failed for check in checks if check.status == "invalid"])
        columns, broken = {}, []
        for name in outputs:
            if name == "status_reason":
                continue
            hidden = [c.failed for c in checks if c.withholds and self._concerns(c, [name])]
            null = _any([impossible, *hidden])
            if self.model.outputs[name].labels:
                columns[name] = jnp.where(null, -1, self.values[name]).astype(jnp.int8)
            else:
                value = jnp.asarray(self.values[name], dtype=float)
                columns[name] = jnp.where(null, jnp.nan, value)
                broken.append(~null & ~jnp.all(jnp.isfinite(value)))
        checks.append(unconverged(_any(broken), "the calculation gave no finite result"))

        # The most severe check wins, and the first declared among equals.
        checks.sort(key=lambda check: -STATUSES.index(check.status))
        reason = jnp.zeros((), jnp.int32)
        for code, check in reversed(list(enumerate(checks, start=1))):
            reason = jnp.where(check.failed, code, reason)
        severity = jnp.array([0, *(STATUSES.index(check.status) for check in checks)], jnp.int8)
        columns |= {"status": severity[reason], "status_reason": reason}
        return columns, Reasons(("", *(check.message for check in checks)))


def analyse(
    model: Model,
    layout: Layout,
    numbers: Mapping[str, Scalar],
    outputs: Collection[str] | None = None,
    rivals: Rivals | None = None,
    relaxed: Collection[str] = (),
) -> Analysis:
    """Run a model on one design, for at least `outputs`; by default for all.

    Sizing passes its `rivals`, and may let the whole-number inputs in `relaxed` take any value.
    """
    formulas = layout.formulas
    needed = formulas.with_sources(model.outputs if outputs is None else outputs)
    wanted = (needed & model.outputs.keys()) - formulas.names
    if wanted & model.margins or model.cases:
        wanted |= model.margins
    numbers = worked_out(formulas.before, {**layout.constants, **numbers})
    checks, safe = [], {}
    for path, spec in layout.numeric_inputs.items():
        possible = (replace(spec, whole=False) if path in relaxed else spec).admits(numbers[path])
        checks.append(invalid(~possible, f"{path} must be {spec.requirement}"))
        safe[path] = jnp.where(possible, numbers[path], spec.stand_in)
    design = Design(layout.fill(safe), wanted, rivals)
    result = call(model.function, design)
    _hold_to_declaration(model, result, wanted)

    values, usage, worst = dict(result.outputs), {}, []
    for mode in model.modes if wanted & model.margins else ():
        usage[mode] = [design.safety_factor * part for part in listed(result.usage[mode])]
        worst.append(highest_usage(usage[mode]))
        values[f"margin_{mode}"] = margin_of(worst[-1])
    if worst:
        values["margin"] = margin_of(larger(*worst))
        values.setdefault("governing_mode", governing_mode(worst))  # load cases give their own
    checks += result.checks

    derived = tuple(step for step in formulas.after if step[0] in needed)
    known = worked_out(derived, numbers | safe | values)
    values |= {name: known[name] for name, _ in (*formulas.before, *derived)}
    for name, _ in derived:
        message = f"the formula for {name} has no finite value"
        checks.append(withheld(~jnp.isfinite(known[name]), message, [name]))
    return Analysis(model, values, usage, checks, formulas, result.candidates)


def governing_mode(usages: Sequence[Scalar]) -> Scalar:
    """The place of the highest usage, and the first in a tie; past the last if none is loaded."""
    highest, place = larger(*usages), len(usages)
    for index in reversed(range(len(usages))):
        leads = (usages[index] >= highest * (1 - 1e-12)) & (highest > _LEAST_USAGE)
        place = jnp.where(leads, index, place)  # type: ignore[assignment]
    return place


def highest_usage(parts: Sequence[Scalar]) -> Scalar:
    return larger(
        jnp.zeros(()), *(extremes.largest(part) if jnp.ndim(part) else part for part in parts)
    )


def margin_of(usage: Scalar) -> Scalar:
    return jnp.where(usage <= _LEAST_USAGE, MAX_MARGIN, 1 / larger(usage, _LEAST_USAGE) - 1)


def _any(conditions: Sequence[Scalar]) -> jax.Array:
    return reduce(jnp.logical_or, conditions, jnp.asarray(False))


def _hold_to_declaration(model: Model, result: Result, wanted: set[str]) -> None:
    if not isinstance(result, Result):
        raise InputError(f"model {model.name}: the function must return a Result")
    declared = model.outputs.keys() - model.margins - {"status_reason"}
    declared |= {"governing_mode"} if model.cases else set()
    named = {name for check in result.checks for name in check.outputs}
    mismatched = (
        (result.outputs.keys() - declared)
        | ((declared & wanted) - result.outputs.keys())
        | (result.usage.keys() ^ set(model.modes) if wanted & model.margins else set())
        | (named - model.outputs.keys())
    )
    if mismatched:
        raise InputError(
            f"model {model.name}: {sorted(mismatched)} must be both declared and returned"
        )
    for name, value in result.outputs.items():
        if jnp.ndim(value) > 0 and not model.outputs[name].field:
            raise InputError(f"model {model.name}: {name} is an array; declare it with field=True")
