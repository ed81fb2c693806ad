"""Turns conditions such as ``thickness <= 6 mm`` into tests of stored rows.

A point of a grid is stored with a rounding error and printed to five figures, and words are typed
in any letter case. So a condition is first settled against the values that its column holds.
"""

import warnings
from collections.abc import Callable
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from shellsweep.display import printed_span
from shellsweep.errors import unknown
from shellsweep.expressions import Comparison, parse_comparison, written_unit
from shellsweep.storage.notices import ResultsWarning
from shellsweep.units import factor

if TYPE_CHECKING:
    from shellsweep.storage.results import Results

STATUSES = ("ok", "optimal", "out_of_range", "unconverged", "infeasible", "invalid")
#: Numbers that differ by less than this share of their size are the same number.
_ROUNDING = 1e-13
_MOST_WORDS, _MOST_LISTED = 1000, 12


class Filter(NamedTuple):
    """The columns that a condition needs, and the function that says which rows pass it."""

    columns: list[str]
    passes: Callable[[pa.Table], Any]


def read_filter(text: str, results: "Results") -> Filter:
    """Check one condition on some results."""
    kinds = {f.name: f.type for f in results.schema if not pa.types.is_nested(f.type)}
    words = [name for name, kind in kinds.items() if kind in (pa.string(), pa.bool_())]
    test = parse_comparison(text, {name: results.units[name] for name in kinds}, "where", words)
    if test.name in words:
        return _on_words(test, results, f"where {text!r}")
    if test.multiple_of is not None:
        return Filter(test.names, lambda rows: _against_multiple(test, rows))
    low = high = float(test.value)
    if pa.types.is_floating(kinds[test.name]):
        low, high = _equal_span(test, written_unit(text), results)
    return Filter(test.names, lambda rows: _compare(rows[test.name], test.operator, low, high))


def _compare(column: Any, operator: str, low: Any, high: Any) -> Any:
    """Compare with a value that everything from `low` to `high` is equal to."""
    if operator in ("<", ">="):
        return (pc.less if operator == "<" else pc.greater_equal)(column, low)
    if operator in (">", "<="):
        return (pc.greater if operator == ">" else pc.less_equal)(column, high)
    equal = pc.and_(pc.greater_equal(column, low), pc.less_equal(column, high))
    return equal if operator == "==" else pc.invert(equal)


def _against_multiple(test: Comparison, rows: pa.Table) -> Any:
    other = test.other(rows)
    error = _ROUNDING * abs(other)
    return _compare(rows[test.name], test.operator, other - error, other + error)


def _equal_span(test: Comparison, unit: str, results: "Results") -> tuple[float, float]:
    """The stored numbers that count as the typed one: itself if held, else those printed as it.

    A limit on a computed value is never eased: a mass of 300.004 kg is not ``<= 300 kg``.
    """
    name, value, study = test.name, float(test.value), results.manifest.study
    error = _ROUNDING * max(abs(value), _extent(name, study))
    low, high = value - error, value + error
    if test.operator not in ("==", "!=") and not _takes_set_values(name, study):
        return low, high
    for part in results.parts([name]):
        if pc.any(_compare(part[name], "==", low, high)).as_py():
            return low, high
    size = factor(unit, results.units[name], "where") if unit else 1.0
    first, last = printed_span(name, value, size)
    return min(low, first), max(high, last)


def _extent(name: str, study: dict[str, Any]) -> float:
    """The points of an even axis carry the rounding error of its ends, even at zero."""
    axis = study["sweep"].get("vary", {}).get(name)
    even = isinstance(axis, dict) and axis["scale"] == "linear"
    return max(abs(axis["min"]), abs(axis["max"])) if even else 0.0


def _takes_set_values(name: str, study: dict[str, Any]) -> bool:
    """Say whether a column holds the points of a grid, a list or a table, or a chosen size."""
    sweep, variables = study["sweep"], study.get("optimize", {}).get("variables", ())
    if (axis := sweep.get("vary", {}).get(name)) is not None:
        return not isinstance(axis, dict) or axis["count"] is not None
    return name in sweep.get("columns", ()) or any(v["name"] == name for v in variables)


def _on_words(test: Comparison, results: "Results", place: str) -> Filter:
    name, typed = test.name, str(test.value)
    if test.operator not in ("==", "!="):
        return Filter([name], lambda rows: _compare(_text(rows[name]), test.operator, typed, typed))
    if name == "status":
        meant = [status for status in STATUSES if _folded(status) == _folded(typed)]
        if not meant:
            raise unknown("status", typed, STATUSES, place)
    else:
        meant = _held_spellings(name, typed, results, place)

    def passes(rows: pa.Table) -> Any:
        found = pc.is_in(_text(rows[name]), pa.array(meant, pa.string()))
        return found if test.operator == "==" else pc.and_not(rows[name].is_valid(), found)

    return Filter([name], passes)


def _held_spellings(name: str, typed: str, results: "Results", place: str) -> list[str]:
    """The word itself if a row holds it, or else its other spellings. Warns if there are none."""
    held: dict[str, None] = {}
    alike, folded = set(), _folded(typed)
    for part in results.parts([name]):
        words = _text(part[name]).unique().drop_null().to_pylist()
        if typed in words:
            return [typed]
        alike |= {word for word in words if _folded(word) == folded}
        held |= dict.fromkeys(words[: _MOST_WORDS - len(held)])
    # A mode that never governs is no slip.
    modes = [column.removeprefix("margin_") for column in results.units if "margin_" in column]
    known = [*held, *(modes if name == "governing_mode" else ())]
    if not alike and typed and folded not in map(_folded, known):
        nearest = get_close_matches(typed.lower(), known, n=1)
        listed = ", ".join(map(repr, list(held)[:_MOST_LISTED])) or "nothing"
        hint = f"did you mean {nearest[0]!r}?" if nearest else f"rows hold {listed}"
        warnings.warn(f"{place}: no row has {name} {typed!r}; {hint}", ResultsWarning, stacklevel=2)
    return sorted(alike)


def _text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return column.cast(pa.string())


def _folded(word: str) -> str:
    return word.casefold().replace(" ", "_").replace("-", "_")
