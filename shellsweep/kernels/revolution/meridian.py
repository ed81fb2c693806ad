"""The curve of one segment in the (r, z) plane: a straight line or an arc of an ellipse."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, divide


class Points(NamedTuple):
    """The geometry at places on a meridian.

    `cos` and `sin` are dr/ds and dz/ds, and `curvature` is positive where the curve turns
    anticlockwise. `speed` is ds per unit of the parameter, and `stretch` is d(ln speed)/ds.
    """

    r: Scalar
    z: Scalar
    cos: Scalar
    sin: Scalar
    curvature: Scalar
    speed: Scalar
    stretch: Scalar


class Meridian(NamedTuple):
    """``r = r0 + dr f + a sin(angle)`` and ``z = z0 + dz f + b cos(angle)`` for f from 0 to 1.

    The angle is ``start + sweep f``. One form for every shape lets all segments be computed at
    once. Build one with `line` or `arc`.
    """

    r0: Scalar
    z0: Scalar
    dr: Scalar = 0.0
    dz: Scalar = 0.0
    a: Scalar = 0.0
    b: Scalar = 0.0
    start: Scalar = 0.0
    sweep: Scalar = 0.0

    def at(self, fraction: Scalar) -> Points:
        """Return the geometry at a fraction of the way along."""
        # The compiler would repeat a sine and a cosine at every use; it keeps a quotient.
        half = jnp.tan((self.start + self.sweep * fraction) / 2)
        sin, cos = 2 * half / (1 + half**2), (1 - half**2) / (1 + half**2)
        r1, z1 = self.dr + self.a * self.sweep * cos, self.dz - self.b * self.sweep * sin
        r2, z2 = -self.a * self.sweep**2 * sin, -self.b * self.sweep**2 * cos
        r = self.r0 + self.dr * fraction + self.a * sin
        z = self.z0 + self.dz * fraction + self.b * cos
        return _points((r, r1, r2), (z, z1, z2))

    def crown(self) -> Scalar:
        """Return the fraction, perhaps outside 0 to 1, at which an arc is highest or lowest."""
        nearest = jnp.pi * jnp.round((self.start + self.sweep / 2) / jnp.pi)
        return divide(nearest - self.start, self.sweep, 0.5)

    def crossing(self, level: Scalar, near: Scalar) -> Scalar:
        """Return the fraction at height `level`, on the same side of any crown as `near`."""
        angle = self.start + self.sweep * near
        turns = 2 * jnp.pi * jnp.round(angle / (2 * jnp.pi))
        cosine = jnp.clip(divide(level - self.z0, self.b), -1 + 1e-12, 1 - 1e-12)
        met = turns + jnp.sign(angle - turns) * jnp.arccos(cosine)
        return divide(met - self.start, self.sweep, divide(level - self.z0, self.dz, near))


def moved(at: Points, radial: tuple[Scalar, ...], axial: tuple[Scalar, ...]) -> Points:
    """Return the geometry after a displacement, given with two derivatives in the parameter."""
    r1, z1 = at.speed * at.cos, at.speed * at.sin
    r2 = at.speed * (at.stretch * r1 - at.curvature * z1)
    z2 = at.speed * (at.stretch * z1 + at.curvature * r1)
    r, z = (
        [x + change for x, change in zip(perfect, changes, strict=True)]
        for perfect, changes in (((at.r, r1, r2), radial), ((at.z, z1, z2), axial))
    )
    return _points(r, z)


def _points(radial: Sequence[Scalar], axial: Sequence[Scalar]) -> Points:
    (r, r1, r2), (z, z1, z2) = radial, axial
    speed = jnp.sqrt(r1**2 + z1**2)
    inverse = 1 / speed
    return Points(
        r=r,
        z=z,
        cos=r1 * inverse,
        sin=z1 * inverse,
        curvature=(r1 * z2 - z1 * r2) * inverse**3,
        speed=speed,
        stretch=(r1 * r2 + z1 * z2) * inverse**3,
    )


def line(r_start: Scalar, z_start: Scalar, r_end: Scalar, z_end: Scalar) -> Meridian:
    """Return the meridian of a plate, a cylinder or a cone."""
    return Meridian(r_start, z_start, r_end - r_start, z_end - z_start)


def arc(
    r_centre: Scalar, z_centre: Scalar, a: Scalar, b: Scalar, start: Scalar, end: Scalar
) -> Meridian:
    """Return an arc with radial semi-axis `a` and axial semi-axis `b`.

    The eccentric angles `start` and `end` are 0 at the top, pi/2 at the outer equator and pi at
    the bottom.
    """
    return Meridian(r_centre, z_centre, a=a, b=b, start=start, sweep=end - start)
