"""Follows the nonlinear axisymmetric state as the load rises, to just short of its first buckle.

At each state the tangent stiffness is extrapolated along the path, and the search over harmonics
says how much further it stays stable. The next step goes most of that way, so the last state is
within a few millionths of the buckle. Steps are measured along the path and not in load, which
makes a limit point a buckle of harmonic 0 like any other.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from shellsweep.kernels.common.numerics import Scalar, chosen, divide
from shellsweep.kernels.revolution.harmonic import forms, search, waves
from shellsweep.kernels.revolution.harmonic.factors import Factors, factorise, substitute
from shellsweep.kernels.revolution.harmonic.forms import Prestress, plus
from shellsweep.kernels.revolution.harmonic.loads import Loads
from shellsweep.kernels.revolution.harmonic.matrices import Matrix, axisymmetric
from shellsweep.kernels.revolution.harmonic.movement import movement
from shellsweep.kernels.revolution.harmonic.pencil import Pencil, Problem
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.harmonic.supports import Supports

#: The theory of moderate rotations is followed no further than this, in radians.
GREATEST_ROTATION = 0.5
_ROTATION_STEP = 0.1
#: A wall that is stretched this far by then has failed in another way, and not buckled.
_PAST_YIELD = 0.02
#: A step this long means that nothing is scaled.
_UNLOADED = 1e20
#: The path ends within this share of its length from the buckle, but not within a sixth of that.
_CLOSE = 3e-6
_NEWTON_TOLERANCE = 1e-8
_MOST_ITERATIONS, _MOST_STEPS, _FIXED_STEPS = 30, 120, 8
#: How a path can end.
GOING, BUCKLED, TURNED, STRETCHED, BENT, UNSTABLE, LOST = range(7)


class Loading(NamedTuple):
    """A shell whose `scaled` loads rise from nothing, over any `fixed` ones.

    Attributes:
        supports: Those that carry the loads.
        added: A fixed and a scaled state from linear theory: of a torque, and of uneven loads.
    """

    shell: Shell
    supports: Supports
    fixed: Loads | None
    scaled: Loads
    added: tuple[Prestress | None, Prestress | None] = (None, None)

    def loads(self, factor: Scalar) -> Loads:
        return plus(self.fixed, self.scaled, factor)

    def stiffness(self, x: jax.Array, factor: Scalar) -> Matrix:
        """Return the tangent of the axisymmetric equations."""
        state = self.loads(factor).state(self.shell, x, nonlinear=True)
        return axisymmetric(self.shell, forms.tangent(self.shell, state))

    def residuals(self, x: jax.Array, factor: Scalar) -> tuple[jax.Array, jax.Array]:
        """Return the forces out of balance, and their rise with the load factor."""
        return jax.jvp(
            lambda f: self.loads(f).residual(self.shell, x), (factor,), (1.0 + 0 * factor,)
        )

    def states(self, x: jax.Array, factor: Scalar, rate: jax.Array) -> tuple[Prestress, Prestress]:
        """Return the state, and its change with the load factor if that of `x` is `rate`."""

        def state(x: jax.Array, factor: Scalar) -> Prestress:
            added = plus(*self.added, factor)
            return plus(self.loads(factor).state(self.shell, x, nonlinear=True), added)

        return jax.jvp(state, (x, factor), (rate, 1.0 + 0 * factor))


class Point(NamedTuple):
    """A state in balance: its unknowns, its load factor, and the first's change with the second."""

    x: jax.Array
    factor: jax.Array
    rate: jax.Array


class End(NamedTuple):
    """The last stable point of a path, the mode that is about to buckle there, and why it ended.

    Attributes:
        origin: See `Problem`.
    """

    point: Point
    mode: search.Mode
    origin: jax.Array
    outcome: jax.Array


