"""What a study says of its table's columns, and a draft of that for the doubtful ones."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from shellsweep.errors import InputError, unknown
from shellsweep.kernels import Real
from shellsweep.names import normal_path
from shellsweep.numerals import plain
from shellsweep.sweeps.study.table.brackets import split_brackets
from shellsweep.sweeps.study.table.names import NO_UNIT, Names, key, unit_in
from shellsweep.unit_spellings import looks_like_unit
from shellsweep.units import fits


class Given(NamedTuple):
    """``columns``, ``labels`` and ``ignore`` of the ``[sweep]`` table."""

    columns: Mapping[str, str] = {}
    labels: Sequence[str] = ()
    ignore: Sequence[str] = ()


class Use(NamedTuple):
    """What one column is for: `role` is a key of `Given`. An input has its `name`, and any unit."""

    role: str
    name: str = ""
    unit: str = ""


class ColumnMap:
    """Finds the headings that a study names, whatever their letter case and spacing."""

    def __init__(self, given: Given, names: Names) -> None:
        self._names = names
        self._uses: dict[str, Use] = {}
        entries = [(heading, self._target(heading, to)) for heading, to in given.columns.items()]
        entries += [(h, Use(role)) for role in ("labels", "ignore") for h in getattr(given, role)]
        for heading, use in entries:
            if (tidy := _tidy(heading)) in self._uses:
                raise InputError(f"sweep.{use.role}: {heading!r} is named twice")
            self._uses[tidy] = use

    def score(self, headings: Sequence[str]) -> int:
        """How many of the study's headings a row has."""
        return sum(bool(self._places(named, headings)) for named in self._uses)

    def uses(self, headings: Sequence[str]) -> dict[int, Use]:
        """By position. Each heading that the study names must be there."""
        found: dict[int, Use] = {}
        for named, use in self._uses.items():
            places = self._places(named, headings)
            if not places:
                raise unknown("heading", named, filter(None, headings), f"sweep.{use.role}")
            if (len(places) > 1 and use.role != "ignore") or found.keys() & places:
                alike = " and ".join(repr(headings[place]) for place in places)
                raise InputError(f"sweep.{use.role}: {named!r} is ambiguous, as it fits {alike}")
            found |= dict.fromkeys(places, use)
        return found

    def unit_of(self, heading: str, name: str) -> str:
        """The unit that the heading of an input's column gives, if any, be it right or wrong."""
        spec = self._names.inputs[name]
        if not isinstance(spec, Real):
            return ""
        written = _written_units(heading)
        fitting = (unit for unit in written if fits(unit, spec.unit))
        # Brackets may hold a remark. Any other text there must be read, or be refused.
        return next(fitting, "") or next((u for u in written if not _is_remark(u)), "")

    def _target(self, heading: str, target: str) -> Use:
        """An input is named as a heading would name it: ``thickness``, or ``thickness [mm]``."""
        if match := self._names.match(target):
            return Use("columns", match[0], unit_in(match[1]))
        name = normal_path(split_brackets(target)[0])
        raise unknown("input or parameter", name, self._names.inputs, f"sweep.columns.{heading!r}")

    @staticmethod
    def _places(named: str, headings: Sequence[str]) -> list[int]:
        """The closest spelling counts: as written, in any case, or with its unit left out."""
        for spelt in (str, str.casefold, lambda text: key(split_brackets(text)[0])):
            own = spelt(named) if spelt in (str, str.casefold) else key(named)
            if places := [
                i for i, text in enumerate(headings) if own and spelt(_tidy(text)) == own
            ]:
                return places
        return []


def _tidy(heading: str) -> str:
    return " ".join(plain(heading[:200]).split())


def _is_remark(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d_]{5,}( \w+)*", text)) and not looks_like_unit(text)


def _written_units(heading: str) -> list[str]:
    """What a heading has in brackets, and any ending of it that is plainly a unit."""
    bare, inside = split_brackets(plain(heading[:200]))
    endings = (bare[gap.end() :] for gap in re.finditer(r"[\s_,/:]+", bare))
    return [*(u for u in inside if u not in NO_UNIT), *filter(looks_like_unit, endings)]


class Doubtful(NamedTuple):
    """A column that may be an input, the one that it surely is if any, and a unit of its cells."""

    heading: str
    input: str | None
    unit: str


def draft_map(columns: Sequence[Doubtful], taken: Collection[str]) -> str:
    """TOML that takes each column. One that is no input becomes a parameter, and is not lost."""
    mapped, parameters = [], {}
    for heading, name, unit in columns:
        if name is None:
            name = "_".join(re.findall(r"[a-z0-9]+", split_brackets(heading)[0].lower()))[:50]
            while not name[:1].isalpha() or name in taken or name in parameters:
                name = f"my_{name}"
            unit = next(filter(looks_like_unit, [*_written_units(heading), unit]), "")
            parameters[name] = json.dumps(f"1 {unit}", ensure_ascii=False) if unit else "1"
        mapped.append(f'{json.dumps(heading, ensure_ascii=False)} = "{name}"')
    lines = ["[sweep.columns]", *mapped]
    if parameters:
        lines += ["", '[parameters]  # for formulas, as in radius = "= (od - thickness) / 2"']
        lines += [f"{name} = {value}" for name, value in parameters.items()]
    return "\n".join(lines)
