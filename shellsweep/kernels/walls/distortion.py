"""A stiffened wall as a buckle of finite wavelength finds it, which is softer than smearing says.

Smearing takes each cross-section to stay rigid and plane. In a real wave the webs shear, the skin
lags behind the stiffeners and bulges between them, a one-sided flange swerves, and a compressed
stringer resists twisting less. Each is one more freedom of the section, which is left to settle.
Wave numbers here are squared, in 1/m^2.
"""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, is_zero, larger, smaller
from shellsweep.kernels.common.wall import Wall, plate_rigidity
from shellsweep.kernels.walls.stiffened import StiffenedWall
from shellsweep.kernels.walls.stiffeners import Stiffeners


def buckled_panel(
    wall: StiffenedWall,
    along: Scalar,
    line_load: Scalar = 0.0,
    twisting: Scalar = 0.0,
    arched: Scalar = 0.0,
) -> Wall:
    """Skin and stringers in a wave `along` them, under a compressive `line_load`.

    `twisting` is any further stiffness in twist, as G J per width. `arched` is the part of the load
    that the skin's hoop force holds in the buckle, and so does not press the skin sideways.
    """
    panel = wall.skin
    if wall.stringers:
        t = wall.d.skin_thickness
        stress = 0.0 if is_zero(line_load) else line_load / (t + wall.stringers.smeared(t)[0])
        panel = _with_stringers(wall, wall.stringers, along, stress, arched)
        twisting += _twisting(wall, wall.stringers, along, stress)
    if is_zero(twisting):
        return panel
    # Past this, half of the column's load is gone.
    # The buckle is a short wave across the stringers, which is a local mode.
    floor = -jnp.sqrt(2 * panel.own_bending[0] * panel.d22)
    return panel._replace(d66=panel.d66 + larger(twisting, floor) / 4)


def _with_stringers(
    wall: StiffenedWall, stringers: Stiffeners, along: Scalar, stress: Scalar, arched: Scalar
) -> Wall:
    d, skin = wall.d, wall.skin
    t, pitch, section = d.skin_thickness, stringers.pitch, stringers.solid
    area, first, second = _moments(wall, stringers, along, stress)
    lost = stringers.present * lagging_share(skin, along, pitch)
    # Between stringers the skin is a clamped strip, on which the load presses as the wall bends.
    waves = along * pitch**2
    bulging = ((stress * t - arched) * pitch**2) ** 2 / (
        skin.d11 * (720 + 57.6 * waves + 1.43 * waves**2)
    )
    own = second - first**2 / (area + skin.a11 * (1 - lost))
    bending = skin.d11 + second - smaller(bulging, own / 2)
    panel = with_lagging_skin(
        skin._replace(a11=skin.a11 + area, b11=first, d11=bending), skin, lost
    )
    if section.flanges == 2:
        # A foot thickens the skin under it.
        tf = section.flange_thickness
        covered = stringers.present * jnp.minimum(section.flange_width / pitch, 1.0)
        panel = panel._replace(a66=skin.a66 / (1 - covered * tf / (t + tf)))
    return panel


class Rings(NamedTuple):
    """Rings in a wave `across` the stringers, with what they add to A, B and D in that wave."""

    skin: Wall
    radius: Scalar
    spacing: Scalar
    across: Scalar
    moments: Sequence[Scalar]

    @classmethod
    def of(cls, wall: StiffenedWall, rings: Stiffeners, across: Scalar) -> "Rings":
        moments = _moments(wall, rings, across, 0.0)
        return cls(wall.skin, wall.d.radius, rings.pitch, across, moments)

    def bending_on(self, panel: Wall, share: Scalar) -> Wall:
        """Add them to a panel, of which only a part bends with them.

        `share` of a bay follows a ring outward. Less acts, as the skin lags in shear too.
        """
        return self._on(panel, self.moments, 1 / (1 / share + self._lag))

    def pressing_on(self, panel: Wall, give: Scalar) -> Wall:
        """Add them to a panel that sinks by `give` under a unit of their mean radial pressure.

        That pressure is ``N / R + across M``. Its two parts offset each other for rings inside,
        and add for rings outside, which therefore lose more than `bending_on` says.
        """
        moments = _in_series(self.moments, give, 1 / self.radius, self.across)
        return self._on(panel, _in_series(moments, self._lag / panel.hoop_stiffness, 1.0, 0.0), 1.0)

    @property
    def _lag(self) -> Scalar:
        return _shear_lag(self.skin, self.across, self.spacing)

    def _on(self, panel: Wall, moments: Sequence[Scalar], acting: Scalar) -> Wall:
        stretched, bending, neutral = smeared_rings(panel, moments, acting)
        # A ring bends at the radius of its neutral axis, which shell theory misses by one power.
        bending /= larger(1 + neutral / self.radius, 0.5)
        return stretched._replace(d22=stretched.d22 + bending)


