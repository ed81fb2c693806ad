"""`evaluate` under the caller's own transforms, in any order and either precision."""

from functools import reduce
from itertools import product

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import shellsweep
from shellsweep.kernels import Example, Output, Real, Result, model

pytestmark = pytest.mark.slow


@model(
    inputs={name: Real("", "A coefficient", at_least=0) for name in "abc"},
    outputs={"least": Output("", "Of a x + b / x + c + c^2, over x")},
    source="A search",
    example=Example({"a": 1.0, "b": 4.0, "c": 0.0}, {"least": 4.0}, "by hand"),
)
def valley(d):
    """Found without gradients, as a buckling mode is. Its place is exact, but also hidden."""
    x = jax.lax.stop_gradient(jnp.sqrt(d.b / d.a))
    return Result({"least": d.a * x + d.b / x + d.c * (1 + d.c)})


def lowest(a, b=4.0, c=0.0):
    return shellsweep.evaluate(valley, ["least"], a=a, b=b, c=c)["least"]


def mapped(function):
    return lambda a: jax.vmap(function)(jnp.stack([2 * a, a]))[1]


TRANSFORMS = {"jit": jax.jit, "grad": jax.grad, "jacfwd": jax.jacfwd, "vmap": mapped}


@pytest.mark.parametrize("x64", [False, True])
def test_every_pair_of_transforms_and_some_longer_chains(x64):
    """4 sqrt(a) and its first three derivatives, at a = 4."""
    exact, tolerances = [8, 1, -1 / 8, 3 / 64], [1e-6, 1e-6, 1e-6, 1e-4]
    longer = ["jit vmap grad jit", "grad vmap jit vmap jacfwd", "jit grad grad jacfwd"]
    for names in [*product(TRANSFORMS, repeat=2), *map(str.split, longer)]:
        function = reduce(lambda inner, name: TRANSFORMS[name](inner), reversed(names), lowest)
        order = sum(name in ("grad", "jacfwd") for name in names)
        with jax.enable_x64(x64):
            found = function(jnp.asarray(4.0))
            assert found.dtype == jnp.result_type(float)
            assert float(found) == pytest.approx(exact[order], rel=tolerances[order]), names


@pytest.mark.parametrize("x64", [False, True])
def test_a_hessian_allows_for_the_mode_moving_even_at_the_end_of_a_range(x64):
    with jax.enable_x64(x64):
        found = jax.jit(jax.hessian(lambda v: lowest(*v)))(jnp.array([1.0, 4.0, 0.0]))
    np.testing.assert_allclose(found, [[-1, 1 / 4, 0], [1 / 4, -1 / 16, 0], [0, 0, 2]], atol=1e-6)


@pytest.mark.exhaustive
def test_a_hull_under_jit_and_grad_in_default_precision():
    hull = {"material": "steel-a514", "radius": 1.5, "length": 9.0, "pressure": -3e6}
    hull |= {"ring_spacing": 0.5, "ring_height": 0.14, "ring_thickness": 0.02}

    def margin(t):
        given = hull | {"skin_thickness": t}
        return shellsweep.evaluate("ring_stiffened_cylinder", ["margin"], **given)["margin"]

    slope = (margin(0.018 + 1e-8) - margin(0.018 - 1e-8)) / 2e-8
    assert jax.jit(jax.grad(margin))(0.018) == pytest.approx(slope, rel=1e-5)
