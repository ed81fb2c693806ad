"""The buckling of a barrel as a shell: as a whole, between its rings, and as a column."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import jax.numpy as jnp

from shellsweep.kernels import Check, Scalar, out_of_range, unconverged
from shellsweep.kernels.allowables import knockdowns
from shellsweep.kernels.allowables.cylinders import Allowance, flattening, gain
from shellsweep.kernels.common.numerics import is_zero, larger
from shellsweep.kernels.common.search import in_turn
from shellsweep.kernels.common.wall import Wall
from shellsweep.kernels.cylinders.barrel import Barrel
from shellsweep.kernels.cylinders.buckled_walls import buckled_walls
from shellsweep.kernels.cylinders.compression import Compression, Mode
from shellsweep.kernels.cylinders.torsion import Torsion
from shellsweep.kernels.walls.stiffeners import SPACINGS_PER_HALF_WAVE

#: The lowest margin allows for separate rings, and is trusted down to 1.2 spacings.
_GOVERNING_SHORTNESS = SPACINGS_PER_HALF_WAVE / 1.2
_PROPORTIONS = {"axial": (1.0, 0.0), "lateral": (0.0, 1.0), "hydrostatic": (0.5, 1.0)}


class Case(NamedTuple):
    """One buckling problem. `load` is a proportion, or torsion.

    `part` is general or bay, whose walls distort; or smeared, which is the classical barrel.
    """

    part: str
    load: str


class Overall(NamedTuple):
    """The usages of the barrel or a bay. Smearing is in doubt if `shortness` is over 1."""

    usages: list[Scalar]
    shortness: Scalar
    checks: list[Check]

    def smearing_checks(self, part: str, highest: Scalar) -> list[Check]:
        """A short buckle spoils its own margin, but the lowest only if it nearly governs.

        Where it is well above the buckling between its stiffeners, those are its nodes.
        """
        governs = larger(0.0, *self.usages) > 0.9 * highest
        own = out_of_range(self.shortness > 1, _too_short(part), [f"margin_{part}"])
        return [
            replace(own, spreads=False),
            replace(own, failed=governs & (self.shortness > _GOVERNING_SHORTNESS)),
        ]


class Knockdowns(NamedTuple):
    axial: Scalar = 1.0
    bending: Scalar = 1.0
    pressure: Scalar = 1.0
    torsion: Scalar = 1.0


def loads_applied(b: Barrel) -> list[str]:
    """Name the classical problems that the barrel's loads call for."""
    pressure = "hydrostatic" if b.d.ends == "closed" else "lateral"
    sizes = {
        "axial": (b.compression, b.bending),
        pressure: () if b.without_vacuum else (b.hoop_tension,),
        "torsion": (b.shear_flow,),
    }
    return [load for load, values in sizes.items() if not all(map(is_zero, values))]


def knockdown_factors(b: Barrel, part: str) -> Knockdowns:
    """The factors on the classical loads of the whole barrel, or of a bay, for a hand check.

    The margins put the plain factors on a wall that distorts, which allows for the lag here.
    """
    if b.d.knockdown == "none":
        return Knockdowns()
    wall, lag = b.wall if part == "general" else b.panel, 1.0
    if b.rings and part == "general":
        # Smearing lets the whole bay bend with a ring, but only its effective width does.
        def ring_bending(share: Scalar) -> Scalar:
            return wall.d22 - wall.b22**2 / (wall.a22 - (1 - share) * b.panel.a22)

        lag = ring_bending(b.bay.share) / ring_bending(1.0)
    axial, bending = knockdowns.axial_and_bending(b.skin, wall, b.d.radius)
    return Knockdowns(axial, bending, knockdowns.PRESSURE * lag, knockdowns.TORSION * lag**0.625)


def allowance(b: Barrel, part: str) -> Allowance:
    """What is left of the classical load in compression, of the whole barrel or of a bay."""
    if b.d.knockdown == "none":
        return Allowance()
    wall, radius = b.wall if part == "general" else b.panel, b.d.radius
    flattens = part == "general" and not is_zero(b.bending)
    return Allowance(
        *knockdowns.axial_and_bending(b.skin, wall, radius),
        gain(wall, radius, b.hoop_tension),
        flattening(wall, radius, b.d.length) if flattens else None,
    )


def column_usage(b: Barrel) -> Scalar:
    """Euler's pinned column, with Engesser's allowance for shear.

    Pressure in a closed barrel neither helps nor harms it. If the ends are held from outside,
    inside pressure pushes the tube sideways as its end load would.
    """
    return b.loads.of_euler(b.panel, b.d.length) / allowance(b, "general").axial


