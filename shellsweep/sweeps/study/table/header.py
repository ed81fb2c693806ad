"""Finds a table's header, and says what each column is: an input with its unit, or a label."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from shellsweep.errors import InputError
from shellsweep.kernels import Choice, Count, Real
from shellsweep.numerals import plain, read_numeral
from shellsweep.sweeps.study.table.sources import HEAD_ROWS, MAX_COLUMNS, Sheet
from shellsweep.units import factor, fits

Inputs: TypeAlias = Mapping[str, Real | Choice | Count]

_SYNONYMS = {"poissons": "poisson", "fiber": "fibre", "youngmodulus": "youngsmodulus"}
_NO_UNIT = ("", "-", "--", "\u2014", "1")
_COUNTERS = ("", "id", "no", "nr", "lc", "i", "n")
_NUMBERING = ("case", "id", "no", "nr")
_LABEL = re.compile(r"label\s*:\s*(?=\S)", re.I)
_BRACKETED = re.compile(r"[\[({](.*)[\])}]$")
_AS_LABEL = "To carry the column through as text, start its name with 'label:'"


@dataclass(frozen=True)
class Column:
    """One column: its `position` in the file and its `name` in the results.

    Attributes:
        spec: The input that it sets; None for a label.
        unit: The unit of its cells that have none of their own.
        hint: A unit that a title mentions, which makes a bare number doubtful.
    """

    position: int
    heading: str
    name: str
    spec: Real | Choice | Count | None = None
    unit: str = ""
    hint: str = ""

    def place(self, row: int) -> str:
        return f"row {row}, column {self.heading!r}"


class Header(NamedTuple):
    """The columns of a sheet whose data follow its first `skip` rows."""

    sheet: Sheet
    skip: int
    columns: list[Column]


def key(text: str) -> str:
    """A name without its letter case, spacing and punctuation."""
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())
    for other, usual in _SYNONYMS.items():
        bare = bare.replace(other, usual)
    return bare


def read_header(sheets: Sequence[Sheet], inputs: Inputs, taken: Collection[str]) -> Header:
    """Choose the sheet and row that name the most inputs. Labels avoid the names in `taken`."""
    names = _Names(inputs)
    scored = [
        (sum(names.sure(cell) for cell in cells[:MAX_COLUMNS]), sheet, index)
        for sheet in sheets
        for index, cells in enumerate(sheet.head)
    ]
    found = list(dict.fromkeys(sheet.name for score, sheet, _ in scored if score))
    if not found:
        raise _no_header(sheets, names)
    if len(found) > 1:
        choice = f"add one to the file's name, as in 'book.xlsx#{found[0]}'"
        raise InputError(f"the sheets {', '.join(map(repr, found))} all name inputs; {choice}")
    _, sheet, index = max(scored, key=lambda entry: entry[0])
    cells = sheet.head[index]
    width = max(i for i, cell in enumerate(cells) if cell) + 1
    if width > MAX_COLUMNS:
        raise InputError(f"has {width:,} columns, past the limit of {MAX_COLUMNS:,}")
    row = 0 if sheet.typed else index + 1
    columns = [names.column(i, " ".join(cell.split()), row) for i, cell in enumerate(cells[:width])]

    below = [
        (n, [*r, *[""] * width]) for n, r in enumerate(sheet.head, 1) if n > index + 1 and any(r)
    ]
    skip = index + 1
    if below and _holds_units(columns, below[0][1]):
        skip, units = below.pop(0)
        columns = [_with_unit(column, units[column.position], skip) for column in columns]
    for column in columns:
        if column.spec is None and not _LABEL.match(column.heading):
            sample = [cells[column.position] for _, cells in below]
            names.refuse_near_miss(column, sample, row, taken)
    columns = _heed_titles(columns, sheet.head[:index], names)
    return Header(sheet, skip, _named_apart(columns, {*taken, *inputs}))


class _Names:
    """Matches headings to the inputs of a model."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.by_key = {key(name): name for name in inputs}

    def readings(self, heading: str) -> Iterator[tuple[str, str]]:
        """Yield each input that starts the heading with the text after it, the longest first."""
        heading = plain(heading[:200]).lstrip("# ")
        if not heading[:1].isalpha():
            return
        cuts = [m.start() for m in re.finditer(r"(?<=[^\W_])(?:[\W_]|$)", heading)]
        for cut in reversed(cuts):
            if name := self.by_key.get(key(heading[:cut])):
                yield name, re.sub(r"^\]?[\s,:/_]*(?:in\s+(?=\S))?", "", heading[cut:])

    def match(self, heading: str) -> tuple[str, str] | None:
        """The input that a heading names and its unit, which is unchecked if it is in brackets."""
        for name, rest in self.readings(heading):
            spec = self.inputs[name]
            if isinstance(spec, Real):
                if _BRACKETED.match(rest) or rest in ("", "*") or fits(rest, spec.unit):
                    return name, rest.strip("*")
            elif _unit_in(rest) in _NO_UNIT:
                return name, ""
        return None

    def sure(self, heading: str) -> bool:
        return self.match(heading) is not None

    def column(self, position: int, heading: str, row: int) -> Column:
        if match := self.match(heading):
            name, unit = match
            return _with_unit(Column(position, heading, name, self.inputs[name]), unit, row)
        given = _BRACKETED.search(heading)
        name = _LABEL.sub("", heading, count=1) if _LABEL.match(heading) else heading
        return Column(position, heading, name, unit=given[1] if given else "")

    def nearest(self, heading: str) -> str | None:
        close = get_close_matches(key(_BRACKETED.sub("", heading[:200])), self.by_key, 1, 0.8)
        return self.by_key[close[0]] if close else None

    def refuse_near_miss(
        self, column: Column, sample: list[str], row: int, taken: Collection[str]
    ) -> None:
        """A column meant as an input must not pass for a label and leave it at its default."""
        bare = _BRACKETED.sub("", column.heading)
        if key(bare) in map(key, taken) or not bare.strip():
            return
        place = column.place(row) if row else f"column {column.heading!r}"
        values = [read_numeral(cell) for cell in sample if cell]
        numeric = 2 * sum(value is not None for value in values) > len(values) or not sample
        words = set(re.findall(r"[^\W_]+", bare.casefold()))
        near = [name] if (name := self.nearest(bare)) else []
        for name, spec in self.inputs.items():
            own = set(re.split(r"[._]", name))
            if isinstance(spec, Choice):
                options, cells = set(map(key, map(str, spec.options))), set(map(key, sample)) - {""}
                if cells and cells <= options and (words & own or "true" not in options):
                    near.append(name)
            elif numeric and (words <= own or own <= words) and words.isdisjoint(_NUMBERING):
                near.append(name)
        if near:
            options_text = " or ".join(map(repr, list(dict.fromkeys(near))[:4]))
            raise InputError(f"{place}: is not an input; did you mean {options_text}? {_AS_LABEL}")
        reals = {k: s.unit for k, s in self.inputs.items() if isinstance(s, Real) and s.unit}
        units = {column.unit, *(value.unit for value in values[:3] if value)} - {""}
        units |= set(re.split(r"[\s_,]+", bare.strip())[1:][-1:])
        alike = [name for name, unit in reals.items() if any(fits(u, unit) for u in units)]
        if numeric and (alike or (len(key(bare)) <= 2 and key(bare) not in _COUNTERS)):
            names = ", ".join(alike or reals)
            raise InputError(
                f"{place}: holds quantities but is not an input ({names}). {_AS_LABEL}"
            )


