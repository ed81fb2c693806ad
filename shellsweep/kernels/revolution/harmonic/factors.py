"""Factorises the matrix of one harmonic, in time linear in the elements, and counts its pivots.

By Sylvester's law, there are as many negative pivots as negative eigenvalues. The interiors of all
elements go at once, and then the nodes, from the tips of the tree to its root. A matrix that is
positive definite needs no pivoting, and any other has shown itself before that could matter.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.revolution.harmonic.matrices import Matrix, apply
from shellsweep.kernels.revolution.harmonic.shell import INTERIOR, gathered, of_elements
from shellsweep.kernels.revolution.harmonic.tree import Tree

#: Interior unknowns that go in one loop. Fewer run a little faster, and compile more slowly.
_PANEL = 8


class Factors(NamedTuple):
    """What is kept of the elimination.

    Attributes:
        rows: Of each interior unknown as it was eliminated, past its diagonal and over its entry
            in `pivots`: (16, 24, elements).
        flexibility: Of each node, with the node before it held, (nodes, 4, 4).
        carry: The displacement of each node for one of the node before it.
        free: The projector on the directions in which each node can move, (4, 4, nodes).
        negative: How many pivots are not positive.
    """

    rows: jax.Array
    pivots: jax.Array
    flexibility: jax.Array
    carry: jax.Array
    free: jax.Array
    negative: jax.Array


@jax.jit
def factorise(matrix: Matrix, free: jax.Array, tree: Tree) -> Factors:
    """Factorise on the `free` directions."""
    rows, pivots, blocks = _condense(matrix.elements)

    def eliminate(beyond: jax.Array, block: jax.Array) -> tuple[jax.Array, jax.Array]:
        swept = _sweep(block + jnp.pad(beyond, [(4, 0), (4, 0)]))
        return swept[:4, :4], swept[4:]

    blocks = _supported(blocks, matrix.nodes, free, tree)
    swept = tree.inward(eliminate, jnp.zeros_like(blocks[0, :4, :4]), blocks)
    negative = jnp.sum(~(pivots > 0)) + jnp.sum(~(swept[:, 4].real > 0))
    return Factors(rows, pivots, -swept[:, :4, 4:], -swept[:, :4, :4], free, negative)


@jax.jit
def substitute(factors: Factors, forces: jax.Array, tree: Tree) -> jax.Array:
    """Return the unknowns under these forces."""
    rows = factors.rows

    def reduce(k: jax.Array, left: jax.Array) -> jax.Array:
        return left - jnp.conj(_at(rows, k)) * _at(left, k)

    def inward(beyond: jax.Array, item: tuple) -> tuple[jax.Array, jax.Array]:
        carry, load = item[0], item[1] + beyond
        return apply(jnp.conj(carry).T, load), load

    def outward(before: jax.Array, item: tuple) -> tuple[jax.Array, jax.Array]:
        carry, flexibility, load = item
        move = apply(carry, before) + apply(flexibility, load)
        return move, move

    def recover(count: jax.Array, unknowns: jax.Array) -> jax.Array:
        k = INTERIOR - 1 - count
        pulled = apply(_at(rows, k)[None], unknowns)[0]
        return jax.lax.dynamic_update_index_in_dim(unknowns, _at(unknowns, k) - pulled, k, 0)

    forces = forces.astype(rows.dtype)
    left = jax.lax.fori_loop(
        *_steps(INTERIOR), reduce, jnp.pad(forces[:INTERIOR, 1:], [(0, 8), (0, 0)])
    )
    loads = apply(factors.free, (forces + gathered(left, tree))[INTERIOR:]).T
    nothing = jnp.zeros_like(loads[0])
    loads = tree.inward(inward, nothing, (factors.carry, loads))
    moves = tree.outward(outward, nothing, (factors.carry, factors.flexibility, loads))
    moves = apply(factors.free, moves.T)
    own = jnp.pad(left[:INTERIOR] / factors.pivots, [(0, 0), (1, 0)])
    unknowns = of_elements(jnp.concatenate([own, moves]), tree)
    unknowns = jax.lax.fori_loop(*_steps(INTERIOR), recover, unknowns)
    return jnp.concatenate([jnp.pad(unknowns[:INTERIOR], [(0, 0), (1, 0)]), moves])


def _condense(matrix: jax.Array) -> tuple[jax.Array, jax.Array, jax.Array]:
    """Return `Factors.rows`, the interior's pivots, and the 8 x 8 blocks that remain."""

    def step(k: jax.Array, panel: jax.Array) -> jax.Array:
        row = _at(panel, k)
        below = np.arange(_PANEL, dtype=np.uint32)[:, None] > k
        shares = jnp.where(below, jnp.conj(row[:_PANEL]) / _at(row, k).real, 0.0)
        return panel - shares[:, None] * row

    kept, pivots = [], []
    for done in range(0, INTERIOR, _PANEL):
        rows = jax.lax.fori_loop(*_steps(_PANEL - 1), step, matrix[:_PANEL])
        pivots.append(jnp.stack([rows[k, k].real for k in range(_PANEL)]))
        later = np.arange(len(matrix))[:, None] > np.arange(_PANEL)[:, None, None]
        scaled = jnp.where(later, rows / pivots[-1][:, None], 0.0)
        beyond = jnp.conj(rows[:, _PANEL:]).swapaxes(0, 1)[:, :, None]
        matrix = matrix[_PANEL:, _PANEL:] - apply(beyond, scaled[:, _PANEL:])
        kept.append(jnp.pad(scaled, [(0, 0), (done, 0), (0, 0)]))
    return jnp.concatenate(kept), jnp.concatenate(pivots), matrix


