"""The axisymmetric loads on the Gauss points, and the state that goes with a displacement."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution import element, joints
from shellsweep.kernels.revolution.harmonic import forms
from shellsweep.kernels.revolution.harmonic.forms import Prestress
from shellsweep.kernels.revolution.harmonic.movement import Movement, movement, resultants
from shellsweep.kernels.revolution.harmonic.shell import Shell, gauss
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Joint, Segment, Structure

#: The kinds of load that can be told apart.
KINDS = {
    "pressure": "The pressure, with each segment's own and the thrust on lids",
    "liquid": "The liquid's pressure",
    "weight": "Gravity, snow and spin",
    "temperature": "Heat, and the interference of rings",
    "joints": "The radial and axial forces and the moments on joints",
    "torque": "The torques",
    "uneven": "Wind, pads, lateral forces and acceleration, and overturning moments",
}


class Loads(NamedTuple):
    """All that acts evenly round the axis, but a torque. Each entry grows in step with the load.

    Attributes:
        radial, axial: Force per area.
        locked: The resultants of a wall that is kept from expanding.
        on_joints: Per radian, (joints, 3).
        unmoved: The state before anything has moved.
    """

    radial: Scalar
    axial: Scalar
    locked: element.Strains
    on_joints: jax.Array
    unmoved: Prestress

    @classmethod
    def of(cls, structure: Structure, mesh: Mesh, shell: Shell) -> "Loads":
        columns, r = mesh.sections(structure), shell.joints.at.r
        fraction, at = mesh.place(columns, gauss().points)
        locked = element.locked_in(shell.wall, columns.free_strains(fraction))
        ring, carried = joints.all_rings(structure), shell.joints.carried
        wet = at.z < structure.liquid_level
        unmoved = Prestress(
            locked.meridional,
            locked.hoop,
            pressure=columns.side * columns.fluid_pressure(structure, at),
            gradient=-columns.side * columns.liquid_unit_weight * wet,
            ring_force=-forms.ring_rigidity(shell) * joints.centroid(ring, r)[1] if ring else 0.0,
            lid=joints.lid_pressure(structure),
            toppling=carried.mass * carried.height * structure.gravity,
        )
        on_joints = joints.stiffness_and_loads(structure, r)[1]
        return cls(*columns.traction(structure, at, fraction), locked, on_joints, unmoved)

    def work(self, shell: Shell, moved: Movement) -> jax.Array:
        """Return the work on a movement of harmonic 0."""
        wall = moved.wall
        per_area = self.radial * wall.radial + self.axial * wall.axial
        per_area -= sum(
            force * strain for force, strain in zip(self.locked, wall.strains[:4], strict=True)
        )
        on_joints = jnp.stack(moved.joints[1:4], axis=1) * self.on_joints
        return jnp.sum(shell.area * per_area) + jnp.sum(on_joints)

    def forces(self, shell: Shell) -> jax.Array:
        """Return the work on each unknown of harmonic 0."""
        return jax.grad(lambda x: self.work(shell, movement(shell, 0.0, x)))(shell.zeros())

    def state(self, shell: Shell, x: jax.Array, nonlinear: bool = False) -> Prestress:
        """Return the state when these loads have moved the unknowns of harmonic 0 by `x`."""
        moved, state = movement(shell, 0.0, x), self.unmoved
        if nonlinear:
            state = state._replace(
                rotation=moved.wall.rotation, ring_rotation=moved.joints.rotation
            )
        halves = (None if turn is None else turn / 2 for turn in state[-2:])
        forces = resultants(shell.wall, forms.turned_strains(moved.wall, next(halves)))
        stretch = forms.ring_stretch(shell, moved.joints, next(halves))
        return state._replace(
            meridional=state.meridional + forces.meridional,
            hoop=state.hoop + forces.hoop,
            ring_force=state.ring_force + forms.ring_rigidity(shell) * stretch,
        )

    def residual(self, shell: Shell, x: jax.Array) -> jax.Array:
        """Return the force on each unknown that is out of balance, with moderate rotations."""

        def potential(x: jax.Array) -> jax.Array:
            moved = movement(shell, 0.0, x)
            strained = forms.elastic(shell, moved.wall.rotation / 2, moved.joints.rotation / 2)
            stored = strained + forms.stiffening(shell, self.unmoved)
            return stored.value(shell, moved) / 2 - self.work(shell, moved)

        return -jax.grad(potential)(x)


def without(structure: Structure, kinds: Collection[str]) -> Structure:
    """Return the structure with none of these `KINDS` of load."""

    def dropped(**zeros: dict[str, object]) -> dict:
        return {name: zero for kind in kinds for name, zero in zeros.get(kind, {}).items()}

    def joint(old: Joint) -> Joint:
        gas, liquid = old.lid
        lid = 0.0 if "pressure" in kinds else gas, 0.0 if "liquid" in kinds else liquid
        ring = old.ring and old.ring._replace(
            **dropped(temperature={"misfit": 0.0, "thermal_strain": 0.0})
        )
        changes = dropped(
            joints={"radial_force": 0.0, "axial_force": 0.0, "moment": 0.0},
            torque={"torque": 0.0},
            uneven={"lateral_force": 0.0, "overturning_moment": 0.0, "pads": ()},
        )
        return replace(old, lid=lid, ring=ring, **changes)

    def segment(old: Segment) -> Segment:
        changes = dropped(
            pressure={"pressure": 0.0},
            liquid={"liquid_unit_weight": 0.0},
            weight={"snow": 0.0},
            temperature={"thermal_strain": (0.0, 0.0), "thermal_bending": 0.0},
            uneven={"pads": ()},
        )
        return replace(old, end=joint(old.end), **changes)

    changes = dropped(
        weight={"gravity": 0.0, "spin": 0.0}, uneven={"lateral_acceleration": 0.0, "wind": ()}
    )
    segments = list(map(segment, structure.segments))
    return replace(structure, start=joint(structure.start), segments=segments, **changes)