def _unit_in(text: str) -> str:
    text = plain(text)
    return inner[1].strip() if (inner := _BRACKETED.match(text)) else text


def _with_unit(column: Column, text: str, row: int) -> Column:
    unit = _unit_in(text)
    if not isinstance(column.spec, Real):
        return replace(column, unit=column.unit or ("" if unit in _NO_UNIT else unit))
    if not unit or (unit in _NO_UNIT and (column.unit or not column.spec.unit)):
        return column
    place = column.place(row) if row else f"column {column.heading!r}"
    size = factor(unit, column.spec.unit, place)
    if column.unit and size != factor(column.unit, column.spec.unit, place):
        raise InputError(f"{place}: the unit {unit!r} contradicts the heading")
    return replace(column, unit=unit)


def _holds_units(columns: list[Column], cells: list[str]) -> bool:
    given = [(c.spec, cells[c.position]) for c in columns if isinstance(c.spec, Real)]
    given = [(spec, cell) for spec, cell in given if cell]
    if any(read_numeral(cell) and not re.match(r"1 ?/ ?\D|1$", cell) for _, cell in given):
        return False
    worded = [(spec, _unit_in(cell)) for spec, cell in given if cell != "1"]
    # A first design may read "1" and "1 /K"; a row of units has some that are plainly so.
    plainly = [fits(unit, spec.unit) and not unit[0].isdigit() for spec, unit in worded if unit]
    marked = (_BRACKETED.match(cell) and not read_numeral(_unit_in(cell)) for _, cell in given)
    return any(plainly) or any(marked)


