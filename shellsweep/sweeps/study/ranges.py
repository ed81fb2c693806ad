"""Reads a ``{ min, max, ... }`` table, or a distribution, into an axis."""

import logging
import math
from dataclasses import replace
from typing import Any

import numpy as np

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Real
from shellsweep.kernels.common.distributions import DISTRIBUTIONS, ONE_SIGNED
from shellsweep.sweeps.study.sampling import Distributed, Range, Stepped, WholeOnRequest, WholeRange
from shellsweep.sweeps.study.schema import MAX_ROWS, DistributedSection, RangeSection, SpreadSection
from shellsweep.units import to_si

#: A step that ends within this share of itself from ``max`` has reached it.
_REACHED = 1e-6
#: A greater coefficient of variation is likely a percentage.
_WIDEST = 2
_log = logging.getLogger("shellsweep")


def interval(given: Any, spec: Real, scale: str | None, place: str) -> tuple[float, float]:
    """Convert and check the ``min`` and ``max`` of a table."""
    low, high = (to_si(getattr(given, end), spec.unit, f"{place}.{end}") for end in ("min", "max"))
    if low > high:
        raise InputError(f"{place}: min ({given.min}) is above max ({given.max})")
    if scale == "log" and low <= 0 <= high:
        raise InputError(f"{place}: a log scale cannot reach or cross zero")
    return low, high


def read_range(table: RangeSection, spec: Real, method: str, place: str) -> Range:
    """Check a range, for a grid or for one of the scattered methods."""
    low, high = interval(table, spec, table.scale, place)
    whole = table.whole or spec.whole
    _refuse_count(table.count, method, place)
    if table.whole and spec.unit:
        raise InputError(f"{place}.whole: this input has a unit; give a step instead")
    if table.whole:
        low, high = float(math.ceil(low)), float(math.floor(high))
        if low > high:
            raise InputError(f"{place}: no whole number lies between min and max")

    if table.step is not None:
        return _stepped(table, low, high, _step(table, spec, low, place), place)
    if method == "grid" and table.count is None:
        if whole and table.scale == "linear":
            return _stepped(table, float(math.ceil(low)), high, 1.0, place)
        raise InputError(f"{place}.count: missing; a grid needs the number of points, or a step")
    if table.whole and table.count is not None and table.count > high - low + 1:
        raise InputError(f"{place}.count: there are only {high - low + 1:.0f} whole numbers to try")
    kind = WholeRange if spec.whole else WholeOnRequest if table.whole else Range
    return kind(low, high, table.scale, table.count)


def read_spread(table: SpreadSection, spec: Real, place: str) -> tuple[str, float, bool]:
    """Return a distribution's name, its spread, and whether that is a share of the mean."""
    name = table.distribution.lower()
    if name not in DISTRIBUTIONS:
        raise unknown("distribution", table.distribution, DISTRIBUTIONS, place)
    if spec.whole:
        raise InputError(f"{place}: this input is a whole number, so it takes no distribution")
    if (relative := table.sd is None) == (table.cov is None):
        raise InputError(f"{place}: give exactly one of cov and sd")
    key, unit = ("cov", "") if relative else ("sd", spec.unit)
    spread = to_si(getattr(table, key), unit, f"{place}.{key}")
    if spread <= 0:
        raise InputError(f"{place}.{key}: must be above zero")
    if relative and spread > _WIDEST:
        raise InputError(f'{place}.cov: is over {_WIDEST}; for a percentage, write "{spread:g} %"')
    return name, spread, relative


def check_mean(distribution: str, relative: bool, mean: float, place: str) -> None:
    """Refuse a mean of zero where the scatter is in proportion to it."""
    if mean == 0 and (relative or distribution in ONE_SIGNED):
        cause = "a cov gives no scatter" if relative else f"there is no {distribution} scatter"
        raise InputError(f"{place}: about a mean of zero {cause}; give a mean, or a normal's sd")


def read_distributed(table: DistributedSection, spec: Real, method: str, place: str) -> Distributed:
    """Check an axis that has a distribution in place of a range."""
    name, spread, relative = read_spread(table, spec, place)
    mean = to_si(table.mean, spec.unit, f"{place}.mean")
    check_mean(name, relative, mean, place)
    _refuse_count(table.count, method, place)
    if method == "grid" and table.count is None:
        raise InputError(f"{place}.count: missing; a grid needs the number of points")
    sd = spread * abs(mean) if relative else spread
    axis = Distributed(0.0, 0.0, "linear", table.count, name, mean, sd)
    low, high = sorted(axis.at_score(np.array([-3.0, 3.0])).tolist())
    return replace(axis, min=float(f"{low:.6g}"), max=float(f"{high:.6g}"))


def _refuse_count(count: int | None, method: str, place: str) -> None:
    if method != "grid" and count is not None:
        raise InputError(f"{place}.count: the method {method!r} takes sweep.samples instead")


def _step(table: RangeSection, spec: Real, low: float, place: str) -> float:
    if table.count is not None:
        raise InputError(f"{place}: give a count or a step, but not both")
    if table.scale == "log":
        raise InputError(f"{place}.step: steps are even, so a log scale takes none")
    step = to_si(table.step, spec.unit, f"{place}.step")
    if step <= 0:
        raise InputError(f"{place}.step: must be above zero, got {table.step!r}")
    if (table.whole or spec.whole) and (step % 1 or low % 1):
        raise InputError(f"{place}: for whole numbers, min and step must be whole")
    return step


def _stepped(table: RangeSection, low: float, high: float, step: float, place: str) -> Stepped:
    fitting = (high - low) / step
    if fitting > MAX_ROWS:
        raise InputError(f"{place}.step: makes more than the limit of {MAX_ROWS:,} values")
    steps = math.floor(fitting + _REACHED)
    if steps == 0 and table.step is not None and low < high:
        raise InputError(f"{place}.step: {table.step!r} is longer than the way from min to max")
    if fitting - steps > _REACHED:
        _log.warning("note: %s: the steps from min stop short of max (%s)", place, table.max)
        high = low + steps * step
    return Stepped(low, high, "linear", steps + 1, step)