def _in_series(
    moments: Sequence[Scalar], give: Scalar, stretch: Scalar, curvature: Scalar
) -> tuple[Scalar, Scalar, Scalar]:
    """A section's stiffness behind a spring, whose travel relieves this stretch and curvature."""
    area, first, second = moments
    force, moment = area * stretch + first * curvature, first * stretch + second * curvature
    slip = give / (1 + give * (force * stretch + moment * curvature))
    return area - slip * force**2, first - slip * force * moment, second - slip * moment**2


def lagging_share(skin: Wall, along: Scalar, pitch: Scalar) -> Scalar:
    """The share of the stringers' strain that the skin between them does not follow."""
    return 1 - 1 / (1 + _shear_lag(skin, along, pitch))


def with_lagging_skin(panel: Wall, skin: Wall, lost: Scalar) -> Wall:
    """Take that share of the skin's stretching along the stringers from a panel."""
    return panel._replace(
        a11=panel.a11 - lost * skin.a11,
        a12=panel.a12 - lost * skin.a12,
        a22=panel.a22 - lost * skin.a12**2 / skin.a11,
    )


def smeared_rings(
    panel: Wall, moments: Sequence[Scalar], acting: Scalar
) -> tuple[Wall, Scalar, Scalar]:
    """The wall with the rings' stretching alone; their bending; and the height it is about."""
    area, first, second = moments
    neutral, a22 = first / (area + acting * panel.hoop_stiffness), panel.a22 + area
    stretched = panel._replace(a22=a22, b22=first, d22=panel.d22 + first**2 / a22)
    return stretched, second - first * neutral, neutral


def sheared(
    moments: Sequence[Scalar], web: Scalar, nu: Scalar, wave: Scalar
) -> tuple[Scalar, Scalar, Scalar]:
    """A section's area and moments about its root, once a `web` of this area shears."""
    area, first, second = moments
    slip = 1 / (second + web / (2 * (1 + nu) * wave))
    kept = 1 - second * slip
    return area - first**2 * slip, first * kept, second * kept


def _shear_lag(skin: Wall, wave: Scalar, spacing: Scalar) -> Scalar:
    """The skin's give in shear between two stiffeners, over its give in stretching."""
    return skin.a11 * wave * spacing**2 / (12 * skin.a66)


def _moments(
    wall: StiffenedWall, family: Stiffeners, wave: Scalar, stress: Scalar
) -> tuple[Scalar, Scalar, Scalar]:
    """What the stiffeners add to A, B and D, once their webs shear and their flanges swerve."""
    d, section = wall.d, family.solid
    modulus, (shape, h, tw, bf, tf) = d.youngs_modulus, section
    area, first, second = section.moments()
    if shape in ("angle", "z"):
        lever, offset = h - tf / 2, tf * bf**2 / 2
        twisting = _shear_modulus(wall) * section.torsion_constant(d.skin_thickness) / lever**2
        leaning = 1 / (_give(wall, family) * lever**2 * wave)
        holding = larger(leaning + twisting - stress * (bf * tf + h * tw / 3), 0.0)
        shed = offset**2 / (tf * bf**3 / 3 + holding / (modulus * wave))
        area, first, second = area - shed, first - shed * lever, second - shed * lever**2
    web = section.webs * h * tw * (5 / 6 if shape == "blade" else 0.95)
    area, first, second = sheared((area, first, second), web, d.poisson_ratio, wave)
    per, root = family.present * modulus / family.pitch, d.skin_thickness / 2
    about_skin = first + area * root
    return area * per, family.side * about_skin * per, (second + (first + about_skin) * root) * per


def _twisting(wall: StiffenedWall, stringers: Stiffeners, wave: Scalar, stress: Scalar) -> Scalar:
    """``G J - stress Ip`` per width, in series with the bending of the skin and the web."""
    section, t = stringers.solid, wall.d.skin_thickness
    own = _shear_modulus(wall) * section.torsion_constant(t)
    if not is_zero(stress):
        sideways = {"blade": 0.0, "tee": 1 / 12}.get(section.shape, 1 / 3)
        polar = (
            section.moments(t / 2)[2]
            + sideways * section.flange_thickness * section.flange_width**3
        )
        own -= stress * polar
    softening = larger(1 + own * wave * _give(wall, stringers), 0.5)
    return stringers.present * own / (softening * stringers.pitch)


def _give(wall: StiffenedWall, family: Stiffeners) -> Scalar:
    """How far a unit line moment turns a stiffener, while its neighbours turn the same way."""
    d, section = wall.d, family.solid
    under = wall.skin if family is wall.stringers else wall.panel
    skin = family.pitch / (12 * under.own_bending[0])
    if section.shape == "hat":
        return skin / 4  # it stands on two lines
    if section.shape == "blade":
        return skin
    web = plate_rigidity(d.youngs_modulus, d.poisson_ratio, section.thickness)
    return skin + section.height / (3 * web)


def _shear_modulus(wall: StiffenedWall) -> Scalar:
    return wall.d.youngs_modulus / (2 * (1 + wall.d.poisson_ratio))
