"""Computes in float64 within a caller's float32 program.

JAX reads its precision whenever it traces, batches or lowers, which may be long after a call. So
the work is one opaque operation, each of whose rules turns float64 on for itself.
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import batching, mlir

_operation = Primitive("shellsweep_float64")
_operation.multiple_results = True


def in_float64(function: Callable[[Any], Any], argument: Any) -> Any:
    """Call a function on a tree of arrays. If the caller has float32, there is no derivative."""
    if jnp.result_type(float) == jnp.float64:
        return function(argument)
    leaves, structure = jax.tree.flatten(argument)
    results = []

    def flat(*leaves: jax.Array) -> list[jax.Array]:
        wide = jax.tree.unflatten(structure, [leaf.astype(jnp.float64) for leaf in leaves])
        found, tree = jax.tree.flatten(function(wide))
        results.append(tree)
        return [x.astype(jnp.float32 if x.dtype.kind == "f" else _narrow(x)) for x in found]

    found = _operation.bind(*leaves, function=flat)
    return jax.tree.unflatten(results[0], found)


def _narrow(x: jax.Array) -> Any:
    return jnp.int32 if x.dtype == jnp.int64 else x.dtype


@_operation.def_impl
def _run(*arrays: jax.Array, function: Callable[..., Any]) -> Any:
    with jax.enable_x64():
        return function(*arrays)


@_operation.def_abstract_eval
def _shapes(*arrays: Any, function: Callable[..., Any]) -> Any:
    with jax.enable_x64():
        return jax.make_jaxpr(function)(*arrays).out_avals


def _lower(context: Any, *arrays: Any, function: Callable[..., Any]) -> Any:
    with jax.enable_x64():
        return mlir.lower_fun(function)(context, *arrays)


def _batch(arrays: Any, axes: Any, *, function: Callable[..., Any]) -> Any:
    found = _operation.bind(*arrays, function=jax.vmap(function, tuple(axes)))
    return found, [0] * len(found)


mlir.register_lowering(_operation, _lower)
batching.primitive_batchers[_operation] = _batch
