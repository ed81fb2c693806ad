"""Takes the forces on single meridians as even states, to estimate buckling under uneven loads."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, divide, root
from shellsweep.kernels.revolution.harmonic.forms import Prestress
from shellsweep.kernels.revolution.harmonic.response import Response
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.harmonic.uneven import Terms, all_pads
from shellsweep.kernels.revolution.structure import Structure

#: The angles that are searched for peaks: this many to the shortest wave, and at least so many.
_PER_WAVE, _FEWEST = 6, 72


def angles(structure: Structure, terms: Terms) -> jax.Array:
    """Return the angles at which to look for the worst: even steps, and the middle of each pad."""
    if not terms.vary:
        return jnp.zeros(1)
    count = max(_FEWEST, 24 * int(np.ceil(_PER_WAVE * terms.n.max() / 24)))
    even = np.linspace(0, 2 * np.pi, count, endpoint=False)
    if not np.any(terms.phase):
        even = even[: count // 2 + 1]  # the other half is its mirror image
    middles = jnp.array([pad.angle for pad in all_pads(structure)], float)
    return jnp.concatenate([even, middles])


def mean(response: Response, terms: Terms) -> Prestress:
    """Return the part of the state that is the same on every meridian."""
    cos, sin = terms.round_the_axis(0.0)
    return _state(response, cos * (terms.n == 0), sin * (terms.n == 0))


def on_meridian(response: Response, terms: Terms, angle: Scalar) -> Prestress:
    """Return the state at an angle."""
    return _state(response, *terms.round_the_axis(angle))


def worst_angles(
    shell: Shell, state_at: Callable[[Scalar], Prestress], among: jax.Array
) -> jax.Array:
    """Return the angles of the worst meridional force, hoop force and shear, and of all together.

    A meridional force buckles a short length of wall, so its peak counts. The others act over a
    long one, so their mean squares count.
    """
    wall = shell.wall
    capacity = jnp.sqrt(wall.reduced_bending()[0] * wall.hoop_stiffness) / shell.at.r

    def measures(angle: jax.Array) -> jax.Array:
        state = state_at(angle)
        spread = (jnp.minimum(state.hoop, 0.0), state.shear)
        means = (root(jnp.sum(shell.area * (x / capacity) ** 2)) for x in spread)
        return jnp.stack([jnp.max(-state.meridional / capacity), *means])

    each = jax.lax.map(measures, among)
    together = divide(jnp.maximum(each, 0.0), each.max(axis=0)).sum(axis=1, keepdims=True)
    # Of two meridians that tie, round-off must not choose.
    scores = jnp.concatenate([each, together], axis=1)
    return among[
        jnp.argmax(scores >= scores.max(axis=0) - 1e-9 * jnp.abs(scores).max(axis=0), axis=0)
    ]


def _state(response: Response, cos: jax.Array, sin: jax.Array) -> Prestress:
    forces = response.resultants
    meridional, hoop, pressure, ring_force = (
        jnp.tensordot(cos, x, 1)
        for x in (forces.meridional, forces.hoop, response.pressure, response.ring_force)
    )
    return Prestress(
        meridional, hoop, pressure, 0.0, ring_force, 0.0, 0.0, jnp.tensordot(sin, forces.shear, 1)
    )
