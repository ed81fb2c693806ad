"""Reads the ``[sweep]`` table into a sampler."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from shellsweep.display import HISTORIES
from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Choice, Count, ListOf, Real
from shellsweep.kernels.contract.binding import settle
from shellsweep.kernels.contract.inputs import Input
from shellsweep.names import normal_path
from shellsweep.sweeps.study.leaves import single_inputs
from shellsweep.sweeps.study.ranges import interval as interval
from shellsweep.sweeps.study.ranges import read_distributed, read_range
from shellsweep.sweeps.study.sampling import Grid, Listed, Range, Sampler, Scattered
from shellsweep.sweeps.study.schema import (
    MAX_ROWS,
    DistributedSection,
    RangeSection,
    SweepSection,
    parse,
)
from shellsweep.units import to_si

#: Returns the declaration of the input at a path, or raises InputError.
Lookup = Callable[[str], Input]
# The columns that results hold besides inputs and outputs.
ENGINE_COLUMNS = (
    *("row", "status", "governing_case", "iterations", "active_constraints", "starts_agreed"),
    *("continuous_optimum", "rounding_cost", *HISTORIES),
)
_OF_TABLES = ["columns", "labels", "ignore"]


def entries(table: Mapping[str, Any], lookup: Lookup, place: str) -> Iterator[tuple[str, Any, Any]]:
    """Yield the path, declaration and value of each input in a table.

    TOML reads an unquoted ``segments.head.radius`` as tables within tables; these are joined again.
    """
    for key, value in table.items():
        path = normal_path(key)
        try:
            spec = lookup(path)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if isinstance(spec, ListOf) and spec.notation and not isinstance(value, Mapping):
            spec = spec.notation
        if isinstance(spec, Real | Choice | Count):
            yield path, spec, value
        elif isinstance(value, Mapping) and not value.keys() & {"min", "max"}:
            yield from entries({f"{path}.{k}": v for k, v in value.items()}, lookup, place)
        else:
            raise InputError(f"{place}.{path}: name one item of it, as in '{path}.0'")


def read_sweep(sweep: SweepSection | None, lookup: Lookup, folder: Path) -> Sampler:
    """Check a ``[sweep]`` table; a table file is found from `folder`."""
    if sweep is None:
        return Grid({}, [])
    needed = {"grid": ["vary"], "table": ["file"]}.get(sweep.method, ["vary", "samples"])
    allowed = {"grid": ["paired"], "table": _OF_TABLES}.get(sweep.method, ["paired", "seed"])
    for key in ("vary", "paired", "samples", "seed", "file", *_OF_TABLES):
        given = getattr(sweep, key) not in (None, {}, [])
        if key in needed and not given:
            raise InputError(f"sweep.{key}: missing; the method {sweep.method!r} needs it")
        if given and key not in needed + allowed:
            raise InputError(f"sweep.{key}: the method {sweep.method!r} does not take it")

    sampler: Sampler
    if sweep.file is not None:
        sampler = _table(sweep, lookup, folder)
    else:
        axes = {
            path: _axis(value, spec, sweep.method, f"sweep.vary.{path}")
            for path, spec, value in entries(sweep.vary, lookup, "sweep.vary")
        }
        paired = _pairs(sweep.paired, axes)
        if sweep.samples is None:
            sampler = Grid(axes, paired)
        else:
            sampler = Scattered(axes, paired, sweep.method, sweep.samples, sweep.seed or 0)
    if sampler.rows > MAX_ROWS:
        raise InputError(f"sweep: {sampler.rows:,} rows is past the limit of {MAX_ROWS:,}")
    return sampler


def _table(sweep: SweepSection, lookup: Lookup, folder: Path) -> Sampler:
    """A header is matched against every input, so `lookup` must be a partial of `find_input`."""
    from shellsweep.sweeps.study.table import Table
    from shellsweep.sweeps.study.table.mapping import Given

    file = sweep.file or ""
    if not file.isprintable():
        raise InputError(f"sweep.file: {file!r}: write a path with / or in single quotes")
    assert isinstance(lookup, partial)
    model, values = lookup.args
    inputs, taken = single_inputs(model, values), {*model.outputs, *ENGINE_COLUMNS}
    given = Given(sweep.columns, sweep.labels, sweep.ignore)
    return Table(folder / file.replace("\\", "/"), inputs, taken, given)


def _axis(given: Any, spec: Real | Choice | Count, method: str, place: str) -> Range | Listed:
    if isinstance(given, np.ndarray | range):
        given = np.asarray(given).tolist()
    if isinstance(spec, Count) and isinstance(given, Mapping):
        given = _counts(parse(RangeSection, given, place), spec, place)
    listed = isinstance(given, list | tuple) and len(given) > 0
    if not isinstance(spec, Real):
        if not listed:
            raise InputError(f"{place}: expected a list of the values to try, got {given!r}")
        return Listed(tuple(settle(spec, value, place) for value in given), static=True)

    axis: Range | Listed
    if listed:
        ends = tuple(to_si(value, spec.unit, f"{place}[{i}]") for i, value in enumerate(given))
        axis = Listed(ends)
    elif isinstance(given, Mapping) and "distribution" in given:
        axis = read_distributed(parse(DistributedSection, given, place), spec, method, place)
        ends = (axis.mean,)
    elif isinstance(given, Mapping):
        axis = read_range(parse(RangeSection, given, place), spec, method, place)
        if axis.count == 1 and axis.min != axis.max:
            raise InputError(f"{place}.count: one point cannot span from min to max")
        ends = (axis.min, axis.max, (axis.min + axis.max) / 2)
    else:
        raise InputError(f"{place}: expected a list of values or {{ min, max }}, got {given!r}")
    # Some impossible values only make invalid rows, but if all are, it is a mistake.
    if not any(map(spec.admits, ends)):
        raise InputError(f"{place}: must be {spec.requirement}")
    return axis


def _counts(table: RangeSection, spec: Count, place: str) -> list[float]:
    """List the values of a range of counts, as each is compiled on its own."""
    axis = read_range(table, Real("", spec.doc, whole=True), "grid", place)
    for end in (axis.min, axis.max):
        settle(spec, end, place)
    if (count := axis.count or 1) > axis.max - axis.min + 1:
        raise InputError(f"{place}.count: is more than there are whole numbers to try")
    return axis.at_index(np.arange(count)).tolist()


def _pairs(paired: list[list[str]], axes: Mapping[str, Range | Listed]) -> list[list[str]]:
    groups = [[normal_path(name) for name in names] for names in paired if names]
    every = [name for names in groups for name in names]
    for name in every:
        if name not in axes:
            raise unknown("axis", name, axes, "sweep.paired")
        if every.count(name) > 1:
            raise InputError(f"sweep.paired: {name} is listed twice")
    for names in groups:
        if len({axes[name].count for name in names}) > 1:
            sizes = ", ".join(f"{name} has {axes[name].count or 'a range'}" for name in names)
            raise InputError(f"sweep.paired: paired axes need equal numbers of values; {sizes}")
    return groups
