"""Gathers the usage of every failure mode of a barrel."""

from dataclasses import replace

from shellsweep.kernels import Check, Scalar, limit, out_of_range
from shellsweep.kernels.allowables import columns, knockdowns, plasticity, strength
from shellsweep.kernels.common.numerics import is_zero, larger
from shellsweep.kernels.contract.result import Usage, listed
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.buckled_walls import shell_load
from shellsweep.kernels.cylinders.framed import framed_usage
from shellsweep.kernels.cylinders.imperfect_parts import with_imperfection
from shellsweep.kernels.cylinders.imperfection import STABLE, bulges, imperfection
from shellsweep.kernels.cylinders.local_modes import (
    local_usage,
    membrane_stress,
    stresses_by_side,
)
from shellsweep.kernels.cylinders.overall_modes import (
    Buckling,
    Overall,
    allowance,
    column_usage,
    loads_applied,
)
from shellsweep.kernels.cylinders.unstiffened import end_load_matters, length_check

#: The modes that the metal's softening lowers.
_ELASTIC = ("column", "general", "bay", "skin", "stringer", "ring", "rolling")


def barrel_usage(b: Barrel, buckling: Buckling) -> tuple[Usage, list[Check]]:
    """The cases of each mode, and the limits of the rules."""
    d, metal = b.d, plasticity.Metal.of(b.d)
    general = buckling.usage("general")
    bay = buckling.usage("bay") if b.rings else Overall([], 0.0, [])
    local, local_checks = local_usage(b)
    column = column_usage(b)
    usage = local | {"column": [column], "general": general.usages, "bay": bay.usages}
    usage["interaction"] = _interaction(general, bay) if d.knockdown == "sp8007" else []
    elastic = [u for mode in _ELASTIC for u in usage[mode]]
    stressed = membrane_stress(b) / d.yield_strength
    usage["inelastic"] = plasticity.usage_of_each(metal, elastic, stressed)

    if d.knockdown == "sp8007":
        direct = b.loads.push * d.youngs_modulus / (b.panel.axial_stiffness * d.yield_strength)
        bow = columns.tube_bending(d.crookedness, d.radius, d.length)
        usage["column"] = [columns.usage(metal, column, direct, bow)]
    of_parts = _of_parts(b, buckling, local)
    usage["interaction"] += of_parts.pop("interaction", [])
    usage |= of_parts

    checks = [*general.checks, *bay.checks, *local_checks, *_load_limits(b, column)]
    highest = larger(0.0, *local["skin"], *general.usages, *bay.usages)
    for part, found in (("general", general), ("bay", bay)):
        checks += found.smearing_checks(part, highest) if found.usages and b.stiffeners else []
    if d.knockdown == "sp8007" and not is_zero(b.compression):
        checks.append(_untested_length(b, larger(highest, stressed, *usage["column"])))
    if b.is_hull:
        usage, more = framed_usage(b, usage)
        return usage, checks + more
    return usage, checks + _nearly_a_hull(b)


def _of_parts(b: Barrel, buckling: Buckling, local: Usage) -> Usage:
    """Yield and rupture, and the local modes again if an imperfection bends the barrel."""
    d, sides = b.d, stresses_by_side(b)
    usage: Usage = {"yield": [], "ultimate": []}
    if d.knockdown == "sp8007" and b.stringers and not is_zero(d.imperfection):
        shape = imperfection(b, buckling.torsion_ratio())
        usage |= with_imperfection(b, shape, local, sides.pop(0))
        if bulges(b):
            crests = shape.ratio[: len(shape.ratio) // 2]
            usage["interaction"] = [b.stringers.present * crests / STABLE]
    straight = [stress for side in sides for part in side.values() for stress in part]
    usage["yield"] += [stress / strength.welded(d, d.yield_strength) for stress in straight]
    bent = [strength.ultimate_share(d) * case for case in usage["ultimate"]]
    usage["ultimate"] = bent + listed(strength.ultimate_usage(d, straight)["ultimate"])
    return usage


def _untested_length(b: Barrel, highest: Scalar) -> Check:
    """A lightly stiffened barrel has the plain wall's knock-down, and so its limit on length."""
    light = knockdowns.stiffening(b.skin, b.panel) < 0.5
    allowable, _ = allowance(b, "general").line_loads(shell_load(b.wall, b.d.radius))
    matters = end_load_matters(b.loads, allowable, highest)
    return length_check(b.d, light & matters, ["margin_general"])


def _nearly_a_hull(b: Barrel) -> list[Check]:
    """A hull's rules are compiled in only where no stringers are given."""
    if not (b.rings and b.stringers) or is_zero(b.d.pressure):
        return []
    light = b.rings.present * (b.d.pressure < 0) * 2 * b.skin.d11 / b.panel.own_bending[0]
    absent = b.rings.present & ~b.stringers.present & (b.d.pressure > 0)
    message = (
        "with rings, a pressure and no stringers to speak of, this is a hull: leave the stringers' "
        "inputs out, or use ring_stiffened_cylinder"
    )
    checks = [limit("hull", light, message, ["margin"]), out_of_range(absent, message, ["margin"])]
    return [replace(check, spreads=False) for check in checks]


def _interaction(general: Overall, bay: Overall) -> list[Scalar]:
    """Modes that are critical together collapse an imperfect barrel sooner than one alone.

    A tenth goes where the bay's and the general load are equal, and nothing once they are a fifth
    apart.
    """
    if not bay.usages:
        return []
    pairs = ((general.usages, larger(*bay.usages)), (bay.usages, larger(*general.usages)))
    return [(u + other) / 1.8 for cases, other in pairs for u in cases]


def _load_limits(b: Barrel, column: Scalar) -> list[Check]:
    d, checks = b.d, []
    if d.knockdown == "sp8007" and "axial" in loads_applied(b):
        slenderness = d.radius / knockdowns.effective_thickness(b.panel)
        light = 1 - knockdowns.stiffening(b.skin, b.panel)
        counted = (b.compression + b.bending > 0) * light * slenderness
        checks.append(
            knockdowns.thinness_check("knockdown", counted, ["margin_general", "margin_bay"])
        )
    if not is_zero(b.bending):
        of_euler = d.safety_factor * column * allowance(b, "general").axial
        checks.append(columns.beam_column_check(of_euler, b.compression, b.bending))
    return checks
