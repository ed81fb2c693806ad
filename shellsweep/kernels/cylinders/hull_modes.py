"""The ways in which outside pressure buckles a hull or overloads its frames."""

from dataclasses import replace
from functools import cached_property

import jax
import jax.numpy as jnp
import numpy as np

from shellsweep.kernels import Check, Design, Real, Scalar, limit, unconverged
from shellsweep.kernels.allowables import knockdowns, strength
from shellsweep.kernels.allowables.interaction import inelastic, perry
from shellsweep.kernels.allowables.plasticity import Metal, buckling_stress
from shellsweep.kernels.common.extremes import largest
from shellsweep.kernels.common.numerics import is_zero, larger, smaller, von_mises
from shellsweep.kernels.common.search import in_turn
from shellsweep.kernels.common.wall import isotropic_wall
from shellsweep.kernels.contract.result import Usage
from shellsweep.kernels.cylinders.barrel import periodic_bay
from shellsweep.kernels.cylinders.compression import Compression, Mode
from shellsweep.kernels.cylinders.framed_bay import MOST_END_LOAD, Bay, solve_bay
from shellsweep.kernels.walls import frames
from shellsweep.kernels.walls.framed import FramedWall
from shellsweep.kernels.walls.frames import Frame
from shellsweep.kernels.walls.tripping import Plating, Tripping

#: Frames are taken to be out of round in each of these numbers of lobes, one at a time.
_LOBES = np.array([2.0, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 21, 26, 33, 42, 55])
#: More lobes than this are given the error of curvature of this many, and share one constraint.
_MANY_LOBES = 6
#: Shear and bulging can move the general mode by this many waves.
_NEARBY = np.array([0.0, -1, 1, 2])


def roundness_input(doc: str) -> dict[str, Real]:
    """Declare ``out_of_roundness``."""
    return {"out_of_roundness": Real("", doc, default=0.005, at_least=0, typical=(1e-3, 0.01))}


