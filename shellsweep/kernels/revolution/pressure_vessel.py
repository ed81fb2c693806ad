"""A cylinder closed by two like heads."""

from dataclasses import replace

import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import (
    Check,
    Choice,
    Design,
    Example,
    Output,
    Real,
    Result,
    Scalar,
    fits,
    limit,
    model,
)
from shellsweep.kernels.allowables import strength
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.revolution import heads, modal, vessel_buckling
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
from shellsweep.kernels.revolution.meridian import Meridian, arc, line
from shellsweep.kernels.revolution.solver import solve
from shellsweep.kernels.revolution.stresses import OUTPUTS
from shellsweep.kernels.revolution.structure import Joint, Material, Ring, Segment, Structure

_HEADS = ("hemispherical", "ellipsoidal", "torispherical", "conical", "flat")
_BUCKLING = {**modal.BUCKLING, **modal.part_output("cylinder", "knuckle", "head")}


@model(
    inputs={
        **BUILT_METAL,
        "radius": dimension("Radius to the mid-surface", 0.5, 3),
        "length": dimension("Length of the cylinder between the heads", 0.2, 30),
        "thickness": dimension("Thickness of the cylinder", 6e-4, 0.05),
        "head_thickness": dimension("By default that of the cylinder", 6e-4, 0.1, True),
        "pressure": Real("Pa", "Pressure, positive inside", default=0.0, typical=(-1e6, 5e6)),
        "head": Choice(_HEADS, "Shape of both heads"),
        "head_depth": dimension(
            "Of an ellipsoidal head (by default R/2) or a conical one (R)", 0.2, 3, True
        ),
        "crown_radius": dimension("Of a torispherical head; by default 2 R", 1, 6, True),
        "knuckle_radius": dimension("Of a torispherical head; by default R/5", 0.05, 0.5, True),
        "lap_length": dimension(
            "Length at each end of the cylinder that the head's skirt doubles", 0.02, 0.2, True
        ),
        "ring_width": Real(
            "m", "Axial size of a ring at each junction", default=0.0, at_least=0, typical=(0, 0.1)
        ),
        "ring_thickness": Real(
            "m", "Radial size of that ring", default=0.0, at_least=0, typical=(0, 0.1)
        ),
        "ring_offset": Real(
            "m", "From the mid-surface out to its centroid", default=0.0, typical=(-0.05, 0.05)
        ),
        **modal.prebuckling("nonlinear"),
        **resolution(),
    },
    outputs={
        **OUTPUTS,
        "volume": Output("m^3", "Volume within the mid-surface"),
        "max_ring_stress": Output("Pa", "Largest hoop stress in the junction ring"),
        **_BUCKLING,
    },
    modes={**YIELD, **vessel_buckling.MODES, **strength.ULTIMATE_MODE},
    source=SOURCE + "; buckling after Sanders' theory and NASA SP-8007, SP-8019 and SP-8032",
    example=Example(
        inputs={
            "material": "steel-a516-70",
            "radius": 1.0,
            "length": 4.0,
            "thickness": 0.01,
            "head_thickness": 0.01,
            "pressure": 1e6,
        },
        expected={"max_meridional_stress": 1.293 * 50e6, "max_hoop_stress": 1.032 * 100e6},
        basis="Timoshenko and Woinowsky-Krieger, art. 116, eqs. (g) and (h)",
        rtol=1e-3,
    ),
    variants=[
        {
            "head": "torispherical",
            "crown_radius": 2.0,
            "knuckle_radius": 0.2,
            "lap_length": 0.05,
            "hardening_exponent": 6.0,
        },
        {
            "head": "conical",
            "head_depth": 1.5,
            "ring_width": 0.05,
            "ring_thickness": 0.05,
            "corrosion_allowance": 1e-4,
            "ultimate_strength": 1.5e9,
        },
        {"pressure": -1e5, "prebuckling": "linear", "outputs": ["buckling_factor"]},
    ],
    starter="""\
[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
thickness = { min = "1 mm", max = "50 mm" }
head_thickness = { min = "1 mm", max = "50 mm" }
""",
)
def pressure_vessel(d: Design) -> Result:
    """A cylinder with two heads under pressure, with the bending at their junctions.

    Heights are from the junction, and fields run from the middle of the cylinder to the pole.
    """
    material, radius = Material.of(d), d.radius
    head_thickness = d.thickness if d.head_thickness is None else d.head_thickness
    meridians, depth, crown, checks = _head(d)
    lap = 0.0 if d.lap_length is None else jnp.minimum(d.lap_length, 0.499 * d.length)
    walls = [(line(radius, -d.length / 2, radius, -lap), d.thickness)]
    if d.lap_length is not None:
        walls.append((line(radius, -lap, radius, 0.0), d.thickness + head_thickness))
        checks.append(fits("lap", d.lap_length / (0.499 * d.length), "the two laps meet"))
    junction = len(walls) - 1
    walls += [(meridian, head_thickness) for meridian in meridians]
    wetted = {"pressure": d.pressure, "corrosion_allowance": d.corrosion_allowance}
    segments = [Segment(meridian, material, t, **wetted) for meridian, t in walls]
    ring = Ring(material, d.ring_width, d.ring_thickness, d.ring_offset)
    segments[junction] = replace(segments[junction], end=Joint(ring=ring))
    structure = Structure(Joint("symmetry"), segments)
    size = d.ring_thickness + d.ring_width + 2 * jnp.abs(d.ring_offset)
    checks.append(limit("compact_ring", 3 * size / radius, "the ring is not small beside R"))
    cylinder, knuckle, head, none = range(4)
    parts = [*[cylinder] * (junction + 1), *[knuckle] * (len(meridians) - 1), head, none]
    modes = modal.buckling(d, structure, parts=parts, declared=_BUCKLING)
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes, checks, copies=2)

    solution = solve(structure, d.elements)
    at, area = solution.elements.at, solution.elements.area
    if d.head == "conical":
        flatness = jnp.where(d.pressure < 0, radius / (depth * np.tan(np.radians(75))), 0.0)
        message = "a cone flatter than 75 degrees may snap through under outside pressure"
        checks.append(
            limit("steep_cone", flatness, message, ["margin_buckling", "margin_inelastic"])
        )
    usage: dict[str, list[Scalar]] = {}
    if d.wants("margin"):
        in_wall, in_head = (strength.corroded(d, t) for t in (d.thickness, head_thickness))
        vessel = vessel_buckling.Vessel(d, in_wall, in_head, depth, crown)
        usage, found = vessel_buckling.usage(vessel, solution, junction + 1)
        checks.append(found)
    outputs = {
        "volume": 2 * np.pi * jnp.sum(area * at.r * at.sin),
        "max_ring_stress": largest(jnp.abs(solution.rings.stress)),
    }
    return assess(d, solution, outputs=outputs, usage=usage, checks=checks, copies=2, modes=modes)


