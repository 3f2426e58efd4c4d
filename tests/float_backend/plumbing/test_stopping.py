"""When Ctrl-C and SIGTERM take effect."""

import importlib
import signal
import sys
import time
from signal import SIGINT, SIGTERM, raise_signal

import pytest

from float_backend._plumbing import stopping
from float_backend._plumbing.stopping import handling, stoppable

pytestmark = pytest.mark.usefixtures("ctrl_c")


def is_raised(number):
    try:
        raise_signal(number)
    except KeyboardInterrupt:
        return True
    return False


def test_ctrl_c_is_raised_each_time_and_sigterm_once():
    with handling(SIGINT, SIGTERM):
        assert list(map(is_raised, [SIGINT, SIGINT, SIGTERM, SIGTERM])) == [True, True, True, False]
    assert (signal.getsignal(SIGINT), signal.getsignal(SIGTERM)) == (
        signal.default_int_handler,
        signal.SIG_DFL,
    )


def test_a_signal_that_the_caller_ignores_stays_ignored():
    signal.signal(SIGINT, signal.SIG_IGN)
    with handling(SIGINT):
        assert not is_raised(SIGINT)


def test_a_ctrl_c_after_a_search_waits_for_the_next():
    with handling(SIGINT):
        with stoppable() as is_due:
            assert (is_due, is_raised(SIGINT), is_raised(SIGINT)) == (False, True, False)
        with stoppable() as is_due:
            assert is_due
        with stoppable() as is_due:
            assert not is_due


def test_one_who_insists_gets_out(monkeypatch):
    monkeypatch.setattr(stopping, "_PATIENCE_SECONDS", 0.01)
    with handling(SIGINT):
        with stoppable():
            pass
        assert not is_raised(SIGINT)
        time.sleep(0.02)
        assert is_raised(SIGINT)


def test_sigterm_ends_every_later_search():
    with handling(SIGTERM):
        assert is_raised(SIGTERM)
        for _ in range(2):
            with stoppable() as is_due:
                assert is_due


@pytest.fixture
def imported(tmp_path, monkeypatch):
    def imported(text):
        (tmp_path / "pressing.py").write_text(f"import signal\n{text}\n")
        monkeypatch.syspath_prepend(tmp_path)
        return importlib.import_module("pressing")

    yield imported
    sys.modules.pop("pressing", None)


def test_an_import_is_finished_first(imported):
    def work():
        imported("signal.raise_signal(signal.SIGINT)\nis_whole = True")
        time.sleep(30)

    with handling(SIGINT), pytest.raises(KeyboardInterrupt):
        work()
    assert sys.modules["pressing"].is_whole


def test_but_not_one_that_does_the_work_itself(imported):
    text = f"import {stopping.__name__} as s\nwith s.handling(2): signal.raise_signal(signal.SIGINT)"
    with pytest.raises(KeyboardInterrupt):
        imported(text)
