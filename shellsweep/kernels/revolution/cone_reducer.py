"""A cone between two pipes."""

from dataclasses import replace

import jax.numpy as jnp

from shellsweep.kernels import Design, Example, Output, Real, Result, model, out_of_range
from shellsweep.kernels.revolution import modal
from shellsweep.kernels.revolution.assessment import (
    BUILT_METAL,
    SCREEN,
    SOURCE,
    STRENGTH,
    assess,
    assess_modes,
    buckling_limit,
    dimension,
    needs_no_stresses,
    resolution,
)
from shellsweep.kernels.revolution.meridian import line
from shellsweep.kernels.revolution.solver import solve
from shellsweep.kernels.revolution.stresses import OUTPUTS
from shellsweep.kernels.revolution.structure import Joint, Material, Segment, Structure

_BUCKLING = {
    **{
        f"buckling_{name}": modal.BUCKLING[f"buckling_{name}"]
        for name in ("factor", "mode_n", "r", "z")
    },
    **modal.part_output("large_pipe", "cone", "small_pipe"),
}


@model(
    inputs={
        **BUILT_METAL,
        "large_radius": dimension("Of the large pipe, to the mid-surface", 0.5, 3),
        "small_radius": dimension("Of the small pipe, to the mid-surface", 0.1, 1),
        "length": dimension("Of the cone, along the axis", 0.2, 4),
        "thickness": dimension("Of the cone", 1e-3, 0.03),
        "large_thickness": dimension("Of the large pipe; by default the cone's", 1e-3, 0.03, True),
        "small_thickness": dimension("Of the small pipe; by default the cone's", 1e-3, 0.03, True),
        "pipe_length": dimension("Of each pipe; by default two of its radii", 0.5, 5, True),
        "pressure": Real("Pa", "Pressure, positive inside", default=0.0, typical=(-1e5, 3e6)),
        "axial_load": Real(
            "N",
            "Positive in compression, in addition to the thrust of closed ends",
            default=0.0,
            typical=(-1e6, 1e6),
        ),
        **SCREEN,
        **modal.prebuckling("nonlinear"),
        **resolution(),
    },
    outputs={
        **OUTPUTS,
        "large_end_moment": Output("N*m/m", "At the junction, positive if it stretches the inside"),
        "small_end_moment": Output("N*m/m", "At the junction, positive if it stretches the inside"),
        **_BUCKLING,
    },
    modes=STRENGTH,
    source=SOURCE,
    example=Example(
        inputs={
            "material": "steel-a516-70",
            "large_radius": 1.0,
            "small_radius": 0.5,
            "length": 1.0,
            "thickness": 0.01,
            "pressure": 5e5,
        },
        expected={"max_von_mises_stress": 157.786e6},
        basis="Reissner's equations integrated with SciPy's solve_bvp",
        rtol=2e-4,
    ),
    starter="""\
[sweep]
method = "grid"
[sweep.vary]
length = { min = "0.3 m", max = "3 m", count = 28 }
""",
)
def cone_reducer(d: Design) -> Result:
    """A conical reducer with sharp junctions, in a closed line under pressure.

    Heights are from the large junction. The far ends of the pipes neither turn nor take shear,
    and the mass includes the pipes. In a buckle the line is kept round there, and again as far
    beyond.
    """
    material, large, small = Material.of(d), d.large_radius, d.small_radius
    below, above = (2 * r if d.pipe_length is None else d.pipe_length for r in (large, small))
    parts = [
        (line(large, -below, large, 0.0), d.large_thickness),
        (line(large, 0.0, small, d.length), None),
        (line(small, d.length, small, d.length + above), d.small_thickness),
    ]
    wetted = {"pressure": d.pressure, "corrosion_allowance": d.corrosion_allowance}
    segments = [
        Segment(meridian, material, d.thickness if t is None else t, **wetted)
        for meridian, t in parts
    ]
    top = Joint("guided", axial_force=-d.axial_load, lid=(d.pressure, 0.0))
    segments[-1] = replace(segments[-1], end=top)
    structure = Structure(Joint("symmetry"), segments)

    longer = _between_stiffeners(structure)
    modes = modal.buckling(d, longer, parts=[0, 0, 1, 2, 2, 3], declared=_BUCKLING)
    checks = []
    if modes.outputs and d.pipe_length is None:
        message = (
            "under outside pressure, give pipe_length: the distance to what keeps a pipe round"
        )
        checks.append(out_of_range(d.pressure < 0, message, modes.outputs))
    if needs_no_stresses(d, modes):
        return assess_modes(d, structure, modes, checks)

    solution = solve(structure, d.elements)
    moments = -solution.by_segment(solution.resultants.meridional_bending)[1]
    # The line may be of any length, so nothing is known to keep it round under outside pressure.
    stays_round = jnp.asarray(d.pressure) >= 0
    return assess(
        d,
        solution,
        outputs={"large_end_moment": moments[0], "small_end_moment": moments[-1]},
        checks=[buckling_limit(d, solution, stays_round), *checks],
        modes=modes,
    )


def _between_stiffeners(structure: Structure) -> Structure:
    """Hold the pipes' far ends round, and go on for one more like span past each.

    Ends that were free to warp could let the three parts fold together at almost no load.
    """
    large, cone, small = structure.segments
    stiffener = Joint(buckling_support="radial")
    lower, upper = (
        pipe.meridian._replace(z0=pipe.meridian.z0 + way * pipe.meridian.dz)
        for pipe, way in ((large, -1), (small, 1))
    )
    segments = [
        replace(large, meridian=lower, end=stiffener),
        large,
        cone,
        replace(small, end=stiffener),
        replace(small, meridian=upper, end=replace(small.end, buckling_support="radial")),
    ]
    return Structure(replace(structure.start, buckling_support="radial"), segments)
