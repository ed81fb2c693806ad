"""Prints the warnings about results, and word of compiling, as plain lines."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from shellsweep.storage.notices import ResultsWarning


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each `ResultsWarning` once, as ``warning: ...``, and leave others as they are."""
    said: set[str] = set()
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, ResultsWarning):
            usual(message, category, *place, **more)
        elif str(message) not in said:
            said.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(action="always", category=ResultsWarning):
        warnings.showwarning = show
        yield


class _ToStderr(logging.Handler):
    """Finds the stream each time, as a progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        sys.stderr.write(f"{record.getMessage()}\n")


@contextmanager
def said_compiling() -> Iterator[None]:
    """Print a line as each compilation starts."""
    log, handler = logging.getLogger("shellsweep.compile"), _ToStderr()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
