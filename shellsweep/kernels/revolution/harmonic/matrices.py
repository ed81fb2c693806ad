"""The matrices of a form, built once for all harmonics.

A matrix is a polynomial in n. Its entries between a tangential unknown and another have only odd
powers, and the rest only even ones, so one array holds the factors of two powers. The imaginary
part, which a torque adds, is the other way round.
"""

from functools import cache
from itertools import product
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.element import SHAPES
from shellsweep.kernels.revolution.harmonic.forms import Form
from shellsweep.kernels.revolution.harmonic.movement import JointMovement, of_wall
from shellsweep.kernels.revolution.harmonic.shell import (
    INTERIOR,
    ORDER,
    PARTNER,
    Shell,
    gathered,
    gauss,
    of_elements,
)
from shellsweep.kernels.revolution.harmonic.tree import Tree

_TANGENTIAL = ORDER >= 2 * SHAPES
_ODD = (_TANGENTIAL[:, None] != _TANGENTIAL)[:, :, None]


class Matrix(NamedTuple):
    """Of one harmonic: (24, 24, elements), and what the joints add, (4, 4, nodes)."""

    elements: jax.Array
    nodes: jax.Array

    def less(self, factor: Scalar, other: "Matrix") -> "Matrix":
        return Matrix(self.elements - factor * other.elements, self.nodes - factor * other.nodes)

    def times(self, x: jax.Array, tree: Tree) -> jax.Array:
        forces = gathered(apply(self.elements, of_elements(x, tree)), tree)
        return forces + jnp.pad(apply(self.nodes, x[INTERIOR:]), [(INTERIOR, 0), (0, 0)])


class Matrices(NamedTuple):
    """A form's matrix for any harmonic, with the `factors` of its `polynomial`."""

    shell: Shell
    form: Form
    factors: list[jax.Array]

    @classmethod
    def of(cls, shell: Shell, form: Form) -> "Matrices":
        return cls(shell, form, polynomial(shell, form))

    def at(self, n: Scalar) -> Matrix:
        elements = self.factors[-1]
        for factor in reversed(self.factors[:-1]):
            elements = factor + n**2 * elements
        if jnp.iscomplexobj(elements):
            real, imaginary = jnp.where(_ODD, n, 1.0), jnp.where(_ODD, 1.0, n)
            elements = jax.lax.complex(real * elements.real, imaginary * elements.imag)
        else:
            elements = jnp.where(_ODD, n, 1.0) * elements
        return Matrix(elements, _at_joints(self.shell, self.form, n))


def polynomial(shell: Shell, form: Form) -> list[jax.Array]:
    """Return the factors of the elements' matrices: on 1 and n, on n^2 and n^3, and on n^4."""
    powers = range(form.degree + 1)
    pairs = form.wall(of_wall(shell, _Raise(), _units(len(powers))))
    terms: list[list] = [[] for _ in powers]
    for (a, b), i, k in product(pairs, powers, powers):
        terms[(i + k) // 2].append((a[i], b[k]))
    return [_integrated(shell, own) for own in terms]


def axisymmetric(shell: Shell, form: Form) -> Matrix:
    """Return the matrix of harmonic 0 alone."""
    pairs = form.wall(of_wall(shell, 0.0, _units(1)[:, :, 0]))
    return Matrix(_integrated(shell, pairs), _at_joints(shell, form, 0.0))


def apply(matrices: jax.Array, vectors: jax.Array) -> jax.Array:
    """Multiply (rows, columns, ...) by (columns, ...), in a way that the compiler vectorises."""
    return sum(
        (matrices[:, k] * vectors[k] for k in range(1, len(vectors))), matrices[:, 0] * vectors[0]
    )


class _Raise:
    """Stands for n, on arrays whose first axis holds the factors of its powers."""

    def __mul__(self, factors: jax.Array) -> jax.Array:
        return jnp.concatenate([jnp.zeros_like(factors[:1]), factors[:-1]])


def _units(powers: int) -> Any:
    """Return `Shell.displacements` for a unit of each of its nine entries.

    Each is an array of (powers of n, displacement, derivative, 1 element, 1 point).
    """
    units = np.zeros((3, 3, powers, 3, 3, 1, 1))
    units[:, :, 0, :, :, 0, 0] = np.eye(9).reshape(3, 3, 3, 3)
    return jnp.asarray(units)


def _integrated(shell: Shell, pairs: list) -> jax.Array:
    """Return the elements' matrices, from pairs of (displacement, derivative, elements, points)."""

    def points_first(x: jax.Array) -> jax.Array:
        return jnp.transpose(x, (1, 3, 0, 2))

    form = sum(
        points_first(a)[:, None, :, :, None] * points_first(shell.area * b)[None, :, :, None]
        for a, b in pairs
    )
    parts = [jnp.real(form), jnp.imag(form)] if jnp.iscomplexobj(form) else [form]
    matrices = [_on_unknowns(shell, jnp.tensordot(_products(), part, 3)) for part in parts]
    real = (matrices[0] + matrices[0].swapaxes(0, 1)) / 2
    if len(parts) == 1:
        return real
    return jax.lax.complex(real, (matrices[1] - matrices[1].swapaxes(0, 1)) / 2)


@cache
def _products() -> np.ndarray:
    """Of two shapes, for each order of derivative of either, at each point."""
    return np.einsum("aip,bjp->ijabp", gauss().shapes, gauss().shapes)


def _on_unknowns(shell: Shell, blocks: jax.Array) -> jax.Array:
    """Turn (shape, shape, displacement, displacement, elements) into (24, 24, elements)."""
    flat = blocks.reshape(-1, blocks.shape[-1])
    place = np.arange(len(flat)).reshape(blocks.shape[:4]).transpose(2, 0, 3, 1)
    place = place.reshape(len(ORDER), len(ORDER))
    shares = ((ORDER, shell.turn[0][ORDER]), (PARTNER[ORDER], -shell.turn[1][ORDER]))
    return jnp.asarray(
        sum(
            row_share[:, None] * column_share * flat[place[rows[:, None], columns]]
            for rows, row_share in shares
            for columns, column_share in shares
        )
    )


def _at_joints(shell: Shell, form: Form, n: Scalar) -> jax.Array:
    count = len(shell.joints.at.r)
    units = jnp.broadcast_to(np.eye(4)[:, :, None], (4, 4, count))
    pairs = form.joints(JointMovement(n, *units))
    matrix = sum((a[:, None] * b for a, b in pairs), jnp.zeros((4, 4, count)))
    return shell.on_nodes((matrix + matrix.swapaxes(0, 1)) / 2)
