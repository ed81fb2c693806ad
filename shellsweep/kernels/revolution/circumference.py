"""Adds the response to a torque and to uneven loads to the even one, meridian by meridian."""

from collections.abc import Callable
from functools import cached_property, partial

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.batching import frozen
from shellsweep.kernels import Check, Output, Scalar, invalid, out_of_range, unconverged
from shellsweep.kernels.common.extremes import largest, least
from shellsweep.kernels.common.numerics import is_zero, smaller
from shellsweep.kernels.revolution import joints, stresses
from shellsweep.kernels.revolution.assessment import LOCAL, TOLERANCE
from shellsweep.kernels.revolution.element import Strains
from shellsweep.kernels.revolution.harmonic import meridians
from shellsweep.kernels.revolution.harmonic.movement import of_rings
from shellsweep.kernels.revolution.harmonic.response import respond
from shellsweep.kernels.revolution.harmonic.shell import Shell, gauss
from shellsweep.kernels.revolution.harmonic.statics import ADRIFT
from shellsweep.kernels.revolution.harmonic.uneven import Terms, all_pads
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.peaks import peaks, sampled
from shellsweep.kernels.revolution.solver import Shear, Solution, equilibrating

_field = partial(Output, field=True, costly=True)
_SHEARED = {
    "tangential_displacement": _field("m", "Displacement towards greater angles"),
    "membrane_shear": _field(
        "N/m", "Force towards greater angles of the wall ahead on that behind"
    ),
    "twisting_moment": _field("N*m/m", "Positive where it adds to that shear on the outer surface"),
}
_ALONG = {**stresses.OUTPUTS, **_SHEARED}
_ROUND = [
    *("radial_displacement", "axial_displacement", "tangential_displacement"),
    *("meridional_force", "hoop_force", "membrane_shear", "meridional_moment", "hoop_moment"),
]
#: What has a meaning only on a plain sheet.
STRESSES = {
    "peak_angle": Output("rad", "Where the von Mises stress is highest", optional=True, noisy=True),
    "round_von_mises_stress": _field("Pa", "On the worse surface, by meridian and point"),
}
OUTPUTS = {
    "max_tangential_displacement": Output("m", "Largest, either way", optional=True),
    **_SHEARED,
    "round_angle": _field("rad", "The angle of each meridian of the round_ fields"),
    **{f"round_{k}": _field(_ALONG[k].unit, f"{k} by meridian and point") for k in _ROUND},
    **STRESSES,
}
#: Meridians that are worked out at once.
_BATCH = 12


