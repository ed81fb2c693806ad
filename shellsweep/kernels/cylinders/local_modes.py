"""The failure modes of a barrel's parts: skin, stiffener walls, crippling, rolling and yield.

Compression from any load grows with the safety factor. Tension from the pressure helps, but is
held at its given value.
"""

from functools import reduce

import jax.numpy as jnp

from shellsweep.kernels import Check, Design, Scalar
from shellsweep.kernels.allowables import strength
from shellsweep.kernels.common.numerics import (
    is_zero,
    larger,
    root,
    smaller,
    von_mises_squared,
)
from shellsweep.kernels.contract.result import Usage
from shellsweep.kernels.cylinders.barrel import Barrel, Strains
from shellsweep.kernels.walls.skin_buckling import PanelLoads
from shellsweep.kernels.walls.stiffened import LOCAL_MODES, Stress

#: With knock-downs, a ring must stand at least this share of the wall's peak compressive strain.
#: A perfect barrel under axial load stretches its rings, but an imperfect one bends them.
RING_STRAIN_FLOOR = 0.1


def local_usage(b: Barrel) -> tuple[Usage, list[Check]]:
    """Return the cases of the `LOCAL_MODES` in the perfect barrel."""
    d = b.d
    applied = b.strains(-b.compression - b.bending, 0.0)
    pressed = None if is_zero(d.pressure) else b.strains(b.end_tension, b.hoop_tension)
    usage: Usage = {mode: [] for mode in LOCAL_MODES}
    checks: list[Check] = []
    axial = -d.youngs_modulus * applied.mean.axial
    if b.stringers:
        stresses = b.stringer_stresses(b.stringers, pressed) if pressed else [0.0]
        squeeze, held = _split(reduce(smaller, stresses))
        loads, stress = _skin_loads(b, applied, pressed), Stress(axial + squeeze, held)
        own, checks = b.built.bay_modes(loads, stress, b.bay_length, d.radius)
        usage |= {mode: [b.stringers.present * u for u in cases] for mode, cases in own.items()}
    if b.rings:
        # Where the wall is stretched, Poisson's effect squeezes the rings.
        stretched = b.strains(-b.compression + b.bending, 0.0)
        squeeze, held = _split(d.youngs_modulus * pressed.ring if pressed else 0.0)
        pushed = squeeze - d.youngs_modulus * stretched.ring
        if d.knockdown == "sp8007":
            pushed = larger(pushed, RING_STRAIN_FLOOR * axial)
        found = b.built.hinged_modes(b.rings, Stress(pushed, held), jnp.pi * d.radius)
        for mode, cases in found.items():
            usage[mode] += [b.rings.present * u for u in cases]
    return usage, checks


def _split(tension: Scalar) -> tuple[Scalar, Scalar]:
    """Part a stress from the pressure into its compressive and its tensile size."""
    if is_zero(tension):
        return 0.0, 0.0
    return larger(-tension, 0.0), larger(tension, 0.0)


def _skin_loads(b: Barrel, applied: Strains, pressed: Strains | None) -> PanelLoads:
    """The mean loads in a bay, with the worst that the pressure adds anywhere in it."""
    t = b.d.skin_thickness
    axial, hoop = (-t * stress for stress in b.skin_stresses(applied.mean))
    if pressed is None:
        return PanelLoads(axial, hoop, b.shear_flow)
    stations = zip(*(b.skin_stresses(at) for at in pressed.peaks), strict=True)
    (push_x, held_x), (push_y, held_y) = (_split(t * reduce(smaller, s)) for s in stations)
    return PanelLoads(axial + push_x, hoop + push_y, b.shear_flow, held_x, held_y)


def stress_limits(d: Design) -> dict[str, Scalar]:
    """The stress that each mode of the metal allows: yield, and ultimate if that is given."""
    given = {"yield": d.yield_strength, "ultimate": getattr(d, "ultimate_strength", None)}
    return {mode: strength.welded(d, most) for mode, most in given.items() if most is not None}


def peak_stresses(b: Barrel) -> list[Scalar]:
    """The highest von Mises stress of the skin, and the highest stress of each stiffener."""
    return [stress for side in stresses_by_side(b) for part in side.values() for stress in part]


def stresses_by_side(b: Barrel) -> list[dict[str, list[Scalar]]]:
    """Those by part: on the side that bending compresses, and then on the other."""
    d, sides = b.d, []
    faces = (-d.skin_thickness / 2, d.skin_thickness / 2) if b.rings else (0.0,)
    shear = b.shear_flow / d.skin_thickness
    for strains in _both_sides(b):
        squares = [
            [von_mises_squared(*b.skin_stresses(at, z), shear) for z in faces]
            for at in strains.peaks
        ]
        parts = {"skin": [root(larger(*each)) for each in squares]}
        if b.stringers:
            stresses = map(jnp.abs, b.stringer_stresses(b.stringers, strains))
            parts["stringer"] = [b.stringers.present * larger(*stresses)]
        if b.rings:
            parts["ring"] = [b.rings.present * d.youngs_modulus * jnp.abs(strains.ring)]
        sides.append(parts)
    return sides


def membrane_stress(b: Barrel) -> Scalar:
    """The highest mean equivalent stress, which softens the wall as it buckles.

    It is the skin's. A stringer shares the skin's strain, so its stress is at most 3 % higher.
    """
    shear = b.shear_flow / b.d.skin_thickness
    sides = (b.skin_stresses(strains.mean) for strains in _both_sides(b))
    return root(larger(*(von_mises_squared(*side, shear) for side in sides)))


def _both_sides(b: Barrel) -> list[Strains]:
    signs = [0.0] if is_zero(b.bending) else [-b.bending, b.bending]
    return [b.strains(b.end_tension - b.compression + bending, b.hoop_tension) for bending in signs]
