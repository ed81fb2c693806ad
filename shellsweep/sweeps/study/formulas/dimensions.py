"""The kind of a quantity, as powers of the base units, and the SI unit that goes with it."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from shellsweep.errors import InputError
from shellsweep.unit_sizes import EVERYDAY_SIZES
from shellsweep.units import base_powers, factor, fits

_BASES = ("kg", "m", "rad", "s", "K")
_COMPOUND = {"N": {"kg": 1, "m": 1, "s": -2}, "Pa": {"kg": 1, "m": -1, "s": -2}, "1": {}}
#: The units that are called by these names. A doubtful spelling takes the first that it fits.
_USUAL = (
    *("", "m", "kg", "Pa", "N", "N/m", "N*m", "N/m^3", "N*m^2", "N*s", "Pa*m^3", "Pa*m^0.5"),
    *("rad", "rad/s", "K", "1/K", "m/s^2", "1/Pa", "1/N", "m/N"),
)
_PART = r"(1|[A-Za-z]+)(?:\^(-?\d+(?:\.\d+)?))?"


@dataclass(frozen=True)
class Dimension:
    """The powers of kg, m, rad, s and K.

    A radian counts only beside time, or alone: a radius times an angle is a length, but an angle is
    never taken for a pure number.
    """

    powers: tuple[Fraction, ...]

    @staticmethod
    @cache
    def of(unit: str) -> "Dimension":
        """Of an SI unit, or of any that pint reads."""
        parts = re.findall(rf"([*/]?){_PART}", unit)
        simple = re.fullmatch(rf"({_PART}([*/]{_PART})*)?", unit)
        if not simple or any(name not in (*_BASES, *_COMPOUND) for _, name, _ in parts):
            return _from_powers(base_powers(unit))
        powers = dict.fromkeys(_BASES, Fraction(0))
        for joint, name, power in parts:
            for base, times in _COMPOUND.get(name, {name: 1}).items():
                powers[base] += times * Fraction(power or 1) * (-1 if joint == "/" else 1)
        return _from_powers(powers)

    def __mul__(self, other: "Dimension") -> "Dimension":
        pairs = zip(_BASES, self.powers, other.powers, strict=True)
        return _from_powers({base: first + second for base, first, second in pairs})

    def __pow__(self, exponent: float) -> "Dimension":
        return _from_powers({b: p * exponent for b, p in zip(_BASES, self.powers, strict=True)})

    @property
    def unit(self) -> str:
        """The SI unit, as a column carries it."""
        if usual := [unit for unit in _USUAL if Dimension.of(unit) == self]:
            return usual[0]

        def written(sign: int) -> list[str]:
            sizes = zip(_BASES, (float(sign * power) for power in self.powers), strict=True)
            return [base if size == 1 else f"{base}^{size:.6g}" for base, size in sizes if size > 0]

        return "/".join(["*".join(written(1)) or "1", *written(-1)])

    def __str__(self) -> str:
        return {"": "a pure number", "rad": "an angle"}.get(self.unit, f"in {self.unit}")


def _from_powers(given: dict[str, Fraction] | dict[str, float]) -> Dimension:
    powers = {base: Fraction(given.get(base, 0)).limit_denominator(10_000) for base in _BASES}
    if powers["kg"] or powers["m"] or powers["K"]:
        powers["rad"] = Fraction(0)
    return Dimension(tuple(powers.values()))


PURE, ANGLE = Dimension.of(""), Dimension.of("rad")


def read_unit(written: str, place: str) -> tuple[Dimension, float]:
    """The kind of a unit as it is typed, and its size in SI."""
    everyday = (unit for unit, sizes in EVERYDAY_SIZES.items() if written in (unit, *sizes))
    unit = next(everyday, None) if written not in _USUAL else written
    if unit is None:
        unit = next((usual for usual in _USUAL if fits(written, usual)), None)
    if unit is None:
        try:
            powers = base_powers(written)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        unit = "*".join(["1", *(f"{base}^{power:g}" for base, power in powers.items())])
    return Dimension.of(unit), factor(written, unit, place)
