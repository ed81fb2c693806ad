"""A structure on its Gauss points, and the unknowns that move it.

All the unknowns of one harmonic are an array of (20, nodes). Element e ends at node e + 1, whose
column has that element's 16 interior unknowns, and then the node's own four: the radial and the
axial displacement, the rotation, and the tangential displacement.
"""

from functools import cache
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from shellsweep.errors import InputError
from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.revolution.basis import DEGREE, basis, shapes_at
from shellsweep.kernels.revolution.element import SHAPES
from shellsweep.kernels.revolution.harmonic.tree import Tree
from shellsweep.kernels.revolution.joints import all_rings
from shellsweep.kernels.revolution.meridian import Points
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Mass, Ring, Structure, stack

#: The most elements in a whole chain. One design of this size takes about 200 MB.
MOST_ELEMENTS = 1024
INTERIOR = 16
#: The weights of the shapes are numbered by radial, axial and tangential displacement. An element's
#: unknowns are those weights in this order: interior, start, end. At each end, the slopes of the
#: first two displacements are turned into the stretch, which is interior, and the rotation.
_AT_ENDS = [0, SHAPES, SHAPES + 2, 2 * SHAPES, 1, SHAPES + 1, SHAPES + 3, 2 * SHAPES + 1]
ORDER = np.array([i for i in range(3 * SHAPES) if i not in _AT_ENDS] + _AT_ENDS)
#: For each weight, the other one that it is turned with; most are their own.
PARTNER = np.arange(3 * SHAPES)
PARTNER[[2, 3, SHAPES + 2, SHAPES + 3]] = [SHAPES + 2, SHAPES + 3, 2, 3]


class Gauss(NamedTuple):
    """Tables of the points of integration, none of which is on a pole.

    Attributes:
        shapes: As in `Basis`.
        series: Multiplies values at the points to give those of Legendre's polynomials.
        to_fields: Multiplies values at the points to give values at the points of `Basis`.
    """

    points: np.ndarray
    weights: np.ndarray
    shapes: np.ndarray
    series: np.ndarray
    to_fields: np.ndarray


@cache
def gauss() -> Gauss:
    """Build the tables on first use."""
    points, weights = leggauss(SHAPES)
    series = np.linalg.inv(legvander(points, DEGREE)).T
    to_fields = series @ legvander(basis().points, DEGREE).T
    return Gauss(points, weights, shapes_at(points), series, to_fields)


class Joints(NamedTuple):
    """What lies at the joints, with an entry for each."""

    at: Points
    springs: tuple[Scalar, Scalar, Scalar]
    ring: Ring | None
    carried: Mass


class Shell(NamedTuple):
    """The elements, with fields as arrays of (elements, points).

    Attributes:
        mass: Per area.
        turn: The share of each weight that is its own unknown, and that is its partner's.
    """

    at: Points
    side: Scalar
    wall: Wall
    mass: Scalar
    turn: tuple[jax.Array, jax.Array]
    tree: Tree
    joints: Joints

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh) -> "Shell":
        _refuse_what_cannot_be_solved(len(mesh.bounds))
        columns = mesh.sections(structure)
        placed = mesh.place(columns, np.concatenate([[-1.0, 1.0], gauss().points]))
        (_, ends), (fraction, at) = (
            jax.tree.map(lambda x, part=part: x[:, part], placed) for part in (np.s_[:2], np.s_[2:])
        )
        jumps = [(i, start) for i, start in enumerate(structure.starts) if start != i]
        tree = Tree(len(mesh.bounds), tuple((mesh.each * i, mesh.each * j) for i, j in jumps))
        springs, carried = stack([(j.springs, j.carried) for j in structure.joints])
        joints = Joints(mesh.at_joints(ends), springs, all_rings(structure), carried)
        mass = columns.areal_mass(columns.thickness(fraction))
        return cls(at, columns.side, columns.wall(fraction), mass, _turn(ends), tree, joints)

    @property
    def area(self) -> jax.Array:
        """The integration weights: area per radian."""
        return self.at.r * self.at.speed * gauss().weights

    @property
    def segments(self) -> int:
        return len(self.joints.at.r) - 1

    @property
    def each(self) -> int:
        """The elements in a segment."""
        return self.tree.elements // self.segments

    def zeros(self) -> jax.Array:
        """Return unknowns that move nothing."""
        return jnp.zeros((INTERIOR + 4, self.tree.elements + 1))

    def split(self, x: jax.Array) -> tuple[jax.Array, jax.Array]:
        """Return the unknowns of each element, (24, elements), and of each joint, (4, joints)."""
        return of_elements(x, self.tree), x[INTERIOR:, :: self.each]

    def on_nodes(self, values: jax.Array) -> jax.Array:
        """Spread a last axis of joints to one of nodes, with zeros between."""
        gaps = [(0, 0, 0)] * (values.ndim - 1) + [(0, 0, self.each - 1)]
        return jax.lax.pad(values, jnp.zeros((), values.dtype), gaps)

    def displacements(self, unknowns: jax.Array) -> jax.Array:
        """Return (3 displacements, 3 orders of derivative, elements, points)."""
        place = np.argsort(ORDER)
        weights = self.turn[0] * unknowns[place] + self.turn[1] * unknowns[place[PARTNER]]
        return jnp.einsum("cie,aip->caep", weights.reshape(3, SHAPES, -1), gauss().shapes)


def of_elements(x: jax.Array, tree: Tree) -> jax.Array:
    """Return the unknowns of each element, (24, elements)."""
    return jnp.concatenate([x[:INTERIOR, 1:], tree.at_starts(x[INTERIOR:]), x[INTERIOR:, 1:]])


def gathered(forces: jax.Array, tree: Tree) -> jax.Array:
    """Add up forces on the unknowns of each element: the transpose of `of_elements`."""
    own = jnp.pad(jnp.concatenate([forces[:INTERIOR], forces[-4:]]), [(0, 0), (1, 0)])
    return own + jnp.pad(tree.onto_starts(forces[INTERIOR:-4]), [(INTERIOR, 0), (0, 0)])


def _turn(ends: Points) -> tuple[jax.Array, jax.Array]:
    radial, axial = np.zeros((2, 3 * SHAPES, 2))
    radial[[2, 3], [0, 1]] = axial[[SHAPES + 2, SHAPES + 3], [0, 1]] = 1
    slopes = radial + axial
    dr, dz = (ends.cos * ends.speed).T, (ends.sin * ends.speed).T
    return slopes @ dr + (1 - slopes.sum(axis=1, keepdims=True)), (axial - radial) @ dz


def _refuse_what_cannot_be_solved(elements: int) -> None:
    work = "buckling, vibration and uneven loads"
    if jnp.result_type(float) != jnp.float64:
        raise InputError(f"--precision float32: refused, as {work} need float64")
    if elements > MOST_ELEMENTS:
        raise InputError(
            f"elements: this chain has {elements} in all, and {work} take at most {MOST_ELEMENTS}; "
            "lower it, or merge segments. A liquid and a torus each double the count"
        )
