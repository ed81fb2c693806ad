"""What each harmonic holds, and the rigid motions that this leaves free."""

from itertools import product
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.errors import InputError
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.structure import SUPPORTS, Structure

#: Each plane of symmetry doubles the work of a search.
MOST_PLANES = 3
#: What a pole holds in harmonics 0, 1 and all the others. In harmonic 1 it can also only sway.
_AT_A_POLE = np.array([[1, 0, 1, 1], [0, 1, 0, 0], [1, 1, 1, 1]], bool)[:, :, None]
_OFF_SWAY = np.array([1.0, 0.0, 0.0, 1.0])[:, None] / np.sqrt(2)
_UNHELD = 1e-12
#: The unknowns that stop the first and the second rigid motion of a harmonic.
_PINS = np.eye(4)[[3, 1]]


class Supports(NamedTuple):
    """Arrays for each family of modes, and then for harmonics 0, 1 and all the others.

    A plane of symmetry has two families: the modes that it mirrors, and those that it reverses.

    Attributes:
        held: The projector on what is held at each joint, (families, 3, 4, 4, joints).
        loose: Whether each rigid motion is free, (families, 3, 2). They are the twist and the
            axial shift in harmonic 0, and the sway and the tilt in harmonic 1.
    """

    held: jax.Array
    loose: jax.Array

    @classmethod
    def static(cls, structure: Structure, shell: Shell) -> "Supports":
        """Those that carry the loads."""
        return _supports(shell, [[joint.support for joint in structure.joints]])

    @classmethod
    def of_modes(cls, structure: Structure, shell: Shell) -> "Supports":
        """Those of buckles and vibrations. Naming ``symmetry`` for the mode keeps one family."""
        options = [
            [joint.buckling_support or joint.support]
            + ["radial"] * (joint.support == "symmetry" and not joint.buckling_support)
            for joint in structure.joints
        ]
        if sum(len(each) - 1 for each in options) > MOST_PLANES:
            raise InputError(
                f'support: more than {MOST_PLANES} joints are "symmetry"; give some of them a '
                "buckling_support"
            )
        return _supports(shell, list(product(*options)))

    @property
    def families(self) -> int:
        return len(self.held)

    def rigid_motions(self, n: Scalar, family: Scalar = 0) -> jax.Array:
        """Return how many are free."""
        return self.loose[family, _kind(n)].sum()

    def pins(self, shell: Shell, n: Scalar, family: Scalar = 0) -> jax.Array:
        """Return 1 on the unknowns, (4, nodes), whose holding stops those rigid motions."""
        off_the_axis = np.arange(shell.tree.elements + 1) == shell.each // 2
        return (self.loose[family, _kind(n)] @ _PINS)[:, None] * off_the_axis

    def free(self, shell: Shell, n: Scalar, family: Scalar = 0, pinned: bool = True) -> jax.Array:
        """Return the projector on the directions in which each node can move, (4, 4, nodes)."""
        kept = 1 - self.pins(shell, n, family) if pinned else 1.0
        return jnp.eye(4)[:, :, None] * kept - shell.on_nodes(self.held[family, _kind(n)])


def _kind(n: Scalar) -> jax.Array:
    return jnp.minimum(n, 2).astype(int)


def _supports(shell: Shell, families: list) -> Supports:
    # A point has no plane of symmetry, so the families do not differ at a pole.
    held = jnp.stack([_held(shell, names, families[0]) for names in families])
    return Supports(held, _loose(shell, held))


def _held(shell: Shell, names: list[str], at_poles: list[str]) -> jax.Array:
    """Return one family's projectors. What holds the radius also holds the turn round the axis."""
    at = shell.joints.at
    pole = at.r == 0
    tangential = np.array([name == "tangential" for name in names])
    radial, axial, rotation = np.array([SUPPORTS[name] for name in names], bool).T
    on_a_circle = np.array([radial, axial, rotation, radial | tangential])

    radial, axial, _ = np.array([SUPPORTS[name] for name in at_poles], bool).T
    radial, axial = radial | tangential, axial | tangential
    on_a_point = np.array([radial, axial, np.zeros_like(axial), radial])  # it takes no moment
    fixed = jnp.where(pole, on_a_point | _AT_A_POLE, on_a_circle)

    along = jnp.stack([at.cos, at.sin, 0 * at.r, 0 * at.r]) * (tangential & ~pole)
    off_sway = _OFF_SWAY * (pole & ~radial)
    held = fixed[:, :, None] * np.eye(4)[:, :, None] + along[:, None] * along
    return held + np.array([0, 1, 0])[:, None, None, None] * off_sway[:, None] * off_sway


def _loose(shell: Shell, held: jax.Array) -> jax.Array:
    """Return `Supports.loose`: a motion is free if it moves nothing that is held or sprung."""
    at = shell.joints.at
    size = largest(shell.at.r + jnp.abs(shell.at.z - at.z[0]))
    r, z = at.r / size, (at.z - at.z[0]) / size
    radial, axial, rotation, tangential = np.eye(4)[:, :, None]
    twist, shift, sway = r * tangential, axial, radial - tangential
    tilt = z * sway - r * axial - rotation
    springs = zip(shell.joints.springs, (radial, axial, rotation), strict=True)
    restraint = held + np.eye(4)[:, :, None] * sum((k * at.r > 0) * way for k, way in springs)

    pairs = [
        (0, twist, twist),
        (0, shift, shift),
        (1, sway, sway),
        (1, sway, tilt),
        (1, tilt, tilt),
    ]
    works = jnp.stack([a[:, None] * restraint[:, n] * b for n, a, b in pairs]).sum(axis=(2, 3, 4))
    twists, shifts, sways = works[:3] < _UNHELD
    # It may tilt about any point of the axis.
    tilts = works[4] - works[3] ** 2 / jnp.where(sways, 1.0, works[2]) < _UNHELD
    loose = jnp.stack([twists, shifts, sways, tilts], axis=1).reshape(-1, 2, 2)
    return jnp.pad(loose, [(0, 0), (0, 1), (0, 0)])
