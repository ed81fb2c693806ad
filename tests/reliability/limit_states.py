"""A user's model that fails by sums of its inputs, so that any linear system can be posed on it."""

import jax.numpy as jnp

from shellsweep.kernels import Example, Real, Result, model


@model(
    inputs={name: Real("", "Fails above zero", default=-50.0) for name in ("first", "second")},
    outputs={},
    modes={"first": "one limit state", "second": "another"},
    source="None",
    example=Example({}, {"governing_mode": "first"}, "A tie"),
)
def limit_states(d):
    """Two limit states, which the study's formulas give."""
    return Result({}, {"first": jnp.exp(d.first), "second": jnp.exp(d.second)})
