"""The wall that each buckle of a barrel meets, with the wavelengths that such a buckle has.

Each wall is worked out once, ahead of the search for the critical mode, so that the search still
proves its minimum.
"""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, larger, smaller
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.modal import condense, in_radii, stiffness
from shellsweep.kernels.walls import distortion

#: The squared hoop wave number of each load's longest buckle, over that of `wave_across`.
_LONG_LOBES = {"axial": 1.1, "lateral": 1.32, "hydrostatic": 1.32, "torsion": 3.0}
#: The same for a short buckle under axial load.
SHORT_LOBES = 0.6


class _Wave(NamedTuple):
    """The arguments of `distortion.buckled_panel`."""

    along: Scalar
    line_load: Scalar = 0.0
    twisting: Scalar = 0.0
    arched: Scalar = 0.0


def buckled_walls(b: Barrel, cases: Sequence[tuple[str, str]]) -> list[Wall]:
    """The wall for each part, general or bay, and load. They are worked out side by side."""
    waves = [(_bay if part == "bay" else _general)(b, load) for part, load in cases]
    if not waves:
        return []
    panels = distortion.buckled_panel(b.built, *map(jnp.array, zip(*waves, strict=True)))
    walls = []
    for index, (part, load) in enumerate(cases):
        panel = jax.tree.map(lambda term, i=index: term[i] if jnp.ndim(term) else term, panels)
        walls.append(_with_rings(b, panel, load) if b.rings and part == "general" else panel)
    return walls


def short_wave(b: Barrel) -> Scalar:
    """The squared axial wave number of a short general buckle that is near critical.

    Bending along the axis takes a quarter of its energy. Without rings there is one half-wave.
    """
    if not b.rings:
        return (jnp.pi / b.d.length) ** 2
    return _short_wave(b.wall, b.d.radius, b.d.length, b.bay_length)


def wave_across(b: Barrel, along: Scalar) -> Scalar:
    """The squared hoop wave number at which a long buckle bends and stretches the wall equally."""
    return jnp.sqrt(_ring_wave(b.wall, b.d.radius) * along)


def _bay(b: Barrel, load: str) -> _Wave:
    """One half-wave between two rings."""
    along = (jnp.pi / b.bay_length) ** 2
    if load != "axial":
        return _Wave(along)
    line_load = _trial_load(b.panel, b.d.radius, along)
    # In one half-wave, a hoop compression does the work that a twisting stiffness would store.
    squeeze = larger(_hoop_share(b) * line_load / along - _ring_restraint(b), 0.0)
    # That lowers the load by up to this share, and the hoop compression falls with the load.
    loss = squeeze**2 * along / (4 * b.panel.d22 * line_load)
    squeeze *= 2 / (1 + jnp.sqrt(1 + 4 * loss))
    return _Wave(
        along, line_load, -squeeze, smaller(shell_load(b.panel, b.d.radius), line_load) / 2
    )


def _general(b: Barrel, load: str) -> _Wave:
    """Under axial load many buckles are near critical. Stringers lose most in the shortest."""
    longest = (jnp.pi / b.d.length) ** 2
    if load != "axial":
        return _Wave(longest)
    curved = shell_load(b.wall, b.d.radius)
    line_load = b.wall.own_bending[0] * longest + 0.8 * curved
    return _Wave(short_wave(b), line_load, arched=0.3 * curved)


def _with_rings(b: Barrel, panel: Wall, load: str) -> Wall:
    """Rings count most in the longest buckle, but outside rings lose most in a short one."""
    assert b.rings is not None
    radius = b.d.radius
    across = _LONG_LOBES[load] * wave_across(b, (jnp.pi / b.d.length) ** 2)
    across = smaller(across, larger(_ring_wave(b.wall, radius) / 2, 4 / radius**2))
    if b.rings.side < 0:
        wall = distortion.Rings.of(b.built, b.rings, across).bending_on(panel, b.bay.share)
    else:
        give = b.bay.give(panel, radius)
        if load == "axial":
            short, more = short_buckle(b.wall, panel, radius, b.d.length, b.bay_length)
            across, give = larger(across, short), give + more
        wall = distortion.Rings.of(b.built, b.rings, across).pressing_on(panel, give)
    return wall._replace(d66=panel.d66 + b.wall.d66 - b.panel.d66)


