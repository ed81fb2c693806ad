"""The lowest factor on the loads at which a shell buckles, from a linear or a nonlinear state."""

from collections.abc import Callable, Collection
from operator import itemgetter
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.batching import frozen, one_by_one
from shellsweep.kernels.common.numerics import Scalar, divide, larger
from shellsweep.kernels.revolution.harmonic import modes, path, search
from shellsweep.kernels.revolution.harmonic.forms import Prestress, plus
from shellsweep.kernels.revolution.harmonic.pencil import Problem
from shellsweep.kernels.revolution.harmonic.prebuckling import Prebuckling, near
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.mesh import Mesh
from shellsweep.kernels.revolution.structure import Structure

#: The factor of a shell that does not buckle.
NEVER = 1e9


class Buckle(NamedTuple):
    """The first buckle.

    Attributes:
        found: False if there is none, so that `n` and `shape` mean nothing.
        angle: Of the meridian whose forces were taken, under uneven loads.
        candidates: In sizing, the factors of the modes that compete.
        proved: The search closed.
        coarse: The mesh is too coarse for the mode.
        unstable: The fixed loads buckle the shell by themselves.
        bent: The shell turned too far for the theory before it buckled; `factor` is where.
        adrift: Nothing holds the shell against its loads.
        uneven: The loads differ from one meridian to another.
    """

    factor: jax.Array
    found: jax.Array
    n: jax.Array
    shape: modes.Shape
    angle: jax.Array
    candidates: jax.Array | None
    proved: jax.Array
    coarse: jax.Array
    unstable: jax.Array
    bent: jax.Array
    adrift: jax.Array
    uneven: jax.Array


class _Case(NamedTuple):
    """What one meridian gives. Its eigenvalues are the rise from the factor `reached`."""

    state: Prestress | None
    rate: Prestress
    origin: Scalar
    reached: Scalar
    mode: search.Mode
    outcome: Scalar


def first_buckle(
    structure: Structure,
    options: modes.Options,
    fixed: Collection[str] = (),
    competing: modes.Competing | None = None,
) -> Buckle:
    """Scale a structure's loads, all but the `fixed` kinds. `competing` is given in sizing."""
    mesh = Mesh.of(structure, options.elements)
    shell = Shell.of(structure, mesh)
    before = Prebuckling(structure, mesh, shell, fixed, options.harmonics)
    bare = options.problem(structure, shell)
    one_case = (_nonlinear if options.nonlinear else _linear)(before, bare)

    # A beam's buckling feels only the mean forces, so single meridians leave harmonics 0 and 1 out.
    angles, added = before.added_states()
    if len(angles) == 1:  # a loop would only take longer to compile
        alone = one_case((_item(added, 0), bare.first))
        cases = jax.tree.map(lambda x: jnp.asarray(x)[None], alone)
    else:
        firsts = jnp.maximum(bare.first, 2 * (jnp.arange(len(angles)) > 0))
        cases = jax.lax.map(one_case, (added, firsts))

    def problem_of(case: _Case) -> Problem:
        return bare._replace(state=case.state, rate=case.rate, origin=case.origin)

    bent = cases.outcome == path.BENT
    worst = jnp.argmin(cases.reached + jnp.where(bent, 0.0, cases.mode.value))
    case = _item(cases, worst)
    problem, mode = problem_of(case), case.mode
    rise = divide(*problem.energies(1.0 * mode.n, mode.x))
    unstable, found = case.outcome == path.UNSTABLE, jnp.isfinite(mode.value)
    factor = jnp.where(found, case.reached + rise, jnp.where(bent[worst], case.reached, NEVER))
    factor = jnp.where(unstable, 0.0, factor)

    def usages(numbers: jax.Array) -> jax.Array:
        n, family, meridian = numbers.astype(int)
        own = _item(cases, meridian)
        least = jnp.where(jnp.isfinite(own.mode.value), own.mode.value, 0.0)
        stiffness, load = modes.rivals(problem_of(own), n, family, least)
        return larger(load / (own.reached * load + stiffness), 1 / NEVER)

    candidates = None
    if competing is not None:
        candidates = 1 / competing(modes.numbers(mode, worst), usages).ravel()
        ordinary = found & (case.outcome == path.BUCKLED)
        candidates = jnp.where(ordinary, candidates, factor * (1 + jnp.arange(len(candidates))))

    traced = case.outcome == path.TURNED  # its mode is the path's own direction
    proved = cases.mode.proved.all() & (cases.outcome != path.LOST).all()
    return Buckle(
        factor,
        found & ~unstable,
        mode.n,
        modes.shape(shell, mode),
        angles[worst],
        candidates,
        proved & (modes.agrees(problem, mode, rise) | traced | unstable),
        modes.is_coarse(problem, mode) & ~unstable,
        unstable,
        bent[worst],
        before.adrift,
        before.uneven,
    )


def _linear(before: Prebuckling, bare: Problem) -> Callable[[tuple], _Case]:
    even = before.linear_states()

    def one(given: tuple) -> _Case:
        added, first = given
        state, rate = map(plus, even, added)
        mode = modes.first_mode(bare._replace(state=state, rate=rate, first=first))
        outcome = jnp.where(mode.value == 0, path.UNSTABLE, path.BUCKLED)
        return _Case(state, rate, 0.0, 0.0, mode, outcome)

    return one


def _nonlinear(before: Prebuckling, bare: Problem) -> Callable[[tuple], _Case]:
    start, stands = before.under_fixed_loads()

    def one(given: tuple) -> _Case:
        added, first = given
        loading = before.loading._replace(added=added)
        end = one_by_one(path.follow, loading, bare._replace(first=first), start)
        x, direction = near(loading, end.point.x, end.point.factor)
        state, _ = loading.states(x, end.point.factor, direction)
        _, rate = frozen(loading).states(end.point.x, end.point.factor, direction)

        outcome = jnp.where(stands, end.outcome, path.UNSTABLE)
        turned, mode = outcome == path.TURNED, end.mode
        value = jnp.where((outcome == path.BUCKLED) | (outcome == path.LOST), mode.value, jnp.inf)
        mode = mode._replace(
            value=jnp.where(turned | (outcome == path.UNSTABLE), 0.0, value),
            n=jnp.where(turned, 0, mode.n),
            x=jnp.where(turned, divide(direction, jnp.abs(direction).max()), mode.x),
        )
        return _Case(state, rate, end.origin, end.point.factor, mode, outcome)

    return one


def _item(tree: Any, index: Scalar) -> Any:
    return jax.tree.map(itemgetter(index), tree)