def _supported(blocks: jax.Array, nodes: jax.Array, free: jax.Array, tree: Tree) -> jax.Array:
    """Return each node's matrix and that of the element before it, on the free directions.

    That is (nodes, 8, 8). A held direction gets a stiffness of the size of its neighbours'.
    """
    size = jnp.abs(blocks[4, 4].real) + jnp.abs(blocks[5, 5].real)
    held = (np.eye(4)[:, :, None] - free) * jnp.concatenate([size[:1], size])
    at_the_end = [(4, 0), (4, 0), (0, 0)]
    blocks = jnp.pad(blocks, [(0, 0), (0, 0), (1, 0)]) + jnp.pad(nodes, at_the_end)
    at_start = jnp.pad(tree.at_starts(free), [(0, 4), (0, 4), (1, 0)])
    both = jnp.moveaxis(at_start + jnp.pad(free, at_the_end), -1, 0)
    return both @ jnp.moveaxis(blocks, -1, 0) @ both + jnp.moveaxis(
        jnp.pad(held, at_the_end), -1, 0
    )


def _sweep(block: jax.Array) -> jax.Array:
    """Eliminate the last four unknowns of ``[[A, B*], [B, D]]``.

    What remains of A takes its place, ``D^-1 B`` that of B, and ``-D^-1`` that of D. A ninth row
    has the pivots, and ones.
    """
    places = np.arange(9, dtype=np.uint32)

    def step(k: jax.Array, block: jax.Array) -> jax.Array:
        row, here = _at(block, k), places == k
        pivot, row = _at(row, k).real, jnp.where(here[:8], -1.0, row)
        others = jnp.where(here[:, None] | here[:8], 0.0, block)
        swept = others - jnp.pad(jnp.conj(row), (0, 1))[:, None] * row / pivot
        return jnp.where((places == 8)[:, None] & here[:8], pivot, swept)

    with_ones = jnp.pad(block, [(0, 1), (0, 0)], constant_values=1.0)
    return jax.lax.fori_loop(np.uint32(4), np.uint32(8), step, with_ones)


def _steps(count: int) -> tuple[np.uint32, np.uint32]:
    """The bounds of a loop whose counter, having no sign, indexes at no cost."""
    return np.uint32(0), np.uint32(count)


def _at(values: jax.Array, k: jax.Array) -> jax.Array:
    return jax.lax.dynamic_index_in_dim(values, k, keepdims=False)
