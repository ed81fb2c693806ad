"""Reads stored results, whole or in bounded memory."""

import os
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from shellsweep.errors import InputError, unknown
from shellsweep.storage.cautions import faulty_release
from shellsweep.storage.feasibility import BELOW_ZERO as BELOW_ZERO
from shellsweep.storage.feasibility import TRUSTED as TRUSTED
from shellsweep.storage.feasibility import Feasibility
from shellsweep.storage.filters import Filter, read_filter
from shellsweep.storage.folder import Folder
from shellsweep.storage.notices import ResultsWarning


class Selection(NamedTuple):
    """The first rows of a query, and how many rows matched it."""

    table: pa.Table
    matched: int


class Results:
    """A folder of results, finished or not. Values are in SI; see `units`.

    Opening one that a release with a known fault has stored gives a `ResultsWarning`.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.folder = Folder(path)
        manifest = self.folder.manifest()
        if manifest is None:
            raise InputError(f"{path}: holds no shellsweep results (there is no _manifest.json)")
        self.manifest = manifest
        self.feasibility = Feasibility(manifest)
        if caution := faulty_release(manifest):
            warnings.warn(f"{self.folder.path}: {caution}", ResultsWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<Results in {self.folder.path}: {len(self)} of {self.manifest.rows} rows>"

    def __len__(self) -> int:
        return sum(stop - start for start, stop in map(self.manifest.span, self.folder.chunks()))

    @property
    def complete(self) -> bool:
        return len(self) == self.manifest.rows

    @property
    def units(self) -> dict[str, str]:
        return self.manifest.units

    @cached_property
    def schema(self) -> pa.Schema:
        """The columns' names, types and units."""
        for part in self.parts():
            return part.schema
        return pa.schema([(name, pa.null()) for name in self.units])

    def parts(self, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        """Yield the rows one part at a time, in order."""
        self._check(columns or ())
        for chunk in self.folder.chunks():
            yield self._part(chunk, columns)

    def _part(self, chunk: int, columns: Sequence[str] | None) -> pa.Table:
        try:
            with self.folder.open_part(chunk) as file:
                return pq.ParquetFile(file).read(columns)
        except (pa.ArrowInvalid, OSError) as error:
            problem = f"is damaged ({error}); delete it and run the study again"
            raise InputError(f"{self.folder.part(chunk)}: {problem}") from None

    def page(self, offset: int, limit: int, columns: Sequence[str] | None = None) -> pa.Table:
        """Return the rows numbered from `offset`, reading only the parts that hold them."""
        self._check(columns or ())
        pieces = []
        for chunk in self.folder.chunks():
            start, stop = self.manifest.span(chunk)
            if start < offset + limit and offset < stop:
                first, last = max(offset, start), min(offset + limit, stop)
                pieces.append(self._part(chunk, columns).slice(first - start, last - first))
        return pa.concat_tables(pieces or [self._empty(columns)])

    def to_arrow(self, columns: Sequence[str] | None = None) -> pa.Table:
        """Load every row. Warns if the study is unfinished."""
        if not self.complete:
            warnings.warn(f"unfinished: {self!r}; run the study again to resume", stacklevel=2)
        return pa.concat_tables(list(self.parts(columns)) or [self._empty(columns)])

    def to_pandas(self, columns: Sequence[str] | None = None) -> Any:
        """Load every row as a DataFrame, with the units in ``attrs["units"]``."""
        frame = self.to_arrow(columns).to_pandas()
        frame.attrs["units"] = {name: self.units[name] for name in frame.columns}
        return frame

    def status_counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for part in self.parts(["status"]):
            for entry in pc.value_counts(part["status"]).to_pylist():
                counts[entry["values"]] += entry["counts"]
        return counts

    def select(
        self,
        where: Sequence[str] = (),
        sort: Sequence[str] = (),
        limit: int = 20,
        columns: Sequence[str] | None = None,
        feasible: bool = False,
    ) -> Selection:
        """Filter and sort, holding one part and `limit` rows at a time.

        Args:
            where: Conditions such as ``"mass < 300 kg"`` or ``"governing_mode == skin"``.
            sort: Columns, lowest first; ``"-margin"`` for highest first. Nulls come last.
            limit: How many rows to return.
            columns: Which to return; by default all.
            feasible: Keep only rows that are ok or optimal, and have no margin below zero.
        """
        keys = [
            (s.removeprefix("-"), "descending" if s.startswith("-") else "ascending") for s in sort
        ]
        shown = list(columns or self.units)
        self._check([*shown, *(name for name, _ in keys)])
        if not len(self):
            return Selection(self._empty(shown), 0)
        for name, _ in keys:
            if pa.types.is_nested(self.schema.field(name).type):
                raise InputError(f"sort: {name} holds lists, which have no order")
        needed = list(dict.fromkeys([*shown, *(name for name, _ in keys), "row"]))
        kept, matched = self._empty(needed), 0
        for part in self.matching(where, needed, feasible):
            matched += len(part)
            if len(part) and (keys or len(kept) < limit):
                both = pa.concat_tables([kept, part])
                kept = both.take(pc.sort_indices(both, [*keys, ("row", "ascending")])[:limit])
        return Selection(kept.select(shown), matched)

    def matching(
        self, where: Sequence[str], columns: Sequence[str], feasible: bool = False
    ) -> Iterator[pa.Table]:
        """Yield the rows that pass the filters of `select`, one part at a time."""
        filters = [read_filter(text, self) for text in where]
        if feasible:
            filters.append(Filter(self.feasibility.columns, self.feasibility.feasible))
        return self._filtered(filters, columns)

    def count_failing(self, where: Sequence[str] = ()) -> int:
        """Count the matching rows that are ok or optimal, but have a margin below zero."""
        filters = [read_filter(text, self) for text in where]
        filters.append(Filter(self.feasibility.columns, self.feasibility.failing))
        return sum(map(len, self._filtered(filters, ["status"])))

    def _filtered(self, filters: Sequence[Filter], columns: Sequence[str]) -> Iterator[pa.Table]:
        needed = [*columns, *(name for f in filters for name in f.columns), "status"]
        for part in self.parts(list(dict.fromkeys(needed))):
            masks = [f.passes(part) for f in filters]
            yield (part.filter(reduce(pc.and_, masks)) if masks else part).select(list(columns))

    def _empty(self, columns: Sequence[str] | None) -> pa.Table:
        return pa.Table.from_batches([], self.schema).select(list(columns or self.units))

    def _check(self, columns: Sequence[str]) -> None:
        for name in columns:
            if name not in self.units:
                raise unknown("column", name, self.units, str(self.folder.path))
