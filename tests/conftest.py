import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=30,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "thorough", deadline=None, max_examples=500, suppress_health_check=list(HealthCheck)
)
settings.load_profile(os.environ.get("EXACTCS_HYPOTHESIS", "seeded"))


def pytest_collection_finish():
    """The imports and the tests' parameters live to the end, so the collector need not go through them."""
    gc.freeze()
    gc.set_threshold(50_000)
    threadpool_limits(1)  # The idle threads of one worker's BLAS would spin against the other worker.


@pytest.fixture
def public_data():
    """The folder of published data files, which are not part of the repository."""
    folder = os.environ.get("EXACTCS_PUBLIC_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("EXACTCS_PUBLIC_DATA does not name a folder")
    return Path(folder)
