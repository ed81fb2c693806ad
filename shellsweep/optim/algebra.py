"""Small dense algebra, written out so that a batch makes no library call per matrix.

Any batch of problems lies along the last axes, where it vectorises, and broadcasts by itself.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import batch_last as batch_last

#: A reduction over at most this many rows is written out. That is quicker to run than XLA's own,
#: but for more rows it is slow to compile.
_UNROLL = 16


def constant(values: Any, like: jax.Array) -> np.ndarray:
    """Shape a table so that it broadcasts over the batch of the vector `like`."""
    return np.reshape(values, np.shape(values) + (1,) * (like.ndim - 1))


def total(rows: jax.Array) -> jax.Array:
    """Sum over the first axis."""
    return reduce(jnp.add, jnp.unstack(rows)) if 0 < len(rows) <= _UNROLL else rows.sum(axis=0)


def greatest(rows: jax.Array) -> jax.Array:
    """Take the maximum over the first axis."""
    return reduce(jnp.maximum, jnp.unstack(rows)) if len(rows) <= _UNROLL else rows.max(axis=0)


def place_of_greatest(rows: jax.Array) -> jax.Array:
    """The position of a maximum along the first axis; none may be zero.

    The position rides in the last bits of each value, which is far quicker than `jnp.argmax`.
    """
    whole = jnp.int64 if rows.dtype == jnp.float64 else jnp.int32
    mask = (1 << len(rows).bit_length()) - 1
    bits = jax.lax.bitcast_convert_type(jnp.clip(rows, -1e30, 1e30), whole) & ~mask
    marked = bits | constant(np.arange(len(rows)), rows).astype(whole)
    best = greatest(jax.lax.bitcast_convert_type(marked, rows.dtype))
    return once(jnp.minimum(jax.lax.bitcast_convert_type(best, whole) & mask, len(rows) - 1))


def combine(weights: jax.Array, rows: jax.Array) -> jax.Array:
    """Return ``weights @ rows``, for a vector or a matrix `rows`."""
    return total((weights if weights.ndim == rows.ndim else weights[:, None]) * rows)


def inverse(matrix: jax.Array) -> jax.Array:
    """Invert a symmetric positive definite matrix by sweeping its pivots in order."""
    index = constant(np.arange(len(matrix)), matrix[0])

    def sweep(k: jax.Array, a: jax.Array) -> jax.Array:
        here, row = index == k, a[k]
        edge = jnp.where(here, -1.0, row)
        return jnp.where(here[:, None] | here, 0.0, a) - (edge / row[k])[:, None] * once(edge)

    return -jax.lax.fori_loop(0, len(matrix), sweep, matrix)


def diagonal(matrix: jax.Array) -> jax.Array:
    return jnp.stack([matrix[i, i] for i in range(len(matrix))])


def choose(condition: jax.Array, first: Any, second: Any) -> Any:
    """Take `first` where `condition` holds and else `second`, in two trees of arrays."""
    condition = once(condition)
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), first, second)


def once(x: jax.Array) -> jax.Array:
    """Return x, so that the compiler works it out once before it is spread over a larger array.

    XLA repeats cheap arithmetic for every element that uses it, but never a root or a division.
    """
    if x.dtype == bool:
        return jnp.sqrt(x.astype(float)) > 0
    if x.dtype.kind == "i":
        return once(x.astype(float)).astype(x.dtype)
    return x / (x == x).astype(x.dtype)


def settled(opaque: jax.Array, compute: Callable[[], Any]) -> Any:
    """Return `compute()`, worked out in full before anything uses it. `opaque` must be true.

    The compiler would else repeat the calculation inside each user, and not vectorise it inside
    a concatenation. It cannot see through a branch.
    """
    traced_once = jax.jit(compute)
    shapes = jax.eval_shape(traced_once)
    return jax.lax.cond(opaque, traced_once, lambda: jax.tree.map(jnp.zeros_like, shapes))
