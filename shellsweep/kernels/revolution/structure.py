"""What the solver is given: segments, the joints between them, and loads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.revolution.meridian import Meridian

#: Whether each support holds the radial displacement, the axial one and the rotation.
#: A ``tangential`` support holds the displacement along the meridian instead.
SUPPORTS = {
    "free": (0, 0, 0),
    "clamped": (1, 1, 1),
    "pinned": (1, 1, 0),
    "roller": (0, 1, 0),
    "symmetry": (0, 1, 1),
    "radial": (1, 0, 0),
    "sleeve": (1, 0, 1),
    "guided": (0, 0, 1),
    "tangential": (0, 0, 0),
}


class Material(NamedTuple):
    """An isotropic material, as it is in the built wall."""

    youngs_modulus: Scalar
    poisson_ratio: Scalar
    density: Scalar
    yield_strength: Scalar
    ultimate_strength: Scalar = None
    weld_efficiency: Scalar = 1.0

    @classmethod
    def of(cls, inputs: Any) -> "Material":
        """Collect the properties from a design, which need not declare the last two."""
        optional = {name: getattr(inputs, name, x) for name, x in cls._field_defaults.items()}
        required = (getattr(inputs, name) for name in cls._fields if name not in optional)
        return cls(*required, **optional)


class RingSection(NamedTuple):
    """A ring's area, its second moments for bending in and out of its plane, and its J."""

    area: Scalar
    in_plane_inertia: Scalar
    out_of_plane_inertia: Scalar
    torsion_constant: Scalar


class Ring(NamedTuple):
    """A compact ring, `width` along the axis by `thickness` radially.

    The offsets lead from the joint to its centroid. `misfit` is how much smaller its radius would
    be if it were cut free, and `thermal_strain` its free expansion. Without a `section` it is a
    rectangle.
    """

    material: Material
    width: Scalar
    thickness: Scalar
    radial_offset: Scalar = 0.0
    axial_offset: Scalar = 0.0
    misfit: Scalar = 0.0
    thermal_strain: Scalar = 0.0
    section: RingSection | None = None


class Mass(NamedTuple):
    """A mass that a joint carries evenly, with its centre at a `height` above the joint.

    `rotary_inertia` is about a diameter, beyond that of the same mass spread round the circle.
    """

    mass: Scalar = 0.0
    height: Scalar = 0.0
    rotary_inertia: Scalar = 0.0


class Pad(NamedTuple):
    """`count` like loads at even steps round the axis, the first centred on `angle`.

    The forces are each pad's totals: outward, upward and towards greater angles. They are spread
    over an arc of `width` radians, evenly or as a triangle.
    """

    forces: tuple[Scalar, Scalar, Scalar]
    width: Scalar
    angle: Scalar = 0.0
    count: Scalar = 1.0
    triangular: bool = False


class Dent(NamedTuple):
    """How far a joint lies off the perfect meridian, and the half-wave in which that dies out."""

    radial: Scalar = 0.0
    axial: Scalar = 0.0
    length: Scalar = 1.0


@dataclass(frozen=True)
class Joint:
    """A parallel circle at which segments end, with what holds it and what loads it.

    Forces are outward and upward; a moment turns the outward direction upward. `axial_force` is
    the total in N. `radial_force`, `moment` and the three `springs` are per length of the circle.

    Attributes:
        buckling_support: What is held in a buckle or a vibration, if that is not `support`.
        lid: The upward push per area on a lid over the circle: of the gas, and of the liquid.
        torque: In N m, towards greater angles.
        lateral_force: In N, away from the meridian at angle 0.
        overturning_moment: In N m; it lifts the meridian at angle 0.
    """

    support: str = "free"
    radial_force: Scalar = 0.0
    axial_force: Scalar = 0.0
    moment: Scalar = 0.0
    springs: tuple[Scalar, Scalar, Scalar] = (0.0, 0.0, 0.0)
    ring: Ring | None = None
    buckling_support: str | None = None
    lid: tuple[Scalar, Scalar] = (0.0, 0.0)
    carried: Mass = Mass()  # noqa: RUF009
    torque: Scalar = 0.0
    lateral_force: Scalar = 0.0
    overturning_moment: Scalar = 0.0
    pads: tuple[Pad, ...] = ()
    dent: Dent | None = None


@dataclass(frozen=True)
class Segment:
    """One smooth piece of shell.

    Attributes:
        end: The joint at its end.
        end_thickness: For a wall that tapers linearly in the meridian's parameter.
        side: 1 if the outside is to the right of the direction of travel (r to the right, z up),
            and -1 if it is to the left.
        offset: From the meridian outward to the mid-surface.
        wall: Stiffness about the meridian, in place of that of a plain sheet.
        liquid_unit_weight: Of the liquid that wets its inside, below `Structure.liquid_level`.
        snow: Downward force per area of plan.
        thermal_strain: Free expansion of the mid-surface at the start and at the end.
        thermal_bending: Free expansion of the outer surface less that of the inner.
        after: The position of the segment at whose end it starts; by default the one before.
        crowned: It may have a level tangent between its ends, where a torus bends locally.
        corrosion_allowance: The part of its thickness that has mass, but carries no load.
        wind_factor: On `Structure.wind`.
        pads: Each covers its whole length.
    """

    meridian: Meridian
    material: Material
    thickness: Scalar
    end: Joint = field(default_factory=Joint)
    end_thickness: Scalar | None = None
    side: Scalar = 1.0
    offset: Scalar = 0.0
    wall: Wall | None = None
    pressure: Scalar = 0.0
    liquid_unit_weight: Scalar = 0.0
    snow: Scalar = 0.0
    thermal_strain: tuple[Scalar, Scalar] = (0.0, 0.0)
    thermal_bending: Scalar = 0.0
    after: int | None = None
    crowned: bool = False
    corrosion_allowance: Scalar = 0.0
    wind_factor: Scalar = 1.0
    pads: tuple[Pad, ...] = ()


@dataclass(frozen=True)
class Structure:
    """A tree of segments that grows from the joint `start`.

    Attributes:
        spin: In rad/s.
        lateral_acceleration: Acts as gravity does, but away from the meridian at angle 0.
        wind: The inward pressure on an upright wall, as the factors on cos(n angle) from n = 0.
    """

    start: Joint
    segments: Sequence[Segment]
    liquid_level: Scalar = 0.0
    gravity: Scalar = 0.0
    spin: Scalar = 0.0
    lateral_acceleration: Scalar = 0.0
    wind: tuple[Scalar, ...] = ()

    @property
    def joints(self) -> list[Joint]:
        """The start, and then the end of each segment."""
        return [self.start, *(segment.end for segment in self.segments)]

    @property
    def starts(self) -> list[int]:
        """The position among `joints` of the one at which each segment starts."""
        return [i if s.after is None else s.after + 1 for i, s in enumerate(self.segments)]


def stack(items: Sequence[Any]) -> Any:
    """Turn like records of scalars into one record of vectors.

    What all of them share stays a scalar, so that a load known to be zero is still known to be.
    """

    def column(*values: Scalar) -> Scalar:
        known = all(isinstance(value, int | float) for value in values)
        if all(value is values[0] or (known and value == values[0]) for value in values):
            return values[0]
        return np.array(values, float) if known else jnp.stack(values)

    return jax.tree.map(column, *items)


def spread(columns: Any, copies: int) -> Any:
    """Repeat each entry of `stack`'s vectors `copies` times, as a column."""

    def repeat(value: Scalar) -> Scalar:
        return value.repeat(copies)[:, None] if np.ndim(value) else value

    return jax.tree.map(repeat, columns)
