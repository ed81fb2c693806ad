"""The kinds of input that a model can declare."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from shellsweep.errors import InputError


class _Required(enum.Enum):
    REQUIRED = enum.auto()


REQUIRED = _Required.REQUIRED


@dataclass(frozen=True)
class Real:
    """A number in SI that can be swept, sized and differentiated.

    Attributes:
        unit: Its SI unit, such as ``"m"``, ``"N*m"``, ``"rad"``, or ``""`` for a pure number.
        doc: What it is, for users.
        default: A number, or None if the model works the value out when it is not given.
        above, at_least, below, at_most: What is possible; a row outside these is ``invalid``.
        typical: The span that the automatic tests cover. Without it they take half to twice the
            example's value.
        whole: Only whole numbers are possible; there is no derivative.
    """

    unit: str
    doc: str
    _: KW_ONLY
    default: float | _Required | None = REQUIRED
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    typical: tuple[float, float] | None = None
    whole: bool = False

    def admits(self, value: Any) -> Any:
        """Say, element by element, whether a float or an array is a possible value."""
        possible = abs(value) < float("inf")
        if self.above is not None:
            possible &= value > self.above
        if self.at_least is not None:
            possible &= value >= self.at_least
        if self.below is not None:
            possible &= value < self.below
        if self.at_most is not None:
            possible &= value <= self.at_most
        if self.whole:
            possible &= value % 1 == 0
        return possible

    @property
    def requirement(self) -> str:
        """What `admits` asks, in words."""
        bounds = {
            "above": self.above,
            "at least": self.at_least,
            "below": self.below,
            "at most": self.at_most,
        }
        words = [f"{w} {b:g} {self.unit}".rstrip() for w, b in bounds.items() if b is not None]
        noun = "a whole number" if self.whole else "a finite number"
        return f"{noun} {' and '.join(words)}".rstrip()

    @property
    def stand_in(self) -> float:
        """A possible value, computed in place of an impossible one to keep gradients finite."""
        lower = self.above if self.above is not None else self.at_least
        upper = self.below if self.below is not None else self.at_most
        if self.typical is not None:
            return sum(self.typical) / 2
        if lower is not None and upper is not None:
            return (lower + upper) / 2
        return lower + 1 if lower is not None else upper - 1 if upper is not None else 1.0


@dataclass(frozen=True)
class Choice:
    """One of a few words, or true or false, fixed at compile time. The first is the default."""

    options: tuple[str, ...] | tuple[bool, ...]
    doc: str

    @property
    def default(self) -> str | bool:
        return self.options[0]


@dataclass(frozen=True, kw_only=True)
class Notation(Choice):
    """Text that stands for a list of numbers. A sweep takes it as a choice with any options.

    Attributes:
        read: Returns the numbers in SI, or raises InputError with the cause.
        in_place_of: The input that says the same thing at length.
    """

    read: Callable[[str], list[float]]
    in_place_of: str

    def items(self, value: Any, path: str) -> list[float]:
        try:
            return self.read(str(value))
        except InputError as error:
            raise InputError(f"{path}: {value!r:.100} {error}") from None


@dataclass(frozen=True)
class Count:
    """A whole number that sets array shapes, such as series terms; fixed at compile time."""

    doc: str
    _: KW_ONLY
    default: int
    at_most: int
    at_least: int = 1


@dataclass(frozen=True)
class Record:
    """A table of named inputs, which the model reads as attributes."""

    fields: Mapping[str, "Input"]
    doc: str = ""
    default: _Required | None = REQUIRED


@dataclass(frozen=True)
class Variant:
    """A table whose ``kind`` key says which fields it has."""

    kinds: Mapping[str, Mapping[str, "Input"]]
    doc: str = ""
    default: _Required | None = REQUIRED


@dataclass(frozen=True)
class ListOf:
    """A list, which the model receives as a tuple; its length is fixed at compile time.

    Users address an item by position from zero, ``course_heights.0``. A table in a list may have
    a ``name`` key, and is then addressed by it: ``segments.knuckle.thickness``. The model reads
    that name, or the position, as the item's ``name``. With ``at_least=0`` the list is optional.
    """

    item: "Real | Record | Variant"
    doc: str
    _: KW_ONLY
    at_least: int = 1
    at_most: int = 64
    notation: Notation | None = None

    @property
    def default(self) -> tuple[()] | _Required:
        return () if self.at_least == 0 else REQUIRED


Input: TypeAlias = Real | Choice | Count | Record | Variant | ListOf
