"""The distributions of scatter, each as a function of a standard normal score.

Each is given by its mean and its standard deviation. A negative mean gives the mirror image, so a
high score is always a large size: an outside pressure has the same long tail as an inside one.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

DISTRIBUTIONS = ("normal", "lognormal", "uniform", "gumbel", "weibull")
#: These are a multiple of their mean, which therefore cannot be zero.
ONE_SIGNED = ("lognormal", "weibull")


class Distributions:
    """The formulas, on NumPy with ``scipy.special`` or on JAX's counterparts of the two."""

    def __init__(self, numpy: Any, special: Any) -> None:
        self._xp, self._special = numpy, special

    def value(self, distribution: str, mean: Any, sd: Any, score: Any) -> Any:
        """The value that is as likely to be exceeded as `score` is by a standard normal one."""
        xp = self._xp
        shape: Callable[..., Any] = getattr(self, f"_{distribution}")
        if distribution in ONE_SIGNED:
            still = sd == 0
            cov = xp.where(still, 1.0, sd) / xp.abs(xp.where(still, 1.0, mean))
            return mean * xp.where(still, 1.0, shape(cov, score))
        return mean + xp.where(mean < 0, -sd, sd) * shape(score)

    def _normal(self, score: Any) -> Any:
        return score

    def _uniform(self, score: Any) -> Any:
        return np.sqrt(3) * self._special.erf(score / np.sqrt(2))

    def _gumbel(self, score: Any) -> Any:
        """Of the largest value, as for wind."""
        return -np.sqrt(6) / np.pi * (self._log_hazard(-score) + np.euler_gamma)

    def _lognormal(self, cov: Any, score: Any) -> Any:
        variance = self._xp.log1p(cov**2)
        return self._xp.exp(self._xp.sqrt(variance) * score - variance / 2)

    def _weibull(self, cov: Any, score: Any) -> Any:
        """Of two parameters, as for a brittle strength. `power` is one over the Weibull modulus."""
        xp, gammaln, digamma = self._xp, self._special.gammaln, self._special.digamma
        aim = xp.sqrt(xp.log1p(cov**2))
        power = 0.78 * aim * (1 + 0.6 * aim)
        for _ in range(4):  # Newton's method on the moments
            spread = xp.sqrt(gammaln(1 + 2 * power) - 2 * gammaln(1 + power))
            power -= (spread - aim) * spread / (digamma(1 + 2 * power) - digamma(1 + power))
        return xp.exp(power * self._log_hazard(score) - gammaln(1 + power))

    def _log_hazard(self, score: Any) -> Any:
        """``log(-log(1 - p))`` for the probability p of a lower score, to full precision."""
        xp = self._xp
        size = xp.where(score < 0, -score, score)
        tail = self._special.erfc(size / np.sqrt(2)) / 2 + np.finfo(float).tiny
        return xp.log(xp.where(score < 0, -xp.log1p(-tail), -xp.log(tail)))
