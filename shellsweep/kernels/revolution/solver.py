"""Linear axisymmetric bending of joined shells of revolution, by finite elements of high order."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import with_designs_last
from shellsweep.kernels.revolution import banded, joints
from shellsweep.kernels.revolution.basis import basis
from shellsweep.kernels.revolution.element import Elements, Strains, locked_in
from shellsweep.kernels.revolution.meridian import Points
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.section import Sections
from shellsweep.kernels.revolution.structure import Structure

DEFAULT_ELEMENTS = 6


class Shear(NamedTuple):
    """In the wall: the force, the twisting moment, and that moment's change with the angle."""

    force: jax.Array
    moment: jax.Array
    moment_rate: jax.Array


class Solution(NamedTuple):
    """The state of a structure. Fields are arrays of (elements, points), segment by segment.

    Attributes:
        sections: With an entry for each element.
        displacement: Radial and axial.
        resultants: Forces and moments per length, about the meridian.
        correction: What equilibrium added to `resultants`; it measures the error.
        end_forces: Radial force, axial force and moment per radian on the start of each element,
            and then on its end.
        joint_points: The geometry of each joint, as the end of its segment.
        joint_displacement: Radial, axial and rotation, (joints, 3).
        shear: None under even loads with no torque.
    """

    structure: Structure
    sections: Sections
    elements: Elements
    thickness: jax.Array
    displacement: tuple[jax.Array, jax.Array]
    rotation: jax.Array
    resultants: Strains
    correction: Strains
    end_forces: jax.Array
    joint_points: Points
    joint_displacement: jax.Array
    rings: joints.Rings
    shear: Shear | None = None

    def by_segment(self, values: jax.Array) -> jax.Array:
        """Reshape a field so that its first axis runs over segments."""
        return values.reshape(len(self.structure.segments), -1)


class Walls(NamedTuple):
    """The part of a `Solution` that needs no solving."""

    structure: Structure
    sections: Sections
    elements: Elements
    thickness: jax.Array
    joint_points: Points
    mesh: Mesh
    fraction: jax.Array

    @classmethod
    def of(cls, structure: Structure, elements: int) -> "Walls":
        """Put this many `elements` on each piece of each segment."""
        mesh = Mesh.of(structure, elements)
        columns = mesh.sections(structure)
        fraction, at = mesh.place(columns, basis().points)
        shell = Elements(at, columns.side, columns.wall(fraction))
        thickness = jnp.broadcast_to(columns.thickness(fraction), fraction.shape)
        return cls(structure, columns, shell, thickness, mesh.at_joints(at), mesh, fraction)


def solve(structure: Structure, elements: int = DEFAULT_ELEMENTS) -> Solution:
    """Solve a structure with this many `elements` on each piece of each segment."""
    _, columns, shell, thickness, ends, (_, each), fraction = Walls.of(structure, elements)

    def on_nodes(values: jax.Array) -> jax.Array:
        gaps = [(0, 0, each - 1)] + [(0, 0, 0)] * (values.ndim - 1)
        return jax.lax.pad(values, jnp.zeros((), values.dtype), gaps)

    traction = columns.traction(structure, shell.at, fraction)
    locked = locked_in(shell.wall, columns.free_strains(fraction))
    loads = -shell.forces(locked, traction)
    springs, line_loads = map(on_nodes, joints.stiffness_and_loads(structure, ends.r))
    held = on_nodes(joints.held_directions(structure, ends))
    nodes, unknowns = _equilibrium(
        shell, _chains(structure, each), springs, held, line_loads, loads
    )

    motion = shell.motion(unknowns)
    elastic = shell.resultants(shell.strains(motion))
    raw = jax.tree.map(jnp.add, elastic, locked)
    end_forces = (shell.forces(elastic) - loads)[:, -6:]
    correction = equilibrating(shell, raw, end_forces)
    return Solution(
        structure,
        columns,
        shell,
        thickness,
        (motion.u, motion.w),
        shell.rotation(motion),
        jax.tree.map(jnp.add, raw, correction),
        correction,
        end_forces,
        ends,
        nodes[::each],
        joints.ring_results(structure, ends.r, nodes[::each]),
    )


