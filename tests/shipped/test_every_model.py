"""Every model with the product's own compiler settings. Nothing here is tried a second time."""

import jax
import numpy as np
import pytest

import shellsweep
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import all_models
from shellsweep.testing import check_compiled, check_example, check_model

pytestmark = pytest.mark.slow

#: These only lay out segments for the shell solver.
ON_THE_SOLVER = {"cone_reducer", "lantern_dome", "toroidal_vessel"}
ON_THE_SOLVER |= {"storage_tank", "spherical_cap", "spinning_disc"}
#: Between them, these use most of the walls, allowables and solvers that models share.
SHARING = ["stiffened_cylinder", "cylinder_buckling", "pressure_vessel", "laminate", "wound_vessel"]
#: Between them, these use each kind of search and each custom derivative.
NESTED = {"stiffened_cylinder", "cylinder_buckling", "spherical_cap", "round_membrane"}


def models(exhaustive):
    """Every model's name; those given are left to `make check-all`."""
    mark = pytest.mark.exhaustive
    return [pytest.param(name, marks=[mark] * (name in exhaustive)) for name in all_models()]


@pytest.mark.parametrize("name", models(exhaustive=ON_THE_SOLVER))
def test_full_blocks_with_derivatives_match_the_plain_evaluation(name):
    check_compiled(name)


@pytest.mark.parametrize("name", sorted(ON_THE_SOLVER))
def test_the_example_gives_its_values(name):
    """The test above checks those of the other models."""
    check_example(all_models()[name])


@pytest.mark.parametrize("name", SHARING)
def test_model_keeps_the_contract(name):
    check_model(name, every_option=False)


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", all_models())
def test_every_option_keeps_the_contract(name):
    check_model(name)


@pytest.mark.parametrize("name", models(exhaustive=all_models().keys() - NESTED))
def test_nested_transforms_lower_in_either_precision(name):
    """Their values are tested on a few models, as each compilation takes seconds."""
    model = all_models()[name]
    layout, numbers = bind(model, model.example.inputs)
    path = next(k for k, spec in layout.specs.items() if numbers[k] and not spec.whole)
    outputs = ["margin"] if model.modes else [next(iter(model.outputs))]

    def value(x):
        found = shellsweep.evaluate(model, outputs, **{**model.example.inputs, path: x})
        return found[outputs[0]].sum()

    x = np.full(2, float(numbers[path]))
    with jax.enable_x64(False):
        assert "f64" in jax.jit(jax.vmap(jax.grad(jax.jit(value)))).lower(x).as_text()
    with jax.enable_x64():
        second = jax.eval_shape(jax.jacfwd(jax.grad(lambda x: jax.vmap(value)(x).sum())), x)
    assert (second.shape, second.dtype) == ((2, 2), np.float64)
