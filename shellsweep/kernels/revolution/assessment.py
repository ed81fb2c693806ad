"""Turns a solution into a model's result, with the checks that every such model needs."""

from collections.abc import Iterable, Mapping

import jax.numpy as jnp

from shellsweep.kernels import (
    METAL,
    Check,
    Choice,
    Count,
    Design,
    OptionalMode,
    Real,
    Result,
    Scalar,
    limit,
    out_of_range,
    unconverged,
)
from shellsweep.kernels.allowables import strength
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.revolution import buckling, stresses
from shellsweep.kernels.revolution.basis import basis
from shellsweep.kernels.revolution.peaks import extent
from shellsweep.kernels.revolution.solver import DEFAULT_ELEMENTS, Solution, Walls
from shellsweep.kernels.revolution.structure import Structure

SOURCE = (
    "Love's linear theory of thin shells of revolution, by finite elements of high order; "
    "checked against Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, arts. 114-117"
)
YIELD = {"yield": "first yield (von Mises) on either surface or in a ring, bending included"}
STRENGTH: dict[str, str | OptionalMode] = {**YIELD, **strength.ULTIMATE_MODE}
#: The inputs of a welded metal wall that may corrode.
BUILT_METAL = {**METAL, **strength.ULTIMATE, **strength.WELD, **strength.CORROSION}
#: The input of a model that has both `buckling_limit` and a true factor.
SCREEN = {
    "buckling_screen": Choice(
        (True, False),
        "Flag the margins near buckling; turn it off to limit buckling_factor yourself",
    )
}
#: The most half-waves of a dent that the element beside it can follow.
_DENT_WAVES = 2.0
#: The largest `stresses.error_estimate` that is accepted.
TOLERANCE = 0.02
#: What a load on a point, or on too narrow a pad, leaves in doubt.
LOCAL = [*stresses.STRESS_OUTPUTS, "margin", "meridional_moment", "hoop_moment", "shear_force"]
_NO_MODES = Result({})


def resolution(default: int = DEFAULT_ELEMENTS) -> dict[str, Count]:
    """Declare the input that sets the mesh."""
    doc = "Elements on each segment, or on each piece of one that a liquid or a crown divides"
    return {"elements": Count(doc, default=default, at_least=3, at_most=96)}


def dimension(doc: str, low: float, high: float, optional: bool = False) -> Real:
    """Declare a length above zero and its typical span."""
    if optional:
        return Real("m", doc, default=None, above=0, typical=(low, high))
    return Real("m", doc, above=0, typical=(low, high))


def assess(
    d: Design,
    solution: Solution,
    *,
    outputs: Mapping[str, Scalar] | None = None,
    usage: Mapping[str, Scalar] | None = None,
    checks: Iterable[Check] = (),
    copies: int = 1,
    modes: Result = _NO_MODES,
) -> Result:
    """Add the shared outputs, the strength margins and the limits of the theory to a model's own.

    `copies` is 2 where the solution is one half of a symmetric structure, and `modes` is what
    `modal` gave.
    """
    pinched, *small = _linear_theory(solution)
    theory = [pinched, *_thin_walls(solution), *small]
    return Result(
        {**stresses.outputs(solution, d.wants, copies), **(outputs or {}), **modes.outputs},
        usage={**_strength(d, solution), **(usage or {})},
        checks=[*checks, *_possible_walls(solution.structure), *theory, *modes.checks],
        candidates=modes.candidates,
    )


def needs_no_stresses(d: Design, modes: Result) -> bool:
    """Say whether only the `modes` are asked for, and perhaps the mass."""
    return bool(modes.outputs) and d.wants_only("mass", *modes.outputs)


def assess_modes(
    d: Design, structure: Structure, modes: Result, checks: Iterable[Check] = (), copies: int = 1
) -> Result:
    """Stands for `assess` where `needs_no_stresses`. The limits of linear theory do not apply."""
    walls = Walls.of(structure, d.elements)
    return Result(
        {"mass": copies * stresses.mass(walls), **modes.outputs},
        checks=[*checks, *_possible_walls(structure), *_thin_walls(walls), *modes.checks],
        candidates=modes.candidates,
    )