def _heed_titles(columns: list[Column], titles: list[list[str]], names: _Names) -> list[Column]:
    """Refuse an input that is set above the header, and note the units that are mentioned there."""
    for row, cells in enumerate(titles, 1):
        parts = [part for cell in cells for part in re.split(r"\s*[=:]\s*", cell) if part]
        for heading, value in pairwise(parts):
            if (match := names.match(heading)) and not heading.startswith("#"):
                spec = names.inputs[match[0]]
                options = map(str, getattr(spec, "options", ()))
                if read_numeral(value) or key(value) in map(key, options):
                    problem = "is set above the header; make it a column, or put it under [inputs]"
                    raise InputError(f"row {row}: {heading!r} {problem}")
    text = " ".join(cell for cells in titles for cell in cells)[:10_000]
    usual = r"(?i)\b(?:[mc]m|inch(?:es)?|ft|feet|[kM]Nm?|[kMG]Pa|bar|[pk]si|lb[fs]?|kips?)\b"
    mentioned = list(dict.fromkeys(re.findall(usual, text)))

    def hint(column: Column) -> str:
        spec = column.spec
        return next((u for u in mentioned if isinstance(spec, Real) and fits(u, spec.unit)), "")

    return [replace(column, hint=hint(column)) for column in columns]


def _named_apart(columns: list[Column], taken: Collection[str]) -> list[Column]:
    named: dict[str, Column] = {}
    for column in columns:
        name = column.name
        if column.spec is None and (name in taken or name.startswith(("margin", "case_margin_"))):
            name = f"given_{name}"
        if name in named:
            both = f"{named[name].heading!r} and {column.heading!r}"
            numbers = f"{named[name].position + 1} and {column.position + 1}"
            raise InputError(f"columns {numbers}, {both}, both give {name}; remove one")
        named[name or f"\0{column.position}"] = replace(column, name=name)
    return list(named.values())


def _no_header(sheets: Sequence[Sheet], names: _Names) -> InputError:
    if not any(any(cells) for sheet in sheets for cells in sheet.head):
        return InputError("is empty")
    widest = sorted(sheets, key=lambda sheet: -sum(map(len, sheet.head[:10])))[0]
    for row, cells in enumerate(widest.head[:10], 1):
        for cell in cells[:50]:
            if name := names.nearest(cell):
                place = f"row {row}, column {cell!r}"
                return InputError(f"{place}: is not an input; did you mean {name!r}?")
    return InputError(
        f"no header in the first {HEAD_ROWS} rows names an input, with commas, semicolons or "
        f"tabs between columns; the inputs are {', '.join(names.inputs)}"
    )
