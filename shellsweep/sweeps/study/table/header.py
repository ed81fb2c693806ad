"""Finds a table's header, and says what each column is: an input with its unit, or a label."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from shellsweep.errors import InputError
from shellsweep.kernels import Choice, Count, Real
from shellsweep.numerals import read_numeral
from shellsweep.sweeps.study.table.brackets import enclosed
from shellsweep.sweeps.study.table.doubts import doubt, is_result, likely_input
from shellsweep.sweeps.study.table.formulas import refuse_uncalculated
from shellsweep.sweeps.study.table.mapping import ColumnMap, Doubtful, Given, Use, draft_map
from shellsweep.sweeps.study.table.names import NO_UNIT, Inputs, Names, key, unit_in
from shellsweep.sweeps.study.table.sources import HEAD_ROWS, MAX_COLUMNS, Sheet
from shellsweep.unit_spellings import looks_like_unit
from shellsweep.units import factor, fits

_LABEL = re.compile(r"label\s*:\s*(?=\S)", re.I)
_REMEDIES = (
    "To carry a column through as text, list it in sweep.labels or start its name with 'label:'; "
    "to drop it, list it in sweep.ignore."
)


@dataclass(frozen=True)
class Column:
    """One column: its `position` in the file and its `name` in the results.

    Attributes:
        spec: The input that it sets; None for a label.
        unit: The unit of its cells that have none of their own.
        hint: A unit that a title mentions, which makes a bare number doubtful.
        role: The key of ``[sweep]`` that names it, if any.
    """

    position: int
    heading: str
    name: str
    spec: Real | Choice | Count | None = None
    unit: str = ""
    hint: str = ""
    role: str = ""

    def place(self, row: int) -> str:
        return f"row {row}, column {self.heading!r}"


class Header(NamedTuple):
    """The columns of a sheet whose data follow its first `skip` rows."""

    sheet: Sheet
    skip: int
    columns: list[Column]


def read_header(
    sheets: Sequence[Sheet], inputs: Inputs, taken: Collection[str], given: Given | None = None
) -> Header:
    """Choose the sheet and row that name the most inputs. Labels avoid the names in `taken`."""
    names = Names(inputs)
    mapped = ColumnMap(given or Given(), names)
    scored = [
        ((mapped.score(cells[:MAX_COLUMNS]), *names.score(cells[:MAX_COLUMNS])), sheet, index)
        for sheet in sheets
        for index, cells in enumerate(sheet.head)
    ]
    found = list(dict.fromkeys(sheet.name for score, sheet, _ in scored if any(score)))
    if most := max((score[0] for score, _, _ in scored), default=0):
        found = list(dict.fromkeys(sheet.name for score, sheet, _ in scored if score[0] == most))
    if not found:
        raise _no_header(sheets, names, mapped, taken)
    if len(found) > 1:
        choice = f"add one to the file's name, as in 'book.xlsx#{found[0]}'"
        raise InputError(f"the sheets {', '.join(map(repr, found))} all name inputs; {choice}")
    _, sheet, index = max(scored, key=lambda entry: entry[0])
    cells = sheet.head[index]
    refuse_uncalculated(sheet.head[index:], index + 1, cells)
    width = max(i for i, cell in enumerate(cells) if cell) + 1
    if width > MAX_COLUMNS:
        raise InputError(f"has {width:,} columns, past the limit of {MAX_COLUMNS:,}")
    row = 0 if sheet.typed else index + 1
    headings = [" ".join(cell.split()) for cell in cells[:width]]
    uses = mapped.uses(headings)
    columns = [
        _mapped(i, heading, uses[i], row, mapped, names)
        if i in uses
        else _column(i, heading, row, names)
        for i, heading in enumerate(headings)
    ]

    below = [
        (n, [*r, *[""] * width]) for n, r in enumerate(sheet.head, 1) if n > index + 1 and any(r)
    ]
    skip = index + 1
    if below and _holds_units(columns, below[0][1]):
        skip, units = below.pop(0)
        columns = [_with_unit(column, units[column.position], skip) for column in columns]
    _refuse_doubtful(columns, sheet.sample or [cells for _, cells in below], row, names, taken)
    columns = _heed_titles(columns, sheet.head[:index], names)
    return Header(sheet, skip, _named_apart(columns, {*taken, *inputs}))


def _column(position: int, heading: str, row: int, names: Names) -> Column:
    if match := names.match(heading):
        name, unit = match
        return _with_unit(Column(position, heading, name, names.inputs[name]), unit, row)
    name = _LABEL.sub("", heading, count=1) if _LABEL.match(heading) else heading
    return Column(position, heading, name)


def _mapped(
    position: int, heading: str, use: Use, row: int, mapped: ColumnMap, names: Names
) -> Column:
    if use.role != "columns":
        return Column(position, heading, heading if use.role == "labels" else "", role=use.role)
    column = Column(position, heading, use.name, names.inputs[use.name], role=use.role)
    own = mapped.unit_of(heading, use.name)
    # The study's unit may stand in for one that cannot be read, but not contradict one that can.
    if use.unit and not looks_like_unit(own) and not fits(own, getattr(column.spec, "unit", "")):
        own = ""
    return _with_unit(_with_unit(column, own, row), use.unit, row)


def _refuse_doubtful(
    columns: list[Column],
    rows: Sequence[Sequence[str]],
    row: int,
    names: Names,
    taken: Collection[str],
) -> None:
    """Name, in one message, every label that may have been meant as an input."""
    if doubts := _doubts(columns, rows, names, taken):
        place = f"row {row}, " if row else ""
        each = (f"column {c.heading!r}: {why}{'.' * (why[-1] != '?')}" for c, why in doubts.items())
        drafted = _draft(columns, doubts, rows, names, taken)
        raise InputError(f"{place}{' Also '.join(each)} {_REMEDIES} {drafted}")


def _doubts(
    columns: list[Column], rows: Sequence[Sequence[str]], names: Names, taken: Collection[str]
) -> dict[Column, str]:
    doubts = {}
    for column in columns:
        heading = column.heading
        if column.spec or column.role or not heading or _LABEL.match(heading):
            continue
        if is_result(heading, taken, names.inputs):
            continue
        if cause := doubt(heading, column.unit, [cells[column.position] for cells in rows], names):
            doubts[column] = cause
    return doubts


def _draft(
    columns: list[Column],
    doubtful: Collection[Column],
    rows: Sequence[Sequence[str]],
    names: Names,
    taken: Collection[str],
) -> str:
    """A map of the doubtful columns, which offers no input twice."""
    used, drafted = {column.name for column in columns if column.spec}, []
    for column in doubtful:
        free = Names({name: spec for name, spec in names.inputs.items() if name not in used})
        sample = [cells[column.position] for cells in rows]
        name, unit = likely_input(column.heading, column.unit, sample, free)
        drafted.append(Doubtful(column.heading, name, unit))
        used.add(name or "")
    toml = draft_map(drafted, {*taken, *names.inputs})
    return f"To use a column, check this map and add it to the study:\n\n{toml}" if drafted else ""


def _with_unit(column: Column, text: str, row: int) -> Column:
    unit = unit_in(text)
    if not isinstance(column.spec, Real):
        return replace(column, unit=column.unit or ("" if unit in NO_UNIT else unit))
    if not unit or (unit in NO_UNIT and (column.unit or not column.spec.unit)):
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
    worded = [(spec, unit_in(cell)) for spec, cell in given if cell != "1"]
    # A first design may read "1" and "1 /K"; a row of units has some that are plainly so.
    plainly = [fits(unit, spec.unit) and not unit[0].isdigit() for spec, unit in worded if unit]
    marked = (enclosed(cell) is not None and not read_numeral(unit_in(cell)) for _, cell in given)
    return any(plainly) or any(marked)


def _heed_titles(columns: list[Column], titles: list[list[str]], names: Names) -> list[Column]:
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
    for row, (cells, under) in enumerate(pairwise(titles), 1):
        for heading, value in zip(cells, under, strict=False):
            if names.match(heading) and read_numeral(value) and not cells[0].startswith("#"):
                problem = "heads values above the header; keep one table to a sheet or a file"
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
        like_a_result = name in taken or re.match(r"margin|case_margin_|d_\w+_d_\S+$", name)
        if column.spec is None and like_a_result:
            name = f"given_{name}"
        if name in named:
            both = f"{named[name].heading!r} and {column.heading!r}"
            numbers = f"{named[name].position + 1} and {column.position + 1}"
            raise InputError(f"columns {numbers}, {both}, both give {name}; remove one")
        named[name or f"\0{column.position}"] = replace(column, name=name)
    return list(named.values())


def _no_header(
    sheets: Sequence[Sheet], names: Names, mapped: ColumnMap, taken: Collection[str]
) -> InputError:
    if not any(any(cells) for sheet in sheets for cells in sheet.head):
        return InputError("is empty")
    for sheet in sheets:
        refuse_uncalculated(sheet.head, 1)
    widest = sorted(sheets, key=lambda sheet: -sum(map(len, sheet.head[:10])))[0]
    top = max(range(len(widest.head[:10])), key=lambda i: sum(map(bool, widest.head[i])), default=0)
    headings, *below = [[*cells, *[""] * 50][:50] for cells in widest.head[top:]] or [[]]
    mapped.uses(headings)
    columns = [Column(i, text, text) for i, text in enumerate(headings) if not read_numeral(text)]
    drafted = _draft(columns, _doubts(columns, below, names, taken), below, names, taken)
    for row, cells in enumerate(widest.head[:10], 1):
        near = {cell: name for cell in cells[:50] if (name := names.nearest(cell))}
        if near:
            each = (f"column {c!r}: is not an input; did you mean {n!r}?" for c, n in near.items())
            return InputError(f"row {row}, {' Also '.join(each)} {drafted}")
    return InputError(
        f"no header in the first {HEAD_ROWS} rows names an input, with commas, semicolons or "
        f"tabs between columns; the inputs are {', '.join(names.inputs)}. {drafted}"
    )
