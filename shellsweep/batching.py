"""Lets a function keep its batch of designs on the last axis under `jax.vmap`.

`jax.vmap` puts designs first, which leaves the compiler inner loops over a small matrix. With
designs last, every step of a search or an elimination is a long loop over adjacent numbers.
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp


def batch_last(function: Callable[..., Any]) -> Callable[..., Any]:
    """Under `vmap`, call `function` once with the batch as a last axis of every array."""
    run = jax.custom_batching.custom_vmap(function)

    @run.def_vmap
    def run_batch(size: int, batched: Any, *args: Any) -> Any:
        def to_back(x: jax.Array, has_axis: bool) -> jax.Array:
            if has_axis:
                return jnp.moveaxis(x, 0, -1)
            return jnp.broadcast_to(x[..., None], (*x.shape, size))

        found = run(*jax.tree.map(to_back, list(args), list(batched)))
        in_front = jax.tree.map(lambda x: jnp.moveaxis(x, -1, 0), found)
        return in_front, jax.tree.map(lambda _: True, found)

    return run


def with_designs_last(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call on one design a function whose arrays all have exactly one last axis of designs.

    Python numbers among the arguments are passed as they are. There is no derivative.
    """
    leaves, tree = jax.tree.flatten(arguments)
    arrays = {
        place: jax.lax.stop_gradient(jnp.asarray(leaf))
        for place, leaf in enumerate(leaves)
        if not isinstance(leaf, int | float)
    }

    def on_one_axis(marker: jax.Array, arrays: dict[int, jax.Array]) -> Any:
        batch = marker.shape  # an axis for each `vmap` that is in force
        flat = {
            k: x.reshape(*x.shape[: x.ndim - len(batch)], marker.size) for k, x in arrays.items()
        }
        found = function(
            *jax.tree.unflatten(tree, [flat.get(k, leaf) for k, leaf in enumerate(leaves)])
        )
        return jax.tree.map(lambda x: x.reshape(x.shape[:-1] + batch), found)

    return batch_last(on_one_axis)(jnp.zeros((), bool), arrays)
