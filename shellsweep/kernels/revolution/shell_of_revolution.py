"""Any chain of plates, cylinders, cones, spheres, ellipsoids and torus arcs."""

import jax.numpy as jnp

from shellsweep.kernels import (
    Check,
    Choice,
    Count,
    Design,
    Example,
    ListOf,
    Output,
    Real,
    Record,
    Result,
    Scalar,
    invalid,
    model,
    withheld,
)
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.revolution import circumference, modal
from shellsweep.kernels.revolution.assembly import assemble, require_shear
from shellsweep.kernels.revolution.assessment import (
    BUILT_METAL,
    SCREEN,
    SOURCE,
    STRENGTH,
    assess,
    assess_modes,
    buckling_limit,
    needs_no_stresses,
    resolution,
)
from shellsweep.kernels.revolution.circumference import Circumference
from shellsweep.kernels.revolution.harmonic.loads import KINDS
from shellsweep.kernels.revolution.harmonic.modes import Options
from shellsweep.kernels.revolution.harmonic.search import HARMONICS
from shellsweep.kernels.revolution.harmonic.uneven import Terms
from shellsweep.kernels.revolution.segment_inputs import JOINT, SEGMENT, WIND
from shellsweep.kernels.revolution.solver import Solution, solve
from shellsweep.kernels.revolution.stresses import OUTPUTS, STRESS_OUTPUTS, surface_peaks
from shellsweep.kernels.revolution.structure import SUPPORTS

_BETA = (3 * (1 - 0.3**2) / 0.01**2) ** 0.25  # of the example
_AT_ENDS = {
    "radial_displacement": ("m", "Outward displacement of"),
    "axial_displacement": ("m", "Upward displacement of"),
    "rotation": ("rad", "Rotation, outward to upward, of"),
    "radial_force": ("N/m", "Outward force on the wall at"),
    "axial_force": ("N/m", "Upward force on the wall at"),
    "moment": ("N*m/m", "Moment, outward to upward, on the wall at"),
}
_BUCKLING = {**modal.BUCKLING, **modal.ANGLE}
_ENDS = {"start": "the start of the chain", "end": "the end of the main chain"}


