"""A command that cannot do all that it is asked loses nothing, and says what it did."""

import numpy as np
import pytest

import exactcs as ec
from exactcs._cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(arguments):
        with pytest.raises(SystemExit) as stop:
            main(arguments.split())
        return stop.value.code, *capsys.readouterr()

    return command


def test_a_refused_export_leaves_the_earlier_pair(run):
    assert run("build --rows 16 --cols 64 --entries signs --integers --out A.csv")[0] == 0
    assert run("build --rows 3 --cols 7 --integers --out A.csv")[0] == 2
    assert run("check A.cert.json --matrix A.csv")[0] == 0


def test_a_search_that_cannot_begin_costs_nothing_of_the_others(run):
    ec.certify(ec.etf(4, 16)).save("sic.json")
    status, table, notes = run("certify sic.json --spark --rip 3 --out more.json")
    assert (status, "δ_3" in table, "--spark is skipped" in notes) == (3, True, True)
    assert "δ_3" in str(ec.read_certificate("more.json", enumerate_supports=True))


def test_a_short_table_is_not_passed_off_as_recognised(run):
    np.savetxt("G.csv", np.eye(4) * 4 / 3 - 1 / 3 + 0.002 * np.eye(4), "%.3f", ",")
    status, _, notes = run("certify G.csv --gram --exactify")
    assert (status, "taken as it stands" in notes) == (0, True)


def test_a_packing_is_not_taken_for_a_false_export(run):
    np.savetxt("2x3_etf.txt", [1, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 1])
    assert run("certify 2x3_etf.txt --out cert.json")[0] == 0
    assert run("check cert.json --matrix 2x3_etf.txt")[0] == 0
    assert "the name says 2×3" in run("certify 2x3_etf.txt --shape 3 2")[2]