class Hull:
    """A cylinder with equal frames and no stringers, and its buckling problems.

    Args:
        d: The inputs of `ring_stiffened_cylinder`.
        pitch: Of the frames, in place of ``d.ring_spacing``.
        thrust: The pressure's end load over its hoop load; 0 if the ends are open.
        theory: As for `Compression`.
        compression: An axial line load, which bends out-of-round frames and softens the plating.

    Attributes:
        clear: The span of the skin between frames.
        neutral: The height above the skin's middle about which a frame and its plating bend.
        outside: The pressure from outside, or zero.
    """

    def __init__(
        self,
        d: Design,
        pitch: Scalar = None,
        thrust: float = 0.5,
        theory: str = "sanders",
        compression: Scalar = 0.0,
    ) -> None:
        self.d, self.frame, self.thrust = d, Frame.of(d, d.skin_thickness), thrust
        self.compression = compression
        self.pitch = d.ring_spacing if pitch is None else pitch
        self.metal, self.outside = Metal.of(d), larger(-d.pressure, 0.0)
        self.skin = isotropic_wall(d.youngs_modulus, d.poisson_ratio, d.skin_thickness)
        between = larger(self.pitch - self.frame.footprint, self.pitch / 100)
        self.clear = jnp.where(self.frame.present, between, d.length)
        self._lag = periodic_bay(self.skin, d.radius, self.clear)
        self._width = self.frame.footprint + self.clear * self._lag.share
        self.wall = FramedWall.of(
            self.skin, self.frame, d.youngs_modulus, d.radius, self.pitch, self._width
        )
        self.neutral = self.wall.neutral
        self.problems = {
            "general": Compression(self.wall.at(0.0), d.radius, d.length, thrust, 1.0, theory),
            "bay": Compression(self.skin, d.radius, self.clear, thrust, 1.0, theory),
        }
        wanted = {
            part: problem
            for part, problem in self.problems.items()
            if d.wants("margin", f"{part}_buckling_pressure", f"{part}_mode_n")
        }
        self.modes = in_turn(lambda problem: problem.critical(), wanted)
        if "general" in self.modes:
            self.modes["general"] = self._lowest_near(self.modes["general"])

    def pressure(self, part: str, m: Scalar, n: Scalar) -> Scalar:
        """The classical buckling pressure of one mode, on the outer face."""
        problem = self.problems[part]
        if part == "general":
            load = self.wall.with_bulging(problem._replace(wall=self.wall.at(n)).load(m, n), n)
        else:
            load = problem.load(m, n)
        return load / (self.d.radius + self.d.skin_thickness / 2)

    def tripping_pressure(self) -> Scalar:
        """The elastic pressure at which round frames tip, with the plating turning under them."""
        problem, per_pressure = self._tripping()
        return problem.stress(*problem.critical()) / per_pressure

    def search_check(self, part: str, outputs: list[str], loaded: Scalar = True) -> Check:
        """Flag `outputs` if the critical mode is not proven."""
        failed = loaded & ~self.modes[part].converged
        return unconverged(failed, f"the {part} mode was not found", outputs)

    def factored_bay(self, tension: Scalar = 0.0, factor: Scalar = None) -> tuple[Bay, Check]:
        """The state under the pressure and an axial line load, and the check on its end load.

        Stresses are not in proportion to the loads, so they are scaled from the factored ones.
        """
        d, factor = self.d, self.d.safety_factor if factor is None else factor
        loads = (factor * d.pressure, self.thrust, factor * tension)
        found = solve_bay(d, self.frame, self.clear, *loads)
        check = end_load_check(found.end_load, "factored_beam_column", ["margin"])
        return Bay(*(value / factor for value in found)), check

    def usage(self, bay: Bay) -> Usage:
        """Every mode but `ultimate`. `bay` is the skin's state at the given pressure."""
        usage = self.first_yield(bay) | self.frame_buckling(bay)
        for part in self.problems:
            ratios = self.elastic_usage(part)
            if self.d.knockdown != "none":
                ratios = inelastic(self.metal, ratios, self.yielding(part, bay))
            usage[part] = [ratios]
        return usage

    def elastic_usage(self, part: str, name: str | None = None) -> jax.Array:
        """The outside pressure over the knocked-down one; `name` is for `Design.competing`."""
        factor: Scalar = knockdowns.PRESSURE
        if self.d.knockdown == "none":
            factor = 1.0
        elif part == "bay":
            factor = jnp.where(self.frame.present, knockdowns.BETWEEN_FRAMES, factor)
        critical = jnp.stack(self.modes[part][:2])
        ratio = self.outside / factor
        return self.d.competing(
            name or part, critical, lambda mn: ratio / self.pressure(part, *mn), 3
        )[1]

    def yielding(self, part: str, bay: Bay) -> Scalar:
        """The membrane stress at mid-bay over yield, which softens the wall as `part` buckles.

        The tests of plating between frames are drawn against its hoop stress.
        """
        stress = von_mises(bay.axial, bay.hoop[-1])
        if part == "bay":
            stress = jnp.where(self.frame.present, larger(-bay.hoop[-1], 0.0), stress)
        return (self.d.pressure < 0) * stress / self.d.yield_strength

    def first_yield(self, bay: Bay, shear: Scalar = 0.0) -> Usage:
        """The skin's equivalent stress on each face, and that of an out-of-round frame."""
        return self._overstress(bay, shear, strength.welded(self.d, self.d.yield_strength))

    def ultimate(
        self, tension: Scalar = 0.0, shear: Scalar = 0.0
    ) -> tuple[list[Scalar], list[Check]]:
        """The stresses of `first_yield`, at the ultimate factor and against that strength."""
        d = self.d
        bay, check = self.factored_bay(tension, d.ultimate_factor)
        found = self._overstress(bay, shear, strength.welded(d, d.ultimate_strength))
        cases = [strength.ultimate_share(d) * case for each in found.values() for case in each]
        return cases, [replace(check, name="ultimate_beam_column", outputs=("margin_ultimate",))]

    def frame_buckling(self, bay: Bay) -> Usage:
        """Each of `frames.MODES`, as if the peak stress of an out-of-round frame ran all round."""
        d, frame, section = self.d, self.frame, self.frame.section
        loaded = frame.present & (d.pressure < 0)
        bending, _, growth = self._out_of_round

        def peak(direct: Scalar, bent: Scalar, elastic: Scalar) -> jax.Array:
            most = buckling_stress(self.metal, elastic)
            return loaded * _by_lobes(perry(direct / most, bent / most, growth))

        usage: Usage = {mode: [] for mode in frames.MODES}
        if section.flanges:
            squeeze = d.youngs_modulus * larger(-bay.displacement[0], 0.0)
            web, *flanges = section.wall_stresses(
                d.youngs_modulus, d.poisson_ratio, jnp.pi * frame.root_radius
            )
            # A web buckles as under the stress halfway up it, where the bending is half at most.
            usage["web"] = [peak(squeeze / frame.centroid_radius, bending / 2, web)]
            usage["flange"] = [peak(squeeze / frame.tip_radius, bending, s) for s in flanges]
        if section.shape == "hat":
            return usage
        # Being out of round loads the frame and not the skin, by at least this before it grows.
        outside = jnp.where(d.pressure < 0, self.outside, 1.0)
        problem, per_pressure = self._tripping(
            largest(bending) / outside, self.compression / outside
        )
        _, give = d.competing(
            "tripping", problem.critical(), lambda mode: 1 / problem.stress(*mode), 3
        )
        usage["tripping"] = [peak(self.outside * per_pressure, bending, 1 / give[:, None])]
        return usage

    def _overstress(self, bay: Bay, shear: Scalar, most: Scalar) -> Usage:
        d, frame = self.d, self.frame
        skin = von_mises(*bay.faces(d.poisson_ratio), shear) / most
        at_tip, on_skin, growth = self._out_of_round
        direct = d.youngs_modulus * jnp.abs(bay.displacement[0]) / frame.tip_radius
        tip = perry(direct * frame.curling / most, at_tip * frame.curling / most, growth)
        plating = perry(jnp.abs(bay.hoop[0]) / most, on_skin / most, growth)
        return {
            "junction": [skin[:, 0]],
            "yield": [largest(skin[:, 1:], -1)],
            "ring_yield": [frame.present * _by_lobes(tip), frame.present * largest(plating, -1)],
        }

    @cached_property
    def _out_of_round(self) -> tuple[jax.Array, jax.Array, jax.Array]:
        """For each of `_LOBES`: the stress at tip and skin before it grows, and the load ratio."""
        d, n, wall, tip = self.d, _LOBES, self.wall, self.frame.tip_radius
        growth = self.outside / self.pressure("general", 1.0, n)
        if not is_zero(self.compression):
            axial = self.problems["general"]._replace(wall=wall.at(n), axial=1.0, hoop=0.0)
            growth += (d.pressure < 0) * self.compression / axial.load(1.0, n)
        error = d.out_of_roundness * (np.minimum(n, _MANY_LOBES) ** 2 - 1) / (n**2 - 1)
        moved = d.youngs_modulus * error * growth
        curvature = (n**2 - 1) * wall.bent(n) / (d.radius + self.neutral)
        strain = curvature * jnp.abs(tip - d.radius - self.neutral)
        if self.frame.side < 0:
            # The lobes stretch the skin along the hull, and Poisson's effect loads an inside frame.
            wave = (jnp.pi * d.radius / d.length) ** 2
            strain += d.poisson_ratio * wall.plating * wave * n**2 / (wave + n**2) ** 2
        on_skin = curvature * (jnp.abs(self.neutral) + d.skin_thickness / 2)
        return moved * strain * d.radius / tip, moved * on_skin, growth

    def _tripping(
        self, bending: Scalar = 0.0, compression: Scalar = 0.0
    ) -> tuple[Tripping, Scalar]:
        """The problem, and the linear stress at a round frame's tip for each unit of pressure.

        `bending` is a further stress there, and `compression` a line load, in the same measure.
        """
        d, frame, t = self.d, self.frame, self.d.skin_thickness
        outer = d.radius + t / 2
        axial = self.thrust * outer**2 / (d.radius * t)
        free = outer / t - d.poisson_ratio * axial
        stiff = frame.area * d.radius / frame.centroid_radius
        lag = free * stiff / (stiff + t * self._width)
        tip = (free - lag) * d.radius / frame.tip_radius
        hoop = outer / t - lag * self._lag.middle
        # The cap only keeps numbers finite as the pressure vanishes beside an end load.
        along = smaller((axial + compression / t) / (tip + bending), 1e3)
        plating = Plating(d.radius, t, self.pitch, along, hoop / (tip + bending))
        return Tripping.of(frame, plating, d.youngs_modulus, d.poisson_ratio), tip

    def _lowest_near(self, smeared: Mode) -> Mode:
        n = jnp.where(smeared.n < 2, smeared.n, jnp.maximum(smeared.n + _NEARBY, 2.0))
        return smeared._replace(n=n[jnp.argmin(self.pressure("general", smeared.m, n))])


def _by_lobes(cases: jax.Array) -> jax.Array:
    """Along the last axis, keep the cases of few `_LOBES` and the worst of the rest."""
    few, many = jnp.split(cases, [_MANY_LOBES - 2], axis=-1)
    return jnp.concatenate([few, largest(many, -1)[..., None]], axis=-1)


def end_load_check(end_load: Scalar, name: str, outputs: list[str]) -> Check:
    """The range of the bay's solution, for its `Bay.end_load`."""
    message = "the end load is near or past that which crumples the skin"
    return limit(name, end_load / MOST_END_LOAD, message, outputs)
