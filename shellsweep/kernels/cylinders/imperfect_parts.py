"""Carries the bending of an `Imperfection` into the checks of skin, stringers and rings.

A crest loads the skin and a trough the stiffeners' tips. Each part is checked where it is worst
off, with no help from the other.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, larger, smaller, von_mises
from shellsweep.kernels.contract.result import Usage
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.imperfection import Imperfection
from shellsweep.kernels.cylinders.local_modes import stress_limits
from shellsweep.kernels.walls.skin_buckling import PanelLoads, curved_usage
from shellsweep.kernels.walls.stiffeners import Stiffeners


class _Case(NamedTuple):
    """A usage in the perfect barrel, and the stresses that tell what a buckle adds to it.

    Attributes:
        stress: In the perfect barrel, if the usage shows how strong the part is.
        strength: Of the part on its own.
        more: What each buckle adds to the stress, at its initial amplitude.
    """

    mode: str
    usage: Scalar
    stress: Scalar
    strength: Scalar
    more: Scalar


def with_imperfection(
    b: Barrel, shape: Imperfection, perfect: Usage, peaks: dict[str, list[Scalar]]
) -> Usage:
    """The local modes and the `stress_limits` of a barrel with stringers.

    `perfect` has the usages of the local modes, and `peaks` the stresses of each part on the
    compressed side.
    """
    assert b.stringers
    cases = [
        *_skin(b, shape, perfect),
        *_stringers(b, b.stringers, shape, perfect),
        *(_rings(b, b.rings, shape) if b.rings else ()),
        *_yielding(b, shape, peaks),
    ]
    modes, *columns = zip(*cases, strict=True)
    usage, stress, alone, more = (jnp.stack(jnp.broadcast_arrays(*column)) for column in columns)
    # A part that its neighbours hold is stronger than on its own, by what its usage shows.
    shows = stress > usage * alone
    per_stress = jnp.where(shows, usage, 1.0) / jnp.where(shows, stress, alone)
    raised = shape.added_to(usage, (b.stringers.present * per_stress)[:, None] * more)

    found: Usage = {mode: _of_ring(b, mode, perfect) for mode in perfect} | {
        mode: [] for mode in stress_limits(b.d)
    }
    for index, mode in enumerate(modes):
        found[mode].append(raised[index])
    return found


def _skin(b: Barrel, shape: Imperfection, perfect: Usage) -> Iterator[_Case]:
    """A square buckle feels compression across it as much as along it."""
    d, mean = b.d, b.strains(-b.compression - b.bending, 0.0).mean
    elastic = (d.youngs_modulus, d.poisson_ratio, d.skin_thickness)
    curved = 1 / curved_usage(*elastic, d.radius, b.bay_length, PanelLoads(1.0, 0.0), True)
    flat = b.skin.d11 * (2 * jnp.pi / b.built.hinge_spacing) ** 2
    alone, stress = larger(flat, curved) / d.skin_thickness, -sum(b.skin_stresses(mean))
    more = jnp.abs(sum(b.built.skin_stresses((shape.axial, shape.hoop))))
    return (_Case("skin", usage, stress, alone, more) for usage in perfect["skin"])


def _stringers(
    b: Barrel, stringers: Stiffeners, shape: Imperfection, perfect: Usage
) -> Iterator[_Case]:
    stress = -b.d.youngs_modulus * b.strains(-b.compression - b.bending, 0.0).mean.axial
    more = _buckling_stress(b, stringers, shape.axial_at)
    for mode, strengths in b.built.hinged_strengths(stringers, b.bay_length).items():
        own = len(perfect[mode]) - len(_of_ring(b, mode, perfect))
        for usage in perfect[mode][:own]:
            yield _Case(mode, usage, stress, reduce(smaller, strengths), more)


def _rings(b: Barrel, rings: Stiffeners, shape: Imperfection) -> Iterator[_Case]:
    """The stringers clamp a ring's root. Where the barrel stretches its rings, that helps them."""
    d, on = b.d, rings.present & b.built.has_stringers
    strain = b.strains(b.end_tension - b.compression - b.bending, b.hoop_tension).ring
    more = on * _buckling_stress(b, rings, shape.hoop_at)
    for mode, alone in rings.solid.held_stresses(d.youngs_modulus, d.poisson_ratio).items():
        usage = on * -d.youngs_modulus * strain / alone
        yield _Case("ring" if mode == "walls" else mode, usage, -jnp.inf, alone, more)


def _yielding(b: Barrel, shape: Imperfection, peaks: dict[str, list[Scalar]]) -> Iterator[_Case]:
    d = b.d
    more = {"skin": von_mises(*b.built.skin_stresses((shape.axial, shape.hoop)))}
    for family, strain_at in ((b.stringers, shape.axial_at), (b.rings, shape.hoop_at)):
        if family:
            more[family.name] = family.present * d.youngs_modulus * _at_ends(b, family, strain_at)
    for mode, limit in stress_limits(d).items():
        for part, stresses in peaks.items():
            yield from (_Case(mode, s / limit, -jnp.inf, limit, more[part]) for s in stresses)


def _of_ring(b: Barrel, mode: str, perfect: Usage) -> list[Scalar]:
    """The hinged ring's cases of a mode, which come after the stringer's."""
    count = len(b.built.hinged_strengths(b.rings, b.d.length).get(mode, [])) if b.rings else 0
    return perfect[mode][len(perfect[mode]) - count :]


def _buckling_stress(
    b: Barrel, family: Stiffeners, strain_at: Callable[[Scalar], Scalar]
) -> Scalar:
    """A blade that turns about its root feels the stress at three quarters of its height."""
    if family.section.shape == "blade":
        return b.d.youngs_modulus * strain_at(_height(b, family, 0.75))
    return b.d.youngs_modulus * _at_ends(b, family, strain_at)


def _at_ends(b: Barrel, family: Stiffeners, strain_at: Callable[[Scalar], Scalar]) -> Scalar:
    return larger(strain_at(_height(b, family, 0.0)), strain_at(_height(b, family, 1.0)))


def _height(b: Barrel, family: Stiffeners, share: float) -> Scalar:
    return family.side * (b.d.skin_thickness / 2 + share * family.solid.height)
