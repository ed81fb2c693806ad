"""Buckling of a plain cylinder."""

from typing import NamedTuple

import jax.numpy as jnp

from shellsweep.kernels import (
    METAL,
    Choice,
    Design,
    Example,
    Output,
    Result,
    Scalar,
    limit,
    model,
    unconverged,
)
from shellsweep.kernels.allowables import columns, knockdowns, strength
from shellsweep.kernels.allowables.codes import Cylinder, Stresses
from shellsweep.kernels.allowables.cylinders import Allowance, compressions, plain_allowance
from shellsweep.kernels.allowables.cylinders import pressure_gain as pressure_gain
from shellsweep.kernels.allowables.plasticity import Metal
from shellsweep.kernels.common import extremes
from shellsweep.kernels.common.numerics import is_zero, larger, von_mises
from shellsweep.kernels.common.search import in_turn
from shellsweep.kernels.common.wall import Wall, isotropic_wall
from shellsweep.kernels.cylinders.compression import Compression
from shellsweep.kernels.cylinders.torsion import Torsion
from shellsweep.kernels.cylinders.unstiffened import LineLoads, end_load_matters, length_check
from shellsweep.kernels.stability import avdonin, design_rules
from shellsweep.kernels.stability import inputs as shared

_LOADS = {
    "axial_load": ("N", "End load"),
    "moment": ("N*m", "Bending moment"),
    "pressure": ("Pa", "Outside pressure"),
    "torque": ("N*m", "Torque"),
}
_UNDER_A_CODE = {
    "pressure": -1e2,
    "bending_moment": 1e4,
    "torque": 1e4,
    "hardening_exponent": 8.0,
    "ultimate_strength": 400e6,
    "outputs": ["margin"],
}


class _Tube(NamedTuple):
    """The corroded wall and its line loads."""

    d: Design
    thickness: Scalar
    loads: LineLoads

    @property
    def wall(self) -> Wall:
        return isotropic_wall(self.d.youngs_modulus, self.d.poisson_ratio, self.thickness)

    @property
    def stresses(self) -> Stresses:
        loads, hoop = self.loads, -self.d.pressure * self.d.radius
        lines = (loads.direct + loads.thrust * hoop, loads.bent, hoop, loads.flow)
        return Stresses(*(line / self.thickness for line in lines))

    @property
    def allowance(self) -> Allowance:
        return plain_allowance(self.wall, self.d.radius, self.d.length, self.loads.held)

    def of_euler(self, push: Scalar) -> Scalar:
        """A line load over that which buckles the perfect tube as a column."""
        return push / columns.tube_line_load(self.wall, self.d.radius, self.d.length)

    def column_usage(self, push: Scalar) -> Scalar:
        d, elastic = self.d, self.of_euler(push) / self.allowance.axial
        bow = columns.tube_bending(d.crookedness, d.radius, d.length)
        return columns.usage(Metal.of(d), elastic, push / (self.thickness * d.yield_strength), bow)


class _Rating(NamedTuple):
    """What a design rule makes of a tube.

    Attributes:
        classical, allowable: The line load for each of the four loads.
        softened: The elastic usage that the metal's softening raises.
    """

    classical: list[Scalar]
    allowable: list[Scalar]
    buckling: Scalar
    column: Scalar
    softened: Scalar


def _classical(tube: _Tube) -> tuple[list[Scalar], list[Scalar]]:
    """The perfect shell's line load for each of the four loads, and whether it was found."""
    shell = (tube.wall, tube.d.radius, tube.d.length)
    squeezed = {
        "axial_load": Compression(*shell, 1.0, 0.0, "sanders"),
        "pressure": Compression(*shell, tube.loads.thrust, 1.0, "sanders"),
    }
    twisted = Torsion(*shell, "sanders")
    modes = in_turn(Compression.critical, squeezed) | {"torque": twisted.critical()}
    axial, outside = (problem.load(*modes[load][:2]) for load, problem in squeezed.items())
    found = [modes[load].converged for load in ("axial_load", "axial_load", "pressure", "torque")]
    return [axial, axial, outside, twisted.load(*modes["torque"][:2])], found


