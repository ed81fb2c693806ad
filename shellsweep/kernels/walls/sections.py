"""Thin-walled stiffener sections: stiffness, and the stresses at which they fail alone.

Heights run from the skin's face to the stiffener's tip. A Z stands on a foot as wide as its flange.
A hat has two webs, a crown of the flange's width, and two feet of half that width.
"""

from functools import reduce
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, divide, larger, smaller
from shellsweep.kernels.common.wall import plate_rigidity

#: The number of webs, and of layers of flange, in each shape.
SHAPES = {"blade": (1, 0), "tee": (1, 1), "angle": (1, 1), "z": (1, 2), "hat": (2, 2)}


class Section(NamedTuple):
    """The cross-section of a stringer or a ring. A blade ignores the flange's dimensions."""

    shape: str
    height: Scalar
    thickness: Scalar
    flange_width: Scalar
    flange_thickness: Scalar

    @property
    def webs(self) -> int:
        return SHAPES[self.shape][0]

    @property
    def flanges(self) -> int:
        return SHAPES[self.shape][1]

    def _rectangles(self) -> list[tuple[Scalar, Scalar, Scalar]]:
        """The area, depth and centre height of each part."""
        h, tf = self.height, self.flange_thickness
        if self.shape == "blade":
            return [(h * self.thickness, h, h / 2)]
        clear, flange = larger(h - self.flanges * tf, 0.0), self.flange_width * tf
        web = (self.webs * self.thickness * clear, clear, h - tf - clear / 2)
        return [web, (flange, tf, h - tf / 2), (flange, tf, tf / 2)][: 1 + self.flanges]

    def corroding_walls(self, present: Scalar, skin: Scalar) -> list[Scalar]:
        """The thickness of the web and of any flange. An absent one stands in with the skin's."""
        walls = [self.thickness, self.flange_thickness] if self.flanges else [self.thickness]
        return [jnp.where(present & (t > 0), t, skin) for t in walls]

    def moments(self, base: Scalar = 0.0) -> tuple[Scalar, Scalar, Scalar]:
        """The area, and its first and second moments about a line `base` below the skin's face."""
        parts = [(area, depth, z + base) for area, depth, z in self._rectangles()]
        return (
            sum(area for area, _, _ in parts),
            sum(area * z for area, _, z in parts),
            sum(area * (z**2 + depth**2 / 12) for area, depth, z in parts),
        )

    def torsion_constant(self, skin_thickness: Scalar) -> Scalar:
        """Saint-Venant's J. A hat forms a closed cell with the skin (Bredt)."""
        h, tw, bf, tf = self[1:]
        if self.shape == "hat":
            wide, deep = larger(bf - tw, 0.0), h + (skin_thickness - tf) / 2
            round_trip = divide(2 * deep, tw) + divide(wide, tf) + wide / skin_thickness
            return divide(4 * (wide * deep) ** 2, round_trip)
        web = strip_torsion(self._rectangles()[0][1], tw)
        return web + self.flanges * strip_torsion(bf, tf) if self.flanges else web

    def wall_stresses(self, modulus: Scalar, nu: Scalar, length: Scalar) -> list[Scalar]:
        """The buckling stress of the web, then of each kind of flange, with hinged joints."""
        h, tw, bf, tf = self[1:]

        def outstand(width: Scalar, thickness: Scalar) -> Scalar:
            k = 6 * (1 - nu) / jnp.pi**2 + (width / length) ** 2
            return k * jnp.pi**2 * plate_rigidity(modulus, nu, thickness) / (thickness * width**2)

        def spanning(width: Scalar, thickness: Scalar) -> Scalar:
            return 4 * jnp.pi**2 * plate_rigidity(modulus, nu, thickness) / (thickness * width**2)

        if self.shape == "blade":
            return [outstand(h, tw)]
        if self.shape == "hat":
            return [spanning(h, tw), spanning(bf, tf), outstand(bf / 2, tf)]
        return [spanning(h, tw), outstand(bf / 2 if self.shape == "tee" else bf, tf)]

    def held_stresses(self, modulus: Scalar, nu: Scalar) -> dict[str, Scalar]:
        """The least buckling stress of the walls, and of rolling, with the root clamped."""
        h, tw = self.height, self.thickness
        web = plate_rigidity(modulus, nu, tw)
        if self.shape == "blade":
            return {"walls": 1.28 * jnp.pi**2 * web / (tw * h**2)}
        hinged = self.wall_stresses(modulus, nu, jnp.inf)
        stresses = {"walls": reduce(smaller, hinged[1:], hinged[0] * 5.41 / 4)}
        if self.shape != "hat":
            # The flange is a column on the web, which is a cantilever.
            column = self.flange_width * self.flange_thickness + 33 / 140 * h * tw
            swaying = 2 * jnp.sqrt(modulus * self.sway_inertia() * 3 * web / h**3)
            stresses["rolling"] = (swaying + 2 * (1 - nu) * web / h) / column
        return stresses

    def crippling_stress(self, modulus: Scalar, yield_strength: Scalar) -> Scalar:
        """Needham's method: cut the section into angles, and average their strengths by area."""
        h, tw, bf, tf = self[1:]
        # The share of web and of flange in each angle, and its number of free edges.
        angles = {
            "blade": [(1.0, 0.0, 2)],
            "tee": [(1.0, 0.5, 2)],
            "angle": [(1.0, 1.0, 2)],
            "z": [(0.5, 1.0, 1)],
            "hat": [(0.5, 0.5, 0), (0.5, 0.5, 1)],
        }[self.shape]
        strengths = []
        for web, flange, free_edges in angles:
            slenderness = (web * h / tw + flange * bf / tf) / 2 if flange else h / tw
            edges = (0.366, 0.342, 0.316)[free_edges]
            strength = edges * jnp.sqrt(yield_strength * modulus) / slenderness**0.75
            strengths.append(smaller(strength, yield_strength))
        return sum(strengths) / len(strengths)  # a hat's two angles have equal areas

    def sway_inertia(self) -> Scalar:
        """The second moment with which an open section's flange resists moving sideways."""
        h, _, bf, tf = self[1:]
        if self.shape == "tee":
            return tf * bf**3 / 12
        # A one-sided flange sheds part of its strain by stretching and bending the whole section.
        (area, first, second), lever = self._replace(shape="angle").moments(), h - tf / 2
        spread = (second - 2 * lever * first + lever**2 * area) / (area * second - first**2)
        return tf * bf**3 / 3 - (tf * bf**2 / 2) ** 2 * spread

    def rolling_stress(self, modulus: Scalar, nu: Scalar, length: Scalar) -> Scalar:
        """The stress at which an open flanged section tips about a hinge at its root.

        ``(G J + E Gamma a^2) / I_p`` at the worst wave number ``a >= pi / length``. The flange
        twists only as far as the web's bending makes it, and a foot stays flat with the skin.
        """
        h, tw, bf, tf = self[1:]
        shear_modulus = modulus / (2 * (1 + nu))
        lever, clear = h - tf / 2, self._rectangles()[0][1]
        polar = self._replace(shape="angle").moments()[2] + tf * bf**3 / (
            12 if self.shape == "tee" else 3
        )
        bending = modulus * self.sway_inertia() * lever**2
        flange = shear_modulus * strip_torsion(bf, tf)
        spring = 3 * plate_rigidity(modulus, nu, tw) / lever
        a2 = larger(jnp.sqrt(spring / bending) - spring / flange, (jnp.pi / length) ** 2)
        twisting = shear_modulus * strip_torsion(clear, tw) + 1 / (1 / flange + a2 / spring)
        return (twisting + bending * a2) / polar


def strip_torsion(width: Scalar, thickness: Scalar) -> Scalar:
    """J of a solid rectangle, to 0.5 %."""
    long, short = larger(width, thickness), smaller(width, thickness)
    ratio = divide(short, long)
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
