"""The commands that write files from results: ``report`` and ``export``."""

import sys
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Annotated, Any

import typer

import shellsweep
from shellsweep.cli.options import Units
from shellsweep.errors import InputError

if TYPE_CHECKING:
    from shellsweep.storage.results import Results

Folder = Annotated[str, typer.Argument(metavar="DIR", help="A results folder.")]
Columns = Annotated[str | None, typer.Option(help="Names, with commas between.")]
Front = Annotated[
    str | None, typer.Option(help="The columns of a trade-off front, as in mass,-margin.")
]


def listed(names: str | None) -> list[str] | None:
    """Split an option's names at their commas."""
    return [name.strip() for name in names.split(",")] if names else None


def warn_about(results: "Results") -> None:
    """Follow what a command has printed with any warnings about the rows."""
    from shellsweep.storage.cautions import warn_about_rows

    sys.stdout.flush()
    warn_about_rows(results)


def report(
    folder: Folder,
    out: Annotated[Path | None, typer.Option(help="By default, the folder's name + .html.")] = None,
    units: Units = "mm",
    row: Annotated[int | None, typer.Option(min=0, help="The row to show in full.")] = None,
    best: Annotated[
        str | None, typer.Option(help="The column that ranks a sweep; -name for highest first.")
    ] = None,
    front: Front = None,
    model: Annotated[
        str | None, typer.Option(help="Your own model, as file.py:name, for the full detail.")
    ] = None,
    plots: Annotated[
        Path | None, typer.Option(help="Write each plot to this folder; with --out, the page too.")
    ] = None,
    format: Annotated[str, typer.Option(help="Of those plots: png, svg or pdf.")] = "png",
) -> None:
    """Write one HTML file that works offline and prints well, or the plots as pictures."""
    from shellsweep.report import save_figures, write_report

    results = shellsweep.open(folder)
    options: dict[str, Any] = {"row": row, "best": best, "front": listed(front), "model": model}
    if out is not None and out.suffix.lower() in (".png", ".svg", ".pdf"):
        raise InputError("--out: the report is HTML; for pictures, use --plots and --format")
    if plots is not None:
        print(*save_figures(results, plots, units, format, **options), sep="\n")
    if out is not None or plots is None:
        name = PurePosixPath(folder).name if "://" in folder else Path(folder).resolve().name
        print(write_report(results, out or f"{name}.html", units, **options))
    warn_about(results)


def export(
    folder: Folder,
    file: Annotated[Path, typer.Argument(help="Ending in .csv, .tsv, .xlsx or .parquet.")],
    units: Units = "si",
    columns: Columns = None,
) -> None:
    """Write results as one table, with the units in its headers."""
    from shellsweep.report.export import export_table

    results = shellsweep.open(folder)
    rows = export_table(results, file, units, listed(columns))
    print(f"{file}: {rows:,} rows.")
    if rows < results.manifest.rows:
        print(f"warning: unfinished; the study has {results.manifest.rows:,} rows", file=sys.stderr)
    warn_about(results)


COMMANDS: dict[str, Callable[..., None]] = {"report": report, "export": export}
