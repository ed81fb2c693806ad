"""Builds the solver's `Structure` from the inputs of `shell_of_revolution`."""

from itertools import groupby
from typing import Any

import jax.numpy as jnp
import numpy as np

from shellsweep.errors import InputError
from shellsweep.kernels import Check, Design, Scalar, invalid, limit
from shellsweep.kernels.common.numerics import divide, is_zero, root
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.revolution.chain import Place, lay_out, outside
from shellsweep.kernels.revolution.meridian import Meridian, Points
from shellsweep.kernels.revolution.mesh import ON_AXIS
from shellsweep.kernels.revolution.structure import (
    Dent,
    Joint,
    Mass,
    Material,
    Pad,
    Ring,
    RingSection,
    Segment,
    Structure,
)


def assemble(d: Design) -> tuple[Structure, list[Check]]:
    """Return the structure, with its segments in the order given, and the checks on it."""
    given, checks = d.segments, []
    if given[0].branch:
        raise InputError(f"segments.{given[0].name}.branch: the first segment cannot be a branch")
    main = [i for i, segment in enumerate(given) if not segment.branch]
    runs = groupby(range(len(given)), lambda i: given[i].branch)
    chains = [main, *(list(run) for branch, run in runs if branch)]

    segments: dict[int, Segment] = {}
    places = {-1: Place(0.0)}
    for chain in chains:
        before = [chain[0] - 1, *chain[:-1]]
        path = lay_out([given[i] for i in chain], places[before[0]])
        places |= dict(zip(chain, path.places, strict=True))
        checks += path.checks
        side = outside(path.meridians)
        for i, last, meridian in zip(chain, before, path.meridians, strict=True):
            after = None if last == i - 1 else last
            segments[i] = _segment(d, given[i], meridian, side, after, checks)
    start = _joint(d, d.start, given[0], segments[0].meridian, 0.0, segments[0].side, checks)
    ordered = [segments[i] for i in range(len(given))]
    structure = Structure(
        start, ordered, d.liquid_level, d.gravity, d.spin, d.lateral_acceleration, _wind(d.wind)
    )
    _all_or_no_ultimate(d, structure)
    return structure, checks


def _all_or_no_ultimate(d: Design, structure: Structure) -> None:
    """Refuse a margin_ultimate that would pass over some of the parts."""
    paths = [f"segments.{given.name}" for given in d.segments]
    parts: dict[str, Segment | Ring] = dict(zip(paths, structure.segments, strict=True))
    joints = zip(["start", *(f"{path}.end" for path in paths)], structure.joints, strict=True)
    parts |= {f"{path}.ring": joint.ring for path, joint in joints if joint.ring}
    lacking = [path for path, part in parts.items() if part.material.ultimate_strength is None]
    if lacking and (len(lacking) < len(parts) or d.ultimate_strength is not None):
        raise InputError(
            f"{lacking[0]}.ultimate_strength: missing; margin_ultimate needs it for every part, "
            "and a part of another material does not inherit it"
        )


def _segment(
    d: Design, given: Any, meridian: Meridian, side: Scalar, after: int | None, checks: list[Check]
) -> Segment:
    pressure, liquid = _fluids(d, given)
    first, last = (_temperature(d, given, fraction) for fraction in (0.0, 1.0))
    strains = _expansions(
        [first, last, given.temperature_difference], [given, d], given.name, checks
    )
    wall = None
    if given.stiffness is not None:
        terms = (getattr(given.stiffness, name) for name in Wall._fields)
        wall = Wall(*(1.0 if term is None else term for term in terms))  # see `require_shear`
        checks.append(invalid(~_is_stable(wall), f"segments.{given.name}.stiffness is not stable"))
    return Segment(
        meridian,
        _material(given, d),
        given.thickness,
        _joint(d, given.end, given, meridian, 1.0, side, checks),
        given.end_thickness,
        side=side,
        offset=given.offset,
        wall=wall,
        pressure=pressure,
        liquid_unit_weight=liquid,
        snow=given.snow,
        thermal_strain=(strains[0], strains[1]),
        thermal_bending=strains[2],
        after=after,
        crowned=given.kind == "torus",
        corrosion_allowance=_first("corrosion_allowance", given, d),
        wind_factor=given.wind_factor,
        pads=_pads(given),
    )