class Circumference:
    """A structure's state all round the axis. With no `terms`, every meridian is the `even` one."""

    def __init__(self, even: Solution, elements: int, terms: Terms) -> None:
        self.even, self._terms = even, terms
        self._angles = meridians.angles(even.structure, terms)
        if not len(terms.n):
            return
        mesh = Mesh.of(even.structure, elements)
        self._shell = Shell.of(even.structure, mesh)
        self._response = response = respond(even.structure, mesh, self._shell, terms)
        wall, forces = jax.tree.map(
            lambda x: x @ gauss().to_fields, (response.moved.wall, response.resultants)
        )
        raw = Strains(*forces[:4])
        correction = jax.vmap(partial(equilibrating, even.elements))(raw, response.end_forces)
        #: The amplitudes of the fields of a `Solution` that go as cosines.
        self._cosines = {
            "displacement": (wall.radial, wall.axial),
            "rotation": wall.rotation,
            "resultants": jax.tree.map(jnp.add, raw, correction),
            "correction": correction,
        }
        self._tangential, self._forces = wall.tangential, forces

    def at(self, angle: Scalar, kept: np.ndarray | float = 1.0) -> Solution:
        """Return the state on a meridian, or with a column of angles, each element on its own.

        `kept` is a factor on each term.
        """
        even, terms = self.even, self._terms
        if not len(terms.n):
            return even
        cos, sin = ((x.T * kept).T for x in terms.round_the_axis(angle + jnp.zeros((1, 1))))
        changed = {
            name: jax.tree.map(lambda base, x: base + _total(cos, x), getattr(even, name), own)
            for name, own in self._cosines.items()
        }
        # Elements on different meridians are in balance only in the mean.
        across = cos[:, :1] * (terms.n == 0)[:, None, None] if jnp.ndim(angle) else cos
        at_joints = jnp.stack(self._response.moved.joints[1:4], axis=-1)
        twist = self._forces.twist
        return even._replace(
            **changed,
            end_forces=even.end_forces + _total(across, self._response.end_forces),
            joint_displacement=even.joint_displacement + _total(across, at_joints),
            shear=Shear(
                _total(sin, self._forces.shear),
                _total(sin, twist),
                _total(cos, terms.n[:, None, None] * twist),
            ),
        )

    @cached_property
    def most_stressed(self) -> Solution:
        """Each element on the meridian of its highest stress, with its greatest rotation."""
        if not len(self._terms.n):
            return self.even
        even, turned = self.even, self._each(lambda angle: jnp.abs(self.at(angle).rotation))
        moves, rings = even.joint_displacement, self._ring_stresses()
        return self.at(self._worst_angles[:, None])._replace(
            rotation=largest(turned, 0),
            rings=joints.ring_results(even.structure, even.joint_points.r, moves, rings),
        )

    @property
    def most_compressed(self) -> Solution | None:
        """Each point with its worst compressions and shear round the axis; None if all is even."""
        if not len(self._terms.n):
            return None

        def forces(angle: Scalar) -> jax.Array:
            own = self.at(angle)
            assert own.shear is not None
            return jnp.stack([*own.resultants[:2], -jnp.abs(own.shear.force)])

        meridional, hoop, shear = least(self._each(forces), 0)
        resultants = self.even.resultants._replace(meridional=meridional, hoop=hoop)
        return self.even._replace(resultants=resultants, shear=Shear(-shear, 0 * shear, 0 * shear))

    def outputs(self, wants: Callable[..., bool], angle: Scalar, count: int) -> dict[str, Scalar]:
        """Return `OUTPUTS`, and those of `stresses` that `most_stressed` would give wrongly."""
        values: dict[str, Scalar] = {}
        if wants("peak_angle"):
            element = jnp.argmax(stresses.surface_peaks(self.most_stressed).max(axis=0))
            values["peak_angle"] = self._worst_angles[element]
        if wants("max_tangential_displacement"):
            both = self._each(lambda angle: sampled(self._tangential_at(angle)))
            values["max_tangential_displacement"] = largest(peaks(jnp.stack([both, -both])))
        if wants(*_SHEARED) or (len(self._terms.n) and wants(*stresses.FIELDS)):
            values |= self._fields(angle)
        if wants(*(name for name in OUTPUTS if name.startswith("round_"))):
            values |= self._round_fields(np.linspace(0, 2 * np.pi, count, endpoint=False))
        if len(self._terms.n):
            values["volume_change"] = stresses.swept_volume(self.at(0.0, self._terms.n == 0))
        if len(self._terms.n) and wants(*stresses.EXTREMES):
            each = self._each(lambda angle: stresses.extremes(self.at(angle)))
            values |= {k: (least if k.startswith("min") else largest)(x) for k, x in each.items()}
        return values

    def checks(self) -> list[Check]:
        if not len(self._terms.n):
            return []
        structure, local = self.even.structure, [*LOCAL, *STRESSES]
        checks = [invalid(self._response.adrift.any(), ADRIFT)]
        for joint, r in zip(structure.joints, self.even.joint_points.r, strict=True):
            loads = [joint.lateral_force, joint.overturning_moment]
            loads += [joint.carried.mass * structure.lateral_acceleration]
            loads += [force for pad in joint.pads for force in pad.forces]
            if not all(map(is_zero, loads)):
                on_axis = (r == 0) & jnp.any(jnp.array(loads) != 0)
                message = "a load on the axis gives infinite stresses; spread it"
                checks.append(out_of_range(on_axis, message, local))
        if all_pads(structure):
            stress, displacement = self._truncation()
            message = "a pad's series has not converged: raise harmonics, or widen the pad"
            checks.append(unconverged(displacement > TOLERANCE, message))
            local += [f"round_{name}" for name in _ROUND[3:]] + _ROUND[3:]
            checks.append(unconverged(stress > TOLERANCE, message, local))
        return checks

    def _each(self, function: Callable[[Scalar], Scalar]) -> Scalar:
        return jax.lax.map(function, self._angles, batch_size=min(_BATCH, len(self._angles)))

    @cached_property
    def _worst_angles(self) -> jax.Array:
        """For each element; of two that tie, the first."""
        each = frozen(self._each(lambda angle: stresses.surface_peaks(self.at(angle)).max(axis=0)))
        return self._angles[jnp.argmax(each >= (1 - 1e-9) * each.max(axis=0), axis=0)]

    def _tangential_at(self, angle: Scalar) -> jax.Array:
        if not len(self._terms.n):
            return jnp.zeros_like(self.even.rotation)
        return _total(self._terms.round_the_axis(angle + jnp.zeros((1, 1)))[1], self._tangential)

    def _fields(self, angle: Scalar) -> dict[str, jax.Array]:
        own, tangential = self.at(angle), self._tangential_at(angle)
        sheared = (tangential, *(own.shear[:2] if own.shear else [0 * tangential] * 2))
        return stresses.fields(own) | {k: x.ravel() for k, x in zip(_SHEARED, sheared, strict=True)}

    def _round_fields(self, angles: np.ndarray) -> dict[str, jax.Array]:
        def one(angle: Scalar) -> dict[str, jax.Array]:
            along, stress = self._fields(angle), stresses.von_mises_field(self.at(angle)).ravel()
            return {f"round_{k}": along[k] for k in _ROUND} | {"round_von_mises_stress": stress}

        return jax.lax.map(one, angles) | {"round_angle": jnp.asarray(angles)}

    def _ring_stresses(self) -> tuple[jax.Array, jax.Array] | None:
        """Return `uneven` for `joints.ring_results`, at the four corners on every meridian."""
        if (ring := self._shell.joints.ring) is None:
            return None
        moved = self._response.moved.joints
        own = of_rings(ring, self._shell.joints, moved._replace(n=moved.n[:, None]))
        modulus = jnp.where(ring.width > 0, ring.material.youngs_modulus / own.radius, 0.0)
        cos, sin = self._terms.round_the_axis(self._angles)
        stretch, in_plane, out_of_plane = (cos.T @ x for x in own[-4:-1])
        halves = np.array([0.5, -0.5])[:, None]
        across = stretch + halves[:, None] * ring.thickness * in_plane
        corners = across.reshape(-1, 1, across.shape[-1])
        corners += halves * ring.width * jnp.tile(out_of_plane, (2, 1))[:, None]
        # No rectangle's shear stress exceeds that of a thin strip.
        shear = smaller(ring.width, ring.thickness) / (2 + 2 * ring.material.poisson_ratio)
        return modulus * corners, (modulus * shear * jnp.tile(sin.T @ own.twist, (2, 1)))[:, None]

    def _truncation(self) -> tuple[jax.Array, jax.Array]:
        """Return the later terms' share of the peak stress and of the peak displacement."""
        n, angles = self._terms.n, self._worst_angles[:, None]

        def state(share: float) -> tuple[jax.Array, jax.Array]:
            own = self.at(angles, n <= share * n.max())
            return jnp.stack(stresses.Stresses.of(own, own.resultants)), jnp.stack(own.displacement)

        whole, *shorter = frozen([state(share) for share in (1.0, 0.75, 0.5)])
        stress, displacement = (
            jnp.abs(jnp.stack(parts) - all_).max() / (jnp.abs(all_).max() + 1e-300)
            for all_, *parts in zip(whole, *shorter, strict=True)
        )
        return stress, displacement


def _total(weights: jax.Array, amplitudes: jax.Array) -> jax.Array:
    """Add up terms; `weights` are (terms, 1 or elements, 1)."""
    if weights.shape[1] == 1:
        return jnp.tensordot(weights[:, 0, 0], amplitudes, 1)
    return (weights * amplitudes).sum(axis=0)
