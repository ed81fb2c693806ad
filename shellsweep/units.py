"""Reads values with units into SI. Nothing past this edge knows about units."""

import math
import re
from functools import cache, lru_cache
from numbers import Real
from typing import Any

from shellsweep.cache import cache_folder
from shellsweep.errors import InputError
from shellsweep.numerals import LONGEST, ambiguity, read_numeral
from shellsweep.unit_sizes import EVERYDAY_SIZES
from shellsweep.unit_spellings import WORD, literal, objection, readings

_FACTOR = rf"\(*{WORD}(?:(?:\^|\*\*)?-?\d)?\)*"
_UNIT = re.compile(rf"(?:1?\s*/\s*)?{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR})*")

# The prefixes m and M differ by a slip of one key and a factor of 1e9. So each is believed only on
# the units that engineers put it on, and no unit takes both.
_PREFIXED = {
    "milli": {"meter", "second", "radian", "degree", "kelvin", "liter"}
    | {"bar", "torr", "meter_Hg"},
    "mega": {"newton", "force_pound", "pascal", "pound_force_per_square_inch"}
    | {"gram", "joule", "watt", "hertz"},
}
_MECHANICAL = {"[length]", "[mass]", "[time]", "[temperature]"}
_BASES = {"gram": "kg", "meter": "m", "radian": "rad", "second": "s", "kelvin": "K"}


@cache
def registry() -> Any:
    """Build pint's registry on first use."""
    import pint

    try:
        units: Any = pint.UnitRegistry(cache_folder=cache_folder("units"))
    except Exception:  # a cache file cut short by a kill, or a full disk
        units = pint.UnitRegistry()
    return units


def to_si(value: Any, unit: str, place: str) -> float:
    """Convert a number, or text such as ``"2.5 mm"``, to the SI `unit`.

    A bare number is SI, except that a bare angle other than zero is refused as ambiguous.
    """
    written = ""
    if isinstance(value, str) and (numeral := read_numeral(value)):
        number, written = numeral.number, numeral.unit
        if numeral.doubtful == ",":
            raise InputError(f"{place}: {value!r} {ambiguity(number, ',')}")
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = float(str(value))  # through text, a huge integer is infinite and not an error
    else:
        example = f'"2.5 {unit}"' if unit else "2.5"
        raise InputError(f"{place}: expected a finite number such as {example}, got {value!r:.100}")
    if written:
        number *= factor(written, unit, f"{place} = {value!r}")
    if not math.isfinite(number):
        raise InputError(f"{place}: must be a finite number, got {value!r:.100}")
    if unit == "rad" and number != 0 and not written:
        raise InputError(f'{place}: an angle needs its unit: "{number:g} deg" or "{number:g} rad"')
    return number


def factor(written: str, unit: str, place: str) -> float:
    """Return the size of the unit `written` in the SI `unit`."""
    if written == unit:
        return 1.0
    try:
        return EVERYDAY_SIZES.get(unit, {}).get(written) or _size(written, unit)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def fits(written: str, unit: str) -> bool:
    """Say whether `written` is a unit of the same kind as the SI `unit`."""
    try:
        return factor(written, unit, "") > 0
    except InputError:
        return False


def base_powers(written: str) -> dict[str, float]:
    """Return the powers of kg, m, rad, s and K in a unit."""
    if cause := objection(written):
        raise InputError(cause)
    for spelling in readings(written, pressure=False):
        have = _root(spelling)
        if have is not None and all(name in _BASES for name, _ in have.unit_items()):
            return {_BASES[name]: float(power) for name, power in have.unit_items()}
    raise InputError(f"cannot read the unit {written!r}")


@lru_cache(maxsize=1024)
def _size(written: str, unit: str) -> float:
    if cause := objection(written):
        raise InputError(cause)
    want = registry().Quantity(1.0, unit).to_root_units()
    pressure = want.check("[pressure]")
    _refuse_slips(literal(written, pressure))
    known = False
    for spelling in readings(written, pressure):
        have = _root(spelling)
        known |= have is not None
        # Root units keep the radian, which pint would otherwise take for a pure number.
        if have is not None and have.units == want.units:
            return float(have.magnitude / want.magnitude)
    if not known:
        raise InputError(f"cannot read the unit {written!r}")
    needed = f"a unit like {unit}" if unit else "a pure number"
    weighs = re.search(r"\b(kg|t|tonnes?)\b", written) and re.match("N|Pa", unit)
    hint = "; as forces, write kgf or tf" if weighs else ""
    raise InputError(f"{written} is the wrong kind of unit; it needs {needed}{hint}")


def _refuse_slips(text: str) -> None:
    """Refuse an m or an M that is more likely a slip of letter case than a prefix."""
    units = registry()
    text = re.sub(r"\bmg(?=/(?:[mc]m|m[lL]))", "", text)  # a usual density, unlike mg/m^3
    for word in re.findall(WORD, text):
        prefix, name, _ = next(iter(units.parse_unit_name(word)), ("", "", ""))
        if prefix not in _PREFIXED or word.startswith(prefix) or name in _PREFIXED[prefix]:
            continue
        if units.get_dimensionality(name).keys() <= _MECHANICAL:
            raise InputError(f"{word!r} {_slip(word, prefix, name)}")


def _slip(word: str, prefix: str, name: str) -> str:
    bare, other = word[1:], "mega" if prefix == "milli" else "milli"
    likely = f"{word[0].swapcase()}{bare} or {bare}" if name in _PREFIXED[other] else bare
    spelt = prefix + (name.replace("meter", "metre") if name.isalpha() else bare)
    return f"is a {spelt}, which is likely a slip; write {likely}, or {spelt} if that is meant"


def _root(spelling: str) -> Any:
    if len(spelling) > LONGEST or not _UNIT.fullmatch(spelling):
        return None
    spelt = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", re.sub(r"^/", "1/", spelling))
    units = registry()
    try:
        # A temperature is always a difference, so only the size of its degree matters.
        return (units.Quantity(1.0, spelt) - units.Quantity(0.0, spelt)).to_root_units()
    except Exception:  # pint's parser raises many types
        return None
