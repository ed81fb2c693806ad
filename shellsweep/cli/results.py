"""The command ``show``, and the summary that ends a run."""

import json
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer

import shellsweep
from shellsweep.cli import reports, validation
from shellsweep.cli.options import AsJson, Units
from shellsweep.cli.tables import print_rows
from shellsweep.display import HISTORIES
from shellsweep.errors import InputError, unknown

if TYPE_CHECKING:
    from shellsweep.storage.results import Results

_ALL_UP_TO = 40


def show(
    folder: reports.Folder,
    where: Annotated[
        list[str] | None, typer.Option(help="A condition, as in 'mass < 300 kg'.")
    ] = None,
    sort: Annotated[
        list[str] | None, typer.Option(help="A column; -name for highest first.")
    ] = None,
    best: Annotated[
        str | None, typer.Option(help="Sort by this column, and keep only feasible rows.")
    ] = None,
    front: reports.Front = None,
    columns: reports.Columns = None,
    limit: Annotated[int, typer.Option(min=1, max=100_000, help="Rows to print.")] = 20,
    units: Units = "mm",
    as_json: AsJson = False,
) -> None:
    """Print rows of a result: filtered, sorted, or the best that are feasible."""
    results = shellsweep.open(folder)
    # The status always comes along, so that a doubtful row never looks like a good one.
    asked = reports.listed(columns)
    names = list(dict.fromkeys(["row", *asked, "status"])) if asked else None
    order = [*([best] if best else []), *(sort or [])]
    if aims := reports.listed(front):
        if order:
            raise InputError("--front: it sets the order, so it takes neither --sort nor --best")
        table, matched = _front(results, aims, where or [], limit, names)
    else:
        table, matched = results.select(where or [], order, limit, names, feasible=bool(best))
    among = "on the front, evenly from end to end" if aims else "that match"
    notes = [_overview(results), f"Showing {len(table):,} of {matched:,} {among}."]
    if best or aims:
        notes += [_meaning_of_feasible(results), *_left_out(results, where or [])]
    if as_json:
        print(json.dumps(table.to_pylist()))
    elif len(table):
        print_rows(table.to_pydict() if names else _readable(table), results.units, units)
    print("\n".join(notes), file=sys.stderr if as_json else sys.stdout)
    reports.warn_about(results)


def _front(
    results: "Results", aims: list[str], where: list[str], limit: int, names: list[str] | None
) -> tuple[Any, int]:
    from shellsweep.storage.front import non_dominated

    for name in names or ():
        if name not in results.units:
            raise unknown("column", name, results.units, "--columns")
    whole = non_dominated(results, aims, where=where)
    count = min(limit, len(whole))
    picked = [i * (len(whole) - 1) // max(count - 1, 1) for i in range(count)]
    return (whole.take(picked) if picked else whole).select(names or whole.column_names), len(whole)


def summarise(results: "Results", units: str) -> None:
    """Print a small result whole, and the lightest or the first rows of a large one."""
    sized = "optimize" in results.manifest.study
    lightest = (
        len(results) > _ALL_UP_TO and not sized and {"mass", "margin"} <= results.units.keys()
    )
    limit = _ALL_UP_TO if len(results) <= _ALL_UP_TO else 10
    order: Sequence[str] = ["mass"] if lightest else []
    table, matched = results.select(sort=order, limit=limit, feasible=lightest)
    if lightest:
        print(f"{matched:,} rows are feasible" + ("; the lightest:" if matched else "."))
    if len(table):
        print_rows(_readable(table), results.units, units)
    print(_overview(results))
    reports.warn_about(results)


def _readable(table: Any) -> dict[str, list[Any]]:
    return {name: table[name].to_pylist() for name in table.column_names if name not in HISTORIES}


def _overview(results: "Results") -> str:
    counts = ", ".join(f"{n:,} {status}" for status, n in results.status_counts().most_common())
    text = f"{results.folder.path}: {counts or 'no rows'}."
    if not results.complete:
        text += f" Unfinished: {len(results):,} of {results.manifest.rows:,} rows are stored."
    return text


def _meaning_of_feasible(results: "Results") -> str:
    if "optimize" in results.manifest.study:
        return "Only optimal rows with no margin below zero count as feasible."
    if "margin" in results.units:
        return "Only rows that are ok, with no margin below zero, count as feasible."
    return "Only rows that are ok count as feasible; the overall margin was not stored."


def _left_out(results: "Results", where: list[str]) -> list[str]:
    """An optimal row looks like an answer, so leaving one out needs a word."""
    count = results.count_failing(where) if "optimize" in results.manifest.study else 0
    rows = f"{count:,} optimal row{'s' * (count > 1)}"
    return [f"Left out: {rows} with a margin below zero."] if count else []


COMMANDS: dict[str, Callable[..., None]] = {"show": show, **reports.COMMANDS, **validation.COMMANDS}