def _avdonin(tube: _Tube) -> list[Scalar]:
    """His allowable line load for each of the four loads, with hoop tension held."""
    d, t, hoop, thrust = tube.d, tube.thickness, tube.loads.held, tube.loads.thrust
    s, stretching = avdonin.shell(d)._replace(thin=t / d.radius), d.youngs_modulus * t
    plain = d.youngs_modulus * jnp.maximum(0.26 * s.thin, avdonin.axial_force(s))
    axial, bending = (
        t * avdonin.pressurised_stress(share * plain, hoop / t, d.yield_strength)
        for share in (1, 1.15)
    )
    outside = avdonin.thrust_force(s, thrust) if thrust else avdonin.lateral_force(s)
    twist = avdonin.torque(s, thrust * hoop / stretching, hoop / stretching) / (2 * jnp.pi)
    return [axial, bending, stretching * outside, stretching * twist]


def _applied(tube: _Tube) -> list[Scalar]:
    """The part of each of the four loads that buckles the wall."""
    loads = tube.loads
    return [*compressions(loads.direct, loads.bent), loads.squeezed, loads.flow]


def _by_knockdowns(tube: _Tube, classical: list[Scalar]) -> _Rating:
    """SP-8007 or Avdonin: elastic loads, with inside pressure held, whose ratios add."""
    allowable = [
        *tube.allowance.line_loads(classical[0]),
        knockdowns.PRESSURE * classical[2],
        knockdowns.TORSION * classical[3],
    ]
    if tube.d.method == "avdonin":
        allowable = _avdonin(tube)
    relief = tube.loads.relief
    classical, allowable = (
        [axial + relief, bending + relief, *rest]
        for axial, bending, *rest in (classical, allowable)
    )
    ratios = [line / most for line, most in zip(_applied(tube), allowable, strict=True)]
    shell = sum(ratios[:3] if is_zero(tube.d.torque) else ratios)  # that saves the dearest search
    softened = larger(shell, tube.of_euler(tube.loads.push) / tube.allowance.axial)
    return _Rating(classical, allowable, shell, tube.column_usage(tube.loads.push), softened)


def _by_code(tube: _Tube, classical: list[Scalar]) -> _Rating:
    """A design code, which has its own plasticity. EN 1993-1-6 has no column, so it gets ours."""
    d, t, stresses = tube.d, tube.thickness, tube.stresses
    cylinder = Cylinder(d.youngs_modulus, d.poisson_ratio, d.yield_strength, d.radius, t, d.length)
    allowable = [t * stress for stress in design_rules.resistances(d, cylinder)]
    shell = design_rules.shell_usage(d, cylinder, stresses)
    if d.design_rule == "dnv_c202":
        pushed = stresses._replace(axial=larger(stresses.axial, tube.loads.push / t))
        column = design_rules.dnv_column_usage(d, cylinder, pushed)
        return _Rating(classical, allowable, shell, column, 0.0)
    allowable[0] /= larger(tube.column_usage(allowable[0]), 1.0)
    softened = tube.of_euler(tube.loads.push) / tube.allowance.axial
    return _Rating(classical, allowable, shell, tube.column_usage(tube.loads.push), softened)


