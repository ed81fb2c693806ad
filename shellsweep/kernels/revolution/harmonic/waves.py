"""What plane waves in the wall say of a problem: where to search, and what a mesh cannot show."""

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, divide, root
from shellsweep.kernels.revolution.harmonic.forms import Prestress, plus
from shellsweep.kernels.revolution.harmonic.movement import movement
from shellsweep.kernels.revolution.harmonic.pencil import Problem
from shellsweep.kernels.revolution.harmonic.shell import Shell, gauss
from shellsweep.kernels.revolution.joints import centroid, section_of

#: No buckle is sought past this membrane strain in tension, or ten times as much in compression.
GREATEST_STRAIN = 0.1
#: The estimated share by which a mesh may overstate a result.
MESH_TOLERANCE = 0.01
#: With this many half-waves in an element, a load is overstated by about half of that.
_HALF_WAVES = 3
_GUESSES = np.unique(np.round(1.25 ** np.arange(28)))


def ceiling(problem: Problem) -> jax.Array:
    """Return the highest eigenvalue of interest."""
    if problem.rate is None:
        return jnp.asarray(1e30)
    return GREATEST_STRAIN / (strain(problem.shell, problem.rate) + 1e-30)


def strain(shell: Shell, state: Prestress) -> jax.Array:
    """Return about the largest membrane strain, counting a tenth of a compression or a shear."""
    wall, (meridional, hoop, shear) = shell.wall, _compressions(state)
    pressed = jnp.stack(
        jnp.broadcast_arrays(meridional / wall.a11, hoop / wall.a22, shear / wall.a66)
    )
    return jnp.maximum(-pressed, pressed / 10).max()


def highest_harmonic(problem: Problem, value: Scalar) -> jax.Array:
    """Return an n above which no eigenvalue is lower than `value`.

    Past it, at every point, the wall's twisting alone outweighs the meridional compression, and
    its hoop bending the hoop compression and the inertia. Curvature would only add to them.
    """
    shell, joints = problem.shell, problem.shell.joints
    state = plus(problem.state, problem.rate, value)
    d11, d12, d22, d66 = shell.wall.reduced_bending()
    bending = jnp.broadcast_to(d22 - d12**2 / d11, shell.at.r.shape)
    meridional, hoop, shear = _compressions(state)
    squared = jnp.maximum((hoop + shear) / bending, (meridional + shear) / (4 * d66))
    n = jnp.max(shell.at.r * root(squared))

    # A strip of wall a wave wide resists a line along a joint with more than this, times beta^3.
    ends = bending.reshape(shell.segments, -1).min(axis=1)
    strip = jnp.concatenate([ends[:1], ends]) / 2
    line_mass = joints.carried.mass / (2 * np.pi)
    if (ring := joints.ring) is not None:
        (radius, _), (area, *inertias, _) = centroid(ring, joints.at.r), section_of(ring)
        line_mass += ring.material.density * area * radius
        force = 0.0 if state is None else jnp.maximum(-state.ring_force, 0.0)
        alone = root(divide(force, ring.material.youngs_modulus * jnp.minimum(*inertias)))
        n = jnp.maximum(n, jnp.max(radius * jnp.minimum(alone, force / strip)))
    if problem.rate is None:
        n += jnp.max(shell.at.r * root(value * shell.mass / bending, 1 / 4))
        n += jnp.max(root(value * line_mass * joints.at.r**2 / strip, 1 / 3))
    return n + 2


def guess(problem: Problem) -> tuple[jax.Array, jax.Array]:
    """Return a harmonic and an eigenvalue to start from: those of one half-wave in a segment."""
    shell = problem.shell
    lengths = (shell.at.speed * gauss().weights).reshape(shell.segments, -1).sum(axis=1)
    # A wave that spans more segments has a lower n, but a guess that is too high costs far less.
    along = np.pi / jnp.repeat(lengths, shell.each)[:, None]
    work, resistance = _plane_wave(problem, along, _GUESSES[:, None, None] / shell.at.r)
    # The wave's height follows the radius, so that a pole has little say.
    weights = shell.area * shell.at.r**8
    work, resistance = (
        (weights * x).reshape(len(_GUESSES), shell.segments, -1).sum(axis=-1)
        for x in (work, resistance)
    )
    usages = divide(work, jnp.abs(resistance)).max(axis=1)
    n = jnp.asarray(_GUESSES, int)[jnp.argmax(usages)]
    return jnp.clip(n, problem.first, problem.last).astype(int), divide(
        1.0, jnp.maximum(usages.max(), 0.0), jnp.inf
    )


