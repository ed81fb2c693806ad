"""Small functions that keep values and gradients finite."""

from collections.abc import Callable
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp

#: One number of one design: a Python float, or a JAX scalar that may be traced.
Scalar: TypeAlias = Any
_Binary: TypeAlias = Callable[[Scalar, Scalar], Scalar]


def is_zero(value: Scalar) -> bool:
    """Say whether `value` is known to be zero before compiling, so that work can be left out."""
    return isinstance(value, int | float) and value == 0


def divide(numerator: Scalar, denominator: Scalar, otherwise: Scalar = 0.0) -> Scalar:
    """Return the quotient, or `otherwise` where the denominator is zero."""
    usable = denominator != 0
    return jnp.where(usable, numerator / jnp.where(usable, denominator, 1.0), otherwise)


def chosen(condition: Scalar, first: Any, second: Any) -> Any:
    """Return one of two like records of arrays: the `first` if the condition holds."""
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), first, second)


def root(value: Scalar, power: float = 0.5) -> Scalar:
    """Return ``value ** power``, and zero with a zero gradient where `value` is not positive."""
    vanishes = value <= 0
    safe = jnp.where(vanishes, 1.0, value)
    return jnp.where(vanishes, 0.0, jnp.sqrt(safe) if power == 0.5 else safe**power)


def larger(first: Scalar, *others: Scalar) -> Scalar:
    """The greatest, as `jnp.maximum`, but with a derivative that is far cheaper to compile."""
    for other in others:
        first = _larger(first, other)
    return first


def smaller(first: Scalar, second: Scalar) -> Scalar:
    """The lesser; see `larger`."""
    return _smaller(first, second)


def smoothstep(value: Scalar, start: float, end: float) -> Scalar:
    """Rise from 0 at `start` to 1 at `end`, with no slope at either."""
    s = smaller(larger((value - start) / (end - start), 0.0), 1.0)
    return s * s * (3 - 2 * s)


def von_mises(first: Scalar, second: Scalar, shear: Scalar = 0.0) -> Scalar:
    """Equivalent stress of a plane stress state."""
    return root(von_mises_squared(first, second, shear))


def von_mises_squared(first: Scalar, second: Scalar, shear: Scalar = 0.0) -> Scalar:
    """Its square, which serves to find the worse of two places."""
    return first**2 - first * second + second**2 + 3 * shear**2


def _choice(choose: _Binary, keeps_first: _Binary) -> _Binary:
    """Give `choose` the derivative of whichever value it keeps."""

    @jax.custom_jvp
    def kept(first: Scalar, second: Scalar) -> Scalar:
        return choose(first, second)

    @kept.defjvp
    def with_change(values: Any, changes: Any) -> tuple[Scalar, Scalar]:
        return kept(*values), jnp.where(keeps_first(*values), *changes)

    @jax.jit
    def of_any_type(first: Scalar, second: Scalar) -> Scalar:
        if jnp.issubdtype(jnp.result_type(first, second), jnp.floating):
            return kept(
                *(1.0 * x if jnp.result_type(x).kind in "biu" else x for x in (first, second))
            )
        return choose(first, second)

    return of_any_type


_larger = _choice(jnp.maximum, jnp.greater_equal)
_smaller = _choice(jnp.minimum, jnp.less_equal)
