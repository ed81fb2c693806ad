"""Limit states as planes in u, and how much one adds to another."""

from typing import Any, NamedTuple

import numpy as np

from shellsweep.sweeps.sizing.reliability.limit_states import FARTHEST, State


class Planes(NamedTuple):
    """Planes ``normal . u = beta``, past which a usage fails. The arrays share their first axes.

    Attributes:
        beta: The reliability index; infinite if there is no plane.
        by_size: Its slopes, for each size.
        steepness: The slope of the usage's logarithm along the normal.
        flags: The model's status and its reason, where the usage was made linear.
    """

    beta: np.ndarray
    normal: np.ndarray
    by_size: np.ndarray
    steepness: np.ndarray
    flags: np.ndarray

    @classmethod
    def through(cls, u: np.ndarray, state: State) -> "Planes":
        """Make usages linear about u, which has their axes and then its own."""
        gradient, by_size = np.split(state.slopes, [u.shape[-1]], axis=-1)
        steepness = np.sqrt(_dot(gradient, gradient))
        moves = (steepness > 1e-12) & np.isfinite(steepness + state.level)
        per = np.where(moves, 1 / np.where(moves, steepness, 1.0), 0.0)
        normal, by_size = (
            np.where(moves[..., None], slopes, 0.0) * per[..., None]
            for slopes in (gradient, by_size)
        )
        beta = np.where(moves, _dot(normal, u) - state.level * per, np.inf)
        beta[~moves & (state.level > 0)] = -np.inf
        return cls(
            beta, normal, -by_size, steepness, np.broadcast_to(state.flags, (*beta.shape, 2))
        )

    def take(self, *where: Any) -> "Planes":
        return Planes(*(part[where] for part in self))

    def put(self, where: tuple[np.ndarray, ...], others: "Planes") -> None:
        for whole, part in zip(self, others, strict=True):
            whole[where] = part


def _dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def log_probability(beta: np.ndarray) -> np.ndarray:
    """Of lying past a plane, within a factor of two: enough to tell what matters."""
    beta = np.clip(beta, 0.0, 2 * FARTHEST)
    return np.asarray(-(beta**2) / 2 - np.log(1 + 2.5 * beta))


def log_added(beta: np.ndarray, other: np.ndarray, cosine: np.ndarray) -> np.ndarray:
    """Roughly, the logarithm of the probability of lying past a plane and not past an `other`.

    It takes the chance of escaping the other at the plane's own design point.
    """
    beta, other = (np.clip(each, -FARTHEST, FARTHEST) for each in (beta, other))
    sine = np.sqrt(np.maximum(1 - cosine**2, 1e-20))
    return log_probability(beta) + log_probability((cosine * beta - other) / sine)
