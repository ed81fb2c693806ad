"""What the shell buckling models share: inputs, the three values of each load, and margins."""

from collections.abc import Iterable

import jax.numpy as jnp

from shellsweep.kernels import Check, Choice, Design, Output, Real, Scalar, limit
from shellsweep.kernels.allowables import plasticity, strength
from shellsweep.kernels.allowables.knockdowns import DEEP_SPHERE, cap_parameter
from shellsweep.kernels.allowables.knockdowns import cap as cap_knockdown
from shellsweep.kernels.common.numerics import divide, larger
from shellsweep.kernels.plates.inputs import AVDONIN, MASS

__all__ = ["AVDONIN", "DEEP_SPHERE", "MASS", "cap_knockdown", "cap_parameter"]

#: Aluminium with round numbers, for worked examples.
ELASTIC_ALLOY = {"youngs_modulus": 70e9, "poisson_ratio": 0.3}
ALLOY = {**ELASTIC_ALLOY, "density": 2800.0, "yield_strength": 300e6}

METHOD = Choice(
    ("classical", "avdonin"),
    "Classical theory with a knock-down, or Avdonin's formula, which is often unsafe",
)
RADIUS = Real("m", "Radius to the mid-surface", above=0, typical=(0.3, 5.0))
LENGTH = Real("m", "Length between supports", above=0, typical=(0.3, 10.0))
THICKNESS = Real("m", "Wall thickness", above=0, typical=(1e-3, 0.02))
PRESSURE = Real("Pa", "Pressure, positive inside", default=0.0, typical=(-2e5, 5e5))
INSIDE_PRESSURE = Real("Pa", "Pressure inside", default=0.0, at_least=0, typical=(1e3, 1e6))
END_LOADS = {
    "axial_load": Real("N", "End load, positive in compression", default=0.0, typical=(-1e6, 1e7)),
    "bending_moment": Real("N*m", "Bending moment", default=0.0, typical=(-1e6, 1e6)),
    "torque": Real("N*m", "Torque", default=0.0, typical=(-1e6, 1e6)),
}
MODES = {
    "buckling": "elastic buckling, with the knock-down",
    "inelastic": "yield, and buckling as the metal softens",
}
#: What the wall of a vessel or a tank adds to them; see `built_usage`.
BUILT_WALL = {**strength.ULTIMATE, **strength.WELD, **strength.CORROSION}


def declare(load: str, unit: str, what: str) -> dict[str, Output]:
    """Declare the classical value of a load, its knock-down and their product."""
    return {
        f"classical_{load}": Output(unit, f"{what} that buckles the perfect shell"),
        f"{load}_knockdown": Output("", "Allowable over classical"),
        f"allowable_{load}": Output(unit, f"{what} for elastic design, before any safety factor"),
    }


def report(load: str, classical: Scalar, allowable: Scalar) -> dict[str, Scalar]:
    """Return the values of the outputs from `declare`."""
    return {
        f"classical_{load}": classical,
        f"{load}_knockdown": divide(allowable, classical, 1.0),
        f"allowable_{load}": allowable,
    }


def above_classical(
    outputs: dict[str, Scalar], load: str, applied: Scalar | None = None
) -> list[Check]:
    """Flag one of Avdonin's values that not even a perfect shell reaches.

    The flag concerns the margins too where the load is `applied`.
    """
    ratio, message = outputs[f"{load}_knockdown"], f"Avdonin's {load} is above classical theory"
    checks = [limit(f"classical_{load}", ratio, message, [f"allowable_{load}"])]
    if applied is not None:
        checks.append(limit(f"applied_{load}", (applied > 0) * ratio, message, ["margin"]))
    return checks


def thin_wall(radius: Scalar, thickness: Scalar, outputs: Iterable[str] = ()) -> Check:
    """The range of thin-shell theory."""
    return limit("thin_wall", 10 * thickness / radius, "R/t is below 10", outputs)


def usage(buckling: Scalar, yielding: Scalar, d: Design | None = None) -> dict[str, Scalar]:
    """Return the two `MODES` from the elastic and the yield usage, for the metal of design `d`."""
    metal = plasticity.NO_CURVE if d is None else plasticity.Metal.of(d)
    return {"buckling": buckling, "inelastic": larger(*plasticity.usage(metal, buckling, yielding))}


def built_usage(buckling: Scalar, stress: Scalar, d: Design) -> dict[str, Scalar]:
    """`usage` at an equivalent stress, with yield of the welds and the ultimate mode."""
    found = usage(buckling, stress / d.yield_strength, d)
    found["inelastic"] = [found["inelastic"], stress / strength.welded(d, d.yield_strength)]
    return found | strength.ultimate_usage(d, stress)


def wrinkling_force(
    youngs_modulus: Scalar, poisson_ratio: Scalar, thickness: Scalar, radius: Scalar
) -> Scalar:
    """``E t^2 / (R sqrt(3 (1 - nu^2)))``, where R is the radius across the compression."""
    return youngs_modulus * thickness**2 / (radius * jnp.sqrt(3 * (1 - poisson_ratio**2)))
