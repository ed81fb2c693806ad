"""Sweeps and minimum-weight sizing of thin shells.

The public names load on first use, so importing the package loads no JAX.
"""

from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any

from shellsweep import aliases

if TYPE_CHECKING:
    from shellsweep.errors import InputError as InputError
    from shellsweep.storage.results import Results as Results
    from shellsweep.sweeps.engine.evaluate import evaluate as evaluate
    from shellsweep.sweeps.running.run import run as run

__version__ = "0.2.0"

_HOMES = {
    "InputError": "shellsweep.errors",
    "Results": "shellsweep.storage.results",
    "evaluate": "shellsweep.sweeps.engine.evaluate",
    "run": "shellsweep.sweeps.running.run",
}
__all__ = ["InputError", "Results", "evaluate", "open", "run"]

aliases.install()


def open(path: str | PathLike[str]) -> "Results":
    """Open a folder of results, finished or not."""
    return __getattr__("Results")(path)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'shellsweep' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
