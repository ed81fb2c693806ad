"""The linear response to the uneven loads and the torque, term by term."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import one_by_one
from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic import forms, statics
from shellsweep.kernels.revolution.harmonic.matrices import Matrices, polynomial
from shellsweep.kernels.revolution.harmonic.movement import (
    Movement,
    Strains,
    movement,
    of_wall,
    resultants,
)
from shellsweep.kernels.revolution.harmonic.shell import INTERIOR, Shell, gathered
from shellsweep.kernels.revolution.harmonic.supports import Supports
from shellsweep.kernels.revolution.harmonic.uneven import Terms, UnevenLoads
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Structure


class Response(NamedTuple):
    """Amplitudes, with a first axis of terms.

    Attributes:
        end_forces: As in `Solution`.
        pressure: As in `Prestress`.
        adrift: Nothing holds the shell against this term.
    """

    moved: Movement
    resultants: Strains
    end_forces: jax.Array
    ring_force: jax.Array
    pressure: jax.Array
    adrift: jax.Array


def respond(structure: Structure, mesh: Mesh, shell: Shell, terms: Terms) -> Response:
    """Solve each of the `terms`."""
    supports, loads = Supports.static(structure, shell), UnevenLoads(structure, mesh, shell)
    form = forms.elastic(shell)
    factors = one_by_one(lambda shell: polynomial(shell, forms.elastic(shell)), shell)
    matrices = Matrices(shell, form, factors)

    def one(term: tuple[Scalar, Scalar]) -> Response:
        n, phase = term
        on_elements, on_joints = loads.forces(n, phase)
        on_nodes = jnp.pad(shell.on_nodes(on_joints), [(INTERIOR, 0), (0, 0)])
        forces = gathered(on_elements, shell.tree) + on_nodes
        restore = statics.restoring(shell, form, n)
        x = statics.solve(
            shell, restore, statics.factors_of(shell, supports, n, matrices.at(n)), forces
        )

        def strain_energy(unknowns: jax.Array) -> jax.Array:
            pairs = form.wall(of_wall(shell, n, shell.displacements(unknowns)))
            return jnp.sum(shell.area * forms.products(pairs)) / 2

        moved = movement(shell, n, x)
        on_ends = (jax.grad(strain_energy)(shell.split(x)[0]) - on_elements)[INTERIOR:]
        return Response(
            moved,
            resultants(shell.wall, moved.wall.strains),
            on_ends[np.array([0, 1, 2, 4, 5, 6])].T,
            forms.ring_rigidity(shell) * forms.ring_stretch(shell, moved.joints, None)
            + 0 * on_joints[0],
            loads.pressure(n, phase) + 0 * shell.at.r,
            statics.is_adrift(shell, supports, n, forces, restore(x)),
        )

    return jax.lax.map(one, tuple(terms))
