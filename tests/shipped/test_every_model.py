"""Every model with the product's own compiler settings. Nothing here is tried a second time."""

import pytest

from shellsweep.kernels.contract.registry import all_models
from shellsweep.testing import check_compiled, check_model


@pytest.mark.parametrize("name", all_models())
def test_full_blocks_with_derivatives_match_the_plain_evaluation(name):
    check_compiled(name)


@pytest.mark.parametrize("name", all_models())
def test_model_keeps_the_contract(name):
    check_model(name)