def _joint(
    d: Design,
    given: Any,
    segment: Any,
    meridian: Meridian,
    fraction: float,
    side: Scalar,
    checks: list[Check],
) -> Joint:
    """Return the joint at the start (`fraction` 0) or the end (1) of a segment."""
    if given is None:
        return Joint()
    at, lid, ring = meridian.at(fraction), (0.0, 0.0), None
    place = f"segments.{segment.name}.end" if fraction else "start"
    if given.capped:
        (gas, liquid), upward = _fluids(d, segment), (2 * fraction - 1) * side
        lid = upward * gas, upward * liquid * jnp.maximum(d.liquid_level - at.z, 0.0)
    if not is_zero(given.torque):
        on_axis = (at.r < ON_AXIS * at.speed) & (given.torque != 0)
        checks.append(invalid(on_axis, f"{place}.torque cannot act on a point"))
    if (r := given.ring) is not None:
        rise = _first("temperature_change", r)
        rise = _temperature(d, segment, fraction) if rise is None else rise
        (strain,) = _expansions([rise], [r, segment, d], segment.name, checks)
        offsets = (r.radial_offset, r.axial_offset)
        section = r.section and RingSection(*(getattr(r.section, k) for k in RingSection._fields))
        ring = Ring(
            _material(r, segment, d),
            r.width,
            r.thickness,
            *offsets,
            r.interference,
            strain,
            section,
        )
        size = r.width + r.thickness + 2 * (jnp.abs(offsets[0]) + jnp.abs(offsets[1]))
        name = f"{segment.name}_{'end' if fraction else 'start'}"
        message = f"the ring on segments.{segment.name} is not small beside its radius"
        checks.append(limit(f"ring_{name}", 3 * size / (jnp.abs(at.r) + 1e-9 * size), message))
    springs = (given.radial_spring, given.axial_spring, given.rotational_spring)
    if not is_zero(given.added_inertia):
        negative = given.added_inertia < -given.added_mass * at.r**2 / 2
        checks.append(invalid(negative, f"{place}.added_inertia is less than -m r^2 / 2"))
    return Joint(
        given.support,
        given.radial_force,
        given.axial_force,
        given.moment,
        springs,
        ring,
        buckling_support=None if given.buckling_support == "same" else given.buckling_support,
        lid=lid,
        carried=Mass(given.added_mass, given.added_mass_height, given.added_inertia),
        torque=given.torque,
        lateral_force=given.lateral_force,
        overturning_moment=given.overturning_moment,
        pads=_pads(given),
        dent=_dent(given, segment, _material(segment, d), at, side),
    )


def _dent(given: Any, segment: Any, material: Material, at: Points, side: Scalar) -> Dent | None:
    if is_zero(given.depression):
        return None
    length = given.depression_length
    if length is None:
        pole = at.r < ON_AXIS * at.speed
        curvature = jnp.abs(jnp.where(pole, at.curvature, divide(at.sin, at.r)))
        decay = (3 * (1 - material.poisson_ratio**2)) ** 0.25 * root(curvature / segment.thickness)
        length = np.pi / jnp.maximum(decay, np.pi / at.speed)
    return Dent(-given.depression * side * at.sin, given.depression * side * at.cos, length)


def _pads(given: Any) -> tuple[Pad, ...]:
    return tuple(
        Pad(
            (pad.radial_force, pad.axial_force, pad.tangential_force),
            pad.width,
            pad.angle,
            pad.count,
            triangular=pad.shape == "triangular",
        )
        for pad in given.pads
    )


def _wind(given: Any) -> tuple[Scalar, ...]:
    """Return `Structure.wind`: for a distribution, the series that passes through its values."""
    if given is None:
        return ()
    if bool(given.coefficients) == bool(given.distribution) or len(given.distribution) == 1:
        raise InputError("wind: give either coefficients, or a distribution of two values or more")
    coefficients = jnp.array(given.coefficients or given.distribution)
    if steps := max(len(given.distribution) - 1, 0):
        n, halved = np.arange(steps + 1), np.array([0.5, *[1.0] * (steps - 1), 0.5])
        series = 2 / steps * np.outer(halved, halved) * np.cos(np.pi / steps * np.outer(n, n))
        coefficients = series @ coefficients
    return tuple(given.pressure * coefficients)


def require_shear(d: Design) -> None:
    """Refuse a given stiffness that lacks what all but axisymmetric statics needs."""
    for segment in d.segments:
        for name in ("a66", "d66") if segment.stiffness is not None else ():
            if getattr(segment.stiffness, name) is None:
                raise InputError(
                    f"segments.{segment.name}.stiffness.{name}: missing; buckling, vibration, a "
                    "torque and uneven loads need it"
                )


def _fluids(d: Design, given: Any) -> tuple[Scalar, Scalar]:
    """Return the pressure on a segment and the unit weight of the liquid that wets it."""
    if given.wetted == "true" or (given.wetted == "auto" and not given.branch):
        return d.pressure + given.extra_pressure, d.liquid_unit_weight
    return given.extra_pressure, 0.0


def _temperature(d: Design, given: Any, fraction: float) -> Scalar:
    if fraction and given.end_temperature_change is not None:
        return given.end_temperature_change
    return _first("temperature_change", given, d)


def _expansions(rises: list, owners: list, name: str, checks: list[Check]) -> list[Scalar]:
    coefficient = _first("thermal_expansion", *owners)
    if coefficient is None:
        heated = jnp.any(jnp.array(rises) != 0)
        checks.append(invalid(heated, f"segments.{name} is heated but has no thermal_expansion"))
    return [0.0 if coefficient is None else coefficient * rise for rise in rises]


def _material(*owners: Any) -> Material:
    """Return each property from the first table that sets it; the two strengths go together."""
    material = Material(*(_first(name, *owners) for name in Material._fields))
    own = next(i for i, owner in enumerate(owners) if owner.yield_strength is not None)
    return material._replace(ultimate_strength=_first("ultimate_strength", *owners[: own + 1]))


def _first(name: str, *owners: Any) -> Scalar:
    """Return an input from the first table that sets it."""
    return next((v for owner in owners if (v := getattr(owner, name)) is not None), None)


def _is_stable(wall: Wall) -> Scalar:
    d11, d12, d22, d66 = wall.reduced_bending()
    return jnp.asarray(wall.hoop_stiffness > 0) & (d11 > 0) & (d11 * d22 > d12**2) & (d66 > 0)
