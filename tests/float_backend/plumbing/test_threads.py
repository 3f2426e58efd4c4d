"""One thread for BLAS, while any solver or search wants it."""

import subprocess
import sys

from threadpoolctl import threadpool_info, threadpool_limits

from float_backend._plumbing.threads import ONE_THREAD


def threads():
    return [each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"]


def test_the_last_to_leave_restores_the_setting():
    with threadpool_limits(2):
        before = threads()
        assert 2 in before
        with ONE_THREAD:
            with ONE_THREAD:
                assert set(threads()) == {1}
            assert set(threads()) == {1}
        assert threads() == before


LATE = """
import threadpoolctl
from float_backend._plumbing.threads import ONE_THREAD
with ONE_THREAD:
    import scipy.linalg
    threadpoolctl.threadpool_limits(2)
    with ONE_THREAD:
        print({each["num_threads"] for each in threadpoolctl.threadpool_info()})
"""


def test_a_library_that_is_loaded_later_is_limited_too():
    assert subprocess.check_output([sys.executable, "-c", LATE], text=True) == "{1}\n"