def loaded(loading: Loading) -> tuple[jax.Array, jax.Array]:
    """Return the unknowns under the scaled loads as given, and whether the shell got there.

    It did not if it would have snapped through on the way.
    """
    shell = loading.shell

    def step(carried: tuple, factor: jax.Array) -> tuple[tuple, None]:
        last, fine = carried
        predicted = last.x + (factor - last.factor) * last.rate
        point, balanced, steady = _balance(loading, Point(predicted, factor, shell.zeros()))
        near = _length(shell, point.x - predicted) <= 1.5 * _length(shell, predicted - last.x)
        return (point, fine & balanced & steady & (near | (factor == 0))), None

    start = Point(shell.zeros(), jnp.zeros(()), shell.zeros()), jnp.asarray(True)
    (point, fine), _ = jax.lax.scan(step, start, jnp.linspace(0, 1, _FIXED_STEPS + 1))
    return point.x, fine


class _Walk(NamedTuple):
    """The path so far: its length, its `speed` at the end, and the rise in load to try next."""

    end: End
    travelled: jax.Array
    speed: jax.Array
    step: jax.Array
    tries: jax.Array


def follow(loading: Loading, problem: Problem, x: jax.Array) -> End:
    """Raise the load from the unknowns `x` at a factor of 0; `problem` says which modes count."""
    shell = loading.shell

    def advance(walk: _Walk) -> _Walk:
        last, old, step, first = walk.end, walk.end.point, walk.step, walk.tries == 0
        predicted = Point(old.x + step * old.rate, old.factor + step, old.rate)
        point, balanced, _ = _balance(loading, predicted)
        room = walk.speed * (step / 2 + _CLOSE * last.origin)
        on_path = balanced & (first | (_length(shell, point.x - predicted.x) <= room))
        turned = _inner(shell, old.rate, point.rate) < 0

        def look() -> tuple[_Walk, jax.Array]:
            state, rate = loading.states(*point)
            travelled, speed = walk.travelled + walk.speed * step, _speed(shell, point.rate, rate)
            pencil = Pencil(
                problem._replace(state=state, rate=rate, origin=divide(travelled, speed))
            )
            end, further = _look_ahead(pencil, point, last.mode, step)
            # The search shows an unstable state, unless more load would steady it again.
            doubted = (first | (end.outcome != GOING)) & (end.mode.value > 0)
            stable = jax.lax.cond(
                doubted, lambda: search.is_stable(pencil), lambda: end.mode.value > 0
            )
            # After a step has been cut, the next ones grow back gradually.
            longest = jnp.where(first, jnp.inf, divide(3 * step * walk.speed, speed, jnp.inf))
            return _Walk(end, travelled, speed, jnp.minimum(further, longest), walk.tries), stable

        stalled, nearly = step <= _CLOSE / 30 * last.origin, last.mode.value < 1e-3 * last.origin
        at_a_stall = jnp.select([nearly, on_path & turned], [BUCKLED, TURNED], LOST)
        outcome = jnp.select([first, stalled], [UNSTABLE, at_a_stall], GOING)
        shorter = walk._replace(end=last._replace(outcome=outcome), step=step / 2)
        onward, stable = jax.lax.cond(on_path & ~turned, look, lambda: (shorter, False))
        return chosen(stable, onward, shorter)._replace(tries=walk.tries + 1)

    zero = jnp.zeros(())
    nothing = search.Mode.none(problem._replace(state=loading.added[0], rate=loading.added[1]))
    start = End(Point(x, zero, shell.zeros()), nothing, zero, jnp.asarray(GOING))
    end = jax.lax.while_loop(
        lambda walk: (walk.end.outcome == GOING) & (walk.tries < _MOST_STEPS),
        advance,
        _Walk(start, zero, zero, zero, jnp.zeros((), int)),
    ).end
    return end._replace(outcome=jnp.where(end.outcome == GOING, LOST, end.outcome))


