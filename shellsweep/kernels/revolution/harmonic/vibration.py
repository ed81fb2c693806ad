"""The lowest natural frequency of a shell under its loads."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import one_by_one
from shellsweep.kernels.common.numerics import divide, larger, root
from shellsweep.kernels.revolution.harmonic import modes, path
from shellsweep.kernels.revolution.harmonic.forms import Prestress, plus
from shellsweep.kernels.revolution.harmonic.prebuckling import Prebuckling, near
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Structure

_HIGHEST = 1e9  # Hz: what a rival that is no vibration counts as


class Vibration(NamedTuple):
    """The first mode that is no rigid motion, with its frequency in Hz.

    `wet` says that a liquid wets it. `Buckle` explains the rest.
    """

    frequency: jax.Array
    n: jax.Array
    shape: modes.Shape
    candidates: jax.Array | None
    proved: jax.Array
    coarse: jax.Array
    unstable: jax.Array
    adrift: jax.Array
    uneven: jax.Array
    wet: jax.Array


def first_vibration(
    structure: Structure, options: modes.Options, competing: modes.Competing | None = None
) -> Vibration:
    """Of uneven loads, only the mean counts. `competing` is given in sizing."""
    mesh = Mesh.of(structure, options.elements)
    shell = Shell.of(structure, mesh)
    before = Prebuckling(structure, mesh, shell, (), options.harmonics)
    if options.nonlinear:
        x, stands = one_by_one(path.loaded, before.loading)
        x, _ = near(before.loading, x, jnp.ones(()))
        even: Prestress | None = before.loading.scaled.state(shell, x, nonlinear=True)
    else:
        even, stands = before.linear_states()[1], jnp.asarray(True)

    problem = options.problem(structure, shell)._replace(state=plus(even, before.mean_states()[1]))
    mode = modes.first_mode(problem)
    squared = divide(*problem.energies(1.0 * mode.n, mode.x))
    unstable = (mode.value == 0) | ~stands
    frequency = jnp.where(unstable, 0.0, root(squared) / (2 * np.pi))

    def periods(numbers: jax.Array) -> jax.Array:
        n, family = numbers.astype(int)
        stiffness, mass = modes.rivals(problem, n, family, mode.value)
        return larger(2 * np.pi * root(mass / stiffness), 1 / _HIGHEST)

    candidates = None
    if competing is not None:
        candidates = jnp.where(unstable, 0.0, 1 / competing(modes.numbers(mode), periods).ravel())
    return Vibration(
        frequency,
        mode.n,
        modes.shape(shell, mode),
        candidates,
        (modes.agrees(problem, mode, squared) & jnp.isfinite(mode.value)) | unstable,
        modes.is_coarse(problem, mode) & ~unstable,
        unstable,
        before.adrift,
        before.uneven,
        jnp.any(before.loading.scaled.unmoved.gradient != 0),
    )
