import signal

import pytest


@pytest.fixture
def ctrl_c():
    """Python's own handler, which the tests lack if they run as a background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
