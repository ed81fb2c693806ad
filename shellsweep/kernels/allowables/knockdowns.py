"""Knock-down factors, after NASA SP-8007 (2020), SP-8019 and SP-8032."""

from collections.abc import Iterable

import jax.numpy as jnp

from shellsweep.kernels import Check, limit
from shellsweep.kernels.common.numerics import Scalar, smoothstep
from shellsweep.kernels.common.wall import Wall

PRESSURE = 0.75
TORSION = 0.67
STIFFENED_AXIAL = 0.65
STIFFENED_BENDING = 0.75
#: The tests behind `axial` and `bending` reach this ratio of radius to thickness.
THINNEST_TESTED = 1500.0
CONE_AXIAL = 0.33
CONE_BENDING = 0.41
#: The factor that `cap` tends to for deep caps.
DEEP_SPHERE = 0.14


def axial(radius_to_thickness: Scalar) -> Scalar:
    """``1 - 0.901 (1 - exp(-sqrt(R/t) / 16))``, for a wall without stiffeners."""
    return 1 - 0.901 * (1 - jnp.exp(-jnp.sqrt(radius_to_thickness) / 16))


def bending(radius_to_thickness: Scalar) -> Scalar:
    """``1 - 0.731 (1 - exp(-sqrt(R/t) / 16))``, for a wall without stiffeners."""
    return 1 - 0.731 * (1 - jnp.exp(-jnp.sqrt(radius_to_thickness) / 16))


def thinness_check(name: str, radius_to_thickness: Scalar, outputs: Iterable[str] = ()) -> Check:
    """The range of `axial` and `bending`."""
    message = "R/t is over 1500, past the tests behind the knock-down factor"
    return limit(name, radius_to_thickness / THINNEST_TESTED, message, outputs)


def cap_parameter(nu: Scalar, radius: Scalar, thickness: Scalar, half_angle: Scalar) -> Scalar:
    """The depth parameter lambda of NASA SP-8032."""
    return (12 * (1 - nu**2)) ** 0.25 * jnp.sqrt(radius / thickness) * 2 * jnp.sin(half_angle / 2)


def cap(parameter: Scalar) -> Scalar:
    """``0.14 + 3.2 / lambda^2``, the lower bound of tests on clamped caps with lambda over 2."""
    return DEEP_SPHERE + 3.2 / jnp.maximum(parameter, 2.0) ** 2


def effective_thickness(wall: Wall) -> Scalar:
    """The plain sheet with the wall's radius of gyration, ``(Dx Dy / (Ex Ey))^(1/4)``.

    Bending stiffness is taken about the neutral axis, which gives the lower knock-down factor.
    """
    dx, dy = wall.own_bending
    return jnp.sqrt(12 * jnp.sqrt(dx * dy / (wall.a11 * wall.a22)))


def stiffening(skin: Wall, wall: Wall) -> Scalar:
    """How far a wall counts as heavily stiffened along its axis, from 0 to 1.

    SP-8007 has no rule between plain and heavily stiffened walls. Here stringers earn the full
    factor only if they add 25 % to the skin's axial stiffness and multiply its bending stiffness
    by 30. Below 5 %, or a factor of 3, they earn nothing.
    """
    added = wall.a11 / skin.a11 - 1
    multiple = wall.own_bending[0] / skin.d11
    return smoothstep(added, 0.05, 0.25) * smoothstep(multiple, 3.0, 30.0)


def axial_and_bending(skin: Wall, wall: Wall, radius: Scalar) -> tuple[Scalar, Scalar]:
    """The two factors for a skin with any amount of stiffening."""
    slenderness, heavy = radius / effective_thickness(wall), stiffening(skin, wall)
    return (
        heavy * STIFFENED_AXIAL + (1 - heavy) * axial(slenderness),
        heavy * STIFFENED_BENDING + (1 - heavy) * bending(slenderness),
    )


#: On the plating of a hull between its frames. With Johnson's parabola, this gives the lower bound
#: of tests in EN 13445-3, or up to 3.5 % less.
BETWEEN_FRAMES = 0.5

#: Avdonin's coefficient for heads under inside pressure (section 62) over the classical one.
KNUCKLE = 0.358 / 1.21


def knuckle(radius_to_thickness: Scalar) -> Scalar:
    """For hoop wrinkles under inside pressure, where the radius is that of the meridian.

    Neither `KNUCKLE` nor `axial` rests on tests of heads, so this is the lower of the two.
    """
    return jnp.minimum(axial(radius_to_thickness), KNUCKLE)
