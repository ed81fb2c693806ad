"""The lowest load of a small sparse buckling problem, ``K v = load G v``.

K is positive definite and G has no negative eigenvalue. A matrix is a dictionary of its entries on
and below the diagonal, each an array over many problems, so known zeros cost nothing. Unknowns are
eliminated from the last to the first: number those that many others touch first.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple, TypeVar

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, is_zero

Matrix = Mapping[tuple[int, int], Scalar]


class _Series(NamedTuple):
    """``value + first h + second h^2``: a number as the load changes by a small h."""

    value: Scalar
    first: Scalar
    second: Scalar = 0.0

    def __sub__(self, other: "_Series") -> "_Series":
        return _Series(*(a - b for a, b in zip(self, other, strict=True)))

    def __mul__(self, other: "_Series") -> "_Series":  # type: ignore[override]
        return _Series(*(dot(self[: k + 1], other[k::-1]) for k in range(3)))

    def __rtruediv__(self, one: float) -> "_Series":
        per = one / self.value
        rate = self.first * per
        return _Series(per, -rate * per, (rate * rate - self.second * per) * per)


Entry = TypeVar("Entry", _Series, Scalar)


def dot(first: Sequence[Scalar], second: Sequence[Scalar]) -> Scalar:
    """Add the products of two lists, leaving out known zeros."""
    pairs = zip(first, second, strict=True)
    products = [a * b for a, b in pairs if not (is_zero(a) or is_zero(b))]
    return reduce(add, products) if products else 0.0


def raise_bound(stiffness: Matrix, work: Matrix, bound: Scalar) -> Scalar:
    """Turn a lower bound on the lowest load, such as zero, into a closer one.

    This is Laguerre's step on ``det(K - load G)``. All its roots are real, so the step never
    passes the lowest, however near the next one is. It triples the correct digits.
    """
    shifted = _shifted(stiffness, work, bound)
    falling = {at: _Series(entry, -work.get(at, 0.0)) for at, entry in shifted.items()}
    pivots, inverses, _ = _factor(falling)

    # The sums of 1 / (root - bound) and of its square come from the determinant's logarithm.
    rates = [pivot.first * per.value for pivot, per in zip(pivots, inverses, strict=True)]
    bends = dot([pivot.second for pivot in pivots], [per.value for per in inverses])
    total, squares, size = -reduce(add, rates), dot(rates, rates) - 2 * bends, len(pivots)
    spread = jnp.sqrt(jnp.abs((size - 1) * (size * squares - total * total)))
    return (1 - shortfall(bound)) * (bound + size / (total + spread))


def shortfall(like: Scalar) -> float:
    """The share by which a bound stays below the load, to keep its matrix clear of singular."""
    return float(jnp.finfo(jnp.result_type(like)).eps) ** 0.6


def mode_above(stiffness: Matrix, work: Matrix, bound: Scalar) -> list[Scalar]:
    """The mode whose load is just above `bound`, by two steps of inverse iteration."""
    _, inverses, multipliers = _factor(_shifted(stiffness, work, bound))
    size = len(inverses)

    def solve(forces: list[Scalar]) -> list[Scalar]:
        for (k, i), multiplier in multipliers.items():
            forces[i] -= multiplier * forces[k]
        shape = [force * per for force, per in zip(forces, inverses, strict=True)]
        for (k, i), multiplier in reversed(multipliers.items()):
            shape[k] -= multiplier * shape[i]
        return shape

    # The first forces are uneven, so that no symmetric mode is square to them.
    shape = solve([bound * work.get((i, i), 0.0) * (2 + i) ** -0.5 for i in range(size)])
    rows = ([work.get((max(i, j), min(i, j)), 0.0) for j in range(size)] for i in range(size))
    return solve([bound * dot(row, shape) for row in rows])


def _shifted(stiffness: Matrix, work: Matrix, load: Scalar) -> Matrix:
    return {at: k - load * work[at] if at in work else k for at, k in stiffness.items()}


def _factor(
    matrix: Mapping[tuple[int, int], Entry],
) -> tuple[list[Entry], list[Entry], dict[tuple[int, int], Entry]]:
    """Gauss's elimination. Returns the pivots, their inverses and the multipliers as used.

    `matrix` must hold an entry, if only a zero, wherever the elimination puts one.
    """
    left, size = dict(matrix), 1 + max(matrix)[0]
    inverses, multipliers = {}, {}
    for k in reversed(range(size)):
        inverses[k] = 1.0 / left[k, k]
        touched = [i for i in range(k) if (k, i) in left]
        for i in touched:
            multipliers[k, i] = left[k, i] * inverses[k]
            for j in touched[: touched.index(i) + 1]:
                left[i, j] = left[i, j] - multipliers[k, i] * left[k, j]
    return [left[k, k] for k in range(size)], [inverses[k] for k in range(size)], multipliers
