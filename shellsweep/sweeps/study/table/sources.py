"""Opens CSV, xlsx and Parquet files as sheets of cells, read a block at a time."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TextIO

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from shellsweep.errors import InputError
from shellsweep.sweeps.study.decoding import open_text
from shellsweep.sweeps.study.table.brackets import rejoined
from shellsweep.sweeps.study.table.formulas import Formulas, Uncalculated, refuse_uncalculated

#: The header is looked for within this many rows.
HEAD_ROWS = 100
MAX_COLUMNS = 1024
MAX_LINE = 2**20
#: Unpacked sizes within a workbook: of a sheet, which is streamed, and of all else together.
MAX_SHEET_BYTES, MAX_WORKBOOK_BYTES = 2**30, 2**26
_BLOCK_CELLS = 2**17
_DELIMITERS = "\t;|,"


class Block(NamedTuple):
    """Some rows: their numbers as a spreadsheet shows them, and the cells by column."""

    rows: np.ndarray
    columns: list[Any]


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a sheet of a workbook, or text with one delimiter.

    Attributes:
        head: The first rows, as text.
        blocks: Given how many rows to skip and the number of columns, yields the rest.
        typed: The first row of `head` is the header, and is not counted as a row.
        sample: The first rows of a typed sheet, as text.
    """

    head: list[list[str]]
    blocks: Callable[[int, int], Iterator[Block]]
    name: str = ""
    delimiter: str = ""
    typed: bool = False
    sample: Sequence[Sequence[str]] = ()


class Stored(NamedTuple):
    """A number that a workbook holds as a number, with any unit that its format shows."""

    number: float
    unit: str


@contextmanager
def open_sheets(path: Path) -> Iterator[list[Sheet]]:
    """Tell a file's format from its content, and yield the ways to read it."""
    if path.exists() and not path.is_file():
        raise InputError("is not a file")
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # on styles that it drops
            start = file.read(4)
            file.seek(0)
            if start == b"\xd0\xcf\x11\xe0":
                raise InputError("is an old or a password-protected workbook; save it as xlsx")
            if start == b"PAR1":
                yield [_parquet(file)]
            elif start == b"PK\x03\x04":
                yield _workbook(file)
            else:
                text = open_text(file, str(path))
                yield _delimited(text)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    except UnicodeError as error:
        raise InputError(f"is damaged, or mixes encodings ({error}); save it as UTF-8") from None
    except pa.ArrowException as error:
        raise InputError(f"is damaged: {error}") from None


def as_text(cell: Any) -> str:
    """Write a cell of a workbook as a person would read it."""
    if isinstance(cell, Uncalculated):
        return cell
    if isinstance(cell, Stored):
        return f"{cell.number:.15g} {cell.unit}".strip()
    return "" if cell is None else str(cell).removesuffix(" 00:00:00").strip()


def _block(records: Sequence[Sequence[Any]], first: int, width: int) -> Block:
    for row, record in enumerate(records, first):
        if len(record) > width and (extra := [c for c in map(as_text, record[width:]) if c]):
            raise InputError(
                f"row {row}: {extra[0]!r:.40} lies beyond the last named column; name its column, "
                "or quote a value that holds the delimiter"
            )
    padded = (r if len(r) == width else [*r, *[""] * width][:width] for r in records)
    return Block(np.arange(first, first + len(records)), list(zip(*padded, strict=True)))


def _delimited(text: TextIO) -> list[Sheet]:
    start = text.read(MAX_LINE).split("\n")[:HEAD_ROWS]
    stated = re.fullmatch(r'"?sep=(.)"?\W*', start[0], re.I)
    sheets = []
    for delimiter in stated[1] if stated else _DELIMITERS:
        try:
            records = csv.reader(start, delimiter=delimiter, skipinitialspace=True)
            head = rejoined([[cell.strip() for cell in record] for record in records], delimiter)
        except csv.Error:
            continue
        sheets.append(Sheet(head, partial(_text_blocks, text, delimiter), delimiter=delimiter))
    if not sheets:
        raise InputError(f"has a cell past the limit of {csv.field_size_limit():,} characters")
    return sheets


