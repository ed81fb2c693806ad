"""The sampler of a table. The whole file is checked and converted before any work starts."""

import hashlib
import logging
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Real
from shellsweep.sweeps.study.table.cells import Converter
from shellsweep.sweeps.study.table.header import read_header
from shellsweep.sweeps.study.table.mapping import Given
from shellsweep.sweeps.study.table.names import Inputs
from shellsweep.sweeps.study.table.sources import open_sheets
from shellsweep.sweeps.study.table.spool import Spool

_MAX_COMBINATIONS = 4096
_log = logging.getLogger("shellsweep")


class Table:
    """A `Sampler` whose rows come from a file.

    When pickled for a worker, a small table takes its rows along. A large one is read again from
    its path there, and refused if it differs.
    """

    def __init__(
        self, path: Path, inputs: Inputs, taken: Collection[str] = (), given: Given | None = None
    ) -> None:
        """Read `path`, which may end in ``#sheet``. Labels keep clear of the names in `taken`."""
        self._source = path.absolute(), inputs, taken, given
        self._spool = Spool()
        self._combinations: set[tuple[int, ...]] = set()
        sheet = ""
        if "#" in path.name and not path.exists():
            name, _, sheet = path.name.partition("#")
            path = path.with_name(name or path.name)
        try:
            self._read(path, sheet)
        except InputError as error:
            raise InputError(f"sweep.file: {path}: {error}") from None
        self.rows = self._spool.rows

    def _read(self, path: Path, sheet: str) -> None:
        with open_sheets(path) as sheets:
            chosen = [s for s in sheets if not sheet or s.name.casefold() == sheet.casefold()]
            if sheet and not chosen:
                raise unknown("sheet", sheet, [s.name for s in sheets])
            header = read_header(chosen, *self._source[1:])
            converter = Converter(header.columns, header.sheet.delimiter)
            digests = {column.name: hashlib.sha256() for column in header.columns if column.name}
            for block in header.sheet.blocks(header.skip, len(header.columns)):
                if columns := converter.convert(block):
                    self._spool.append(pa.table(columns))
                    self._note_combinations({name: columns[name] for name in converter.options})
                    for name, column in columns.items():
                        digests[name].update(_content(column))
            converter.finish()
        if not self._spool.rows:
            raise InputError("has a header but no rows")
        self.numbers = [c.name for c in header.columns if isinstance(c.spec, Real)]
        self.labels = [c.name for c in header.columns if c.name and c.spec is None]
        if unasked := [c.name for c in header.columns if c.name in self.labels and not c.role]:
            _log.warning("note: %s: labels, not inputs: %s", path, repr(unasked)[1:-1])
        for column in (c for c in header.columns if c.role and c.name in converter.first_bare):
            unit = getattr(column.spec, "unit", "")
            _log.warning("note: %s: %r has no unit, so it is in %s", path, column.heading, unit)
        self.options = {name: tuple(values) for name, values in converter.options.items()}
        self._columns = list(digests)
        joined = b"".join(digest.digest() for digest in digests.values())
        self._digest = hashlib.sha256(joined + repr(self.options).encode()).hexdigest()

    def _note_combinations(self, choices: dict[str, pa.Array]) -> None:
        if choices:
            distinct = pa.table(choices).group_by(list(choices), use_threads=False).aggregate([])
            self._combinations.update(zip(*distinct.to_pydict().values(), strict=True))
        if len(self._combinations) > _MAX_COMBINATIONS:
            raise InputError(f"its choices make over {_MAX_COMBINATIONS} combinations")

    def sample(self, start: int, stop: int) -> dict[str, Any]:
        rows = self._spool.read(start, stop)
        return {
            name: rows[name].combine_chunks() if name in self.labels else rows[name].to_numpy()
            for name in self._columns
        }

    def combinations(self) -> Iterator[dict[str, int]]:
        for places in sorted(self._combinations) or [()]:
            yield dict(zip(self.options, places, strict=True))

    def describe(self) -> dict[str, Any]:
        """The hash is of the values, so saving the same table another way does not change it."""
        described = {"method": "table", "sha256": self._digest, "columns": self._columns}
        return described | {"labels": self.labels}

    def __getstate__(self) -> dict[str, Any]:
        rows = self._spool.read(0, self.rows) if self._spool.small else None
        return vars(self) | {"_spool": rows}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _spool=Spool())
        if state["_spool"] is not None:
            self._spool.append(state["_spool"])
            return
        again = Table(*self._source)
        if again._digest != self._digest:
            raise InputError(f"sweep.file: {self._source[0]}: has changed since the run began")
        self._spool = again._spool


def _content(column: pa.Array) -> bytes:
    """Bytes that do not depend on where the blocks were cut."""
    if not pa.types.is_string(column.type):
        return bytes(column.to_numpy().tobytes())
    ended = pc.binary_join_element_wise(column, "", "\0")
    size = np.frombuffer(ended.buffers()[1], np.int32)[len(ended)]
    return bytes(ended.buffers()[2][:size])
