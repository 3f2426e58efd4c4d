"""Long rows of decimals are converted in bulk. The result must be that of reading each cell."""

from fractions import Fraction
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactcs as ec
from exactcs._files.entries import plain_rows
from exactcs._files.plans import read_plan

DIGITS = st.text("0019", min_size=1, max_size=22)
SIGN = st.sampled_from(["", "", "-", "+"])
DECIMALS = st.tuples(
    SIGN,
    DIGITS,
    st.sampled_from(["", "."]) | DIGITS.map(".".__add__),
    st.just("")
    | st.tuples(st.sampled_from("eE"), SIGN, st.sampled_from(["0", "00", "7", "10", "99"])).map("".join),
).map("".join)
OTHERS = st.sampled_from(
    ["", "x", "1/3", ".5", "1.234", "1,5", "2i", "1e100", "1 2", "-", "nan", "0", "1", "0110"]
)


def outcome(path, least, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plain_rows, "MIN_CHARACTERS", least)
        patch.setattr(plain_rows, "_BATCH", 150)
        try:
            floats = read_plan(path, **options).entries
            floats = floats if isinstance(floats, np.ndarray) else floats.toarray()
            return ec.read_matrix(path, **options).to_sympy(), floats.tobytes()
        except ec.ExactCSError as error:
            return str(error)


@settings(max_examples=100)
@given(st.data(), st.sampled_from([",", ", ", " ", "  ", "\t", ";", "|"]), st.integers(2, 4), st.booleans())
def test_both_paths_agree(tmp_path_factory, data, separator, width, transpose):
    rows = data.draw(st.lists(st.lists(DECIMALS, min_size=width, max_size=width), min_size=1, max_size=4))
    if data.draw(st.booleans()):
        data.draw(st.sampled_from(rows))[data.draw(st.integers(0, width - 1))] = data.draw(OTHERS)
    if label := data.draw(st.sampled_from(["", "", "r{}", '"{}"', "{}"])):
        rows = [[label.format(k), *row] for k, row in enumerate(rows, 1)]
    head = data.draw(st.sampled_from([[], [], [["Title"]], [["", *"abcd"[:width]]], [list("abcd"[:width])]]))
    path = tmp_path_factory.getbasetemp() / "table.txt"
    path.write_text("".join(separator.join(row) + "\n" for row in head + rows))
    options = {"transpose": transpose, "decimal": data.draw(st.sampled_from([None, None, None, ".", ","]))}
    assert outcome(path, 0, **options) == outcome(path, inf, **options)


@pytest.mark.parametrize("form", ["%.18e", "%.17g", "%.3f", "%d"])
def test_savetxt_is_read_in_bulk_and_exactly(tmp_path, monkeypatch, form):
    np.savetxt(path := tmp_path / "a.csv", 100 * np.random.default_rng(0).normal(size=(3, 90)), form, ",")
    monkeypatch.setattr("exactcs._files.loading.spell_rows", None)
    expected = [list(map(Fraction, line.split(","))) for line in path.read_text().split()]
    assert ec.read_matrix(path).to_sympy().tolist() == expected


def test_a_full_matrix_market_file_is_read_in_bulk(tmp_path, monkeypatch):
    ec.write_matrix(a := np.random.default_rng(0).normal(size=(3, 90)), path := tmp_path / "a.mtx")
    with monkeypatch.context() as patch:
        patch.setattr("exactcs._files.formats.matrix_market.spell", None)
        assert list(ec.read_matrix(path).to_sympy()) == [Fraction(repr(x)) for x in a.ravel().tolist()]
    path.write_text(path.read_text().replace("\n1 2 ", "\n1 1 "))
    with pytest.raises(ec.ExactCSError, match="given twice"):
        ec.read_matrix(path)
