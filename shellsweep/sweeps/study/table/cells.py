"""Turns blocks of cells into numbers in SI, positions of choices, and text."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.errors import InputError
from shellsweep.kernels import Choice, Count, Real
from shellsweep.kernels.contract.binding import settle
from shellsweep.numerals import DOUBTFUL, ambiguity, read_numeral
from shellsweep.sweeps.study.table.header import Column
from shellsweep.sweeps.study.table.names import key
from shellsweep.sweeps.study.table.sources import Block, Stored, as_text
from shellsweep.units import factor

_SIMPLE = (
    r"^(?P<digits>[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?) ?"
    r"(?P<unit>(?:[a-ce-wyzA-CF-Z°%][^+-]{0,40}|deg)?)$"
)
_BOOLEANS = {"yes": "true", "y": "true", "1": "true", "no": "false", "n": "false", "0": "false"}
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|average|mean)\W*")
_OTHER = {".": ",", ",": "."}


class _Numbers(NamedTuple):
    """A column before its units and doubtful marks are applied."""

    values: np.ndarray
    units: pa.Array | None
    doubtful: dict[str, np.ndarray]


class Converter:
    """Reads the blocks of one file in order.

    ``1,250`` and ``1.250`` are read only as the other numbers of the file bear out. If a later
    block contradicts that reading, the first such cell is refused then.

    Attributes:
        options: The values met so far in each column of choices.
        first_bare: By column, the first cell that is taken in SI for want of a unit.
    """

    def __init__(self, columns: Sequence[Column], delimiter: str) -> None:
        self.columns = [column for column in columns if column.role != "ignore"]
        self.options: dict[str, list[Any]] = {
            c.name: [] for c in columns if isinstance(c.spec, Choice | Count)
        }
        self._semicolons = delimiter == ";"
        self._decimal: set[str] = set()
        self._thousands: set[str] = set()
        self._first_doubt: dict[str, tuple[str | None, str]] = {}
        self._with_unit: set[str] = set()
        self.first_bare: dict[str, str] = {}
        self._last_row: list[tuple[str, Any]] = []

    def convert(self, block: Block) -> dict[str, pa.Array]:
        """Return a column for each input and each named label, without the blank rows."""
        cells = [_arrow(block.columns[c.position], c) for c in self.columns]
        filled = np.array([_filled(column) for column in cells])
        keep = filled.any(axis=0)
        if pa.types.is_string(cells[0].type):
            comment = _mask(pc.match_substring_regex(cells[0], r"^#(\s|$)"))
            keep &= ~comment | filled[1:].any(axis=0)
        rows = block.rows[keep]
        if not len(rows):
            return {}
        cells = cells if keep.all() else [column.filter(keep) for column in cells]
        needed = ((c, f[keep]) for c, f in zip(self.columns, filled, strict=True) if c.spec)
        if gaps := [(np.argmin(own), c) for c, own in needed if not own.all()]:
            first, column = min(gaps, key=lambda gap: gap[0])
            cause = "the cell is empty; write 0 if it is zero"
            raise InputError(f"{column.place(rows[first])}: {cause}")

        pairs = list(zip(self.columns, cells, strict=True))
        numbers = {c: self._split(c, own, rows) for c, own in pairs if isinstance(c.spec, Real)}
        converted = {}
        for column, own in pairs:
            if column in numbers:
                converted[column.name] = self._to_si(column, numbers[column], own, rows)
            elif isinstance(column.spec, Choice | Count):
                converted[column.name] = self._positions(column, column.spec, own, rows)
            elif column.name:
                converted[column.name] = pc.replace_substring(own.fill_null(""), "\u00a0", " ")
            elif column.position and (used := np.flatnonzero(_filled(own))).size:
                raise InputError(f"row {rows[used[0]]}, column {column.position + 1}: has no name")
        for mark, (reading, message) in self._first_doubt.items():
            if reading is None or reading != self._reading(mark):
                raise InputError(message)
        self._last_row = [(c.place(rows[-1]), own[-1].as_py()) for c, own in pairs if not c.spec]
        return converted

    def finish(self) -> None:
        """Refuse a last row that sums up the others."""
        for place, text in self._last_row:
            if _SUMMARY.fullmatch(text or ""):
                raise InputError(
                    f"{place}: {text!r} looks like a summary; remove or rename the row"
                )

    def _reading(self, mark: str) -> str | None:
        """Whether a doubtful mark is ``"decimal"`` or ``"thousands"``; None if that is unclear."""
        other = _OTHER[mark]
        for_decimal = mark in self._decimal or other in self._thousands
        if mark in self._thousands:
            return None if for_decimal else "thousands"
        if other in self._decimal:
            return None
        return "decimal" if for_decimal or (mark == "." and not self._semicolons) else None

    def _split(self, column: Column, cells: pa.Array, rows: np.ndarray) -> _Numbers:
        if not pa.types.is_string(cells.type):
            return _Numbers(cells.to_numpy(zero_copy_only=False, writable=True), None, {})
        digits, units = cells, None
        values = _floats(digits)
        if values is None:
            parts = pc.extract_regex(cells, _SIMPLE)
            digits, units = (pc.struct_field(parts, name) for name in ("digits", "unit"))
            values = _floats(digits)
            assert values is not None
        doubtful = {}
        either = _mask(pc.match_substring_regex(digits, f"^{DOUBTFUL}$"))
        for mark, shape in ((".", r"\.\d*$"), (",", ",")):
            marked = _mask(pc.match_substring(digits, mark))
            doubtful[mark] = either & marked
            sure = digits.filter(marked & ~either) if mark not in self._decimal else digits[:0]
            if pc.any(pc.match_substring_regex(sure, shape)).as_py():
                self._decimal.add(mark)
        if digits.null_count:
            assert units is not None
            texts, own_units = cells.to_pylist(), units.to_pylist()
            for i in np.flatnonzero(_mask(digits.is_null())):
                numeral = read_numeral(texts[i])
                if numeral is None:
                    raise InputError(f"{column.place(rows[i])}: {texts[i]!r:.60} is not a number")
                values[i], own_units[i] = numeral.number, numeral.unit
                self._decimal.add(numeral.decimal)
                self._thousands.add(numeral.thousands)
                if numeral.doubtful:
                    doubtful[numeral.doubtful][i] = True
            units = pa.array(own_units, pa.string())
        return _Numbers(values, units, doubtful)

    def _to_si(self, column: Column, own: _Numbers, cells: pa.Array, rows: np.ndarray) -> pa.Array:
        assert isinstance(column.spec, Real)
        values, si = own.values, column.spec.unit

        def at(chosen: np.ndarray) -> str:
            i = int(np.argmax(chosen))
            return f"{column.place(rows[i])}: {str(cells[i]).removesuffix('e0')!r:.60}"

        for mark, chosen in own.doubtful.items():
            if chosen.any():
                message = f"{at(chosen)} {ambiguity(values[chosen][0], mark)}"
                self._first_doubt.setdefault(mark, (self._reading(mark), message))
                if self._reading(mark) == "thousands":
                    values[chosen] = np.round(values[chosen] * 1000)

        bare = np.ones(len(values), bool)
        for unit in [] if own.units is None else filter(None, own.units.unique().to_pylist()):
            chosen = _mask(pc.equal(own.units, unit))
            values[chosen] *= factor(unit, si, at(chosen))
            bare &= ~chosen
            self._with_unit.add(column.name)
        if column.unit:
            values[bare] *= factor(column.unit, si, column.heading)
        elif si and (chosen := bare & (values != 0)).any():
            self.first_bare.setdefault(column.name, at(chosen))
        if not np.isfinite(values).all():
            raise InputError(f"{at(~np.isfinite(values))} is not a finite number")
        if place := self.first_bare.get(column.name):
            causes = {
                "an angle needs one": si == "rad",
                "other cells of the column have one": column.name in self._with_unit,
                f"a title mentions {column.hint}": bool(column.hint),
            }
            for cause in (cause for cause, holds in causes.items() if holds):
                example = f"{column.name} [{column.hint or si.replace('rad', 'deg')}]"
                raise InputError(f"{place} has no unit, but {cause}; head it as in {example!r}")
        return pa.array(values)

    def _positions(
        self, column: Column, spec: Choice | Count, cells: pa.Array, rows: np.ndarray
    ) -> pa.Array:
        coded = cells.dictionary_encode()
        codes, known, places = coded.indices.to_numpy(), self.options[column.name], []
        spelt = {key(str(option)): str(option) for option in getattr(spec, "options", ())}
        spelt |= _BOOLEANS if "true" in spelt else {}
        firsts = np.unique(codes, return_index=True)[1]
        for first, text in zip(firsts, coded.dictionary.to_pylist(), strict=True):
            text = spelt.get(key(text), text) if spelt else re.sub(r"[.,]0{1,2}$", "", text)
            value = settle(spec, text, column.place(rows[first]))
            if value not in known:
                known.append(value)
            places.append(known.index(value))
        return pa.array(np.array(places, np.int32)[codes])


def _arrow(cells: Any, column: Column) -> pa.Array:
    """Trimmed text; or floats, for an input that the file stores as numbers."""
    real = isinstance(column.spec, Real)
    if not isinstance(cells, pa.Array):
        if Stored in set(map(type, cells)):
            cells = [_exact(c) if real and isinstance(c, Stored) else as_text(c) for c in cells]
        cells = pa.array(cells, pa.string())
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    kinds = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)
    if real and any(is_kind(cells.type) for is_kind in kinds):
        return cells.cast(pa.float64(), safe=False)
    return pc.utf8_trim(cells.cast(pa.string()), " \t\n\u00a0\u202f\u200b\ufeff\x1a")


def _exact(cell: Stored) -> str:
    """With an exponent, the point of a stored number is never taken to separate thousands."""
    digits = repr(cell.number)
    return f"{digits}{'' if 'e' in digits else 'e0'} {cell.unit}"


def _floats(digits: pa.Array) -> np.ndarray | None:
    try:
        floats = pc.replace_substring(digits, ",", ".").cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return np.array(floats.to_numpy(zero_copy_only=False))


def _filled(cells: pa.Array) -> np.ndarray:
    return _mask(pc.not_equal(cells, "") if pa.types.is_string(cells.type) else cells.is_valid())


def _mask(flags: pa.Array) -> np.ndarray:
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False))