def _look_ahead(
    pencil: Pencil, point: Point, last: search.Mode, step: jax.Array
) -> tuple[End, jax.Array]:
    """Search a `step` past the `last` mode's point; return an end, and the step to try next."""
    problem = pencil.problem
    shell, state, rate, origin = problem.shell, problem.state, problem.rate, problem.origin
    assert state is not None and rate is not None
    longest = jnp.minimum(
        waves.ceiling(problem) / 2, divide(_ROTATION_STEP, _peak(rate.rotation), jnp.inf)
    )
    n, estimate = waves.guess(problem)
    known = jnp.isfinite(last.value)
    left = jnp.maximum(last.value - step, _CLOSE * origin)
    guess = jnp.where(known, last.n, n), jnp.where(known, left, estimate)
    mode = search.lowest_mode(pencil, guess, 1.5 * longest)

    # The extrapolation errs by about the square of its length.
    share = divide(mode.value, origin + mode.value)
    short = jnp.maximum(jnp.minimum(share, 0.3) * mode.value, _CLOSE / 6 * origin)
    further = jnp.where(jnp.isfinite(mode.value), jnp.minimum(mode.value - short, longest), longest)
    bent = _peak(state.rotation) > GREATEST_ROTATION
    stretched = waves.strain(shell, state) > jnp.where(bent, _PAST_YIELD, waves.GREATEST_STRAIN)
    ended = [mode.value <= _CLOSE * origin, stretched | (longest > _UNLOADED), bent]
    outcome = jnp.select(ended, [BUCKLED, STRETCHED, BENT], GOING)
    return End(point, mode, origin, outcome), further


def _balance(loading: Loading, guess: Point) -> tuple[Point, jax.Array, jax.Array]:
    """Correct a point by Newton's method, at right angles to its rate; with no rate, at its load.

    Returns:
        The point; whether it is in balance; and whether no iterate was less stable than it.
    """
    shell, free = loading.shell, loading.supports.free(loading.shell, 0)

    def iterate(carried: tuple) -> tuple:
        (x, factor, _), _, (worst, _), count = carried
        factors: Factors = factorise(loading.stiffness(x, factor), free, shell.tree)
        forces = jnp.stack(loading.residuals(x, factor))
        change, rate = jax.lax.map(lambda f: substitute(factors, f, shell.tree), forces)
        rise = -divide(_inner(shell, guess.rate, change), _inner(shell, guess.rate, rate))
        change = change + rise * rate
        balanced = _length(shell, change) <= _NEWTON_TOLERANCE * _length(shell, x)
        negative = jnp.maximum(worst, factors.negative), factors.negative
        return Point(x + change, factor + rise, rate), balanced, negative, count + 1

    none = jnp.zeros((), int)
    point, balanced, (worst, last), _ = jax.lax.while_loop(
        lambda carried: ~carried[1] & (carried[-1] < _MOST_ITERATIONS),
        iterate,
        (guess, jnp.asarray(False), (none, none), 0),
    )
    return point, balanced, worst <= last


def _inner(shell: Shell, first: jax.Array, second: jax.Array) -> jax.Array:
    """The measure of the path: rotations and stretches, in which a local snap shows plainly."""
    a, b = (movement(shell, 0.0, x).wall for x in (first, second))
    stretches = a.strains.meridional * b.strains.meridional + a.strains.hoop * b.strains.hoop
    return jnp.sum(shell.area * (a.rotation * b.rotation + stretches)) / jnp.sum(shell.area)


def _length(shell: Shell, x: jax.Array) -> jax.Array:
    return jnp.sqrt(_inner(shell, x, x))


def _speed(shell: Shell, rate: jax.Array, forces: Prestress) -> jax.Array:
    """Return the path's length for a unit of load. Heat or a torque may stress it unmoved."""
    return _length(shell, rate) + 1e-3 * waves.strain(shell, forces)


def _peak(values: jax.Array) -> jax.Array:
    return jnp.abs(values).max()
