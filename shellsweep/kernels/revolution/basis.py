"""Tables of the reference element, which runs from -1 to 1.

Each component of displacement is a polynomial of degree `DEGREE`: Hermite cubics carry the values
and slopes at the ends, and the rest vanish there with their slopes. One set of Gauss-Lobatto
points serves for integration and for stresses.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.legendre import legvander

DEGREE = 7
#: The even points at which an element's fields are returned and searched for peaks.
SAMPLES = 25


class Basis(NamedTuple):
    """Constant tables; the last axis runs over the points, except in the last two.

    Attributes:
        shapes: Value, slope and second derivative of each shape, (3, shapes, points). They are in
            the order: start value, end value, start slope, end slope, interior.
        remainders: Value and slope of the two lowest polynomials that the element's moment cannot
            hold, scaled to 1 at one end and 0 at the other, (2, ends, points).
        derivative: Multiplies values at the points to give slopes there.
        resample: Multiplies values at the points to give values at the samples.
    """

    points: np.ndarray
    weights: np.ndarray
    shapes: np.ndarray
    remainders: np.ndarray
    derivative: np.ndarray
    resample: np.ndarray


@cache
def basis() -> Basis:
    """Build the tables on first use."""
    order = DEGREE
    top = Legendre.basis(order)
    points = np.concatenate([[-1.0], top.deriv().roots().real, [1.0]])
    weights = 2 / (order * (order + 1) * top(points) ** 2)

    low, high = Legendre.basis(DEGREE - 1), Legendre.basis(DEGREE)
    remainders = [(low - high) / (2 * low(-1)), (low + high) / 2]
    to_series = np.linalg.inv(legvander(points, order)).T
    slopes = _table([Legendre.basis(k) for k in range(order + 1)], 2, points)[1]
    return Basis(
        points,
        weights,
        shapes_at(points),
        _table(remainders, 2, points),
        to_series @ slopes,
        to_series @ legvander(np.linspace(-1, 1, SAMPLES), order).T,
    )


def shapes_at(points: np.ndarray) -> np.ndarray:
    """Return `Basis.shapes` at any points."""
    cubics = [(2, -3, 0, 1), (2, 3, 0, -1), (1, -1, -1, 1), (-1, -1, 1, 1)]
    interior = [Legendre.basis(k).integ(2, lbnd=-1) for k in range(2, DEGREE - 1)]
    return _table([*(Polynomial(c) / 4 for c in cubics), *interior], 3, points)


def _table(functions: list, derivatives: int, points: np.ndarray) -> np.ndarray:
    values = np.array([[f.deriv(k)(points) for f in functions] for k in range(derivatives)])
    return np.where(np.abs(values) < 1e-14, 0.0, values)
