"""A plain cylinder under a named design code: what each margin and allowable load then means."""

import jax
import jax.numpy as jnp

from shellsweep.errors import InputError
from shellsweep.kernels import Check, Choice, Design, Scalar, out_of_range
from shellsweep.kernels.allowables import dnv, en1993
from shellsweep.kernels.allowables.codes import Cylinder, Stresses
from shellsweep.kernels.common.numerics import larger

INPUTS = {
    "design_rule": Choice(
        ("sp8007", "en1993_2007", "dnv_c202"),
        "NASA's practice, or a code for steel at second hand, with its material factor",
    ),
    "fabrication_class": Choice(("b", "a", "c"), "For en1993_2007; a is the best made"),
}
#: Hoop tension of this share of yield takes 5 % off the axial stress at which a wall yields.
_SLIGHT_HOOP_TENSION = 0.1


def is_code(d: Design) -> bool:
    """Say whether the design names a code."""
    named = d.design_rule != "sp8007"
    if named and d.method == "avdonin":
        raise InputError(
            f"method: avdonin cannot be used with design_rule {d.design_rule}; leave out one"
        )
    return bool(named)


def shell_usage(d: Design, c: Cylinder, stresses: Stresses) -> list[Scalar]:
    """The cases of the code's own check of the wall."""
    if d.design_rule == "en1993_2007":
        return en1993.usage(en1993.resistance(c, d.fabrication_class), stresses)
    return dnv.usage(c.yield_strength, dnv.elastic_strengths(c), stresses)


def dnv_column_usage(d: Design, c: Cylinder, stresses: Stresses) -> Scalar:
    """DNV's check of the tube as a pinned column."""
    euler = c.youngs_modulus * (jnp.pi * c.radius / c.length) ** 2 / 2
    elastic = dnv.elastic_strengths(c)
    return dnv.column_usage(c.yield_strength, elastic, stresses, euler)


def resistances(d: Design, c: Cylinder) -> Stresses:
    """The design stress for each load alone. Closed ends add their load to the pressure."""
    thrust = 0.5 if d.ends == "closed" else 0.0

    def resisted(unit: jax.Array) -> Scalar:
        stresses = Stresses(unit[0] + thrust * unit[2], unit[1], unit[2], unit[3])
        cases = shell_usage(d, c, stresses)
        if d.design_rule == "dnv_c202":
            cases.append(dnv_column_usage(d, c, stresses))
        return c.yield_strength / larger(*cases)

    return Stresses(*jax.vmap(resisted)(c.yield_strength * jnp.eye(4)))


def checks(d: Design, stresses: Stresses) -> list[Check]:
    """Flag the loads for which the code has a further check that is not made here."""
    if d.design_rule != "en1993_2007":
        return []
    stretched = -d.safety_factor * stresses.hoop > _SLIGHT_HOOP_TENSION * d.yield_strength
    message = "inside pressure with axial compression: elephant's foot buckling is not checked"
    compressed = stresses.axial + stresses.bending > 0
    return [out_of_range(stretched & compressed, message, ["margin_buckling"])]
