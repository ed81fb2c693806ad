"""The stresses that a barrel gains as its load deepens an initial general buckle.

The initial shape may be any buckle that is near critical, so a few are tried: a short one, one of
twice its length, and under pressure or torque one as long as the barrel. Each has the number of
lobes that the loads favour. It grows by ``r / (1 - r)``, with r the applied over its buckling load.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.allowables.interaction import perry
from shellsweep.kernels.common.numerics import Scalar, divide, is_zero, larger, root, smaller
from shellsweep.kernels.common.search import leading, lockstep
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.buckled_walls import SHORT_LOBES, short_wave, wave_across
from shellsweep.kernels.cylinders.bulge import NEAREST, bulge
from shellsweep.kernels.cylinders.modal import Form, condense, in_radii, stiffness

#: The amplitude over the radius, unless the user gives one. A barrel that `bulges` has no reserve
#: once a part buckles, where another has about 8 %, so it gets twice as much.
DEFAULT_AMPLITUDE = 0.0008
_FEWEST_LOBES = 2.0
#: A buckle with its bulge has no limit point before this r, at which it has grown by three times.
STABLE = 0.75


class Imperfection(NamedTuple):
    """For each buckle that is tried: r, and its strains at the initial amplitude, on a crest."""

    ratio: jax.Array
    axial: jax.Array
    hoop: jax.Array
    axial_curvature: jax.Array
    hoop_curvature: jax.Array

    def axial_at(self, height: Scalar) -> jax.Array:
        """The size of the axial strain at a height from the skin's mid-surface."""
        return jnp.abs(self.axial + height * self.axial_curvature)

    def hoop_at(self, height: Scalar) -> jax.Array:
        """The same for the hoop strain."""
        return jnp.abs(self.hoop + height * self.hoop_curvature)

    def added_to(self, usages: jax.Array, initial: jax.Array) -> jax.Array:
        """Add to some usages those of the amplified buckles, `initial` at their first amplitude.

        Perry's formula keeps each sum in proportion to the load. The worst buckle counts, along the
        last axis, with the corner between two rounded off on the safe side.
        """
        perfect, bent = usages[:, None], initial * self.ratio
        more = smaller(perry(perfect, bent, self.ratio) - perfect, bent / (1 - NEAREST))
        return usages + root(root(root(sum(column**8 for column in more.T))))


def imperfection(b: Barrel, torsion: Scalar) -> Imperfection:
    """Work out the buckles; `torsion` is the applied over the classical load in torsion."""
    d = b.d
    along, counts = (jnp.stack(column) for column in zip(*_buckles(b), strict=True))
    x = along * d.radius**2
    y = larger(SHORT_LOBES * wave_across(b, along) * d.radius**2, _FEWEST_LOBES**2)
    k = stiffness(in_radii(b.wall, d.radius), "sanders")

    outside = 0.0 if is_zero(b.hoop_tension) else larger(-b.hoop_tension, 0.0)
    pushed = larger(b.compression + b.bending, 0.0) + larger(-b.end_tension, 0.0)
    loads = (pushed, outside, larger(b.end_tension, 0.0))
    favoured = lockstep(_favoured, k, loads, list(x), list(y)).reshape(x.shape)
    ratio = _ratio(k, loads, x, favoured) + torsion

    _, u, v = condense(k, x, y)
    usual = DEFAULT_AMPLITUDE * (2 if bulges(b) else 1)
    depth = counts * (usual if d.imperfection is None else d.imperfection / d.radius)
    curvatures = (x * depth / d.radius, y * (1 + v) * depth / d.radius)
    shape = Imperfection(ratio, -x * u * depth, (y * v + 1) * depth, *curvatures)
    if not bulges(b):
        return shape
    # The search has no derivatives, and unlike the ratio, the bulge is not level at its end.
    return _with_bulge(b, shape, x, _climb(k, loads, x, favoured), depth, pushed - loads[2])


