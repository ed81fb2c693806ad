"""Tells from its outputs that a study has no load, whatever the model calls its loads."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from shellsweep.display import NO_MARGIN, is_margin

_FORCES = ("Pa", "N", "N/m", "N*m", "N*m/m")
_MOTIONS = ("m", "rad")


class Witnesses(NamedTuple):
    """The outputs that would show a load, the value that each has without one, and the warning."""

    names: list[str]
    idle: float | str
    warning: str

    def show_no_load(self, extremes: Callable[[str], list[Any]]) -> bool:
        """`extremes` gives the values of an output, or its least and greatest; None is a null."""
        values = {value for name in self.names for value in extremes(name)} - {None}
        return values == {self.idle}


def witnesses(units: Mapping[str, str]) -> Witnesses:
    """Choose among the outputs that were asked for, given with their units.

    Margins are the best evidence. Without them, a mass is no witness, and a classical buckling load
    is never zero, so a study of those alone draws no warning.
    """
    remedy = "check that the loads are given, and their signs"
    no_mode = f"nothing is loaded: no failure mode carries any load, so none can fail; {remedy}"
    if margins := [name for name in units if is_margin(name)]:
        if "margin" in margins:
            return Witnesses(["margin"], NO_MARGIN, no_mode)
        if "governing_mode" not in units:
            some = f"nothing is loaded in the failure modes that were asked for; {remedy}"
            return Witnesses(margins, NO_MARGIN, some)
    if "governing_mode" in units:
        return Witnesses(["governing_mode"], "none", no_mode)
    if forces := [name for name, unit in units.items() if unit in _FORCES]:
        return Witnesses(forces, 0.0, f"nothing is loaded: every stress and force is 0; {remedy}")
    motions = [name for name, unit in units.items() if unit in _MOTIONS]
    return Witnesses(motions, 0.0, f"nothing is loaded: every displacement is 0; {remedy}")


def unloaded_design(row: Mapping[str, Any], units: Mapping[str, str]) -> str | None:
    """The warning for one evaluated design, if nothing loads it; `units` are by output."""
    found = witnesses({name: units[name] for name in row if name in units})
    return found.warning if found.show_no_load(lambda name: _flat(row[name])) else None


def _flat(value: Any) -> list[Any]:
    return [x for item in value for x in _flat(item)] if isinstance(value, list) else [value]
