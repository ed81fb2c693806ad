"""The eigenproblem ``K x = value G x`` of buckling or of vibration, for every harmonic."""

import math
from typing import NamedTuple

import jax

from shellsweep.kernels.common.numerics import Scalar
from shellsweep.kernels.revolution.harmonic import forms
from shellsweep.kernels.revolution.harmonic.forms import Form, Prestress
from shellsweep.kernels.revolution.harmonic.matrices import Matrices, Matrix
from shellsweep.kernels.revolution.harmonic.movement import movement
from shellsweep.kernels.revolution.harmonic.shell import Shell
from shellsweep.kernels.revolution.harmonic.supports import Supports


class Problem(NamedTuple):
    """A shell in a `state`.

    Attributes:
        rate: The change of the state for a unit of the eigenvalue. Without one, the eigenvalue is
            the square of an angular frequency.
        origin: How far the state has come already, in the eigenvalue's terms. Tolerances are
            shares of the two together.
        first, last: The lowest and the highest harmonic that count.
    """

    shell: Shell
    supports: Supports
    state: Prestress | None
    rate: Prestress | None
    origin: Scalar = 0.0
    first: Scalar = 0
    last: Scalar = math.inf

    @property
    def stiffness(self) -> Form:
        return forms.tangent(self.shell, self.state)

    @property
    def load(self) -> Form:
        if self.rate is None:
            return forms.inertia(self.shell)
        return forms.softening(self.shell, self.state, self.rate)

    def energies(self, n: Scalar, x: jax.Array) -> tuple[jax.Array, jax.Array]:
        """Return ``x K x`` and ``x G x``, from the strains, which lose less to round-off."""
        moved = movement(self.shell, n, x)
        return self.stiffness.value(self.shell, moved), self.load.value(self.shell, moved)


class Harmonic(NamedTuple):
    """One harmonic of one family of modes.

    Attributes:
        free: See `Supports.free`.
        rigid: How many of its eigenvalues are rigid motions, which do not count.
    """

    stiffness: Matrix
    load: Matrix
    free: jax.Array
    rigid: Scalar


class Pencil:
    """The matrices of a problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tree = problem, problem.shell.tree
        self._stiffness = Matrices.of(problem.shell, problem.stiffness)
        self._load = Matrices.of(problem.shell, problem.load)

    def at(self, n: Scalar, family: Scalar) -> Harmonic:
        """Rigid motions are pinned, but not in vibration, where a pin would change the result."""
        shell, supports, _, rate, *_ = self.problem
        free = supports.free(shell, n, family, pinned=rate is not None)
        rigid = supports.rigid_motions(n, family) if rate is None else 0
        return Harmonic(self._stiffness.at(1.0 * n), self._load.at(1.0 * n), free, rigid)
