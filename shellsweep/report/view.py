"""Stored results as a reader sees them: what kind of study, and in which units."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pyarrow as pa

from shellsweep.display import System, format_value, heading, shown_unit
from shellsweep.errors import InputError, unknown
from shellsweep.storage.feasibility import stored_margins
from shellsweep.storage.results import Results

_BATCH_ROWS = 2**17


class View:
    """Results in one system of units.

    Attributes:
        goal: The ``[optimize]`` table, if the study sizes.
        swept: The inputs that the sweep varies.
        formulas: The study's own, by the name that each gives a value.
        si: The SI unit of each name; a `Design` adds those of its model.
    """

    def __init__(self, results: Results, system: str = "mm") -> None:
        if system not in get_args(System):
            raise unknown("units", system, get_args(System))
        self.results, self.system = results, system
        self.study = results.manifest.study
        self.goal: dict[str, Any] | None = self.study.get("optimize")
        sweep = self.study["sweep"]
        self.labels: list[str] = sweep.get("labels", [])
        varied = [*sweep.get("columns", []), *sweep.get("vary", {})]
        self.swept = [name for name in varied if name not in self.labels]
        self.sized = [variable["name"] for variable in self.goal["variables"]] if self.goal else []
        self.formulas: dict[str, str] = self.study.get("formulas", {})
        self.si = self.study.get("parameters", {}) | results.units

    @cached_property
    def scalars(self) -> list[str]:
        return [field.name for field in self.results.schema if not pa.types.is_nested(field.type)]

    @cached_property
    def numbers(self) -> list[str]:
        kinds = {field.name: field.type for field in self.results.schema}
        return [n for n, k in kinds.items() if pa.types.is_floating(k) or pa.types.is_integer(k)]

    @property
    def margins(self) -> list[str]:
        return [name for name in stored_margins(self.results.manifest) if name in self.numbers]

    def check_number(self, name: str, place: str) -> str:
        """Return the column in ``name`` or ``-name``, which must hold numbers."""
        bare = name.removeprefix("-")
        if bare not in self.results.units:
            raise unknown("column", bare, self.results.units, place)
        if bare not in self.numbers and len(self.results):
            raise InputError(f"{place}: {bare} does not hold numbers")
        return bare

    def batches(self, columns: Sequence[str]) -> Iterator[pa.Table]:
        """Yield all rows, with small parts joined."""
        held, rows = [], 0
        for part in self.results.parts(list(dict.fromkeys(columns))):
            held.append(part)
            rows += len(part)
            if rows >= _BATCH_ROWS:
                yield pa.concat_tables(held)
                held, rows = [], 0
        if held:
            yield pa.concat_tables(held)

    def verdicts(self, batch: pa.Table) -> tuple[np.ndarray, np.ndarray]:
        """Which rows have a status that can be relied on, and which of those are feasible."""
        rule = self.results.feasibility
        return rule.trusted(batch).to_numpy(), rule.feasible(batch).to_numpy()

    def unit(self, name: str) -> str:
        return shown_unit(self.si.get(name, ""), self.system)[0]

    def heading(self, name: str) -> str:
        return heading(name, self.si.get(name, ""), self.system)

    def shown(self, name: str, values: Any) -> Any:
        """Convert a column's values from SI."""
        return np.asarray(values, float) / shown_unit(self.si.get(name, ""), self.system)[1]

    def text(self, name: str, value: Any) -> str:
        """One value, without its unit."""
        return format_value(name, value, shown_unit(self.si.get(name, ""), self.system)[1])

    def quantity(self, value: float, unit: str) -> str:
        """An SI value with its unit."""
        label, size = shown_unit(unit, self.system)
        return f"{format_value('', float(value), size)} {label}".rstrip()

    @property
    def length(self) -> tuple[str, float]:
        """The unit of drawings, and its size."""
        return shown_unit("m", self.system)