def short_buckle(
    wall: Wall, panel: Wall, radius: Scalar, length: Scalar, spacing: Scalar
) -> tuple[Scalar, Scalar]:
    """Its squared hoop wave number, and what it and its axial load add to `Bay.give`.

    Rings that press in a wave a also start the waves ``2 pi / spacing -+ a``, which the load
    softens. At the longest, that is the bay's own buckle.
    """
    along, ringed = _short_wave(wall, radius, length, spacing), 2 * jnp.pi / spacing
    across = SHORT_LOBES * jnp.sqrt(_ring_wave(wall, radius) * along)
    line_load = smaller(shell_load(wall, radius), _trial_load(panel, radius, ringed**2 / 4))
    k = stiffness(in_radii(panel, radius), "donnell")

    def give(wave: Scalar, load: Scalar) -> Scalar:
        unloaded = condense(k, (wave * radius) ** 2, across * radius**2)[0] / radius**2
        return 1 / larger(unloaded - load * wave**2, unloaded / 10)

    loaded = sum(give(ringed + side * jnp.sqrt(along), line_load) for side in (-1, 1))
    return across, larger(loaded - 2 * give(ringed, 0.0), 0.0)


def _short_wave(wall: Wall, radius: Scalar, length: Scalar, spacing: Scalar) -> Scalar:
    wave = shell_load(wall, radius) / (4 * wall.own_bending[0])
    return smaller(larger(wave, (jnp.pi / length) ** 2), (jnp.pi / spacing) ** 2)


def _trial_load(wall: Wall, radius: Scalar, along: Scalar) -> Scalar:
    """Nine tenths of the smeared wall's load in one axial wave, at about its worst lobes."""
    x, y = along * radius**2, 0.7 * jnp.sqrt(_ring_wave(wall, radius) * along) * radius**2
    return 0.9 * condense(stiffness(in_radii(wall, radius), "donnell"), x, y)[0] / x


def shell_load(wall: Wall, radius: Scalar) -> Scalar:
    """A long shell's buckling load, roughly: the lower of its bulge's and its long lobes'."""
    along, across = wall.own_bending
    least = smaller(wall.hoop_stiffness * along, wall.axial_stiffness * across)
    return 2 * jnp.sqrt(least) / radius


def _ring_wave(wall: Wall, radius: Scalar) -> Scalar:
    return jnp.sqrt(wall.axial_stiffness / wall.own_bending[1]) / radius


def _hoop_share(b: Barrel) -> Scalar:
    """Hoop over axial compression, as one half-wave feels it: rings resist Poisson's expansion."""
    hoop, ring = b.panel.hoop_stiffness, b.wall.a22 - b.panel.a22
    mean = b.panel.a12 / b.panel.a11 * ring * b.bay.share / (ring + hoop * b.bay.share)
    # The first harmonic of the lag takes from the middle of the bay what it adds at the rings.
    bending = b.panel.own_bending[0] * (2 * jnp.pi / b.bay_length) ** 4 * b.d.radius**2
    return mean * bending / (bending + hoop)


def _ring_restraint(b: Barrel) -> Scalar:
    """The twisting stiffness that a ring lends a bay, at a half-wave of three stringer spacings.

    It counts only against the hoop compression: an end bay has a ring on one side alone.
    """
    if not (b.rings and b.stringers):
        return 0.0
    wave, own = jnp.pi / (3 * b.stringers.pitch), 4 * (b.wall.d66 - b.panel.d66)
    web = 1 + wave * b.rings.solid.height
    clamping = own * (wave * b.bay_length) ** 2 / (20 * b.panel.own_bending[0])
    return b.stringers.present * own / (web + clamping)
