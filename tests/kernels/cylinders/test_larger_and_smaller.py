import jax
import numpy as np
import pytest

from shellsweep.kernels.common.numerics import larger, smaller

pytestmark = pytest.mark.usefixtures("x64")


@pytest.mark.parametrize(("choose", "slopes"), [(larger, [0, 2, 4]), (smaller, [0, 2, 0])])
@pytest.mark.parametrize("other", [1, 1.0, np.int32(1), True])
@pytest.mark.parametrize("derivative", [jax.jacfwd, jax.jacrev])
def test_slope_is_that_of_the_value_kept_and_of_the_first_in_a_tie(
    choose, slopes, other, derivative
):
    found = jax.vmap(derivative(lambda x: choose(x * x, other)))(np.array([0.0, 1.0, 2.0]))
    np.testing.assert_array_equal(found, slopes)


@pytest.mark.parametrize("choose", [larger, smaller])
def test_nan_is_kept_and_whole_numbers_stay_whole(choose):
    assert np.isnan([choose(np.nan, 1.0), choose(1.0, np.nan)]).all()
    assert choose(1, 2).dtype.kind == "i"
