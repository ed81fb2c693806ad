"""The state of a shell before it buckles or vibrates, under its fixed and its scaled loads."""

from collections.abc import Collection

import jax
import jax.numpy as jnp

from shellsweep.batching import frozen, one_by_one
from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic import forms, meridians, path, statics
from shellsweep.kernels.revolution.harmonic.factors import Factors, factorise
from shellsweep.kernels.revolution.harmonic.forms import Prestress, plus
from shellsweep.kernels.revolution.harmonic.loads import KINDS, Loads, without
from shellsweep.kernels.revolution.harmonic.matrices import axisymmetric
from shellsweep.kernels.revolution.harmonic.response import Response, respond
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.harmonic.supports import Supports
from shellsweep.kernels.revolution.harmonic.uneven import Terms
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Structure

#: The kinds of load that are solved term by term, by linear theory.
_BY_TERMS = {"torque", "uneven"}
States = tuple[Prestress | None, Prestress | None]


class Prebuckling:
    """Parts a structure's loads into the `fixed` kinds and the rest. Pairs are in that order."""

    def __init__(
        self, structure: Structure, mesh: Mesh, shell: Shell, fixed: Collection[str], harmonics: int
    ) -> None:
        self._shell, self._structure = shell, structure
        self._terms = Terms.of(structure, harmonics)
        only_fixed = without(structure, KINDS.keys() - fixed)
        self.loading = path.Loading(
            shell,
            Supports.static(structure, shell),
            None if _BY_TERMS.issuperset(fixed) else Loads.of(only_fixed, mesh, shell),
            Loads.of(without(structure, fixed), mesh, shell),
        )

        def response(left_out: set[str]) -> tuple[Response, Terms] | None:
            """The other kinds stay, as the liquid's surge depends on them."""
            part = without(structure, left_out)
            terms = Terms.of(part, harmonics)
            return (respond(part, mesh, shell, terms), terms) if len(terms.n) else None

        self._responses = response(_BY_TERMS - {*fixed}), response(_BY_TERMS & {*fixed})

    def linear_states(self) -> States:
        """Return those of the axisymmetric loads, by linear theory."""
        shell, supports, fixed, scaled, _ = self.loading
        factors = one_by_one(_elastic_factors, shell, supports)
        restore = statics.restoring(shell, forms.elastic(shell), 0.0)

        def solved(loads: Loads) -> Prestress:
            return loads.state(shell, statics.solve(shell, restore, factors, loads.forces(shell)))

        return None if fixed is None else solved(fixed), solved(scaled)

    @property
    def adrift(self) -> jax.Array:
        """Whether some load has nothing to hold it."""
        shell, supports, fixed, scaled, _ = self.loading
        even = [statics.slides(supports, own.forces(shell)) for own in (fixed, scaled) if own]
        return jnp.stack(even + [own[0].adrift.any() for own in self._responses if own]).any()

    @property
    def uneven(self) -> jax.Array:
        """Whether the state differs from one meridian to another."""
        each = [jnp.stack(own[0].moved.wall[:3], 1)[own[1].n > 0] for own in self._responses if own]
        return jnp.array([jnp.any(amplitudes != 0) for amplitudes in each], bool).any()

    def mean_states(self) -> States:
        """Return what a torque and the uneven loads add on every meridian alike."""
        first, second = (own and meridians.mean(*own) for own in self._responses)
        return first, second

    def added_states(self) -> tuple[jax.Array, States]:
        """Return some angles, and what a torque and the uneven loads add at each.

        The first entry stands for the mean. Under uneven loads the worst meridians follow.
        """
        means = jax.tree.map(lambda x: jnp.asarray(x)[None], self.mean_states())
        if not self._terms.vary:
            return jnp.zeros(1), means

        def added(angle: Scalar) -> States:
            first, second = (own and meridians.on_meridian(*own, angle) for own in self._responses)
            return first, second

        even = plus(*self.linear_states())

        def whole(angle: Scalar) -> Prestress:
            return frozen(plus(even, plus(*added(angle))))

        among = meridians.angles(self._structure, self._terms)
        angles = meridians.worst_angles(frozen(self._shell), whole, among)
        both = jax.tree.map(lambda *x: jnp.concatenate(x), means, jax.vmap(added)(angles))
        return jnp.pad(angles, (1, 0)), both

    def under_fixed_loads(self) -> tuple[jax.Array, jax.Array]:
        """Return the unknowns by nonlinear theory, and whether the shell stands them."""
        shell, supports, fixed, *_ = self.loading
        if fixed is None:
            return shell.zeros(), jnp.asarray(True)
        return one_by_one(path.loaded, path.Loading(shell, supports, None, fixed))


def near(loading: path.Loading, x: jax.Array, factor: Scalar) -> tuple[jax.Array, jax.Array]:
    """Give unknowns that are in balance their derivatives, and return their rate with the load.

    One more step of Newton's method changes them only as far as the design changes the residual.
    """
    shell, still = loading.shell, frozen(loading)
    factors = one_by_one(_tangent_factors, loading, x, factor)
    state = still.loads(factor).state(still.shell, x, nonlinear=True)
    restore = statics.restoring(still.shell, forms.tangent(still.shell, state), 0.0)
    rise = still.residuals(x, factor)[1]
    residual = loading.loads(factor).residual(shell, x)
    change = statics.solve(shell, restore, factors, residual - frozen(residual))
    return x + change, statics.solve(still.shell, restore, factors, rise)


def _elastic_factors(shell: Shell, supports: Supports) -> Factors:
    return factorise(axisymmetric(shell, forms.elastic(shell)), supports.free(shell, 0), shell.tree)


def _tangent_factors(loading: path.Loading, x: jax.Array, factor: Scalar) -> Factors:
    shell = loading.shell
    return factorise(loading.stiffness(x, factor), loading.supports.free(shell, 0), shell.tree)
