"""A stiffened barrel before it buckles: its walls, its line loads and its strains."""

from copy import copy
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels import Design, Scalar
from shellsweep.kernels.common.numerics import is_zero, smaller
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.unstiffened import LineLoads
from shellsweep.kernels.walls.stiffened import StiffenedWall
from shellsweep.kernels.walls.stiffeners import Stiffeners, read_stiffeners


class Station(NamedTuple):
    """The strains at one place along a bay, tension positive."""

    axial: Scalar  # at the skin's mid-surface
    hoop: Scalar
    curvature: Scalar = 0.0  # axial strain per unit of outward height

    def axial_at(self, height: Scalar) -> Scalar:
        return self.axial if is_zero(self.curvature) else self.axial + height * self.curvature


class Strains(NamedTuple):
    """The strains averaged over a bay, and at the places where they peak."""

    mean: Station
    peaks: tuple[Station, ...]
    ring: Scalar


class Bay(NamedTuple):
    """How the wall between two rings follows them, as a beam on an elastic foundation.

    The wall lags behind its free position by some amount at the rings. Each factor is per unit
    of that lag.
    """

    share: Scalar  # the mean lag, which is also effective width over spacing
    middle: Scalar  # the lag at mid-bay
    ring_curvature: Scalar
    middle_curvature: Scalar

    def give(self, panel: Wall, radius: Scalar) -> Scalar:
        """How far the rings sink below the bay's mean, under a unit of their mean pressure."""
        return (1 / self.share - 1) * radius**2 / panel.hoop_stiffness


def periodic_bay(wall: Wall, radius: Scalar, spacing: Scalar) -> Bay:
    """Solve ``D w'''' + H w / R^2 = 0`` between rings that stay square to the wall."""
    beta2 = jnp.sqrt(wall.hoop_stiffness / wall.own_bending[0]) / (2 * radius)
    half = jnp.sqrt(beta2) * spacing / 2
    h = smaller(half, 40.0)
    grown, s, c = jnp.expm1(h), jnp.sin(h), jnp.cos(h)
    sh = grown * (grown + 2) / (2 * (grown + 1))
    ch = grown + 1 - sh
    per = 1 / (sh * ch + s * c)
    return Bay(
        (sh**2 + s**2) * per / half,
        (ch * s + sh * c) * per,
        2 * beta2 * (sh * ch - s * c) * per,
        -2 * beta2 * (ch * s - sh * c) * per,
    )


class Barrel:
    """The geometry and loads of a `stiffened_cylinder`, in the terms that its checks need.

    Attributes:
        built: The wall with its parts.
        skin, panel, wall: The stiffness of the skin, with its stringers, and with its rings too.
        loads: All the line loads.
        compression, bending, shear_flow: Peak line loads from the applied forces and moments.
        hoop_tension: The line load from the pressure.
    """

    #: Any outside pressure is left out, for a hull's rules to add.
    without_vacuum = False

    def __init__(self, d: Design) -> None:
        self.d = d
        round_pitch = None if d.stringer_count is None else 2 * jnp.pi * d.radius / d.stringer_count
        long_pitch = None if d.ring_count is None else d.length / (d.ring_count + 1)
        self.stringers = read_stiffeners(d, "stringer", round_pitch)
        self.rings = read_stiffeners(d, "ring", long_pitch)
        self.built = StiffenedWall(d, self.stringers, self.rings)
        self.skin, self.panel, self.wall = self.built.skin, self.built.panel, self.built.stiffness
        self.bay_length = d.length
        if self.rings:
            between = smaller(self.rings.pitch, d.length)
            self.bay_length = jnp.where(self.rings.present, between, d.length)
            self.bay = periodic_bay(self.panel, d.radius, self.rings.pitch)

        # At its peak, a shear force gives the flow of a torque of twice its moment about the wall.
        sheared = 0.0 if is_zero(d.shear_force) else 2 * d.radius * abs(d.shear_force)
        self.loads = LineLoads.of(d, abs(d.torque) + sheared, d.ends)
        self.compression, self.bending = self.loads.direct, self.loads.bent
        self.shear_flow = self.loads.flow
        self.hoop_tension = 0.0 if is_zero(d.pressure) else d.pressure * d.radius

    def unsqueezed(self) -> "Barrel":
        """The same barrel `without_vacuum`."""
        other = copy(self)
        other.without_vacuum, other.hoop_tension = True, self.loads.held
        return other

    @property
    def end_tension(self) -> Scalar:
        return self.hoop_tension / 2 if self.d.ends == "closed" else 0.0

    @property
    def stiffeners(self) -> list[Stiffeners]:
        return [s for s in (self.stringers, self.rings) if s]

    @property
    def is_hull(self) -> bool:
        """Whether it is known to have rings, a pressure and no stringers."""
        return bool(self.rings and not self.stringers and not is_zero(self.d.pressure))

    def strains(self, axial: Scalar, hoop: Scalar) -> Strains:
        """The strains under tensile line loads."""
        w = self.panel
        free = (hoop - w.a12 * axial / w.a11) / w.hoop_stiffness

        def station(lag: Scalar, bow: Scalar = 0.0) -> Station:
            neutral = (axial - w.a12 * (free - lag)) / w.a11
            if is_zero(bow):
                return Station(neutral, free - lag)
            curvature = -bow * self.d.radius
            return Station(neutral - curvature * w.b11 / w.a11, free - lag, curvature)

        if not self.rings:
            return Strains(station(0.0), (station(0.0),), 0.0)
        ring_stiffness, bay = self.wall.a22 - w.a22, self.bay
        lag = free * ring_stiffness / (ring_stiffness + w.hoop_stiffness * bay.share)
        at_ring = station(lag, lag * bay.ring_curvature)
        mid_bay = station(lag * bay.middle, lag * bay.middle_curvature)
        return Strains(station(lag * bay.share), (at_ring, mid_bay), free - lag)

    def skin_stresses(self, at: Station, height: Scalar = 0.0) -> tuple[Scalar, Scalar]:
        """Axial and hoop stress in the skin, at a height from its mid-surface."""
        return self.built.skin_stresses((at.axial_at(height), at.hoop))

    def stringer_stresses(self, stringers: Stiffeners, strains: Strains) -> list[Scalar]:
        """Stress at the root and the tip of a stringer, at each peak station."""
        root = self.d.skin_thickness / 2
        heights = [stringers.side * z for z in (root, root + stringers.section.height)]
        return [self.d.youngs_modulus * at.axial_at(z) for at in strains.peaks for z in heights]
