"""Reads a lay-up as engineers write it: ``[0/±45/90]s``."""

import math
import re

from shellsweep.errors import InputError

MAX_PLIES = 96
_LOWERED = "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(_LOWERED + "ₛₜ\u2212\u2013,", "0123456789st--/", " °{}")
_PLY = re.compile(r"(?P<sign>±|∓|[-+]?)(?P<angle>(?:0|[1-9][0-9]{0,2})(?:\.[0-9]+)?)(?![0-9.])")
_TIMES = re.compile(r"_?(?P<count>[1-9][0-9]{0,2})?_?(?P<mirror>s?)t?")
_SIGNS = {"±": (1, -1), "∓": (-1, 1), "-": (-1,), "+": (1,), "": (1,)}
_FORM = "is not a lay-up such as [0_2/±45/90]s or [(0/90)3/+-30]2s"


def read_layup(text: str) -> list[float]:
    """Return the angle of each ply in radians, in the order that they are written."""
    marked = re.sub(f"[{_LOWERED}]+", r"_\g<0>", text[:500].lower())
    plain = marked.translate(_PLAIN).replace("+/-", "±").replace("+-", "±").replace("-+", "∓")
    if len(text) > 500 or len(re.findall(r"[(\[]", plain)) > MAX_PLIES:
        raise InputError(f"has more than the limit of {MAX_PLIES} plies")
    angles, end = _sequence(plain, 0)
    if end < len(plain):
        raise InputError(_FORM)
    return [math.radians(angle) for angle in angles]


def _sequence(text: str, at: int) -> tuple[list[float], int]:
    """The plies and groups from `at` on that slashes join, and where they end."""
    angles: list[float] = []
    while True:
        more, at = _group(text, at) if text.startswith(("[", "("), at) else _plies(text, at)
        times = _TIMES.match(text, at)
        assert times
        more *= int(times["count"] or 1)
        angles += more + more[::-1] if times["mirror"] else more
        if len(angles) > MAX_PLIES:
            raise InputError(f"has more than the limit of {MAX_PLIES} plies")
        if not text.startswith("/", at := times.end()):
            return angles, at
        at += 1


def _group(text: str, at: int) -> tuple[list[float], int]:
    angles, end = _sequence(text, at + 1)
    if not text.startswith("]" if text[at] == "[" else ")", end):
        raise InputError(_FORM)
    return angles, end + 1


def _plies(text: str, at: int) -> tuple[list[float], int]:
    # Pasted text loses its subscripts: 45 twice arrives as 452, and 0 twice as 02.
    ply = _PLY.match(text, at)
    if not ply or float(ply["angle"]) > 180 or text.startswith("s", ply.end()):
        raise InputError(_FORM)
    return [sign * float(ply["angle"]) + 0.0 for sign in _SIGNS[ply["sign"]]], ply.end()
