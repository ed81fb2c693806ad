"""The check on one number that a user has typed."""

from typing import Any

from shellsweep.errors import InputError
from shellsweep.kernels import Real
from shellsweep.units import to_si


def checked_number(value: Any, spec: Real, path: str) -> float:
    """Convert a value to SI, and refuse it if it is impossible."""
    if isinstance(value, list | dict):
        raise InputError(f"{path}: takes one value; to try several, put it under [sweep.vary]")
    number = to_si(value, spec.unit, path)
    if not spec.admits(number):
        raise InputError(f"{path}: must be {spec.requirement}, got {value!r}")
    return number
