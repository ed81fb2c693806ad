"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the place and the cause."""


class CompileError(RuntimeError):
    """Compiled code failed its proof, so nothing that it computed was used."""


def unknown(kind: str, name: object, known: Iterable[object], place: str = "") -> InputError:
    """Build the error for a name that does not exist, offering the nearest one that does."""
    names = [str(option) for option in known]
    nearest = get_close_matches(str(name).lower(), names, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else "choose from " + ", ".join(names)
    prefix = f"{place}: " if place else ""
    return InputError(f"{prefix}unknown {kind} {name!r}; {hint}")