class Buckling:
    """The critical modes of some buckling problems of a barrel.

    `classical` names the loads for which the smeared barrel is solved too: by default, all.
    """

    def __init__(
        self, barrel: Barrel, cases: Iterable[Case], classical: Iterable[str] | None = None
    ) -> None:
        self.barrel, cases = barrel, list(cases)
        self._smeared = "smeared" if barrel.stiffeners else "general"
        if classical is None:
            classical = [case.load for case in cases if case.part == "general"]
        cases += [Case(self._smeared, load) for load in classical]
        distorted = [case for case in cases if case.part != self._smeared]
        walls = dict(zip(distorted, buckled_walls(barrel, distorted), strict=True))
        self.problems = {case: self._problem(case, walls.get(case, barrel.wall)) for case in cases}
        self.modes: dict[Case, Mode] = {}
        for kind in (Compression, Torsion):
            alike = {case: p for case, p in self.problems.items() if isinstance(p, kind)}
            self.modes |= in_turn(lambda problem: problem.critical(), alike)

    def _problem(self, case: Case, wall: Wall) -> Compression | Torsion:
        b, d = self.barrel, self.barrel.d
        length = b.bay_length if case.part == "bay" else d.length
        if case.load == "torsion":
            return Torsion(wall, d.radius, length, d.theory)
        return Compression(wall, d.radius, length, *_PROPORTIONS[case.load], d.theory)

    def classical(self, load: str, outputs: list[str]) -> tuple[Scalar, Mode, list[Check]]:
        """The line load of general instability under one load, and the checks on `outputs`."""
        case = Case(self._smeared, load)
        problem, mode = self.problems[case], self.modes[case]
        value = problem.load(mode.m, mode.n)
        checks = self._search_checks(case, True, outputs)
        if self.barrel.stiffeners:
            short = self._shortness(case, mode.m, mode.n)
            checks.append(out_of_range(short > 1, _too_short(load), outputs))
        if isinstance(problem, Compression):
            message = f"the {load} buckling load is beyond thin-shell theory"
            checks.append(out_of_range(value >= problem.ceiling, message, outputs))
        return value, mode, checks

    def usage(self, part: str) -> Overall:
        """The competing usages of the barrel or a bay. Ratios add linearly, as in SP-8007."""
        b, outputs = self.barrel, [f"margin_{part}"]
        cases = [Case(part, load) for load in loads_applied(b)]
        if not cases:
            return Overall([], 0.0, [])
        exists = b.rings.present if b.rings and part == "bay" else True
        factors = allowance(b, part)

        def shares(numbers: Any) -> list[Scalar]:
            loads = (
                self.problems[c].load(*numbers[2 * i : 2 * i + 2]) for i, c in enumerate(cases)
            )
            return [exists * self._ratio(c, n, factors) for c, n in zip(cases, loads, strict=True)]

        # A load that is absent keeps one mode, so that it does not set rivals apart.
        loaded = [exists & (self._ratio(case, 1.0, factors) > 0) for case in cases]
        critical = [
            jnp.where(on, number, idle)
            for case, on in zip(cases, loaded, strict=True)
            for number, idle in zip(self.modes[case][:2], (1.0, 2.0), strict=True)
        ]
        slots = 6 if part == "general" else 3
        _, usages = b.d.competing(part, jnp.stack(critical), lambda x: sum(shares(x)), slots)

        # A load that does under a tenth of the work does not decide the buckle.
        each = shares(critical) if len(cases) > 1 else [1.0]
        shortness, checks = [], []
        for case, on, share in zip(cases, loaded, each, strict=True):
            decides = on & (10 * share >= sum(each))
            shortness.append(decides * self._shortness(case, *self.modes[case][:2]))
            checks += self._search_checks(case, on, outputs)
        return Overall(list(usages), larger(*shortness), checks)

    def _ratio(self, case: Case, classical: Scalar, factors: Allowance) -> Scalar:
        """Applied over allowable for one load. The end load of inside pressure is held."""
        b = self.barrel
        if case.load == "axial":
            return factors.ratio(classical, b.compression, b.bending, b.loads.relief)
        applied, factor = larger(-b.hoop_tension, 0.0), knockdowns.PRESSURE
        if case.load == "torsion":
            applied, factor = b.shear_flow, knockdowns.TORSION
        return applied / (classical if b.d.knockdown == "none" else factor * classical)

    def torsion_ratio(self) -> Scalar:
        """Applied over buckling load of the perfect barrel in torsion."""
        case = Case("general", "torsion")
        if is_zero(self.barrel.shear_flow):
            return 0.0
        return self.barrel.shear_flow / self.problems[case].load(*self.modes[case][:2])

    def _shortness(self, case: Case, m: Scalar, n: Scalar) -> Scalar:
        """The half-wave that smearing needs over the one that there is."""
        b = self.barrel
        ratio: Scalar = 0.0
        if b.stringers:
            ratio = b.stringers.present * b.stringers.pitch * n / (jnp.pi * b.d.radius)
        if b.rings and case.part != "bay":
            waves = larger(m, 2.0) if case.load == "torsion" else m
            ratio = larger(ratio, b.rings.present * b.rings.pitch * waves / b.d.length)
        return SPACINGS_PER_HALF_WAVE * ratio

    def _search_checks(self, case: Case, loaded: Scalar, outputs: list[str]) -> list[Check]:
        mode, problem = self.modes[case], self.problems[case]
        what = f"{case.load} mode of the {'bay' if case.part == 'bay' else 'barrel'}"
        checks = [unconverged(loaded & ~mode.converged, f"the {what} was not found", outputs)]
        if problem.theory == "donnell":
            long = mode.m * jnp.pi * problem.radius < mode.n * problem.length
            message = f"the {what} has three lobes or fewer, where Donnell's theory is too high"
            checks.append(out_of_range(loaded & long & (mode.n <= 3), message, outputs))
        return checks


def _too_short(buckle: str) -> str:
    return (
        f"the {buckle} buckle is too short for smearing: a half-wave spans under "
        f"{SPACINGS_PER_HALF_WAVE} stiffener spacings"
    )
