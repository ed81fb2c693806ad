"""A barrel with rings, a pressure and no stringers is a hull, and takes the hull's rules."""

from collections.abc import Sequence

import jax.numpy as jnp

from shellsweep.kernels import Check, Scalar, limit, out_of_range
from shellsweep.kernels.allowables.interaction import inelastic
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import is_zero, larger, von_mises
from shellsweep.kernels.contract.result import Usage
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.framed_bay import Bay
from shellsweep.kernels.cylinders.hull_modes import Hull


def framed_usage(b: Barrel, others: Usage) -> tuple[Usage, list[Check]]:
    """Add the pressure's part to the usages of a `stiffened_cylinder`.

    Buckling ratios add linearly, as in SP-8007. Stresses are those of all the loads together.

    Args:
        b: The barrel, once corroded.
        others: Its usages by mode, with any outside pressure set to zero.
    """
    d, squeezed = b.d, b.d.pressure < 0
    assert b.rings is not None
    push = b.compression + b.bending
    compression = 0.0 if is_zero(push) else larger(push, 0.0)
    hull = Hull(d, b.rings.pitch, b.loads.thrust, d.theory, compression)
    # Rows with no pressure keep the barrel's own stresses, and need no check on these.
    pushes = [push] if is_zero(b.bending) else [push, b.compression - b.bending]
    tensions = [n if is_zero(n) else -n * (d.pressure != 0) for n in pushes]
    bays, in_range = zip(*map(hull.factored_bay, tensions), strict=True)
    alone = bays[0] if is_zero(push) else hull.factored_bay()[0]
    shear, checks = b.shear_flow / d.skin_thickness, [in_range[0], *_checks(hull)]

    own = {part: hull.elastic_usage(part, f"framed_{part}") for part in hull.problems}
    walls = hull.frame_buckling(alone)
    added = {part: [ratios] for part, ratios in own.items()}
    added |= {"rolling": walls["tripping"], "ring": walls["web"] + walls["flange"]}
    usage = others | {mode: _sums(others[mode], added[mode], squeezed) for mode in added}
    # The tests behind the hull's rules already hold the interaction under pressure alone.
    both = sum(largest(ratios) for ratios in own.values()) / 2
    usage["interaction"] = [case + both for case in others["interaction"]]

    stressed = [c for bay in bays for each in hull.first_yield(bay, shear).values() for c in each]
    usage["yield"] = _in_place_of(others["yield"], stressed, d.pressure)
    if getattr(d, "ultimate_strength", None) is not None:
        sides = [hull.ultimate(tension, shear) for tension in tensions]
        stressed = [case for cases, _ in sides for case in cases]
        usage["ultimate"] = _in_place_of(others["ultimate"], stressed, d.pressure)
        checks += sides[0][1]

    if d.knockdown != "none":
        usage["inelastic"] = list(others["inelastic"])
        extra = squeezed * _extra_stress(bays, alone, shear) / d.yield_strength
        for part, ratios in own.items():
            buckling = squeezed * (ratios + _worst(others[part]))
            softened = inelastic(hull.metal, buckling, hull.yielding(part, alone) + extra)
            usage["inelastic"].append(softened)
    return usage, checks


def _worst(cases: list[Scalar]) -> Scalar:
    return larger(0.0, *(largest(case) if jnp.ndim(case) else case for case in cases))


def _sums(others: list[Scalar], own: list[Scalar], squeezed: Scalar) -> list[Scalar]:
    """Each case of either list with the worst of the other, so that sizing sees them all."""
    most, other = _worst(own), _worst(others)
    return [*(case + most for case in others), *(squeezed * (case + other) for case in own)]


def _in_place_of(others: list[Scalar], own: list[Scalar], pressure: Scalar) -> list[Scalar]:
    """The hull's stresses replace those of inside pressure, and join those of no pressure."""
    return [*((pressure <= 0) * case for case in others), *((pressure != 0) * case for case in own)]


def _extra_stress(bays: Sequence[Bay], alone: Bay, shear: Scalar) -> Scalar:
    """What the other loads add to the pressure's equivalent membrane stress at mid-bay."""
    together = larger(*(von_mises(bay.axial, bay.hoop[-1], shear) for bay in bays))
    return larger(together - von_mises(alone.axial, alone.hoop[-1]), 0.0)


def _checks(hull: Hull) -> list[Check]:
    d, squeezed = hull.d, hull.d.pressure < 0
    checks = [
        limit(
            "short_bay",
            (d.pressure != 0) * 4 * d.skin_thickness / hull.clear,
            "the bay is under four thicknesses long",
            ["margin"],
        ),
        limit(
            "few_frames",
            squeezed * hull.frame.present * 2 * hull.pitch / d.length,
            "ring_spacing is over half the length, which leaves no ring to smear",
            ["margin_general", "margin_yield"],
        ),
    ]
    for part, (m, n, _) in hull.modes.items():
        checks.append(hull.search_check(part, [f"margin_{part}"], squeezed))
        if d.theory == "donnell":
            long = m * jnp.pi * d.radius < n * hull.problems[part].length
            message = (
                f"the {part} mode has three lobes or fewer, where Donnell's theory is too high"
            )
            checks.append(out_of_range(squeezed & long & (n <= 3), message, [f"margin_{part}"]))
    return checks
