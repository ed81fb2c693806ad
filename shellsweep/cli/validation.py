"""The command ``validate``."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer


def validate(
    models: Annotated[
        list[str] | None, typer.Argument(metavar="[MODEL]...", help="By default, all.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write the Markdown page here.")] = None,
) -> None:
    """Compute published cases and each model's example, and compare them with their references."""
    from shellsweep.verify import validation

    if not models:
        print("Compiling every model, which takes some minutes.", file=sys.stderr)
    page, lines = validation.validate(models or ())
    if out is None:
        print(page, end="")
    else:
        out.write_text(page, "utf-8")
    if failed := [f"{line.case} {line.quantity}" for line in lines if not line.passes]:
        sys.exit(f"error: outside tolerance: {'; '.join(failed)}")


COMMANDS: dict[str, Callable[..., None]] = {"validate": validate}
