"""What a command shows while it works."""

import sys
import time

import pytest

from exactcs._cli.app import run


@pytest.mark.parametrize("is_terminal", [True, False])
def test_long_work_is_named_on_a_terminal(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr("exactcs._cli.app._prepare_streams", lambda: None)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr("float_backend._plumbing.progress._QUIET_SECONDS", 0.01)
    waits = []

    def slow_bounds(ledger):
        while is_terminal and "still proving, after" not in "".join(waits) and len(waits) < 3000:
            time.sleep(0.01)
            waits.append(capsys.readouterr().err)
        time.sleep(0.05)
        return []

    monkeypatch.setattr(sys.modules["exactcs._certify.certify"], "leading_error_bound", slow_bounds)
    assert run(["certify", "--plane", "2"]) == 0
    assert ("still proving, after" in "".join(waits) + capsys.readouterr().err) == is_terminal
