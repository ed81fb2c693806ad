"""Reads ``[optimize.variables]``: the bounds, the stock sizes and the starts of what is sized."""

import logging
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from shellsweep.display import shown_unit
from shellsweep.errors import InputError
from shellsweep.kernels import Model, Real
from shellsweep.kernels.contract.binding import bind
from shellsweep.sweeps.study.axes import Lookup, entries
from shellsweep.sweeps.study.schema import OptimizeSection, VariableSection, parse
from shellsweep.units import to_si

#: Every corner of stock sizes round the continuous optimum is tried, so few can be discrete.
#: Steps that give more values than `MAX_VALUES` are not listed.
MAX_DISCRETE, MAX_VALUES = 8, 10_000
#: Stands for no bound, in SI; on a log scale, its inverse stands for zero.
FAR = 1e30
#: Bounds further apart than this factor say little of where the answer is.
_WIDE = 100
#: Starts then lie within this factor of a typical value.
_NEAR = 5
_INFINITE = {"inf": math.inf, "infinity": math.inf, "∞": math.inf}
_log = logging.getLogger("shellsweep")


@dataclass(frozen=True)
class Variable:
    """An input that sizing chooses, in SI.

    Attributes:
        start: The user's guess, if any.
        values: The only values that it may take, in order; empty if it is continuous.
        step: It takes multiples of this, which are too many to list in `values`.
        window: Where the starts lie, if the bounds are too wide for that.
    """

    name: str
    min: float
    max: float
    scale: str
    start: float | None
    values: tuple[float, ...] = ()
    step: float | None = None
    window: tuple[float, float] | None = None

    @property
    def discrete(self) -> bool:
        return bool(self.values or self.step)

    @property
    def likely(self) -> tuple[float, float]:
        """The span of the starts."""
        return self.window or (self.min, self.max)

    def describe(self) -> dict[str, Any]:
        """As JSON data; a bound that is missing is None."""
        ends = {"min": self.min, "max": self.max}
        described: dict[str, Any] = {"name": self.name}
        described |= {k: None if is_far(v) else v for k, v in ends.items()}
        described |= {"scale": self.scale, "start": self.start, "values": self.values}
        return described | ({"step": self.step} if self.step else {})


def is_far(value: Any) -> Any:
    """Say whether a value, or each of an array, is at a stand-in for no bound."""
    return (abs(value) >= FAR) | (value == 1 / FAR)


def example_numbers(model: Model) -> dict[str, float]:
    """The numbers of a model's worked example by path, as far as they can be read."""
    try:
        numbers = bind(model, model.example.inputs)[1]
    except InputError:  # load cases and fronts add inputs that the example lacks
        numbers = dict(model.example.inputs)
    return {path: value for path, value in numbers.items() if isinstance(value, int | float)}


def read_variables(
    section: OptimizeSection,
    lookup: Lookup,
    inputs: Mapping[str, Any],
    swept: Collection[str],
    examples: Mapping[str, Any] | None = None,
) -> tuple[Variable, ...]:
    """Check the variables. A value under ``[inputs]`` serves as the first guess.

    `examples` are those of `example_numbers`, which tell what size is typical.
    """
    variables = []
    for path, spec, given in entries(section.variables, lookup, "optimize.variables"):
        place = f"optimize.variables.{path}"
        if not isinstance(spec, Real):
            raise InputError(f"{place}: only a number can be sized; sweep this one")
        if path in swept:
            raise InputError(f"{place}: it is swept as well; choose one")
        table = parse(VariableSection, given, place)
        low, high, values, step = _allowed(table, spec, place)
        if not all(map(spec.admits, (low, high, *values))):
            raise InputError(f"{place}: min and max must each be {spec.requirement}")
        if table.scale == "log" and low <= 0:
            raise InputError(f"{place}: a log scale needs positive bounds")
        start = inputs.get(path) if table.start is None else table.start
        start = None if start is None else to_si(start, spec.unit, f"{place}.start")
        if start is not None and table.start is not None and not low <= start <= high:
            raise InputError(f"{place}.start: {table.start} is not between min and max")
        scale = table.scale or ("log" if low > 0 and spec.unit != "rad" else "linear")
        typical = _typical_span(spec, (examples or {}).get(path) or start)
        window = (_log_window if scale == "log" else _linear_window)(low, high, typical)
        variables.append(Variable(path, low, high, scale, start, values, step, window))
    if not variables:
        raise InputError("optimize.variables: list at least one input to size")
    if sum(variable.discrete for variable in variables) > MAX_DISCRETE:
        raise InputError(f"optimize.variables: at most {MAX_DISCRETE} can be whole or from a list")
    return tuple(variables)


