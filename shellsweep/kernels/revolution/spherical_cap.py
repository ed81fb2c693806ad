"""A dished cover, from a flat plate to most of a sphere."""

import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import Choice, Design, Example, Output, Real, Result, Scalar, model
from shellsweep.kernels.allowables import knockdowns, plasticity, strength
from shellsweep.kernels.common.numerics import larger
from shellsweep.kernels.revolution import buckling, modal
from shellsweep.kernels.revolution.assessment import (
    BUILT_METAL,
    SOURCE,
    YIELD,
    assess,
    assess_modes,
    dimension,
    needs_no_stresses,
    resolution,
)
from shellsweep.kernels.revolution.meridian import arc
from shellsweep.kernels.revolution.solver import solve
from shellsweep.kernels.revolution.stresses import OUTPUTS
from shellsweep.kernels.revolution.structure import Joint, Material, Segment, Structure

_FLAT = 1e-7  # radians: a cap this shallow stands for the plate


@model(
    inputs={
        **BUILT_METAL,
        "base_radius": dimension("Radius of the edge", 0.1, 3),
        "half_angle": Real(
            "rad",
            "Angle between the axis and the normal at the edge; 0 is a flat plate",
            at_least=0,
            below=np.pi,
            typical=(0, 2.5),
        ),
        "thickness": dimension("Wall thickness", 6e-4, 0.03),
        "pressure": Real(
            "Pa", "Pressure, positive on the hollow side", default=0.0, typical=(-1e6, 1e6)
        ),
        "edge": Choice(("clamped", "pinned"), "How the edge is held"),
        **modal.prebuckling("nonlinear"),
        **resolution(),
    },
    outputs={
        **OUTPUTS,
        "crown_displacement": Output("m", "Upward displacement of the crown"),
        "edge_bending_stress": Output("Pa", "At the edge, positive if it stretches the inside"),
        "edge_thrust": Output("N/m", "Radial force of the support, positive outward"),
        **modal.BUCKLING,
    },
    modes={
        **YIELD,
        "buckling": "snap-through under outside pressure",
        "inelastic": "the same as the metal softens",
        **strength.ULTIMATE_MODE,
    },
    source=SOURCE + "; buckling after NASA SP-8032",
    example=Example(
        inputs={
            "material": "steel-a36",
            "base_radius": 0.3429,
            "half_angle": float(np.radians(10)),
            "thickness": 0.01905,
            "pressure": 1e6,
        },
        expected={"edge_bending_stress": 93.3e6},
        basis="A cover 27 in across and 0.75 in thick, by integration of Reissner's equations",
        rtol=1e-3,
    ),
    starter="""\
[sweep]
method = "grid"
[sweep.vary]
half_angle = { min = "0 deg", max = "90 deg", count = 19 }
""",
)
def spherical_cap(d: Design) -> Result:
    """A spherical cap under pressure, however shallow. Fields run from the edge to the crown."""
    material, angle = Material.of(d), jnp.maximum(d.half_angle, _FLAT)
    radius = d.base_radius / jnp.sin(angle)
    meridian = arc(0.0, -radius * jnp.cos(angle), radius, radius, angle, 0.0)
    cap = Segment(
        meridian,
        material,
        d.thickness,
        pressure=d.pressure,
        corrosion_allowance=d.corrosion_allowance,
    )
    structure = Structure(Joint(d.edge), [cap])
    modes = modal.buckling(d, structure)
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes)

    solution = solve(structure, d.elements)
    thrust, _, moment = solution.end_forces[0, :3] / d.base_radius

    t = strength.corroded(d, d.thickness)
    outputs = {
        "crown_displacement": solution.joint_displacement[1, 1],
        "edge_bending_stress": 6 * moment / t**2,
        "edge_thrust": thrust,
    }
    return assess(d, solution, outputs=outputs, usage=_buckling(d, radius, angle, t), modes=modes)


def _buckling(d: Design, radius: Scalar, angle: Scalar, t: Scalar) -> dict[str, Scalar]:
    """Return the elastic and inelastic usages of a cap whose corroded thickness is `t`."""
    parameter = knockdowns.cap_parameter(d.poisson_ratio, radius, t, angle)
    knockdown = knockdowns.cap(parameter) if d.edge == "clamped" else knockdowns.DEEP_SPHERE
    # SP-8032 stops at lambda = 2. A flatter cap keeps that allowable, and a plate cannot snap.
    force = radius / 2 * jnp.minimum(parameter / 2, 1.0) ** 4
    allowed = knockdown * buckling.classical_force(Material.of(d), t) / radius
    elastic = force / allowed * jnp.minimum(parameter**2, 1.0)
    cases = plasticity.usage(plasticity.Metal.of(d), elastic, force / (t * d.yield_strength))
    outside = larger(-d.pressure, 0.0)
    return {"buckling": outside * elastic, "inelastic": [outside * case for case in cases]}
