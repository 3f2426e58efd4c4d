"""Designs and Hadamard matrices, in the files of other programs."""

import numpy as np
import pytest
import scipy.io

import exactcs as ec

CYCLIC = [sorted((x + k) % 7 + 1 for x in (0, 1, 3)) for k in range(7)]
FANO, AFFINE = ec.Design(CYCLIC), ec.affine_plane(3)
INCIDENCE = [[int(x in block) for x in range(9)] for block in AFFINE.blocks]
SIGNS = ec.paley(3).to_numpy().astype(int)


def lines(rows, separator=" ", label=None):
    rows = [[label.format(k), *row] for k, row in enumerate(rows, 1)] if label else rows
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def name_of(content):
    return ascii(content[:30])


@pytest.mark.parametrize("packing", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        '"V1" "V2" "V3"\n' + lines(CYCLIC, label='"{}"'),
        "     [,1] [,2] [,3]\n" + lines(CYCLIC, label="[{},]"),
        "   0  1  2\n" + lines(CYCLIC, label="{}"),
        "block,points\n" + lines(CYCLIC, ",", "{}"),
        "# name: B\n# type: matrix\n# rows: 7\n# columns: 3\n" + lines(CYCLIC),
        "B = [" + lines(zip(*CYCLIC, strict=True)) + "]';",
        "".join(f"B{k} = {set(block)}\n" for k, block in enumerate(CYCLIC)),
        f"[ rec( blocks := {CYCLIC}, v := 7, autGroup := Group((1,2,3), (2,4)) ) ]",
        " ".join(str(set(block)) for block in CYCLIC),
        lines([[block] for block in CYCLIC], label="Block {}:"),
        "Fano plane\n" + lines(CYCLIC),
    ],
    ids=name_of,
)
def test_block_lists(saved, content, packing):
    assert ec.read_design(saved(content), packing=packing) == FANO


def test_incidence_matrices(saved, tmp_path):
    np.save(tmp_path / "a.npy", np.array(INCIDENCE, dtype=bool))
    scipy.io.mmwrite(tmp_path / "a.mtx", np.array(INCIDENCE, dtype=float))
    labelled = saved(lines([["pool", *range(1, 10)]], ",") + lines(INCIDENCE, ",", "P{}"), "a.csv")
    for path in (tmp_path / "a.npy", tmp_path / "a.mtx", labelled, saved(str(np.array(INCIDENCE) > 0))):
        assert ec.read_design(path) == AFFINE


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("pool,a1,a2,a3\n" + lines(CYCLIC, ",", "10{}"), {"row_labels": True}),
        (lines([["abcdefg"[x - 1] for x in block] for block in CYCLIC], label="B{}"), {"row_labels": True}),
        (
            "Fano plane\n" + lines([(x + k) % 7 + 1 for x in (0, 1, 3)] for k in range(7)),
            {"row_labels": False},
        ),
        (f"A = {list(map(list, AFFINE.blocks))};\nF = {CYCLIC};", {"variable": "F"}),
        (str([[[1, 2], [1, 3], [2, 3]], CYCLIC]), {"index": 1}),
        (f"[rec(blocks := [[1, 2], [1, 3], [2, 3]]), rec(blocks := {CYCLIC})]", {"index": 1}),
        (f"Design 1\n{lines(AFFINE.blocks)}Design 2\n{lines(CYCLIC)}", {"index": 1}),
        (f"7 7\n{lines(CYCLIC[::-1])}7 7\n{lines(CYCLIC)}", {"index": 1}),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_question_about_a_design_names_its_option(saved, content, options):
    with pytest.raises(ec.ExactCSError, match=f"{next(iter(options))}="):
        ec.read_design(saved(content), packing=True)
    assert ec.read_design(saved(content), packing=True, **options) == FANO


def test_blank_lines_may_part_the_parallel_classes_of_one_design(saved):
    assert ec.read_design(saved("1 2\n3 4\n\n1 3\n2 4\n\n1 4\n2 3\n")).block_sizes == (2,) * 6


@pytest.mark.parametrize(
    "content",
    [f"B = {CYCLIC} + 1", f"B = {CYCLIC};\nB[1] = [8, 9];", lines(CYCLIC) + "a b c\n", "x <a> <b>\ny <c>\n"],
    ids=name_of,
)
def test_what_may_change_a_design_is_refused(saved, content):
    with pytest.raises(ec.ExactCSError):
        ec.read_design(saved(content), packing=True)


@pytest.mark.parametrize(
    "content",
    [
        "V1 V2 V3 V4\n" + lines(SIGNS, label="{}"),
        "id,a1,a2,a3,a4\n" + lines(SIGNS, ",", "{}"),
        "H = [" + lines(SIGNS.T) + "]';",
        f"H := -{(-SIGNS).tolist()};",
        lines(SIGNS[:2]) + "\n" + lines(SIGNS[2:]),
    ],
    ids=name_of,
)
def test_real_hadamard_matrices(saved, content):
    assert ec.read_hadamard(saved(content)) == ec.paley(3)


def test_hadamard_matrices_of_roots(saved, tmp_path):
    assert ec.read_hadamard(saved("[[1,1,1],[1,E(3),E(3)^2],[1,E(3)^2,E(3)]]")) == ec.fourier(3)
    assert ec.read_hadamard(saved("1 1 1 1\n1 i -1 -i\n1 -1 1 -1\n1 -i -1 i\n")) == ec.fourier(4)
    np.save(tmp_path / "h.npy", ec.fourier(4).to_numpy().round())
    assert ec.read_hadamard(tmp_path / "h.npy") == ec.fourier(4)
    for content in ("[1 1; 1 -1/sqrt(2)]", "1 1\n0.6+0.8i -0.6-0.8i\n"):
        with pytest.raises(ec.ExactCSError, match="root of unity"):
            ec.read_hadamard(saved(content))


def test_several_hadamard_matrices(saved):
    for content, options in [
        (f"Order 2\n++\n+-\nOrder 4\n{lines(np.where(SIGNS > 0, '+', '-'), '')}", {"index": 1}),
        (f"G = [1 1; 1 -1];\nH = {SIGNS.tolist()};", {"variable": "H"}),
    ]:
        with pytest.raises(ec.ExactCSError, match=f"{next(iter(options))}="):
            ec.read_hadamard(saved(content))
        assert ec.read_hadamard(saved(content), **options) == ec.paley(3)