def bulges(b: Barrel) -> bool:
    """With every stiffener inside, a buckle's `bulge` does no harm that finite elements show."""
    return any(family.side > 0 for family in b.stiffeners)


def _with_bulge(
    b: Barrel, shape: Imperfection, x: Scalar, y: Scalar, depth: Scalar, axial: Scalar
) -> Imperfection:
    """Each buckle on a crest and in a trough, as it stands under the factored loads."""
    radius, factor = b.d.radius, b.d.safety_factor
    wall = in_radii(b.wall, radius)
    # The bulge of the first and of the third of `_buckles` may have its nodes on the rings.
    rings = jnp.where(np.isin(np.arange(len(x)), (0, 2)), 0.0, b.wall.a22 - b.panel.a22)
    under = in_radii(b.panel._replace(a22=b.panel.a22 + rings), radius)
    grown = bulge(wall, under, x, y, depth, factor * shape.ratio, factor * axial)
    hoop, curvature = grown.stretch * depth, 4 * x * grown.depth * depth / radius
    stretch = -(b.panel.a12 * hoop + b.panel.b11 * curvature) / b.panel.a11
    added = (stretch, hoop, curvature, 0.0)
    both = (jnp.append(more + own, more - own) for own, more in zip(shape[1:], added, strict=True))
    return Imperfection(jnp.tile(grown.ratio / factor, 2), *both)


def _buckles(b: Barrel) -> list[tuple[Scalar, Scalar]]:
    """The squared axial wave number of each buckle, and the share of the amplitude that it has."""
    longest, short = (jnp.pi / b.d.length) ** 2, short_wave(b)
    if not b.rings:
        return [(longest, 1.0)]
    on = 1.0 * b.rings.present
    buckles = [(short, 1.0), (larger(short / 4, longest), on)]
    if bulges(b):  # this one's bulge fits between two rings
        buckles.append((larger((jnp.pi / (2 * b.bay_length)) ** 2, longest), on))
    if is_zero(b.hoop_tension) and is_zero(b.shear_flow):
        return buckles
    # The longest counts as far as pressure and torque drive it.
    across = wave_across(b, longest)
    driven = larger(-b.hoop_tension, 0.0) * across + 2 * b.shear_flow * jnp.sqrt(across * longest)
    pushed = larger(b.compression + b.bending, 0.0) * longest
    return [*buckles, (longest, on * divide(driven, driven + pushed))]


def _ratio(k: Form, loads: tuple[Scalar, ...], x: Scalar, y: Scalar) -> Scalar:
    """Applied over buckling load of one mode; the last of `loads` is a tension that is held."""
    axial, hoop, held = loads
    return (axial * x + hoop * (y - 1)) / (condense(k, x, y)[0] + held * x)


def _favoured(k: Form, loads: tuple[Scalar, ...], x: list[Scalar], y: list[Scalar]) -> jax.Array:
    """The squared number of lobes, not only whole, at which `_ratio` peaks: by Newton's method."""
    along = jnp.stack(x)
    return jax.lax.fori_loop(0, 5, lambda _, lobes: _climb(k, loads, along, lobes), jnp.stack(y))


def _climb(k: Form, loads: tuple[Scalar, ...], along: jax.Array, lobes: jax.Array) -> jax.Array:
    """One of Newton's steps. From the peak, it gives how the peak moves with the design."""
    step = max(1e-3, float(jnp.finfo(along.dtype).eps) ** 0.2)
    near = lobes * leading(np.exp([-step, 0.0, step]), lobes)
    below, here, above = -jnp.log(_ratio(k, (loads[0] + 1e-9, *loads[1:]), along, near))
    slope, bend = (above - below) / (2 * step), (above - 2 * here + below) / step**2
    move = -slope / jnp.maximum(bend, jnp.abs(slope) + 1e-9)
    return jnp.maximum(lobes * jnp.exp(move), _FEWEST_LOBES**2)