@model(
    inputs={
        **METAL,
        "radius": shared.RADIUS,
        "length": shared.LENGTH,
        "thickness": shared.THICKNESS,
        **shared.END_LOADS,
        "pressure": shared.PRESSURE,
        "ends": Choice(("closed", "open"), "Whether the wall carries the pressure's end load"),
        **columns.crookedness_input(columns.TUBE_CROOKEDNESS),
        **shared.BUILT_WALL,
        **design_rules.INPUTS,
        "method": shared.METHOD,
    },
    outputs={
        **{k: v for load, about in _LOADS.items() for k, v in shared.declare(load, *about).items()},
        "euler_load": Output("N", "End load that buckles the tube as a pinned column"),
        "mass": shared.MASS,
    },
    modes={
        **shared.MODES,
        "buckling": "elastic buckling with the knock-down, or the check of a design code",
        "column": "buckling as a crooked, pinned column",
        **strength.ULTIMATE_MODE,
    },
    source=(
        "Sanders' theory; NASA SP-8007 (2020), EN 1993-1-6:2007 and DNV-RP-C202, second-hand; "
        f"{shared.AVDONIN}, chapters XI and XVII"
    ),
    example=Example(
        inputs={
            **shared.ALLOY,
            "radius": 1.0,
            "length": 1.0,
            "thickness": 0.002,
            "axial_load": 2e5,
        },
        expected={"classical_axial_load": 1.0648e6, "axial_load_knockdown": 0.3217},
        basis="2 pi E t^2 / sqrt(3 (1 - nu^2)), which Sanders' theory lowers by 1 %; SP-8007",
        rtol=0.015,
    ),
    variants=[
        {"method": "avdonin", "ends": "open", "pressure": 2e4, "torque": 1e4},
        {**_UNDER_A_CODE, "design_rule": "en1993_2007", "fabrication_class": "a"},
        {**_UNDER_A_CODE, "design_rule": "dnv_c202", "fabrication_class": "c", "length": 60.0},
    ],
    starter="""\
[sweep]
method = "grid"
[sweep.vary]
axial_load = { min = "100 kN", max = "10 MN", count = 12, scale = "log" }

[optimize]
minimize = "mass"
constraints = ["margin >= 0"]
[optimize.variables]
thickness = { min = "0.7 mm", max = "30 mm" }
""",
)
def cylinder_buckling(d: Design) -> Result:
    """Buckling of a plain cylinder under compression, bending, pressure and torsion together."""
    r, t, coded = d.radius, strength.corroded(d, d.thickness), design_rules.is_code(d)
    sizes = [2 * jnp.pi * r, jnp.pi * r**2, 1 / r, 2 * jnp.pi * r**2]  # load over line load
    tube = _Tube(d, t, LineLoads.of(d, abs(d.torque), d.ends))
    classical, found = _classical(tube)
    rating = (_by_code if coded else _by_knockdowns)(tube, classical)

    outputs: dict[str, Scalar] = {}
    checks = [*strength.checks(d, d.thickness), shared.thin_wall(r, t)]
    for i, load in enumerate(_LOADS):
        values = shared.report(load, sizes[i] * rating.classical[i], sizes[i] * rating.allowable[i])
        outputs |= values
        searched = [name for name in values if not (coded and name.startswith("allowable"))]
        if not (coded or (load == "torque" and is_zero(d.torque))):
            searched.append("margin")
        checks.append(unconverged(~found[i], "a buckling mode was not found", searched))
        if d.method == "avdonin":
            checks += shared.above_classical(outputs, load, _applied(tube)[i])
    checks += [
        knockdowns.thinness_check("tested", r / t),
        limit("short", 10 * t / d.length, "the length is under ten thicknesses"),
        *design_rules.checks(d, tube.stresses),
    ]
    if d.design_rule != "dnv_c202":
        of_euler = d.safety_factor * tube.of_euler(tube.loads.push)
        checks.append(columns.beam_column_check(of_euler, tube.loads.direct, tube.loads.bent))
    outputs |= {
        "euler_load": jnp.pi**3 * d.youngs_modulus * r**3 * t / d.length**2,
        "mass": d.density * sizes[0] * d.thickness * d.length,
    }

    s = tube.stresses
    sides = s.axial + jnp.array([-1.0, 1.0]) * s.bending
    stress = extremes.largest(von_mises(sides, s.hoop, s.shear))
    usage = shared.built_usage(rating.softened, stress, d)
    usage |= {"buckling": rating.buckling, "column": rating.column}
    if not coded and d.method == "classical" and not is_zero(d.axial_load):
        highest = larger(rating.buckling, rating.column, *usage["inelastic"])
        # The caution is on the wall's own buckle; a tube that bows as a column has its own rule.
        wrinkling = shared.wrinkling_force(d.youngs_modulus, d.poisson_ratio, t, r)
        allowable, _ = tube.allowance.line_loads(wrinkling)
        matters = end_load_matters(tube.loads, allowable, highest)
        checks.append(length_check(d, matters, ["margin_buckling", "allowable_axial_load"]))
    return Result(outputs, usage, checks)