def _chains(structure: Structure, each: int) -> list[banded.Chain]:
    """Split the elements wherever a segment does not follow the one before it."""
    roots = {0: 0}
    roots |= {i: s.after + 1 for i, s in enumerate(structure.segments) if s.after is not None}
    return [
        banded.Chain(roots[first] * each, slice(first * each, last * each))
        for first, last in pairwise([*roots, len(structure.segments)])
    ]


def _equilibrium(
    shell: Elements,
    chains: list[banded.Chain],
    springs: jax.Array,
    held: jax.Array,
    line_loads: jax.Array,
    loads: jax.Array,
) -> tuple[jax.Array, jax.Array]:
    """Return the displacements of the nodes, and all the unknowns of each element.

    Derivatives come from the equations and reuse the factors: the elimination itself is never
    differentiated.
    """
    free = jnp.eye(3) - held

    def unknowns(nodes: jax.Array, interior: jax.Array) -> jax.Array:
        starts = [part for c in chains for part in (nodes[c.root][None], nodes[c.nodes][:-1])]
        return jnp.concatenate([interior.T, jnp.concatenate(starts), nodes[1:]], axis=1)

    def collect(on_nodes: jax.Array, on_elements: jax.Array) -> tuple[jax.Array, jax.Array]:
        gathered = jax.linear_transpose(unknowns, on_nodes, on_elements[:, :-6].T)(on_elements)
        return _times(free, on_nodes + gathered[0]), gathered[1]

    def forces(state: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        nodes = _times(free, state[0])
        strains = shell.strains(shell.motion(unknowns(nodes, state[1])))
        internal = shell.forces(shell.resultants(strains))
        on_nodes, on_interior = collect(_times(springs, nodes), internal)
        return on_nodes + state[0] - nodes, on_interior

    def substitute(_: object, given: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        back = partial(banded.substitute, chains=chains)
        nodes, interior = with_designs_last(back, factors, *given)
        return nodes + _times(held, given[0]), interior

    factorise = partial(banded.factorise, chains=chains)
    factors = with_designs_last(factorise, shell.condensed(), springs, free)
    given = collect(line_loads, loads)
    nodes, interior = jax.lax.custom_linear_solve(forces, given, substitute, symmetric=True)
    return nodes, unknowns(nodes, interior)


def _times(matrices: jax.Array, vectors: jax.Array) -> jax.Array:
    return (matrices * vectors[:, None]).sum(axis=-1)


def equilibrating(shell: Elements, raw: Strains, end_forces: jax.Array) -> Strains:
    """Return what brings the meridional force and moment into equilibrium with the end forces.

    End forces converge twice as fast as strains. The error of the strains is close to the first
    Legendre polynomials that the element lacks, and two end values fix two of those.
    """
    at, wall = shell.at, shell.wall

    def ends(values: jax.Array) -> jax.Array:
        return values[:, :: values.shape[1] - 1]

    def filled(exact: jax.Array, found: jax.Array) -> jax.Array:
        gap = jnp.where(ends(at.r) == 0, 0.0, exact * np.array([-1.0, 1.0]) - ends(at.r * found))
        value, slope = (gap[:, :1] * start + gap[:, 1:] * end for start, end in basis().remainders)
        return shell.over_radius(value, slope / at.speed)

    radial, axial, turning = (end_forces[:, i::3] for i in range(3))
    force = filled(radial * ends(at.cos) + axial * ends(at.sin), raw.meridional)
    moment = filled(shell.side * turning, raw.meridional_bending)
    determinant = wall.a11 * wall.d11 - wall.b11**2
    stretch = (wall.d11 * force - wall.b11 * moment) / determinant
    bend = (wall.a11 * moment - wall.b11 * force) / determinant
    pole = at.r == 0  # where the two directions are one
    return shell.resultants(Strains(stretch, pole * stretch, bend, pole * bend))
