"""The probability that any of several planes is passed: a series system.

Each plane's own probability is exact. A point past several is shared among them, by the square of
how far it is past each, so the sum over the planes counts it once. A plane's mean share is an
integral over its far side, taken on fixed points. That makes the result smooth enough to size with.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri, ndtri_exp

from shellsweep.sweeps.sizing.reliability.limit_states import FARTHEST
from shellsweep.sweeps.sizing.reliability.planes import log_added, log_probability
from shellsweep.sweeps.study.sequences import Sobol

#: The points lie at this many depths past a plane, and this many across it at each.
_DEPTHS, _ACROSS = 32, 16
#: A plane is left out if it adds less than this to the probability of the likeliest.
_NEGLIGIBLE = 1e-4
#: Designs are taken a few at a time, so that an array has about this many numbers.
_BLOCK = 2**17


class System(NamedTuple):
    """The reliability index of each design; and for each of its planes, a share and a slope.

    Attributes:
        shares: Of the probability of failure.
        slopes: Of the index, for the plane's own, with all normals held.
    """

    beta: np.ndarray
    shares: np.ndarray
    slopes: np.ndarray


def series_system(index: np.ndarray, normal: np.ndarray, with_slopes: bool = False) -> System:
    """Combine planes: `index` is (designs, planes), and infinite for a plane that is absent."""
    order, counts = _telling(index, normal)
    rows, lowest = np.arange(len(index))[:, None], index.min(axis=1, keepdims=True)
    shares = np.zeros(index.shape)
    shares[rows, order[:, :1]] = 1.0
    system = System(lowest[:, 0].copy(), shares, shares.copy())
    several = counts > 1
    for count in np.unique(counts[several]):
        alike = np.flatnonzero(several & (counts == count))
        for some in np.array_split(alike, -(-len(alike) * count**2 * _DEPTHS * _ACROSS // _BLOCK)):
            for own in (some[lowest[some, 0] >= 0], some[lowest[some, 0] < 0]):
                if not len(own):
                    continue
                at = own[:, None], order[own, :count]
                if lowest[own[0], 0] < 0:
                    system.beta[own] = _mostly_failing(index[at], normal[at])
                else:
                    found = _union(index[at], normal[at], with_slopes)
                    system.beta[own], system.shares[at], system.slopes[at] = found
    return system


def _telling(index: np.ndarray, normal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The places of the planes that add to those nearer, the nearest first; and how many."""
    lowest = index.min(axis=1, keepdims=True)
    least = log_probability(lowest) + np.log(_NEGLIGIBLE)
    least = np.where(lowest < 0, least + log_probability(-lowest), least)
    waiting = (index == lowest) | ((index < FARTHEST) & (log_probability(index) > least))
    order, counts = np.zeros(index.shape, int), np.zeros(len(index), int)
    while len(rows := np.flatnonzero(waiting.any(axis=1))):
        places = np.where(waiting[rows], index[rows], np.inf).argmin(axis=1)
        order[rows, counts[rows]] = places
        counts[rows] += 1
        waiting[rows, places] = False
        own, left = np.nonzero(waiting[rows])
        ahead = rows[own], places[own]
        cosine = (normal[rows[own], left] * normal[ahead]).sum(axis=1)
        added = log_added(index[rows[own], left], index[ahead], cosine)
        waiting[rows[own], left] = (added > least[rows[own], 0]) & (cosine < 1 - 1e-10)
        waiting[rows[np.abs(lowest[rows, 0]) >= FARTHEST]] = False
    return order, counts


@cache
def _points(size: int) -> np.ndarray:
    """Standard normal points, (size, depths, across), spread evenly at each depth and in all."""
    count = _DEPTHS * _ACROSS
    depth, *others = Sobol(size + 1, count, seed=0).points(np.arange(count))
    return np.asarray(ndtri(np.array(others)[:, np.argsort(depth)])).reshape(size, _DEPTHS, -1)


def _across(normal: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cosines between planes, and each point's height along each normal."""
    points = _points(normal.shape[-1])
    heights = (normal @ points.reshape(len(points), -1)).reshape(*normal.shape[:2], _DEPTHS, -1)
    return normal @ normal.swapaxes(1, 2), heights


def _union(index: np.ndarray, normal: np.ndarray, with_slopes: bool) -> System:
    """Axes are designs; the plane whose side is sampled; any plane; depths; and points across."""
    cosine, heights = _across(normal)
    log_own = log_ndtr(-index)
    depth = -ndtri_exp(log_own[..., None] + np.log((np.arange(_DEPTHS) + 0.5) / _DEPTHS))
    # Each point is moved along the sampled plane's normal, to its depth.
    past = cosine[..., None, None] * (depth[..., None] - heights)[:, :, None]
    past += (heights - index[..., None, None])[:, None]
    np.maximum(past, 0.0, out=past)
    own = (depth - index[..., None])[..., None]
    total = np.einsum("dkjab,dkjab->dkab", past, past)
    share = own**2 / total
    log_terms = log_own + np.log(share.mean(axis=(2, 3)))
    log_all = np.minimum(logsumexp(log_terms, axis=1), -1e-3)
    system_index, shares = -ndtri_exp(log_all), np.exp(log_terms - log_all[:, None])
    if not with_slopes:
        return System(system_index, shares, shares)

    # A plane that moves out gives up share in every term. In its own, the points move out too.
    weight = np.exp(log_own - log_all[:, None])[..., None, None] / (_DEPTHS * _ACROSS)
    given_up = 2 * weight * share / total
    follows = (_hazard(index)[..., None] / _hazard(depth))[..., None]
    pushed = np.einsum("dkj,dkjab->dkab", cosine, past)
    in_own = 2 * weight * own * (follows - 1) / total - given_up * follows * pushed
    change = np.einsum("dkab,dkjab->dj", given_up, past) + in_own.sum(axis=(2, 3))
    change -= shares * _hazard(index)
    return System(system_index, shares, -change / _hazard(system_index)[:, None])


def _hazard(index: np.ndarray) -> np.ndarray:
    """The rate at which the logarithm of a plane's probability falls with its index."""
    return np.asarray(np.exp(-(index**2) / 2 - log_ndtr(-index)) / np.sqrt(2 * np.pi))


def _mostly_failing(index: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """Where surviving is the rare event, it is summed along the first plane's normal instead."""
    cosine, heights = _across(normal)
    cosine = np.where(cosine[:, 0] == 0, 1e-12, cosine[:, 0])[..., None, None]
    crossing = (index[..., None, None] - heights + cosine * heights[:, :1]) / cosine
    high = np.where(cosine > 0, crossing, np.inf).min(axis=1)
    low = np.where(cosine < 0, crossing, -np.inf).max(axis=1)
    return np.asarray(ndtri(np.maximum(ndtr(high) - ndtr(low), 0.0).mean(axis=(1, 2))))
