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
    arrays, on_arrays = _frozen(function, arguments)

    def on_one_axis(marker: jax.Array, arrays: dict[int, jax.Array]) -> Any:
        batch = marker.shape  # an axis for each `vmap` that is in force
        flat = {
            k: x.reshape(*x.shape[: x.ndim - len(batch)], marker.size) for k, x in arrays.items()
        }
        return jax.tree.map(lambda x: x.reshape(x.shape[:-1] + batch), on_arrays(flat))

    return batch_last(on_one_axis)(jnp.zeros((), bool), arrays)


def one_by_one(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a long search, whose designs take turns under `vmap` if they are on a CPU.

    One design's arrays then stay in cache, and none waits for the slowest of its batch. Python
    numbers among the arguments are passed as they are. There is no derivative.
    """
    arrays, on_arrays = _frozen(function, arguments)
    if _platform() != "cpu":
        return on_arrays(arrays)
    return jax.custom_batching.sequential_vmap(jax.jit(on_arrays))(arrays)


def frozen(tree: Any) -> Any:
    """Return a tree without derivatives. Python numbers stay, so a zero is still known to be."""
    arrays, restored = _frozen(lambda tree: tree, (tree,))
    return restored(arrays)


def _platform() -> str:
    device = jax.config.values["jax_default_device"] or jax.default_backend()
    return str(getattr(device, "platform", device))


def _frozen(
    function: Callable[..., Any], arguments: tuple[Any, ...]
) -> tuple[dict[int, jax.Array], Callable[[dict[int, jax.Array]], Any]]:
    """Return the arrays among the arguments, without derivatives, and the function of those."""
    leaves, tree = jax.tree.flatten(arguments)
    arrays = {
        place: jax.lax.stop_gradient(jnp.asarray(leaf))
        for place, leaf in enumerate(leaves)
        if not isinstance(leaf, int | float)
    }

    def on_arrays(given: dict[int, jax.Array]) -> Any:
        filled = [given.get(place, leaf) for place, leaf in enumerate(leaves)]
        return function(*jax.tree.unflatten(tree, filled))

    return arrays, on_arrays
