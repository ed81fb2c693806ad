"""Places a fixed number of elements on each segment, where its bending needs them.

Bending dies out within a few decay lengths of an edge, of a liquid's surface and of the crown of
a torus. Segments are cut at the last two, and each piece gets a layer of short elements at either
end. The layers keep their size in decay lengths however long the piece is, and the nodes move
continuously with every dimension.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import Scalar, is_zero
from shellsweep.kernels.revolution.meridian import Points
from shellsweep.kernels.revolution.section import Sections, sections
from shellsweep.kernels.revolution.structure import Structure, spread

#: A radius below this share of the segment's length is on the axis.
ON_AXIS = 1e-9
_LAYER_DEPTH = 4.6  # decay lengths, times the logarithm of the number of elements
_LAYER_GRADING = 7.0  # decay lengths over which the elements of a layer grow e times


class Mesh(NamedTuple):
    """The elements of a structure, `each` to a segment, with the `bounds` of `element_bounds`."""

    bounds: jax.Array
    each: int

    @classmethod
    def of(cls, structure: Structure, elements: int) -> "Mesh":
        """Put this many `elements` on each piece of each segment."""
        bounds = element_bounds(structure, sections(structure), elements)
        return cls(bounds, len(bounds) // len(structure.segments))

    def sections(self, structure: Structure) -> Sections:
        """Return the sections with an entry for each element."""
        return spread(sections(structure), self.each)

    def place(self, columns: Sections, points: np.ndarray) -> tuple[jax.Array, Points]:
        """Return the fractions and the geometry at points of the reference element."""
        half = (self.bounds[:, 1:] - self.bounds[:, :1]) / 2
        fraction = self.bounds[:, :1] + half * (1 + points)
        at = columns.at(fraction)
        r = jnp.where(at.r < ON_AXIS * at.speed, 0.0, at.r)
        return fraction, at._replace(r=r, speed=at.speed * half)

    def at_joints(self, at: Points) -> Points:
        """Return the geometry of each joint, from points that begin and end with an element."""
        return jax.tree.map(
            lambda x: jnp.concatenate([x[:1, 0], x[self.each - 1 :: self.each, -1]]), at
        )


def element_bounds(structure: Structure, sections: Sections, elements: int) -> jax.Array:
    """Return the start and the end of each element as fractions of its segment, (elements, 2)."""
    count = len(structure.segments)
    bounds = jnp.broadcast_to(jnp.array([0.0, 1.0]), (count, 2))
    if any(segment.crowned for segment in structure.segments):
        pieces = spread(sections, 1)
        bounds = _cut(pieces, bounds, pieces.meridian.crown())
    if not is_zero(sections.liquid_unit_weight):
        pieces = spread(sections, len(bounds) // count)
        middle = bounds.mean(axis=1, keepdims=True)
        at, level = pieces.meridian.at(bounds), structure.liquid_level
        # A puddle is all of its own load, so it needs a cut even that close to an end.
        depth = level + largest(-at.z)
        puddle = jnp.where(depth > 0, depth / (2 * at.speed), 1.0)
        bounds = _cut(pieces, bounds, pieces.meridian.crossing(level, middle), puddle)
    nodes = _graded(*_rates(spread(sections, len(bounds) // count), bounds), elements)
    nodes = bounds[:, :1] * (1 - nodes) + bounds[:, 1:] * nodes
    return jnp.stack([nodes[:, :-1].ravel(), nodes[:, 1:].ravel()], axis=1)


def _cut(pieces: Sections, bounds: jax.Array, fraction: Scalar, finest: Scalar = 1.0) -> jax.Array:
    """Cut each piece in two, as near to `fraction` as leaves no sliver, or one of `finest`."""
    start, end = bounds[:, :1], bounds[:, 1:]
    least = (end - start) / (4 + _rates(pieces, bounds)[0])
    least = jnp.clip(finest, least / 30, least)
    cut = jnp.clip(fraction, start + least[:, :1], end - least[:, 1:])
    return jnp.concatenate([start, cut, cut, end], axis=1).reshape(-1, 2)


def _rates(pieces: Sections, bounds: jax.Array) -> tuple[jax.Array, jax.Array]:
    """Return how fast bending decays and the shape changes at each end, per length of piece."""
    meridian = pieces.meridian
    at, wall = meridian.at(bounds), pieces.wall(bounds)
    span = bounds[:, 1:] - bounds[:, :1]
    length = at.speed * span
    pole = at.r < ON_AXIS * at.speed
    r = jnp.where(pole, length / 20, at.r)
    # 1 / (beta^2 R) on a cylinder. At a crown the decay follows Airy's equation instead.
    gauge = 2 * jnp.sqrt(wall.reduced_bending()[0] / wall.hoop_stiffness)
    sixth_power = (jnp.abs(at.sin) / (r * gauge)) ** 3 + (at.curvature / (r * gauge)) ** 2 / 4
    decay = (sixth_power * length**6 + 1e-6) ** (1 / 6)
    near_axis = jnp.where(pole, 0.0, jnp.abs(at.cos) * length / r)
    turning = jnp.abs(at.curvature) * length
    return decay, near_axis + turning + 1e-3


def _graded(decay: jax.Array, change: jax.Array, elements: int) -> jax.Array:
    """Return nodes from 0 to 1: layers at both ends of a mesh that is geometric from each."""
    reach = 1 / change
    first, last = reach[:, :1], reach[:, 1:]
    # The geometric mesh is even in ln((first + x) / (last + 1 - x)).
    extent = jnp.log1p(change).sum(axis=1, keepdims=True)
    decay_length = (change + 1 / (1 + reach[:, ::-1])) / (extent * decay)
    sizes = decay_length[:, :, None] * _layer(elements)
    sizes = sizes / jnp.sqrt(1 + (sizes * elements) ** 2)
    depths = sizes @ np.triu(np.ones((sizes.shape[-1],) * 2))
    between = np.linspace(0, 1, elements - 2 * sizes.shape[-1] + 1)[1:-1]
    inner = depths[:, 0, -1:] * (1 - between) + (1 - depths[:, 1, -1:]) * between
    even = jnp.concatenate([depths[:, 0], inner, 1 - depths[:, 1, ::-1]], axis=1)
    growth = jnp.expm1(extent * even)
    nodes = first * (1 + last) * growth / (1 + last + first * (1 + growth))
    zero = jnp.zeros_like(first)
    return jnp.concatenate([zero, nodes, zero + 1], axis=1)


def _layer(elements: int) -> np.ndarray:
    """Return the sizes, in decay lengths, that give each element of a layer the same error."""
    remains = np.exp(-_LAYER_DEPTH * np.log(elements) / _LAYER_GRADING)
    return np.diff(-_LAYER_GRADING * np.log(np.linspace(1, remains, elements // 3 + 1)))
