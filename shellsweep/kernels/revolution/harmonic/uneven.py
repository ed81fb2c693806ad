"""Breaks the loads that vary round the axis, and a torque, into harmonics.

A term goes as cos(n angle - phase), and its tangential part as the sine. The phase is 0 for what
is symmetric about the meridian at angle 0, and a right angle for the rest. Harmonic 0 at a right
angle is the twist.
"""

from collections.abc import Iterable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar, divide, is_zero
from shellsweep.kernels.revolution.harmonic import forms
from shellsweep.kernels.revolution.harmonic.movement import (
    JointMovement,
    WallMovement,
    of_wall,
)
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Pad, Structure, spread, stack

STANDARD_GRAVITY = 9.80665


class Terms(NamedTuple):
    """The harmonic and the phase of each term that some load has."""

    n: np.ndarray
    phase: np.ndarray

    @classmethod
    def of(cls, structure: Structure, harmonics: int) -> "Terms":
        """A pad takes `harmonics` terms; other loads take all that they have."""
        joints, pads = structure.joints, all_pads(structure)
        sideways = [x for j in joints for x in (j.lateral_force, j.overturning_moment)]
        even = {*range(len(structure.wind)), *range(harmonics + 1 if pads else 0)}
        if _any([structure.lateral_acceleration, *sideways]):
            even.add(1)
        odd = {0} if _any(joint.torque for joint in joints) else set()
        if _any(x for pad in pads for x in (pad.angle, pad.forces[2])):
            odd |= {*range(harmonics + 1)}
        terms = [(n, 0.0) for n in sorted(even)] + [(n, np.pi / 2) for n in sorted(odd)]
        return cls(*np.reshape(terms, (-1, 2)).T)

    @property
    def vary(self) -> bool:
        """Whether the loads differ from one meridian to another."""
        return bool(np.any(self.n > 0))

    def round_the_axis(self, angle: Scalar) -> tuple[jax.Array, jax.Array]:
        """Return the cosine and the sine of each term at angles, along a first axis."""
        n, phase = (x.reshape(-1, *[1] * jnp.ndim(angle)) for x in self)
        return jnp.cos(n * angle - phase), jnp.sin(n * angle - phase)


def all_pads(structure: Structure) -> list[Pad]:
    on_joints = [pad for joint in structure.joints for pad in joint.pads]
    return on_joints + [pad for segment in structure.segments for pad in segment.pads]


class UnevenLoads:
    """The loads of any one term."""

    def __init__(self, structure: Structure, mesh: Mesh, shell: Shell) -> None:
        self.structure, self.shell = structure, shell
        self._exposure = spread(stack([s.wind_factor for s in structure.segments]), mesh.each)
        self._unit_weight = mesh.sections(structure).liquid_unit_weight

    def pressure(self, n: Scalar, phase: Scalar) -> Scalar:
        """Return that of the wind and of the liquid's surge, as in `Prestress`."""
        structure, at, pressure = self.structure, self.shell.at, 0.0
        if structure.wind:
            inward = jnp.sum(jnp.array(structure.wind) * (np.arange(len(structure.wind)) == n))
            pressure -= inward * self._exposure * jnp.abs(at.sin)
        if not (is_zero(structure.lateral_acceleration) or is_zero(self._unit_weight)):
            gravity = jnp.where(
                structure.gravity == 0, STANDARD_GRAVITY, jnp.abs(structure.gravity)
            )
            density = self._unit_weight / gravity * (at.z < structure.liquid_level)
            pressure -= (n == 1) * density * structure.lateral_acceleration * at.r
        return (phase == 0) * self.shell.side * pressure

    def on_wall(self, n: Scalar, phase: Scalar, moved: WallMovement) -> jax.Array:
        """Return the work of the loads on the segments."""
        shell, structure = self.shell, self.structure
        per_area = self.pressure(n, phase) * moved.across
        sideways = (n == 1) * (phase == 0) * structure.lateral_acceleration
        per_area += shell.mass * sideways * (moved.tangential - moved.radial)
        if any(segment.pads for segment in structure.segments):
            areas = shell.area.reshape(shell.segments, -1).sum(axis=1)
            each = jnp.stack([_of_pads(s.pads, n, phase) for s in structure.segments], axis=1)
            radial, axial, tangential = (each / areas).repeat(shell.each, axis=1)[:, :, None]
            per_area += radial * moved.radial + axial * moved.axial + tangential * moved.tangential
        return jnp.sum(shell.area * per_area)

    def on_joints(self, phase: Scalar, moved: JointMovement) -> jax.Array:
        """Return the work of the loads on the joints.

        A lateral force is a flow of shear, and a moment an axial force, as in a beam.
        """
        n, joints, given = moved.n, self.shell.joints, self.structure.joints
        lateral, moment, torque = stack(
            [(j.lateral_force, j.overturning_moment, j.torque) for j in given]
        )
        of_a_beam = (lateral * moved.tangential + moment * moved.tilt(joints)) / np.pi
        acceleration = self.structure.lateral_acceleration + 0 * joints.at.r
        inertia = forms.inertia(self.shell).joints
        falling = inertia(JointMovement(1.0, -acceleration, 0.0, 0.0, acceleration))
        of_a_beam += sum(a * b for (a, _), (_, b) in zip(inertia(moved), falling, strict=True))
        work = (n == 1) * (phase == 0) * of_a_beam
        work -= (n == 0) * (phase != 0) * divide(torque, 2 * np.pi * joints.at.r) * moved.tangential
        if any(joint.pads for joint in given):
            radial, axial, tangential = jnp.stack([_of_pads(j.pads, n, phase) for j in given], 1)
            work += radial * moved.radial + axial * moved.axial + tangential * moved.tangential
        return jnp.sum(work)

    def forces(self, n: Scalar, phase: Scalar) -> tuple[jax.Array, jax.Array]:
        """Return the work on the unknowns of each element and of each joint, as `Shell.split`."""
        shell = self.shell

        def work(elements: jax.Array, joints: jax.Array) -> jax.Array:
            on_wall = self.on_wall(n, phase, of_wall(shell, n, shell.displacements(elements)))
            return on_wall + self.on_joints(phase, JointMovement(n, *joints))

        return jax.grad(work, (0, 1))(*shell.split(shell.zeros()))


def _of_pads(pads: Iterable[Pad], n: Scalar, phase: Scalar) -> jax.Array:
    """Return the radial, axial and tangential force per radian in one term."""
    total = jnp.zeros(3)
    for pad in pads:
        half_waves = n * pad.width / (2 * np.pi)
        shape = jnp.sinc(half_waves / 2) ** 2 if pad.triangular else jnp.sinc(half_waves)
        repeats = jnp.where(n % jnp.round(pad.count) == 0, pad.count, 0.0)
        size = repeats * shape / jnp.where(n == 0, 2 * np.pi, np.pi)
        cos, sin = jnp.cos(n * pad.angle - phase), jnp.sin(n * pad.angle - phase)
        total += size * jnp.stack([cos, cos, sin]) * jnp.array(pad.forces, float)
    return total


def _any(loads: Iterable[Scalar]) -> bool:
    return not all(map(is_zero, loads))
