"""What a model function returns: outputs, usage of each failure mode, and checks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, is_zero

#: Row statuses from best to worst; a status code is a position here.
STATUSES = ("ok", "out_of_range", "unconverged", "invalid")
#: By mode, the competing cases of applied over allowable load.
Usage = dict[str, list[Scalar]]


@dataclass(frozen=True)
class Check:
    """A condition that changes the status of a row. Build one with the functions below.

    `outputs` names what it concerns; if empty, everything. A row is flagged only by checks that
    concern an output asked for, so that nothing else has to be computed. A check on a
    ``margin_<mode>`` also concerns ``margin`` and ``governing_mode``, and one on ``margin``
    concerns every mode, unless `spreads` is false.
    """

    status: str
    failed: Scalar
    message: str
    outputs: tuple[str, ...] = ()
    withholds: bool = False
    spreads: bool = True
    name: str = ""
    ratio: Scalar = None


def listed(cases: Scalar) -> list[Scalar]:
    """Return a usage or a ratio as a list of its parts, without those known to be zero."""
    return [
        part
        for part in (cases if isinstance(cases, list | tuple) else [cases])
        if not is_zero(part)
    ]


def invalid(failed: Scalar, message: str) -> Check:
    """The inputs together are impossible; every output is null."""
    return Check("invalid", failed, message)


def out_of_range(failed: Scalar, message: str, outputs: Iterable[str] = ()) -> Check:
    """The theory does not hold here. Prefer `limit` where the condition is continuous."""
    return Check("out_of_range", failed, message, tuple(outputs))


def limit(name: str, ratio: Scalar, message: str, outputs: Iterable[str] = ()) -> Check:
    """The theory holds while `ratio` (a scalar, a vector or a list of them) is at most 1.

    Past it the row is ``out_of_range``. Sizing keeps the ratio within 1, as the constraint
    ``range:<name>``.
    """
    failed = reduce(or_, (jnp.any(part > 1 + 1e-6) for part in listed(ratio)), False)
    return Check("out_of_range", failed, message, tuple(outputs), name=name, ratio=ratio)


def fits(name: str, ratio: Scalar, message: str) -> Check:
    """The geometry is possible while `ratio` is at most 1: a `limit` that makes rows invalid."""
    return replace(limit(name, ratio, message), status="invalid")


def unconverged(failed: Scalar, message: str, outputs: Iterable[str] = ()) -> Check:
    """A series or a search reached its limit."""
    return Check("unconverged", failed, message, tuple(outputs))


def withheld(failed: Scalar, message: str, outputs: Iterable[str]) -> Check:
    """These outputs have no meaningful value here: they are null, and the row ``out_of_range``."""
    return Check("out_of_range", failed, message, tuple(outputs), withholds=True)


@dataclass(frozen=True)
class Result:
    """The return value of a model function.

    Attributes:
        outputs: A value for each declared output.
        usage: Applied over allowable load for each declared mode, without the safety factor; 0
            where the mode does not apply. A vector or a list gives competing cases: the margin
            comes from the largest, and sizing treats each as a constraint.
        checks: Conditions that flag the row.
        candidates: For an output that is declared the `lowest`, the vector of which it is. Sizing
            holds each entry above a limit, as a constraint of its own. Only sizing needs them.
    """

    outputs: Mapping[str, Scalar]
    usage: Mapping[str, Scalar] = field(default_factory=dict)
    checks: Sequence[Check] = ()
    candidates: Mapping[str, Scalar] = field(default_factory=dict)
