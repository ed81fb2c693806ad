"""Tools for searches that run without gradients, ahead of one differentiable evaluation."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from operator import itemgetter
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import batch_last
from shellsweep.kernels.common.numerics import Scalar

Key = TypeVar("Key")


def lockstep(search: Callable[..., Any], *args: Any) -> Any:
    """Run a search without gradients, and under `vmap` hand it the whole batch at once.

    `search` must work element by element on arrays of any one shape, and its loops must run until
    every element is done. Its own small axes then come before the batch, where they vectorise.
    """
    frozen = jax.tree.map(lambda leaf: jax.lax.stop_gradient(jnp.asarray(leaf, float)), args)
    return batch_last(search)(*frozen)


def leading(values: Any, like: Scalar) -> Any:
    """Shape a table of constants so that its axes come before those of `like`."""
    table = np.asarray(values, dtype=float)
    return table.reshape(table.shape + (1,) * jnp.ndim(like))


def lowest(cases: Sequence[Sequence[Scalar]]) -> tuple[Scalar, ...]:
    """Return the case whose first item is lowest; the earliest among equals."""
    best = tuple(cases[0])
    for case in cases[1:]:
        lower = case[0] < best[0]
        best = tuple(jnp.where(lower, new, old) for new, old in zip(case, best, strict=True))
    return best


def descend(
    value: Callable[..., Scalar], start: Sequence[Scalar], least: Sequence[float], steps: int = 80
) -> tuple[Scalar, tuple[Scalar, ...], Scalar]:
    """Walk downhill over whole numbers, in strides that shrink from a tenth of each to one.

    For use inside `lockstep`. Returns the lowest value, its place, and whether the walk ended.
    """
    moves = [move for move in product((-1, 0, 1), repeat=len(start)) if any(move)]
    place = tuple(jnp.maximum(jnp.round(x), low) for x, low in zip(start, least, strict=True))
    shape = jnp.broadcast_shapes(*map(jnp.shape, place))
    place = tuple(jnp.broadcast_to(x, shape) for x in place)

    def step(state: Any) -> Any:
        count, walking, share, best, place = state
        strides = [jnp.ceil(share * x) for x in place]
        near = [
            jnp.maximum(x + leading(signs, x) * stride, low)
            for x, signs, stride, low in zip(
                place, np.transpose(moves), strides, least, strict=True
            )
        ]
        values = value(*near)
        there, *spot = lowest([[values[k], *(x[k] for x in near)] for k in range(len(moves))])
        moved = walking & (there < best * (1 - 1e-12))
        walking &= moved | (sum(strides) > len(strides))
        place = tuple(jnp.where(moved, new, old) for new, old in zip(spot, place, strict=True))
        best = jnp.where(moved, there, best)
        return count + 1, walking, jnp.where(moved, share, share / 2.5), best, place

    # The first step always moves, so `value` is traced once; the start is next door to it.
    first = (0, jnp.ones(shape, bool), jnp.full(shape, 0.1), jnp.full(shape, jnp.inf), place)
    _, walking, _, best, place = jax.lax.while_loop(
        lambda state: (state[0] < steps) & jnp.any(state[1]), step, first
    )
    return best, place, ~walking


def in_turn(search: Callable[[Any], Any], cases: Mapping[Key, Any]) -> dict[Key, Any]:
    """Run one search on several cases in a loop, so that it is compiled once.

    The cases are trees of one structure. A word or a Python number that they share stays one.
    """
    if len(cases) <= 1:
        return {key: search(case) for key, case in cases.items()}
    structure: Any = jax.tree.structure(next(iter(cases.values())))
    columns = list(zip(*map(jax.tree.leaves, cases.values()), strict=True))
    varied = {
        index: [jax.lax.stop_gradient(jnp.asarray(value, float)) for value in column]
        for index, column in enumerate(columns)
        if not (all(isinstance(v, str | int | float) for v in column) and len(set(column)) == 1)
    }

    def run(turn: jax.Array) -> Any:
        # Picking a value joins the kernel that uses it; stacking the values would cost a kernel.
        values = {index: jax.lax.select_n(turn, *column) for index, column in varied.items()}
        return search(structure.unflatten([values.get(i, c[0]) for i, c in enumerate(columns)]))

    found = jax.lax.map(run, jnp.arange(len(cases), dtype=jnp.int32))
    return {key: jax.tree.map(itemgetter(i), found) for i, key in enumerate(cases)}