def _text_blocks(text: TextIO, delimiter: str, skip: int, width: int) -> Iterator[Block]:
    """Arrow splits a block of even rows with no quotes; any other is left to `csv`."""
    text.seek(0)
    lines = iter(partial(text.readline, MAX_LINE), "")
    reader = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    row = 1 + sum(1 for _ in islice(reader(lines), skip))
    names = [str(i) for i in range(width)]
    while content := text.read(MAX_LINE):
        rest = text.readline(MAX_LINE)
        if len(rest) == MAX_LINE:
            raise InputError(f"has a line past the limit of {MAX_LINE:,} characters")
        content = (content + rest).removesuffix("\x1a") or "\n"
        block = None if '"' in content else _even_block(content, delimiter, names, row)
        if block is not None:
            yield block
            row += len(block.rows)
            continue
        own = io.StringIO(content).readlines()
        # A quoted cell may run on past the block's last line.
        records, source = [], reader(chain(own, lines), strict=True)
        while source.line_num < len(own):
            try:
                records.append(next(source))
            except csv.Error as error:
                problem = f"has a misplaced or unclosed quote ({error})"
                raise InputError(f"row {row + len(records)}: {problem}") from None
            if len(records) * width >= _BLOCK_CELLS or source.line_num >= len(own):
                yield _block(records, row, width)
                row, records = row + len(records), []


def _even_block(content: str, delimiter: str, names: list[str], first: int) -> Block | None:
    if content.count(delimiter) < (len(names) - 1) * content.count("\n"):
        return None
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(content.encode()),
            pa.csv.ReadOptions(column_names=names, use_threads=False, block_size=8 * MAX_LINE),
            pa.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return Block(np.arange(first, first + len(table)), [c.combine_chunks() for c in table.columns])


def _parquet(file: BinaryIO) -> Sheet:
    source = pa.parquet.ParquetFile(file, buffer_size=2**20, pre_buffer=False)
    header = []
    for field in source.schema_arrow:
        if pa.types.is_nested(field.type):
            raise InputError(f"column {field.name!r}: holds lists; a cell takes one value")
        unit = (field.metadata or {}).get(b"unit", b"").decode()
        header.append(f"{field.name} [{unit}]" if unit else field.name)

    def blocks(skip: int, width: int) -> Iterator[Block]:
        row = 1
        for batch in source.iter_batches(max(4 * _BLOCK_CELLS // width, 1), use_threads=False):
            yield Block(np.arange(row, row + len(batch)), batch.columns)
            row += len(batch)

    first = islice(source.iter_batches(HEAD_ROWS, use_threads=False), 1)
    columns = [column.to_pylist() for batch in first for column in batch.columns]
    sample = [[as_text(cell) for cell in row] for row in zip(*columns, strict=True)]
    return Sheet([header], blocks, typed=True, sample=sample)


def _workbook(file: BinaryIO) -> list[Sheet]:
    import openpyxl

    with _blaming_workbook():
        sizes = {part.filename: part.file_size for part in zipfile.ZipFile(file).infolist()}
        streamed = [size for name, size in sizes.items() if re.match(r"xl/worksheets/\w+\.", name)]
        held = sum(size for name, size in sizes.items() if name.endswith("ml")) - sum(streamed)
        if sum(streamed) > MAX_SHEET_BYTES or held > MAX_WORKBOOK_BYTES:
            raise InputError("unpacks past the limit for a workbook; save the table as CSV")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        formulas = Formulas(file)
    sheets = []
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record a wrong size, which would drop rows
        rows = partial(_cells, sheet, formulas)
        head = [[as_text(cell) for cell in row] for row in islice(rows(), HEAD_ROWS)]
        sheets.append(Sheet(head, partial(_sheet_blocks, rows), name=sheet.title))
    return sheets


def _sheet_blocks(
    every_row: Callable[[], Iterator[list[Any]]], skip: int, width: int
) -> Iterator[Block]:
    rows, first = islice(every_row(), skip, None), skip + 1
    while records := list(islice(rows, max(_BLOCK_CELLS // (4 * width), 1))):
        refuse_uncalculated(records, first)
        yield _block(records, first, width)
        first += len(records)


def _cells(sheet: Any, formulas: Formulas) -> Iterator[list[Any]]:
    def read(cell: Any) -> Any:
        if isinstance(cell, Uncalculated):
            return cell
        if type(cell.value) not in (int, float):
            return as_text(cell.value)
        shown = cell.number_format.partition(";")[0]
        literal = r'"([^"]*)"|\\(.)'
        if "%" in re.sub(literal, "", shown):
            return Stored(cell.value * 100, "%")
        after = re.search(r"(?:[0#?]|General)(,*)([^0#?\"]*(?:\"[^\"]*\"[^0#?\"]*)*)$", shown)
        unit = "".join(map("".join, re.findall(literal, after[2]))).strip() if after else ""
        # Each comma that ends the digits shows the number in thousands.
        return Stored(cell.value / 1000 ** len(after[1]) if after and unit else cell.value, unit)

    with _blaming_workbook():
        for row in formulas.marked(sheet):
            yield [read(cell) for cell in row]


@contextmanager
def _blaming_workbook() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many types
        raise InputError(f"is not a sound xlsx workbook ({error!r:.100})") from None
