"""A mode's eigenvalue with its derivatives, its shape, and its rivals in sizing.

The mode itself is found without derivatives. The quotient of its energies is stationary, so with
the mode frozen it has the exact first derivative in the shell and in its state.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import frozen, one_by_one
from shellsweep.kernels.common.numerics import Scalar, divide
from shellsweep.kernels.revolution.harmonic import eigen, search, waves
from shellsweep.kernels.revolution.harmonic.movement import movement
from shellsweep.kernels.revolution.harmonic.pencil import Pencil, Problem
from shellsweep.kernels.revolution.harmonic.shell import Shell, gauss
from shellsweep.kernels.revolution.harmonic.supports import Supports
from shellsweep.kernels.revolution.structure import Structure

#: The most modes of one harmonic that sizing holds apart.
_MOST_RIVALS = 8
#: As `Design.competing`, for one name: takes the critical mode's numbers and their usages.
Competing: TypeAlias = Callable[[jax.Array, Callable[[jax.Array], jax.Array]], jax.Array]


class Options(NamedTuple):
    """How to seek a mode.

    Attributes:
        elements: On each piece of each segment.
        nonlinear: Whether the state under the loads is.
        harmonics: The terms of a pad.
        only: The one harmonic to look in, if not all.
    """

    elements: int
    nonlinear: bool = False
    harmonics: int = 0
    only: Scalar = None

    def problem(self, structure: Structure, shell: Shell) -> Problem:
        """Return the problem, as yet without a state or a load."""
        bare = Problem(shell, Supports.of_modes(structure, shell), None, None)
        return bare if self.only is None else bare._replace(first=self.only, last=self.only)


class Shape(NamedTuple):
    """A mode at the points of the fields, with a greatest displacement of 1 across the wall.

    Attributes:
        segment, r, z: Where that is.
    """

    radial: jax.Array
    axial: jax.Array
    tangential: jax.Array
    segment: jax.Array
    r: jax.Array
    z: jax.Array


def first_mode(problem: Problem) -> search.Mode:
    """Search the whole problem. Its value is 0 if its state is not stable."""

    def find(problem: Problem) -> search.Mode:
        pencil = Pencil(problem)
        mode = search.lowest_mode(pencil, waves.guess(problem), waves.ceiling(problem))
        if problem.state is None or problem.rate is None:
            return mode
        # A state that is not stable might become so under more load, and pass the search.
        return mode._replace(value=jnp.where(search.is_stable(pencil), mode.value, 0.0))

    return one_by_one(find, problem)


def agrees(problem: Problem, mode: search.Mode, quotient: Scalar) -> jax.Array:
    """Say whether the search closed, and the energies of its mode bear it out."""
    close = jnp.abs(quotient - mode.value) <= 1e-3 * (problem.origin + mode.value)
    return mode.proved & (close | jnp.isinf(mode.value) | (mode.value == 0))


def is_coarse(problem: Problem, mode: search.Mode) -> jax.Array:
    """Say whether a finer mesh could give a clearly lower eigenvalue."""
    problem, mode = frozen((problem, mode))
    found = jnp.isfinite(mode.value)
    # With no buckle, a linear state was searched up to the ceiling, and a path up to its end.
    searched = jnp.where(problem.origin == 0, waves.ceiling(problem), 0.0)
    rough = waves.mesh_error(problem, 1.0 * mode.n, mode.x) > waves.MESH_TOLERANCE
    return (found & rough) | waves.hides_a_shorter_wave(
        problem, jnp.where(found, mode.value, searched)
    )


def rivals(
    problem: Problem, n: Scalar, family: Scalar, least: Scalar
) -> tuple[jax.Array, jax.Array]:
    """Return `Problem.energies` for the lowest few modes of a harmonic; none is below `least`."""
    count = min(problem.shell.segments + 1, _MOST_RIVALS)

    def find(problem: Problem, n: Scalar, family: Scalar, least: Scalar) -> jax.Array:
        harmonic, tree = Pencil(problem).at(n, family), problem.shell.tree
        shifts = 0.99 * least, jnp.inf, waves.ceiling(problem)
        found = eigen.lowest(harmonic, tree, search.Mode.none(problem).x, shifts, problem.origin)
        return eigen.with_rivals(harmonic, tree, found, count)

    modes = one_by_one(find, problem, n, family, least)
    stiffness, load = jax.lax.map(lambda x: problem.energies(1.0 * n, x), modes)
    # What is lower than the lowest is a rigid motion, or buckles under the reversed load.
    counts = (load > 0) & (
        stiffness + problem.origin * load > 0.5 * (least + problem.origin) * load
    )
    return jnp.where(counts, stiffness, 1.0), jnp.where(counts, load, 0.0)


def shape(shell: Shell, mode: search.Mode) -> Shape:
    """Under a torque the mode spirals, and this is its section through the peak."""
    shell = frozen(shell)
    moved = movement(shell, 1.0 * mode.n, mode.x).wall
    fields = (*moved[:3], shell.side * moved.across, shell.at.r, shell.at.z)
    *displacements, across, r, z = ((x @ gauss().to_fields).ravel() for x in fields)
    # A twist, or a plate's stretching, has next to nothing across the wall.
    largest = jnp.abs(jnp.stack(displacements)).max()
    scales = jnp.where(jnp.abs(across).max() > 1e-3 * largest, across, sum(displacements))
    peak = jnp.argmax(jnp.abs(scales))
    radial, axial, tangential = (jnp.real(divide(x, scales[peak])) for x in displacements)
    segment = peak // (len(across) // shell.segments)
    return Shape(radial, axial, tangential, segment, jnp.maximum(r[peak], 0.0), z[peak])


def numbers(mode: search.Mode, *more: Scalar) -> jax.Array:
    """Return what tells a mode from its rivals."""
    return jnp.stack([mode.n, mode.family, *more]).astype(np.float64)
