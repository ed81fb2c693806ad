"""Units for reading: SI, millimetres and megapascals, or inches and pounds."""

import math
import re
from typing import Literal, TypeAlias

System: TypeAlias = Literal["si", "mm", "us"]
#: Columns that are plotted, and are printed or exported only when named.
HISTORIES = ("objective_history", "violation_history")
#: The margin of a mode that carries no load or does not apply.
NO_MARGIN = 1e9

_INCH, _POUND = 0.0254, 0.45359237
_LBF = _POUND * 9.80665
_DEGREE = ("deg", math.pi / 180)
# The name and SI size of the unit that replaces each SI unit within a compound one.
_PARTS = {
    "mm": {"m": ("mm", 1e-3), "Pa": ("MPa", 1e6)},
    "us": {
        "m": ("in", _INCH),
        "Pa": ("psi", _LBF / _INCH**2),
        "N": ("lbf", _LBF),
        "kg": ("lb", _POUND),
    },
}
# Whole units that engineers write another way.
_WHOLE = {
    "mm": {
        "rad": _DEGREE,
        "N": ("kN", 1e3),
        "N*m": ("kN*m", 1e3),
        "kg/m^3": ("kg/m^3", 1.0),
        "kg/m^2": ("kg/m^2", 1.0),
        "kg/m": ("kg/m", 1.0),
        "N/m^3": ("kN/m^3", 1e3),
        "m^3": ("m^3", 1.0),
        "m/s^2": ("m/s^2", 1.0),
    },
    "us": {"rad": _DEGREE},
}


def shown_unit(unit: str, system: str) -> tuple[str, float]:
    """Return the unit that `system` uses for an SI `unit`, and its size in SI."""
    if system == "si" or not unit:
        return unit, 1.0
    if unit in _WHOLE[system]:
        return _WHOLE[system][unit]
    if derivative := re.fullmatch(r"(.+?)/\((.+)\)", unit):
        (top, over), (bottom, under) = (shown_unit(side, system) for side in derivative.groups())
        return f"{top}/({bottom})", over / under
    if not re.fullmatch(r"\w+(\^-?\d)?([*/]\w+(\^-?\d)?)*", unit):
        return unit, 1.0
    label, size = "", 1.0
    for joint, name, power in re.findall(r"([*/]?)(\w+)(\^-?\d)?", unit):
        new_name, scale = _PARTS[system].get(name, (name, 1.0))
        label += joint + new_name + power
        size *= scale ** (int(power[1:] or 1) * (-1 if joint == "/" else 1))
    return label, size


def format_value(name: str, value: object, size: float = 1.0) -> str:
    """Write one value of a column to five figures, in a unit of the given `size`."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, list):
        return "[" + ", ".join(format_value(name, item, size) for item in value) + "]"
    if not isinstance(value, float):
        # Control characters in a user's text must not reach the terminal.
        return "".join(c if c.isprintable() else " " for c in str(value))
    if is_margin(name):
        if -5e-4 < value < 0:  # must not look like zero
            return f"{value:.0e}"
        return "n/a" if value >= NO_MARGIN else f"{value:+.3f}"
    value = value / size + 0.0  # no negative zero
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{value:.5g}"


def printed_span(name: str, value: float, size: float = 1.0) -> tuple[float, float]:
    """The least and greatest SI values that are printed as `value`, in a unit of the given `size`.

    A value with more figures than are printed stands for itself alone.
    """
    text = format_value(name, value, size)
    if text == "n/a" or not math.isclose(float(text) * size, value, rel_tol=1e-12):
        return value, value

    def edge(outside: float) -> float:
        inside = value
        for _ in range(64):
            middle = (inside + outside) / 2
            same = format_value(name, middle, size) == text
            inside, outside = (middle, outside) if same else (inside, middle)
        return inside

    reach = abs(value) + is_margin(name)
    return edge(value - reach), edge(value + reach)


def is_margin(name: str) -> bool:
    """Say whether a column is the margin of a design, of one mode or of one load case."""
    return name == "margin" or name.startswith(("margin_", "case_margin_"))


def heading(name: str, unit: str, system: str) -> str:
    """Write a column's name with its unit, as a table file has it: ``radius [mm]``."""
    label = shown_unit(unit, system)[0]
    return f"{name} [{label}]" if label else name
