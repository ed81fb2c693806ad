"""Checks FORM by importance sampling of the model's own margin."""

from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp, ndtri

#: This share of the samples is spread widely round the origin, to meet what FORM has missed.
_WIDE = 0.2
#: Design points with less of the probability than this get no samples of their own.
_LEAST_SHARE = 0.005
_AT_ONCE = 2**15
#: The two disagree if their indices are this far apart, and chance cannot account for it.
_APART, _BY_CHANCE = 0.1, 3.3


def sampled_probability(
    fails: Callable[[np.ndarray], np.ndarray],
    index: float,
    points: np.ndarray,
    shares: np.ndarray,
    samples: int,
    seed: int,
) -> tuple[list[float], bool]:
    """Return the probability of failure with its 95 % interval, and whether FORM disagrees.

    Args:
        fails: Says which rows of u fail.
        index: FORM's. Below zero, surviving is the rare event, and that is sampled.
        points, shares: The design points, and their shares of FORM's probability.
    """
    used, size = shares >= _LEAST_SHARE, points.shape[1]
    centres = np.vstack([points[used], np.zeros(size)])
    chances = np.append((1 - _WIDE) * shares[used] / shares[used].sum(), _WIDE)
    spreads = np.append(np.ones(used.sum()), np.sqrt(1 + min(abs(index), 8) ** 2 / size))

    rng, sums = np.random.default_rng(seed), np.zeros(2)
    for done in range(0, samples, _AT_ONCE):
        source = rng.choice(len(centres), min(_AT_ONCE, samples - done), p=chances)
        u = centres[source] + spreads[source, None] * rng.standard_normal((len(source), size))
        rare = u[fails(u) == (index >= 0)]
        away = ((rare[:, None] - centres) ** 2).sum(axis=2) / spreads**2
        drawn = logsumexp(np.log(chances / spreads**size) - away / 2, axis=1)
        weights = np.exp(-(rare**2).sum(axis=1) / 2 - drawn)
        sums += weights.sum(), (weights**2).sum()

    mean = sums[0] / samples
    error = np.sqrt(max(sums[1] / samples - mean**2, 0.0) / (samples - 1))
    estimate, low, high, least, most = np.clip(
        mean + error * np.array([0, -1.96, 1.96, -_BY_CHANCE, _BY_CHANCE]), 0.0, 1.0
    )
    # Past 8, a failure is beyond the reach of the wide samples, and of any interest.
    own, found, upper, lower = np.minimum([abs(index), *-ndtri([estimate, least, most])], 8.0)
    disagrees = bool(abs(found - own) > _APART and not lower <= own <= upper)
    return ([estimate, low, high] if index >= 0 else [1 - estimate, 1 - high, 1 - low]), disagrees
