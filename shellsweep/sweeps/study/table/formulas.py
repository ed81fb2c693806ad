"""Finds the formulas of a workbook that no spreadsheet has calculated.

A program that writes a workbook cannot calculate it. It stores each formula with no value, or with
a zero and a request to calculate on opening, which a spreadsheet removes when it saves the file.
"""

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, BinaryIO
from xml.etree import ElementTree

from shellsweep.errors import InputError


class Uncalculated(str):
    """Stands for a formula with no value. Its text is ``=`` and the name of its cell."""


class Formulas:
    """Openpyxl reads values or formulas, so the formulas are read only once a value is in doubt."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._awaiting = _awaits_calculation(zipfile.ZipFile(file))

    @cached_property
    def _book(self) -> Any:
        import openpyxl

        return openpyxl.load_workbook(self._file, read_only=True, keep_links=False)

    def _rows(self, title: str) -> Iterator[tuple[int, Any]]:
        sheet = self._book[title]
        sheet.reset_dimensions()
        yield from enumerate(sheet.iter_rows())

    def marked(self, sheet: Any) -> Iterator[list[Any]]:
        """Yield the cells of each row, with `Uncalculated` in place of such a formula."""
        from openpyxl.cell.read_only import EMPTY_CELL

        written = self._rows(sheet.title)
        for number, row in enumerate(sheet.iter_rows()):
            cells = list(row)
            doubted = [i for i, c in enumerate(cells) if c is not EMPTY_CELL and self._in_doubt(c)]
            twins = next(twins for n, twins in written if n == number) if doubted else ()
            for i in doubted:
                if twins[i].data_type == "f":
                    cells[i] = Uncalculated(f"={cells[i].coordinate}")
            yield cells

    def _in_doubt(self, cell: Any) -> bool:
        if cell.value is None:  # a formula that gave empty text has the type "str"
            return self._awaiting or cell.data_type != "str"
        return self._awaiting and cell.value in (0, "0")


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Openpyxl cannot tell, as it takes a missing ``fullCalcOnLoad`` to be true."""
    names = archive.namelist()
    books = (archive.read(name) for name in names if name.rpartition("/")[2] == "workbook.xml")
    found = (element for book in books for element in ElementTree.fromstring(book))
    settings = next((e.attrib for e in found if e.tag.endswith("calcPr")), {})
    if settings.get("fullCalcOnLoad") in ("1", "true"):
        return True
    # With calculation set to manual, only a chain of calculation shows that there has been one.
    manual = settings.get("calcOnSave") in ("0", "false")
    return manual and not any(name.endswith("calcChain.xml") for name in names)


def refuse_uncalculated(
    rows: Iterable[Sequence[Any]], first: int, headings: Sequence[str] = ()
) -> None:
    """Refuse the first such formula in some rows, which are numbered from `first`."""
    for row, cells in enumerate(rows, first):
        for position, cell in enumerate(cells):
            if isinstance(cell, Uncalculated):
                heading = headings[position] if position < len(headings) else ""
                named = heading and not isinstance(heading, Uncalculated)
                place = f"row {row}, column {heading!r}" if named else f"row {row}"
                raise InputError(
                    f"{place}: cell {cell[1:]} holds a formula with no calculated value; open the "
                    "workbook in a spreadsheet, recalculate it in full and save it"
                )
