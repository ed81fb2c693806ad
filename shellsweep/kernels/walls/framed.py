"""A skin with its frames smeared into it, for buckling as a whole under outside pressure."""

from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, larger, root
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.walls.distortion import smeared_rings
from shellsweep.kernels.walls.frames import Frame


class FramedWall(NamedTuple):
    """Each frame is a curved beam that shears, and only an effective width of skin bends with it.

    Attributes:
        stretched: The wall with the frames' stretching, but not their bending.
        bending: What the frames add to the rigidity round the shell, if they do not shear.
        shearing: That rigidity over the webs' shear stiffness and the squared radius.
        neutral: The height above the skin's middle about which a frame and its plating bend.
        plating: The effective width's share of their area.
        idle: The share of the skin that is outside the effective width.
    """

    skin: Wall
    radius: Scalar
    pitch: Scalar
    stretched: Wall
    bending: Scalar
    shearing: Scalar
    neutral: Scalar
    plating: Scalar
    idle: Scalar

    @classmethod
    def of(
        cls, skin: Wall, frame: Frame, modulus: Scalar, radius: Scalar, pitch: Scalar, width: Scalar
    ) -> "FramedWall":
        """Smear frames that are `pitch` apart, each with this effective `width` of skin."""
        nu, per_width = skin.a12 / skin.a11, frame.present * modulus / pitch
        moments = [per_width * moment for moment in frame.curved_moments(radius, nu)]
        stretched, bending, neutral = smeared_rings(skin, moments, width / pitch)
        plating = 1 - moments[0] / (moments[0] + skin.hoop_stiffness * width / pitch)
        section = frame.section
        # 5/6 of a flat bar works in shear; a flange evens the flow out over the whole web.
        web = section.webs * section.thickness * section.height * (1 if section.flanges else 5 / 6)
        middle = larger(frame.root_radius + frame.tip_radius, radius) / 2
        shearing = bending * radius * pitch * (2 + 2 * nu) / (modulus * web * middle**3)
        idle = frame.present * larger(1 - width / pitch, 0.0)
        return cls(skin, radius, pitch, stretched, bending, shearing, neutral, plating, idle)

    def at(self, n: Scalar) -> Wall:
        """The wall as it resists `n` waves round the shell."""
        return self.stretched._replace(d22=self.stretched.d22 + self.bending * self.bent(n))

    def bent(self, n: Scalar) -> Scalar:
        """The share of a frame's deflection that is from bending; the rest is shear."""
        return 1 / (1 + self.shearing * n**2)

    def with_bulging(self, hoop_load: Scalar, n: Scalar) -> Scalar:
        """Correct a smeared buckling load for the skin's own motion between frames.

        The idle skin sheds its hoop strain by moving further than an outside frame, or less far
        than an inside one, and the load works on that motion and adds to it. Ritz's method with
        this one more unknown gives a quadratic in the load.
        """
        skin, lobes = self.skin, larger(n**2 - 1, 0.0)
        # The bulge is zero at a frame and 1 where the skin is free. Its mean square over its mean
        # runs from 10/7 of the mean, as for a clamped beam, to 1 in a long bay.
        mean, fullness = self.idle, self.idle / (0.7 + 0.3 * self.idle)
        waves = lobes * (lobes / self.radius**2 + 2 * (jnp.pi / self.pitch) ** 2)
        give = 1 / (1 + fullness * skin.d22 * waves / skin.hoop_stiffness)
        further = give * lobes * self.bent(n) * self.neutral / self.radius
        load = give * lobes * hoop_load / skin.hoop_stiffness
        half = (1 + fullness * load + mean * further * (2 + fullness * further)) / 2
        return hoop_load / (half + root(half**2 - (fullness - mean) * load))
