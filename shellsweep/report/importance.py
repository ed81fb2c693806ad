"""Each input's first-order share of a response's variance (Sobol's index), from a sweep's rows.

On a whole grid that is the variance of the means at an input's points. On scattered rows, one curve
for each input is fitted to all rows at once, so that no input is noise to another.
"""

from collections.abc import Sequence

import numpy as np

#: A larger sweep is sampled.
MOST_ROWS = 20_000
#: No shares are given unless each is known to within this, at two standard errors.
_SURE_TO = 0.05
#: The knots of a curve, as shares of the input's rows. They crowd where a curve is often steep.
_KNOTS = np.array([0, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 1])
_ROWS_PER_UNKNOWN, _ROWS_PER_SPAN, _MOST_UNKNOWNS = 5, 2, 600


def first_order_shares(
    inputs: np.ndarray, response: np.ndarray, unordered: Sequence[bool]
) -> np.ndarray | None:
    """Return a share for each column of `inputs`, or None if the rows cannot tell.

    They cannot if they are too few, or if inputs move together. `unordered` marks the choices.
    """
    rows = len(response)
    if rows < 4 or response.var() < 1e-18:
        return None
    response = (response - response.mean()) / response.std()
    levels = [np.unique(column, return_inverse=True)[1] for column in inputs.T]
    if _is_whole_grid(levels):
        return np.array([(np.bincount(k, response) / np.bincount(k)).var() for k in levels])

    bases = [_basis(level, words) for level, words in zip(levels, unordered, strict=True)]
    unknowns = sum(basis.shape[1] for basis in bases)
    if unknowns > min(rows / _ROWS_PER_UNKNOWN, _MOST_UNKNOWNS) or _move_together(bases):
        return None
    fitted = np.linalg.lstsq(np.hstack(bases), response, rcond=None)[0]
    weights = np.split(fitted, np.cumsum([basis.shape[1] for basis in bases])[:-1])
    curves = np.array([basis @ own for basis, own in zip(bases, weights, strict=True)])
    left = response - curves.sum(axis=0)

    # What the curves leave is noise to the fit, which lends each a little of it.
    noise = (left**2).sum() / (rows - 1 - unknowns)
    explained = curves.var(axis=1) - noise * np.array([len(own) for own in weights]) / rows
    explained = np.maximum(explained, 0.0)
    shares = explained / (explained.sum() + noise)
    # Each row's influence on each share gives its standard error.
    influence = curves * (curves + 2 * left) - shares[:, None] * ((curves**2).sum(axis=0) + left**2)
    return shares if 2 * influence.std(axis=1).max() / np.sqrt(rows) <= _SURE_TO else None


def _is_whole_grid(levels: list[np.ndarray]) -> bool:
    rows, points = len(levels[0]), np.prod([level.max() + 1.0 for level in levels])
    return bool(points == rows == len(np.unique(np.column_stack(levels), axis=0)))


def _basis(level: np.ndarray, unordered: bool) -> np.ndarray:
    """Orthonormal columns of zero mean: steps for a few points, else straight pieces on ranks."""
    rows, counts = len(level), np.bincount(level)
    if unordered or len(counts) <= len(_KNOTS):
        columns = level[:, None] == np.arange(1, len(counts))
    else:
        rank = ((np.cumsum(counts) - counts / 2) / rows)[level]
        knots = _KNOTS[np.minimum(_KNOTS, 1 - _KNOTS) * rows >= _ROWS_PER_SPAN]
        columns = np.maximum(rank[:, None] - np.append(0.0, knots), 0.0)
    vectors, sizes, _ = np.linalg.svd(columns - columns.mean(axis=0), full_matrices=False)
    return np.asarray(vectors[:, sizes > 1e-9 * sizes.max(initial=0.0)])


def _move_together(bases: list[np.ndarray]) -> bool:
    """Whether any curve of one input follows one of another, by more than chance allows."""
    for place, first in enumerate(bases):
        for second in (basis for basis in bases[:place] if basis.size and first.size):
            chance = (np.sqrt(first.shape[1]) + np.sqrt(second.shape[1]) + 1) / np.sqrt(len(first))
            if np.linalg.norm(first.T @ second, 2) > chance + 0.05:
                return True
    return False
