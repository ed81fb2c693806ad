"""The axial sum of a panel's deflection, which is what sweeps ask for most.

For one hoop term, W is a quadratic over a quartic in the square of the axial order m. With their
coefficients found beforehand, a term of the series costs only a few multiplications.
"""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, is_zero
from shellsweep.kernels.common.pencil import dot
from shellsweep.kernels.common.truncation import in_blocks
from shellsweep.kernels.series.modal import Shell, cofactors, determinant, horner

#: Axial terms that are added in one pass over memory.
_PASS = 10


class _InOrder:
    """A polynomial in m, lowest power first. Put into a formula, it collects the powers of m."""

    def __init__(self, coefficients: Sequence[Scalar]) -> None:
        self.coefficients = list(coefficients)

    def __add__(self, other: Any) -> "_InOrder":
        pairs = zip_longest(self.coefficients, _coefficients(other), fillvalue=0.0)
        return _InOrder([b if is_zero(a) else a if is_zero(b) else a + b for a, b in pairs])

    def __mul__(self, other: Any) -> "_InOrder":
        own, product = self.coefficients, _InOrder([])
        for power, factor in enumerate(_coefficients(other)):
            product += _InOrder([0.0] * power + [dot([c], [factor]) for c in own])
        return product

    def __rsub__(self, other: Scalar) -> "_InOrder":
        return self * -1.0 + other

    def __pow__(self, power: int) -> "_InOrder":
        return self if power == 1 else self * self ** (power - 1)

    __radd__, __rmul__ = __add__, __mul__


def _coefficients(value: Any) -> list[Scalar]:
    return value.coefficients if isinstance(value, _InOrder) else [value]


class Deflection(NamedTuple):
    """W in metres, as ``above / below`` in the square of m, with the highest power first.

    Each coefficient is an array over hoop terms. That of the highest power in `below` is 1 and is
    left out.
    """

    above: list[jax.Array]
    below: list[jax.Array]

    @classmethod
    def of(cls, shell: Shell, eta: jax.Array, tangential: Scalar, radial: Scalar) -> "Deflection":
        """Take the hoop wave numbers and the load amplitudes, as `mode_solver` does."""
        lam = _InOrder([0.0, shell.wave_number(1.0)])
        y = lam**2 + eta**2
        _, vw, ww = (horner(row, y) for row in cofactors(shell, lam))
        lead, *below = horner(determinant(shell, lam), y).coefficients[::-2]
        per = 1 / lead
        metres = shell.compliance / shell.bending * per
        above = ww * (metres * radial) + vw * (metres * eta * tangential)
        return cls(above.coefficients[::-2], [coefficient * per for coefficient in below])

    def first(self, count: int) -> "Deflection":
        """Keep only so many hoop terms."""
        return jax.tree.map(lambda coefficient: coefficient[:count], self)

    def summed(self, m: np.ndarray, weights: jax.Array) -> jax.Array:
        """Add up the orders `m` with their `weights`, for each hoop term."""
        start = jnp.zeros_like(self.above[0])
        if not len(m):
            return start
        squares = np.maximum(in_blocks(m * m, _PASS), 1)
        weights = jnp.pad(weights, (0, squares.size - len(m))).reshape(squares.shape)

        def add(total: jax.Array, terms: Any) -> tuple[jax.Array, None]:
            fractions = [
                (weight * horner(self.above, x), horner([x + self.below[0], *self.below[1:]], x))
                for x, weight in zip(*terms, strict=True)
            ]
            return sum(_quotients(fractions), total), None

        return jax.lax.scan(add, start, (squares, weights))[0]


def _quotients(fractions: list[tuple[jax.Array, jax.Array]]) -> Iterator[jax.Array]:
    """Division is the slowest step, so two fractions share one. In float32 that could overflow."""
    while fractions:
        top, bottom = fractions.pop()
        if fractions and bottom.dtype == jnp.float64:
            other_top, other_bottom = fractions.pop()
            top, bottom = top * other_bottom + other_top * bottom, bottom * other_bottom
        yield top / bottom
