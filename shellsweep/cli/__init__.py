"""The command line. Each command imports what it needs when it runs, so ``--help`` is quick."""

import gc
import os
import sys
from typing import Annotated

import typer

import shellsweep
from shellsweep.cli import models, results, studies
from shellsweep.cli.notices import plain_warnings, said_compiling
from shellsweep.errors import CompileError, InputError

#: Importing and tracing make many objects that stay, and Python's usual 700 wastes time on them.
_OBJECTS_PER_COLLECTION = 100_000

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
)
for _name, _command in (models.COMMANDS | studies.COMMANDS | results.COMMANDS).items():
    app.command(_name)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(shellsweep.__version__)
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Sweeps and minimum-weight sizing of thin shells."""
    context.with_resource(plain_warnings())
    context.with_resource(said_compiling())


def main() -> None:
    """Run a command. Exit with 0 when done, 2 for bad input and 1 for anything else."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        app()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # without waiting for a compilation in another thread
    except (CompileError, OSError) as error:
        sys.exit(f"error: {error}")
    finally:
        gc.freeze()  # or the exit would search all that tracing has left for garbage
