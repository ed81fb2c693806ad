import jax
import numpy as np
import pytest

from shellsweep.kernels.series.deflection import Deflection
from shellsweep.kernels.series.modal import Shell, mode_solver

pytestmark = pytest.mark.usefixtures("x64")


@pytest.mark.parametrize("terms", [0, 1, 23])
def test_collected_powers_give_the_sum_of_the_modes(terms):
    """From a deep shell to a nearly flat one; eta = 1 is a ring's rigid shift."""
    m, weights = np.arange(1.0, terms + 1), np.linspace(1, 0.1, terms)
    radius = np.array([2.0, 10.0, 1e5])

    def both(radius):
        shell, eta = Shell(radius, 20.0, 0.05, 3e10, 0.2), np.arange(5.0) * radius / 2
        modes = mode_solver(shell, eta, 0.3, 1.0)(shell.wave_number(m[:, None]))[2]
        found = Deflection.of(shell, eta, 0.3, 1.0).summed(m, weights)
        return found, shell.compliance * (weights @ modes)

    np.testing.assert_allclose(*jax.jit(jax.vmap(both))(radius), rtol=1e-10)