def buckling_limit(
    d: Design, solution: Solution, stays_round: Scalar, worst: Solution | None = None
) -> Check:
    """Flag the margins where compression is high enough for buckling to come first.

    Under uneven loads, `worst` has each force at its worst round the axis.
    """
    screened = getattr(d, "buckling_screen", True)
    return limit(
        "buckling",
        buckling.screen(solution, d.safety_factor, stays_round, worst) if screened else [],
        "the wall is in enough compression to buckle, which this margin does not cover",
        ["margin"],
    )


def _strength(d: Design, solution: Solution) -> dict[str, Scalar]:
    """Return the usage of yield, and that of rupture if the model has the inputs for it."""
    material, rings = solution.sections.material, solution.rings
    peaks = stresses.surface_peaks(solution) / jnp.ravel(material.weld_efficiency)
    # Rings go in one by one, which keeps them from the maximum that `largest` describes.
    usage = {"yield": [peaks / jnp.ravel(material.yield_strength), *rings.usage.ravel()]}
    if material.ultimate_strength is None:
        return usage | (strength.ultimate_usage(d, 0.0) if hasattr(d, "ultimate_factor") else {})
    cases = [peaks / jnp.ravel(material.ultimate_strength)]
    cases += [] if rings.ultimate_usage is None else list(rings.ultimate_usage.ravel())
    return usage | {"ultimate": [strength.ultimate_share(d) * case for case in cases]}


def _possible_walls(structure: Structure) -> list[Check]:
    checks = []
    for place, s in enumerate(structure.segments):
        walls = [t for t in (s.thickness, s.end_thickness) if t is not None]
        checks += strength.wall_remains(s.corrosion_allowance, *walls, name=f"corrosion_{place}")
    materials = [segment.material for segment in structure.segments]
    materials += [joint.ring.material for joint in structure.joints if joint.ring]
    for material in {id(material): material for material in materials}.values():
        checks += strength.not_below_yield(material.ultimate_strength, material.yield_strength)
    return checks


def _thin_walls(walls: Walls | Solution) -> list[Check]:
    at, t = walls.elements.at, walls.thickness

    def each_segment(values: Scalar) -> Scalar:
        return largest(values.reshape(len(walls.structure.segments), -1), 1)

    # Every cone is thick near its apex, so each segment is judged where it is thinnest.
    room = each_segment(at.r / jnp.maximum(10 * jnp.abs(at.sin), 5.0))
    return [
        limit(
            "thin_wall",
            each_segment(t) / room,
            "a wall is thicker than a tenth of its hoop radius, or a plate than a fifth",
        ),
        limit(
            "thin_knuckle",
            each_segment(5 * t * jnp.abs(at.curvature)),
            "the meridian curves with a radius of less than five thicknesses",
        ),
        *_dents_in_view(walls),
    ]


def _dents_in_view(walls: Walls | Solution) -> list[Check]:
    if walls.sections.dents is None:
        return []
    lengths = walls.elements.at.speed @ basis().weights
    missed = []
    for end, dent in zip((0, -1), walls.sections.dents, strict=True):
        waves = jnp.where(
            (dent.radial != 0) | (dent.axial != 0), lengths[:, None] / dent.length, 0.0
        )
        missed.append(waves.reshape(len(walls.structure.segments), -1)[:, end] > _DENT_WAVES)
    return [
        unconverged(
            jnp.stack(missed).any(), "a depression is too short for the mesh: raise elements"
        )
    ]


def _linear_theory(solution: Solution) -> list[Check]:
    at, grouped = solution.elements.at, solution.by_segment
    thickest = largest(grouped(solution.thickness), 1)
    # On a disc this is a deflection of half the thickness.
    allowed = 0.75 * thickest / (extent(at.r) + thickest)
    allowed += 0.1 * largest(grouped(jnp.abs(at.sin)), 1)
    turned = largest(grouped(jnp.abs(solution.rotation)), 1)

    axial, ends = jnp.abs(solution.end_forces[:, 1::3]), at.r[:, :: at.r.shape[1] - 1]
    scale = largest(axial) + 1e-3 * largest(jnp.abs(solution.resultants.hoop * at.r))
    pinched = jnp.any((ends == 0) & (axial > 1e-5 * scale))
    return [
        out_of_range(pinched, "a force on the axis gives infinite stresses; spread it", LOCAL),
        limit(
            "small_deflection",
            turned / jnp.minimum(allowed, 0.1),
            "a wall bends too far for linear theory",
        ),
        unconverged(
            (stresses.error_estimate(solution) > TOLERANCE) & ~pinched,
            "the error estimate is too high: raise elements, or merge a very short segment",
        ),
    ]
