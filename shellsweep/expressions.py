"""Comparisons such as ``stringer_height <= 60 mm``. They are parsed, never run as code."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from shellsweep.errors import InputError, unknown
from shellsweep.names import normal_path
from shellsweep.numerals import read_numeral
from shellsweep.units import factor, to_si

_NAME = r"[A-Za-z_][\w.\[\]]*"
_SIDES = re.compile(r"([^<>=!]+)(<=|>=|==|!=|<|>|=)([^<>=!]+)")
_MULTIPLE = re.compile(rf"(?:([^*]+)\*\s*)?({_NAME})")
REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


@dataclass(frozen=True)
class Comparison:
    """``name operator value``, or ``name operator value * multiple_of``; numbers are SI."""

    name: str
    operator: str
    value: float | str
    multiple_of: str | None = None

    @property
    def names(self) -> list[str]:
        return [self.name] if self.multiple_of is None else [self.name, self.multiple_of]

    def other(self, values: Any) -> Any:
        """The right-hand side, taking a named value from `values`."""
        if self.multiple_of is None:
            return self.value
        named = values[self.multiple_of]
        return self.value * (named.to_numpy() if hasattr(named, "to_numpy") else named)


def parse_comparison(
    text: str, units: Mapping[str, str], place: str, words: Collection[str] = ()
) -> Comparison:
    """Read a comparison of a name with a value, another name, or a multiple of another name.

    Args:
        text: The comparison.
        units: The SI unit of each name that may be used.
        place: Where the text came from, for errors.
        words: The names whose values are text.
    """
    place = f"{place} {text!r}"
    left, operator, right = _sides(text, place)
    name = normal_path(left)
    if name not in units:
        raise unknown("name", name, units, place)
    if name in words:
        return Comparison(name, operator, right.strip("'\""))

    multiple = _MULTIPLE.fullmatch(right)
    other = normal_path(multiple[2]) if multiple else ""
    if multiple and other in units and other not in words:
        factor(units[other], units[name], place)
        return Comparison(name, operator, to_si(multiple[1] or 1, "", place), other)
    if multiple and (not multiple[1] or "_" in other):
        raise unknown("name", other, units, place)
    return Comparison(name, operator, to_si(right, units[name], place))


def written_unit(text: str) -> str:
    """The unit in which a comparison gives its value, if any."""
    numeral = read_numeral(_sides(text, repr(text))[2])
    return numeral.unit if numeral else ""


def _sides(text: str, place: str) -> tuple[str, str, str]:
    """Split a comparison, turning it round if need be so that a name is on the left."""
    match = _SIDES.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if not match:
        raise InputError(f"{place}: expected one comparison, as in 'margin >= 0'")
    left, operator, right = (side.strip() for side in match.groups())
    operator = "==" if operator == "=" else operator
    if not re.fullmatch(_NAME, left):
        left, operator, right = right, REVERSED[operator], left
    if not re.fullmatch(_NAME, left):
        raise InputError(f"{place}: one side must be a name alone, as in 'a <= 12 * b'")
    return left, operator, right