def _allowed(
    table: VariableSection, spec: Real, place: str
) -> tuple[float, float, tuple[float, ...], float | None]:
    """Return the least and the greatest value, and the list or the step that ``values`` gives."""
    if table.values is not None:
        if not table.values or table.model_fields_set & {"min", "max", "step", "whole"}:
            raise InputError(f"{place}: give a list of values, or min and max, but not both")
        values = sorted({to_si(value, spec.unit, f"{place}.values") for value in table.values})
        return values[0], values[-1], tuple(values), None
    low, high = _bounds(table, spec, place)
    if table.step is None and not (table.whole or spec.whole):
        return low, high, (), None
    if table.step is None and spec.unit:
        raise InputError(f"{place}.whole: this input has a unit; give a step instead")
    step = 1.0 if table.step is None else to_si(table.step, spec.unit, f"{place}.step")
    if step <= 0:
        raise InputError(f"{place}: the step must be positive")

    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    first += first == 0 and low > 0
    if first > last:
        raise InputError(f"{place}: no multiple of the step lies between min and max")
    least = low if low <= -FAR else multiple(first, step)
    most = high if high >= FAR else multiple(last, step)
    ends = (table.min, low, least), (table.max, high, most)
    if any(given is not None and not math.isclose(bound, own) for given, bound, own in ends):
        unit, size = shown_unit(spec.unit, "mm")
        tried = f"{step / size:g} from {least / size:g} to {most / size:g} {unit}".strip()
        _log.warning("note: %s: the sizes that are tried are the multiples of %s", place, tried)
    if last - first > MAX_VALUES:
        return least, most, (), step
    return least, most, tuple(multiple(k, step) for k in range(first, last + 1)), None


def multiple(count: float, step: float) -> float:
    """The product as it would be typed, without the round-off of multiplying."""
    return float(f"{count * step:.15g}")


def _bounds(table: VariableSection, spec: Real, place: str) -> tuple[float, float]:
    """A bound that is missing or infinite is the limit of what the input can be."""
    low, high = (_bound(getattr(table, end), spec, f"{place}.{end}") for end in ("min", "max"))
    if low is None or low <= -FAR:
        low = _limit(spec.at_least, spec.above, 1)
        low = 1 / FAR if table.scale == "log" and low <= 0 else low
    if high is None or high >= FAR:
        high = _limit(spec.at_most, spec.below, -1)
    if low > high:
        ends = table.min or f"{low:g}", table.max or f"{high:g}"
        raise InputError(f"{place}: min ({ends[0]}) is above max ({ends[1]})")
    return low, high


def _bound(given: Any, spec: Real, place: str) -> float | None:
    if isinstance(given, str) and (word := given.split()[:1]):
        sign = -1 if word[0].startswith("-") else 1
        given = sign * _INFINITE.get(word[0].lstrip("+-").lower(), 0) or given
    if given is None or given in (math.inf, -math.inf):
        return given
    return to_si(given, spec.unit, place)


def _limit(reached: float | None, approached: float | None, inward: int) -> float:
    if reached is not None:
        return float(reached)
    if approached is not None:
        return approached + inward * (1e-9 * abs(approached) or 1 / FAR)
    return -inward * FAR


def _typical_span(spec: Real, example: float | None) -> tuple[float, float] | None:
    if spec.typical:
        return spec.typical
    if spec.unit == "rad":
        return 0.0, math.pi / 2
    usual = example or (spec.default if isinstance(spec.default, int | float) else None)
    return (min(usual / 2, 2 * usual), max(usual / 2, 2 * usual)) if usual else None


def _log_window(
    low: float, high: float, typical: tuple[float, float] | None
) -> tuple[float, float] | None:
    if high <= _WIDE * low:
        return None
    if typical and typical[1] > 0:
        middle = math.sqrt(typical[0] * typical[1]) if typical[0] > 0 else typical[1] / _NEAR
    else:
        middle = 1.0 if is_far(low) or is_far(high) else math.sqrt(low * high)
    return min(max(middle / _NEAR, low), high / _NEAR), max(min(middle * _NEAR, high), low * _NEAR)


def _linear_window(
    low: float, high: float, typical: tuple[float, float] | None
) -> tuple[float, float] | None:
    if typical is None and not (is_far(low) or is_far(high)):
        return None
    first, last = typical or (0.0, 1.0)
    if high - low <= _WIDE * (last - first):
        return None
    if max(first, low) < min(last, high):
        return max(first, low), min(last, high)
    if low >= last:
        return low, min(low + max(last - first, abs(low)), high)
    return max(high - max(last - first, abs(high)), low), high
