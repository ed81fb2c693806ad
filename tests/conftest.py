import gc
import tempfile

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # as the command line does: tracing makes many objects that stay


@pytest.fixture(scope="session", autouse=True)
def private_cache():
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHELLSWEEP_CACHE", folder)
        yield folder


@pytest.fixture
def x64():
    """Float64, for tests that call formulas directly."""
    import jax

    with jax.enable_x64():
        yield