def hides_a_shorter_wave(problem: Problem, value: Scalar) -> jax.Array:
    """Say whether a wave too short for its element would have an eigenvalue below `value`."""
    shell, wall = problem.shell, problem.shell.wall
    shortest = _HALF_WAVES * np.pi / (shell.at.speed * gauss().weights).sum(axis=1, keepdims=True)
    hoop_curvature = shell.at.sin / shell.at.r
    natural = root(wall.hoop_stiffness * hoop_curvature**2 / wall.reduced_bending()[0], 1 / 4)
    along = jnp.maximum(shortest, np.array([0.5, 0.7, 0.85, 1.0])[:, None, None] * natural)
    work, resistance = _plane_wave(
        problem, along, np.array([0, 0.5, 1, 2])[:, None, None, None] * along
    )
    return jnp.any((value - MESH_TOLERANCE * (problem.origin + value)) * work > resistance)


def mesh_error(problem: Problem, n: Scalar, x: jax.Array) -> jax.Array:
    """Return about the share by which the mesh overstates a mode's eigenvalue.

    An element holds the mode's meridional curvature as six Legendre polynomials. The energy in
    the last two, times their share of the element's whole, is about ten times what is missing.
    """
    shell = problem.shell
    moved = movement(shell, n, x)
    terms = jnp.abs(moved.wall.strains.meridional_bending @ gauss().series) ** 2
    terms = terms / (2 * np.arange(terms.shape[1]) + 1)
    last = terms[:, 4:].sum(axis=1)
    rigidity = (shell.area * shell.wall.reduced_bending()[0]).sum(axis=1)
    missing = 0.1 * jnp.sum(rigidity * last * divide(last, terms.sum(axis=1)))
    return divide(missing, problem._replace(state=None).stiffness.value(shell, moved))


def _plane_wave(problem: Problem, along: Scalar, around: Scalar) -> tuple[jax.Array, jax.Array]:
    """Return G and K of a shallow shell, for a deflection with these two wave numbers."""
    at, wall = problem.shell.at, problem.shell.wall
    a, b = along**2, around**2

    def pressing(state: Prestress | None) -> Scalar:
        meridional, hoop, shear = _compressions(state)
        return meridional * a + hoop * b + 2 * shear * along * around

    d11, d12, d22, d66 = wall.reduced_bending()
    bending = d11 * a**2 + 2 * (d12 + 2 * d66) * a * b + d22 * b**2
    determinant = wall.a11 * wall.a22 - wall.a12**2
    mixed = 1 / wall.a66 - 2 * wall.a12 / determinant
    compliance = (wall.a11 * a**2 + wall.a22 * b**2) / determinant + mixed * a * b
    # The wall must stretch as the wave crosses its curvature, and as its bending couples with that.
    meridional = (wall.a22 * b - wall.a12 * a) * (wall.b11 * a + wall.b12 * b)
    hoop = (wall.a11 * a - wall.a12 * b) * (wall.b12 * a + wall.b22 * b)
    coupled = (meridional + hoop) / determinant - 2 * a * b * wall.b66 / wall.a66
    curved = problem.shell.side * (at.sin / at.r * a + at.curvature * b)
    stretching = (curved + coupled) ** 2 / compliance
    work = problem.shell.mass if problem.rate is None else pressing(problem.rate)
    return work + 0 * bending, bending + stretching - pressing(problem.state)


def _compressions(state: Prestress | None) -> tuple[Scalar, Scalar, Scalar]:
    """Return the meridional and the hoop compression, and the size of the shear."""
    if state is None:
        return 0.0, 0.0, 0.0
    return -state.meridional, -state.hoop, 0.0 if state.shear is None else jnp.abs(state.shear)