def _head(d: Design) -> tuple[list[Meridian], Scalar, Scalar, list[Check]]:
    """Return the meridians, the depth, the radius of a sphere that buckles as soon, and checks."""
    radius = d.radius
    if d.head == "hemispherical":
        return [arc(0.0, 0.0, radius, radius, np.pi / 2, 0.0)], radius, radius, []
    if d.head == "flat":
        return [line(radius, 0.0, 0.0, 0.0)], 0.0, None, []
    if d.head == "conical":
        depth = radius if d.head_depth is None else d.head_depth
        return [line(radius, 0.0, 0.0, depth)], depth, None, []
    if d.head == "ellipsoidal":
        depth = radius / 2 if d.head_depth is None else d.head_depth
        # An oblate head buckles at its pole, and a prolate one at its equator.
        prolate = jnp.sqrt(2 * jnp.maximum(depth, radius) ** 2 - radius**2)
        crown = jnp.maximum(radius**2 / depth, prolate)
        return heads.ellipsoidal(radius, depth), depth, crown, []
    crown = 2 * radius if d.crown_radius is None else d.crown_radius
    knuckle = radius / 5 if d.knuckle_radius is None else d.knuckle_radius
    meridians = heads.torispherical(radius, crown, knuckle)
    checks = [
        fits("crown", radius / crown, "crown_radius is less than radius"),
        fits("knuckle", knuckle / radius, "knuckle_radius is more than radius"),
    ]
    return meridians, meridians[1].at(1.0).z, meridians[1].a, checks
