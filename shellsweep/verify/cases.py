"""How a case from the literature is written down."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Reference(NamedTuple):
    """A published value of an output, in `unit`, after dividing the output by `per` (in SI).

    Attributes:
        value: A number, or a `Case` of another model, whose one reference names its output.
        tolerance: The relative difference that is accepted; None if the value only informs.
    """

    output: str
    value: "float | Case"
    unit: str = ""
    tolerance: float | None = 0.0
    per: tuple[float, str] = (1.0, "")
    label: str = ""


class Case(NamedTuple):
    """One design. If it has `optimize`, it is sized first."""

    name: str
    model: str
    inputs: Mapping[str, Any]
    references: list[Reference]
    optimize: Mapping[str, Any] | None = None


class Problem(NamedTuple):
    title: str
    source: str
    cases: list[Case]


INCH, LBF = 0.0254, 4.4482216152605
SECOND_HAND = "The figures are quoted at second hand."
# These inputs are required, but no value that is compared depends on them.
UNUSED = {"density": "0.101 lb/in^3", "yield_strength": "50 ksi"}


def inches(**sizes: float) -> dict[str, str]:
    return {name: f"{size} in" for name, size in sizes.items()}
