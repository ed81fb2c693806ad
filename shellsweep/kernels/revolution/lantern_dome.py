"""A spherical roof, closed or with a lantern on a ring."""

import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import (
    METAL,
    Design,
    Example,
    Output,
    Real,
    Result,
    fits,
    limit,
    model,
)
from shellsweep.kernels.allowables import knockdowns, plasticity, strength
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import larger, root, von_mises_squared
from shellsweep.kernels.common.wall import plate_rigidity
from shellsweep.kernels.revolution import buckling, modal
from shellsweep.kernels.revolution.assessment import (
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
from shellsweep.kernels.revolution.structure import Joint, Material, Ring, Segment, Structure

_MASS = 2400 * 2 * np.pi * 28 * (28 * 0.07 * (np.cos(0.1) - 0.5) + 0.2**2 * np.sin(0.1))


def _optional(unit: str, doc: str, typical: float) -> Real:
    return Real(unit, doc, default=0.0, at_least=0, typical=(0, typical))


@model(
    inputs={
        **METAL,
        **strength.ULTIMATE,
        "radius": dimension("Radius of the sphere, to the mid-surface", 5, 50),
        "thickness": dimension("Wall thickness", 0.01, 0.3),
        "base_angle": Real(
            "rad", "From the axis to the normal at the base", above=0, below=np.pi, typical=(0.4, 2)
        ),
        "opening_angle": _optional("rad", "The same at the opening; 0 closes the dome", 0.3),
        "lantern_weight": _optional("N", "Total weight on the edge of the opening", 2e5),
        "ring_width": _optional("m", "Axial size of a ring round the opening", 0.4),
        "ring_thickness": _optional("m", "Radial size of that ring", 0.4),
        "snow": _optional("Pa", "Weight per area of plan", 3e3),
        "gravity": Real("m/s^2", "For self-weight", default=9.80665, at_least=0, typical=(0, 10)),
        **modal.prebuckling("nonlinear"),
        **resolution(),
    },
    outputs={
        **OUTPUTS,
        "base_thrust": Output("N/m", "Outward push of the dome on its base"),
        "base_load": Output("N/m", "Downward push of the dome on its base"),
        "base_moment": Output("N*m/m", "Moment at the base, positive if it stretches the inside"),
        "max_ring_stress": Output("Pa", "Largest hoop stress in the ring"),
        **modal.BUCKLING,
    },
    modes={
        **YIELD,
        "buckling": "local buckling, at 0.14 of the classical force",
        "inelastic": "the same as the material softens",
        **strength.ULTIMATE_MODE,
    },
    source=SOURCE + "; buckling after NASA SP-8032",
    example=Example(
        inputs={
            "youngs_modulus": 20e9,
            "poisson_ratio": 0.2,
            "density": 2400.0,
            "yield_strength": 21e6,
            "radius": 28.0,
            "thickness": 0.07,
            "base_angle": np.pi / 3,
            "opening_angle": 0.1,
            "lantern_weight": 5e4,
            "ring_width": 0.2,
            "ring_thickness": 0.2,
        },
        expected={"mass": _MASS, "base_load": (9.80665 * _MASS + 5e4) / (28 * np.pi * 3**0.5)},
        basis="Areas of the zone and the ring, and vertical equilibrium",
    ),
    starter="""\
[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
thickness = { min = "20 mm", max = "300 mm" }
""",
)
def lantern_dome(d: Design) -> Result:
    """A clamped dome under its own weight, snow and a lantern. Fields run from the base up."""
    material, radius = Material.of(d), d.radius
    opening = jnp.minimum(d.opening_angle, 0.99 * d.base_angle)
    meridian = arc(0.0, -radius * jnp.cos(d.base_angle), radius, radius, d.base_angle, opening)
    ring = Ring(material, jnp.where(opening > 0, d.ring_width, 0.0), d.ring_thickness)
    top = Joint(axial_force=-d.lantern_weight, ring=ring)
    dome = Segment(meridian, material, d.thickness, end=top, snow=d.snow)
    structure = Structure(Joint("clamped"), [dome], gravity=d.gravity)
    overhang = jnp.where(d.snow > 0, d.base_angle / (np.pi / 2), 0.0)
    opened = fits("opening", d.opening_angle / (0.99 * d.base_angle), "the opening leaves no dome")
    snowed = limit("snow", overhang, "snow is applied to the overhang too")
    modes = modal.buckling(d, structure)
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes, [opened, snowed])

    solution = solve(structure, d.elements)
    inward, upward, moment = solution.end_forces[0, :3] / (radius * jnp.sin(d.base_angle))

    meridional, hoop = buckling.compressions(solution)
    allowed = knockdowns.DEEP_SPHERE * buckling.classical_force(material, d.thickness) / radius
    elastic = [largest(meridional) / allowed, largest(hoop) / allowed]
    membrane = root(largest(von_mises_squared(*solution.resultants[:2]))) / d.thickness
    yielding = membrane / d.yield_strength
    inelastic = plasticity.usage(plasticity.Metal.of(d), larger(*elastic), yielding)
    # The edge of the opening as a free ring, helped by a strip of shell, about its weaker axis.
    area, strip = ring.width * ring.thickness, jnp.sqrt(radius * d.thickness)
    force = hoop[-1, -1] * strip - area * solution.rings.stress.mean(axis=1).sum()
    rigidity = d.youngs_modulus * area * jnp.minimum(ring.width, ring.thickness) ** 2 / 12
    rigidity += plate_rigidity(d.youngs_modulus, d.poisson_ratio, d.thickness) * strip
    edge = d.safety_factor * force * (radius * jnp.sin(opening)) ** 2 / (1.5 * rigidity)
    return assess(
        d,
        solution,
        outputs={
            "base_thrust": -inward,
            "base_load": upward,
            "base_moment": moment,
            "max_ring_stress": largest(jnp.abs(solution.rings.stress)),
        },
        usage={"buckling": elastic, "inelastic": inelastic},
        checks=[
            opened,
            limit("lantern_ring", edge, "the edge of the opening needs a stiffer ring", ["margin"]),
            snowed,
        ],
        modes=modes,
    )
