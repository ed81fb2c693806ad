"""The outputs and the checks of buckling and vibration, for any model on the solver."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import jax
import jax.numpy as jnp

from shellsweep.kernels import (
    Check,
    Choice,
    Design,
    Output,
    Result,
    Scalar,
    invalid,
    limit,
    out_of_range,
    unconverged,
)
from shellsweep.kernels.common.numerics import divide, is_zero, larger, smaller
from shellsweep.kernels.revolution.harmonic.bifurcation import Buckle, first_buckle
from shellsweep.kernels.revolution.harmonic.modes import Competing, Options, Shape
from shellsweep.kernels.revolution.harmonic.path import GREATEST_ROTATION
from shellsweep.kernels.revolution.harmonic.statics import ADRIFT
from shellsweep.kernels.revolution.harmonic.vibration import Vibration, first_vibration
from shellsweep.kernels.revolution.structure import Structure

#: A rectangular ring that is deeper than this many widths bends as a plate in a mode.
_DEEPEST_RING = 5.0
_PART = "buckling_part"
_HOW_TO_ACCEPT = "; set worst_meridian = true to accept that"

_of_buckle = partial(Output, costly=True, lowest="buckling_factor")
_of_vibration = partial(Output, costly=True, lowest="first_frequency")


def _shape_outputs(name: str, declare: Callable[..., Output]) -> dict[str, Output]:
    return {
        f"{name}_segment": declare(
            "",
            "Position, from 0, of the segment that moves most in that mode",
            whole=True,
            noisy=True,
        ),
        f"{name}_r": declare("m", "Radius at which the wall moves most in it", noisy=True),
        f"{name}_z": declare("m", "Height at which it does", noisy=True),
        **{
            f"{name}_{way}_shape": declare(
                "", f"The mode's {way} displacement, times {wave}(n angle)", field=True, noisy=True
            )
            for way, wave in (("radial", "cos"), ("axial", "cos"), ("tangential", "sin"))
        },
    }


BUCKLING = {
    "buckling_factor": _of_buckle(
        "", "The lowest factor on the loads that buckles it: elastic, with no knock-down"
    ),
    "buckling_mode_n": _of_buckle("", "Waves round the axis; -1 if it does not buckle", whole=True),
    **_shape_outputs("buckling", _of_buckle),
}
VIBRATION = {
    "first_frequency": _of_vibration("Hz", "The lowest under the loads, rigid motions apart"),
    "frequency_mode_n": _of_vibration("", "Waves round the axis in that mode", whole=True),
    **_shape_outputs("frequency", _of_vibration),
}
ANGLE = {
    "buckling_angle": _of_buckle("rad", "Under uneven loads, the meridian that buckles", noisy=True)
}


def prebuckling(default: str) -> dict[str, Choice]:
    """Declare the input that chooses the theory of the state before buckling."""
    options = tuple(dict.fromkeys([default, "linear", "nonlinear"]))
    return {"prebuckling": Choice(options, "The theory of the state that buckles")}


def part_output(*parts: str) -> dict[str, Output]:
    """Declare the output that names the part which buckles."""
    labels = (*parts, "none")
    return {_PART: _of_buckle("", "The part that moves most in it", labels=labels, noisy=True)}


def buckling(
    d: Design,
    structure: Structure,
    options: Options | None = None,
    fixed: Collection[str] = (),
    *,
    accepted: bool = False,
    parts: Sequence[int] = (),
    declared: Collection[str] = BUCKLING,
) -> Result:
    """Return the outputs of buckling with their checks, or nothing if none is asked for.

    Args:
        d: Without `options`, it gives `elements` and `prebuckling`.
        structure: With its loads.
        options: How to seek the buckle.
        fixed: The kinds of load that the factor leaves as they are.
        accepted: The user accepts the estimate that is made under uneven loads.
        parts: For `part_output`, the label of each segment, and last that of no part.
        declared: The model's outputs among `BUCKLING`, `ANGLE` and `part_output`.
    """
    if not d.wants(*declared):
        return Result({})
    own = options or Options(d.elements, d.prebuckling == "nonlinear")
    buckle = first_buckle(structure, own, fixed, _competing(d, "buckling"))
    values = {
        "buckling_factor": buckle.factor,
        "buckling_mode_n": jnp.where(buckle.found, buckle.n, -1),
        **_shape("buckling", buckle.shape, buckle.found),
        "buckling_angle": buckle.angle,
    }
    if parts:
        values[_PART] = jnp.array(parts)[values["buckling_segment"]]
    values = {name: values[name] for name in declared}
    bent = f"a wall turns {GREATEST_ROTATION} rad before it buckles; the factor is where it does"
    estimate = "the loads are uneven, so the worst meridian's forces are taken to act all round"
    checks = [
        *_shared_checks(structure, buckle, list(values)),
        out_of_range(buckle.unstable, "the fixed loads buckle it by themselves", values),
        out_of_range(buckle.bent, bent, values),
        out_of_range(buckle.uneven & (not accepted), estimate + _HOW_TO_ACCEPT, values),
    ]
    candidates = {"buckling_factor": buckle.candidates} if d.is_sized() else {}
    return Result(values, checks=checks, candidates=candidates)


def vibration(
    d: Design, structure: Structure, options: Options, *, accepted: bool = False
) -> Result:
    """Return `VIBRATION` as `buckling` does."""
    if not d.wants(*VIBRATION):
        return Result({})
    first = first_vibration(structure, options, _competing(d, "vibration"))
    values = {
        "first_frequency": first.frequency,
        "frequency_mode_n": first.n,
        **_shape("frequency", first.shape, ~first.unstable),
    }
    wet = "the liquid's pressure counts but not its mass, so the true frequency is lower"
    estimate = "the loads are uneven, and the frequency is under their mean"
    checks = [
        *_shared_checks(structure, first, list(values)),
        out_of_range(first.unstable, "the loads buckle it, so it has no frequency", values),
        out_of_range(first.wet, wet, values),
        out_of_range(first.uneven & (not accepted), estimate + _HOW_TO_ACCEPT, values),
    ]
    candidates = {"first_frequency": first.candidates} if d.is_sized() else {}
    return Result(values, checks=checks, candidates=candidates)


def joined(first: Result, second: Result) -> Result:
    """Return what `buckling` and `vibration` gave, as one."""
    return Result(
        {**first.outputs, **second.outputs},
        checks=[*first.checks, *second.checks],
        candidates={**first.candidates, **second.candidates},
    )


def _competing(d: Design, name: str) -> Competing | None:
    if not d.is_sized():
        return None
    return lambda critical, usage: d.competing(name, critical, usage)[1]


def _shape(name: str, shape: Shape, found: jax.Array) -> dict[str, Scalar]:
    return {
        f"{name}_segment": jnp.where(found, shape.segment, -1),
        f"{name}_r": found * shape.r,
        f"{name}_z": found * shape.z,
        **{f"{name}_{way}_shape": found * getattr(shape, way) for way in Shape._fields[:3]},
    }


def _shared_checks(
    structure: Structure, found: Buckle | Vibration, names: list[str]
) -> list[Check]:
    rings = [joint.ring for joint in structure.joints if joint.ring and not joint.ring.section]
    sizes = [(ring.width, ring.thickness) for ring in rings if not is_zero(ring.width)]
    depths = [divide(larger(*pair), _DEEPEST_RING * smaller(*pair)) for pair in sizes]
    return [
        invalid(found.adrift, ADRIFT),
        unconverged(found.coarse, "the mesh is too coarse for the mode: raise elements", names),
        unconverged(~found.proved, "the search for the lowest mode did not close", names),
        limit(
            "compact_in_mode",
            depths,
            f"a ring is over {_DEEPEST_RING:g} times as deep as it is wide, and would bend in a "
            "mode; make it a branch",
            names,
        ),
        out_of_range(structure.spin != 0, "a mode feels spin only through its stresses", names),
    ]
