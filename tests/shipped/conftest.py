import os

import pytest


@pytest.fixture(autouse=True)
def as_users_get_it():
    assert not os.environ.get("XLA_FLAGS"), "these checks are of the product's own settings"
