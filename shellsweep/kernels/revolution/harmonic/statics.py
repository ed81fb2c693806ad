"""Solves the linear equations of one harmonic, with derivatives that reuse its factors."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import one_by_one
from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic.factors import Factors, factorise, substitute
from shellsweep.kernels.revolution.harmonic.forms import Form
from shellsweep.kernels.revolution.harmonic.matrices import Matrix
from shellsweep.kernels.revolution.harmonic.movement import movement
from shellsweep.kernels.revolution.harmonic.shell import INTERIOR, Shell
from shellsweep.kernels.revolution.harmonic.supports import Supports

ADRIFT = "the loads do not balance, and the supports leave the chain free to move with them"
#: Loads balance if what is left of them is under this share of their sum.
_IMBALANCE = 1e-6


def factors_of(shell: Shell, supports: Supports, n: Scalar, matrix: Matrix) -> Factors:
    """Factorise on the supports, with any rigid motion that they leave pinned."""
    return one_by_one(factorise, matrix, supports.free(shell, n), shell.tree)


def restoring(shell: Shell, form: Form, n: Scalar) -> Callable[[jax.Array], jax.Array]:
    """Return the form's matrix, as a function of the unknowns that needs only their strains."""
    return jax.grad(lambda x: form.value(shell, movement(shell, n, x)) / 2)


def solve(
    shell: Shell, restore: Callable[[jax.Array], jax.Array], factors: Factors, forces: jax.Array
) -> jax.Array:
    """Return the unknowns under `forces`; `factors` are those of the matrix in `restore`."""

    def back(_: object, given: jax.Array) -> jax.Array:
        return one_by_one(substitute, factors, given, shell.tree)

    return jax.lax.custom_linear_solve(restore, forces, back, symmetric=True)


def slides(supports: Supports, forces: jax.Array) -> jax.Array:
    """Say whether `forces` of harmonic 0 push the shell along an axis on which it is not held."""
    unheld = supports.loose[0, 0, 1]
    return unheld & (jnp.abs(forces[INTERIOR + 1].sum()) > _IMBALANCE * _size(forces))


def is_adrift(
    shell: Shell, supports: Supports, n: Scalar, forces: jax.Array, resisted: jax.Array
) -> jax.Array:
    """Say whether a pin takes any force, so that nothing truly holds the shell."""
    on_pins = supports.pins(shell, n) * (forces - resisted)[INTERIOR:]
    return jnp.abs(on_pins).sum() > _IMBALANCE * _size(forces)


def _size(forces: jax.Array) -> jax.Array:
    """Return the sum of the forces on the nodes, without their moments."""
    return jnp.abs(forces[INTERIOR + np.array([0, 1, 3])]).sum()
