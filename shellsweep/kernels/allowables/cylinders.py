"""The allowable line loads of a cylinder of any wall, from its classical ones (NASA SP-8007)."""

from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.allowables import knockdowns
from shellsweep.kernels.common.numerics import Scalar, is_zero, larger, smaller, smoothstep
from shellsweep.kernels.common.wall import Wall


class Allowance(NamedTuple):
    """What imperfections leave of a wall's classical load in compression.

    Attributes:
        axial, bending: The knock-down factors.
        gain: The line load that inside pressure gives back, as it rounds the wall out.
        flattening: The line load from bending at which the tube flattens, if it can.
    """

    axial: Scalar = 1.0
    bending: Scalar = 1.0
    gain: Scalar = 0.0
    flattening: Scalar | None = None

    def line_loads(self, classical: Scalar) -> tuple[Scalar, Scalar]:
        """The allowable compression from an end load, and from a moment."""
        direct, bent = self.axial * classical, self.bending * classical
        if not is_zero(self.gain):
            direct, bent = (smaller(load + self.gain, classical) for load in (direct, bent))
        if self.flattening is not None:
            bent = smaller(bent, self.flattening + self.gain)
        return direct, bent

    def ratio(self, classical: Scalar, direct: Scalar, bent: Scalar, relief: Scalar) -> Scalar:
        """Applied over allowable. `direct` may be a tension; `relief` is a tension that is held."""
        pushed, flexed = compressions(direct, bent)
        for_direct, for_bent = self.line_loads(classical)
        ratio = pushed / (for_direct + relief)
        return ratio if is_zero(bent) else ratio + flexed / (for_bent + relief)


def compressions(direct: Scalar, bent: Scalar) -> tuple[Scalar, Scalar]:
    """The parts of an end load and a moment that buckle the wall; a tension offsets the moment."""
    pushed = larger(direct, 0.0)
    return pushed, larger(bent + direct - pushed, 0.0)


def plainness(wall: Wall) -> Scalar:
    """From 1 for a wall as stiff in every direction as a plain sheet, to 0 at a fifth apart."""
    stretching, twisting = wall.a12 + 2 * wall.a66, wall.d12 + 2 * wall.d66
    ratios = (
        stretching / wall.a11,
        stretching / wall.a22,
        twisting / wall.d11,
        twisting / wall.d22,
    )
    return 1 - smoothstep(sum((ratio - 1) ** 2 for ratio in ratios), 0.0, 0.04)


def pressure_gain(x: Scalar) -> Scalar:
    """SP-8007's gain in ``N R / (E t^2)`` at ``x = (p/E)(R/t)^2``, fitted to its chart."""
    return 0.3045 * x / (1.3064 * x + 0.2104)


def gain(wall: Wall, radius: Scalar, hoop_tension: Scalar) -> Scalar:
    """The gain as a line load. The chart is of plain sheets, so other walls earn none."""
    if is_zero(hoop_tension):
        return 0.0
    scale = wall.axial_stiffness * knockdowns.effective_thickness(wall) / radius
    return plainness(wall) * scale * pressure_gain(larger(hoop_tension, 0.0) / scale)


def flattening(wall: Wall, radius: Scalar, length: Scalar) -> Scalar:
    """The peak line load at Brazier's moment, which is ``0.987 E R t^2 / sqrt(1 - nu^2)`` if plain.

    The ends hold a tube round until ``(L / R)^2 (t / R)`` nears 1, with t the sheet that ovals as
    easily. A plain wall takes no credit for that.
    """
    depth = jnp.sqrt(12 * wall.own_bending[1] / wall.axial_stiffness)
    endless = 0.987 / jnp.pi * wall.axial_stiffness * depth / radius
    held_round = larger(radius**3 / (length**2 * depth) - 1, 0.0)
    return endless * (1 + (1 - plainness(wall)) * held_round)


def plain_allowance(wall: Wall, radius: Scalar, length: Scalar, hoop_tension: Scalar) -> Allowance:
    """The allowance of a wall without stiffeners."""
    slenderness = radius / knockdowns.effective_thickness(wall)
    return Allowance(
        knockdowns.axial(slenderness),
        knockdowns.bending(slenderness),
        gain(wall, radius, hoop_tension),
        flattening(wall, radius, length),
    )