@model(
    inputs={
        **BUILT_METAL,
        "start": Record(JOINT, "The joint at which the chain starts, at height 0", default=None),
        "segments": ListOf(SEGMENT, "Each starts where the last one ended"),
        "pressure": Real("Pa", "Pressure, positive inside", default=0.0, typical=(-1e6, 3e6)),
        "liquid_unit_weight": Real(
            "N/m^3", "Weight of the liquid per volume", default=0.0, at_least=0, typical=(0, 2e4)
        ),
        "liquid_level": Real(
            "m", "Height of its surface above the start", default=0.0, typical=(-1, 4)
        ),
        "gravity": Real("m/s^2", "Set it to add self-weight", default=0.0, typical=(0, 50)),
        "spin": Real("rad/s", "Speed of the walls and rings", default=0.0, typical=(0, 100)),
        "temperature_change": Real("K", "Rise in temperature", default=0.0, typical=(-50, 100)),
        "thermal_expansion": Real("1/K", "Coefficient of expansion", default=None),
        "lateral_acceleration": Real(
            "m/s^2",
            "Acts as gravity does, but away from the meridian at angle 0",
            default=0.0,
            typical=(0, 10),
        ),
        "wind": WIND,
        "angle": Real(
            "rad", "The meridian of the fields and the end values", default=0.0, typical=(0, 3)
        ),
        **SCREEN,
        **modal.prebuckling("linear"),
        "fixed_loads": Record(
            {kind: Choice((False, True), doc) for kind, doc in KINDS.items()},
            "The loads that buckling_factor leaves as they are",
            default=None,
        ),
        "mode_n": Real(
            "",
            "Seek a buckle or a vibration only with this many waves round the axis",
            default=None,
            at_least=0,
            below=HARMONICS,
            whole=True,
        ),
        "worst_meridian": Choice(
            (False, True), "Accept that buckling under uneven loads is estimated from one meridian"
        ),
        **resolution(),
        "harmonics": Count("The highest harmonic of a pad", default=64, at_most=512),
        "meridians": Count(
            "Even steps round the axis in the round_ fields", default=36, at_most=720
        ),
    },
    outputs={
        **OUTPUTS,
        **{
            f"{end}_{name}": Output(unit, f"{doc} {where}")
            for end, where in _ENDS.items()
            for name, (unit, doc) in _AT_ENDS.items()
        },
        "max_ring_stress": Output("Pa", "Largest hoop stress in any ring"),
        "peak_segment": Output(
            "", "Position, from 0, of the most stressed segment", whole=True, noisy=True
        ),
        "segment_stresses": Output("Pa", "Highest von Mises stress of each segment", field=True),
        **circumference.OUTPUTS,
        **_BUCKLING,
        **modal.VIBRATION,
    },
    modes=STRENGTH,
    source=SOURCE,
    example=Example(
        inputs={
            "material": "steel-a516-70",
            "pressure": 1e6,
            "liquid_unit_weight": 1e4,
            "liquid_level": 1.0,
            "thermal_expansion": 12e-6,
            "start": {"support": "clamped"},
            "segments": [
                {"name": "wall", "kind": "cylinder", "radius": 1, "length": 1.2, "thickness": 0.01},
                {"name": "head", "kind": "sphere", "thickness": 0.01},
            ],
        },
        expected={
            "start_moment": (0.85e6 + 1e4 * (1 - 1 / _BETA)) / (2 * _BETA**2),
            "start_radial_force": -(0.85e6 + 1e4 * (1 - 0.5 / _BETA)) / _BETA,
        },
        basis="Timoshenko and Woinowsky-Krieger, eq. 287 for a closed end, plus art. 117",
        rtol=1e-5,
    ),
    variants=[
        {"pressure": -1e5, "outputs": ["buckling_factor", "first_frequency"]},
        {"pressure": -1e5, "prebuckling": "nonlinear", "outputs": ["buckling_factor"]},
        {"wind": {"pressure": 1e4, "coefficients": [-0.5, 0.3, 1.0]}, "worst_meridian": True},
    ],
    starter="""\
[sweep]
method = "grid"
[sweep.vary]
"segments.head.thickness" = { min = "3 mm", max = "12 mm", count = 19 }
""",
)
def shell_of_revolution(d: Design) -> Result:
    """Stress, buckling and vibration of joined plates and shells, with rings and branches.

    The inside of a chain is the side that faces the axis, or the underside if it is all flat.
    """
    structure, checks = assemble(d)
    terms = Terms.of(structure, d.harmonics)
    if len(terms.n) or d.wants(*_BUCKLING, *modal.VIBRATION):
        require_shear(d)
    fixed = [kind for kind in KINDS if d.fixed_loads and getattr(d.fixed_loads, kind)]
    options = Options(d.elements, d.prebuckling == "nonlinear", d.harmonics, d.mode_n)
    modes = modal.joined(
        modal.buckling(d, structure, options, fixed, accepted=d.worst_meridian, declared=_BUCKLING),
        modal.vibration(d, structure, options, accepted=d.worst_meridian),
    )
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes, checks)

    even = solve(structure, d.elements)
    round_it = Circumference(even, d.elements, terms)
    worst = round_it.most_stressed
    stresses = largest(even.by_segment(largest(surface_peaks(worst), 0)), 1)
    outputs = {
        "max_ring_stress": largest(jnp.abs(worst.rings.stress)),
        "peak_segment": jnp.argmax(stresses),
        "segment_stresses": stresses,
        **_at_ends(d, round_it.at(d.angle)),
        **round_it.outputs(d.wants, d.angle, d.meridians),
    }
    screen = buckling_limit(d, even, _stays_round(even), round_it.most_compressed)
    checks += [_axial_support(d, even), *round_it.checks(), screen]
    for segment in d.segments:
        if segment.stiffness is not None:
            message = f"segments.{segment.name} is given by its stiffness, so has no known stress"
            hidden = [*STRESS_OUTPUTS, *circumference.STRESSES, "peak_segment", "segment_stresses"]
            checks.append(withheld(True, message, [*hidden, "margin"]))
    return assess(d, worst, outputs=outputs, checks=checks, modes=modes)


def _at_ends(d: Design, solution: Solution) -> dict[str, Scalar]:
    last = max(i for i, segment in enumerate(d.segments) if not segment.branch)
    forces, r = solution.by_segment(solution.end_forces), solution.joint_points.r
    outputs: dict[str, Scalar] = {}
    for end, joint, on_wall in (("start", 0, forces[0, :3]), ("end", last + 1, forces[last, -3:])):
        per_length = on_wall / jnp.where(r[joint] > 0, r[joint], jnp.inf)
        values = (*solution.joint_displacement[joint], *per_length)
        outputs |= {f"{end}_{name}": v for name, v in zip(_AT_ENDS, values, strict=True)}
    return outputs


def _axial_support(d: Design, solution: Solution) -> Check:
    at, holds = solution.joint_points, []
    for i, joint in enumerate(solution.structure.joints):
        sloping = (joint.support == "tangential") & (jnp.abs(at.sin[i]) > 1e-6)
        sprung = (joint.springs[1] > 0) & (at.r[i] > 0)
        holds.append(bool(SUPPORTS[joint.support][1]) | sloping | sprung)
    return invalid(
        ~jnp.stack(holds).any(),
        f"nothing holds segments.{d.segments[0].name} or the rest of the chain along the axis; "
        'give start or one end a support, such as "roller"',
    )


def _stays_round(solution: Solution) -> Scalar:
    """Say whether one circle is fully held, or two are held radially or closed."""
    supports = [SUPPORTS[joint.support] for joint in solution.structure.joints]
    if any(radial and axial for radial, axial, _ in supports):
        return True
    closed = solution.joint_points.r == 0
    mirrored = any(joint.support == "symmetry" for joint in solution.structure.joints)
    held = closed | jnp.array([bool(radial) for radial, _, _ in supports])
    return held.sum() * (2 if mirrored else 1) >= 2
