"""Slow, plain computations that the tests compare the library against."""

import json
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from types import ModuleType

import numpy as np
import sympy
from scipy.optimize import linprog

import exactcs as ec
from exactcs import checker
from exactcs._checker.kernel.certificate import VERSION
from exactcs._checker.supervisor.interface import check_document
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.frame import matrix_of


def pair_counts(blocks):
    return Counter(pair for block in blocks for pair in combinations(sorted(block), 2))


def by_entries(frame):
    """The same matrix, with its structure forgotten."""
    return ec.Frame(written_out(matrix_of(frame)))


def plain_gram(frame):
    """The least and greatest squared overlap and the frame bound, from every pair of exact columns."""
    matrix, (n, count) = matrix_of(frame), frame.shape
    columns, zero = [matrix.core(j) for j in range(count)], ec.Cyclotomic(1, {})
    conjugates = [{i: x.conjugate() * matrix.row_scale(i) for i, x in c.items()} for c in columns]

    def inner(i, j):
        return sum((x * columns[j][k] for k, x in conjugates[i].items() if k in columns[j]), zero)

    def row_product(a, b):
        pairs = ((c[a] * c[b].conjugate(), j) for j, c in enumerate(columns) if a in c and b in c)
        return sum((x * matrix.column_scale(j) for x, j in pairs), zero)

    norms = [inner(j, j) for j in range(count)]
    products = ((inner(i, j), norms[i] * norms[j]) for i, j in combinations(range(count), 2))
    overlaps = [x * x.conjugate() / d for x, d in products]
    bounds = [row_product(a, a) * matrix.row_scale(a) for a in range(n)]
    tight = all(x == bounds[0] for x in bounds) and not any(
        row_product(*ab) for ab in combinations(range(n), 2)
    )
    return min(overlaps), max(overlaps), bounds[0] if tight else None


def float_overlaps(matrix, tile=200):
    """The least and greatest normalised inner product, by NumPy."""
    unit, low, high = matrix / np.linalg.norm(matrix, axis=0), 1.0, 0.0
    for start in range(0, unit.shape[1], tile):
        sizes = abs(unit[:, start : start + tile].conj().T @ unit[:, start:])
        np.fill_diagonal(sizes, np.nan)
        low, high = np.fmin.reduce(sizes, None, initial=low), np.fmax.reduce(sizes, None, initial=high)
    return low, high


def brute_spark(matrix):
    """For small, well-scaled matrices, where a float rank is safe."""
    matrix = np.asarray(matrix)
    for size in range(1, matrix.shape[1] + 1):
        stack = matrix[:, list(combinations(range(matrix.shape[1]), size))].transpose(1, 0, 2)
        if (np.linalg.matrix_rank(stack, tol=1e-9) < size).any():
            return size
    return np.inf


def brute_rip(matrix, order):
    grams = (matrix[:, s].conj().T @ matrix[:, s] for s in combinations(range(matrix.shape[1]), order))
    return max(abs(np.linalg.eigvalsh(gram) - 1).max() for gram in grams)


def is_unique_minimiser(matrix, x):
    """By a linear program: no null vector of norm 1 off the support pays for itself on the support."""
    on, off = matrix[:, x != 0], matrix[:, x == 0]
    if on.size and np.linalg.matrix_rank(on) < on.shape[1]:
        return False
    s, m = on.shape[1], off.shape[1]
    result = linprog(
        np.r_[np.sign(x[x != 0]), np.zeros(2 * m)],
        [np.r_[np.zeros(s), np.ones(2 * m)]],
        [1],
        np.hstack((on, off, -off)),
        np.zeros(len(matrix)),
        [(None, None)] * s + [(0, None)] * 2 * m,
    )
    return result.fun > -1 + 1e-7


def brute_recoverable_sparsity(matrix):
    count = matrix.shape[1]
    for t in range(1, count + 1):
        for support, signs in product(combinations(range(count), t), product((1, -1), repeat=t - 1)):
            x = np.zeros(count)
            x[list(support)] = (1, *signs)
            if not is_unique_minimiser(matrix, x):
                return t - 1
    return count


def dense(signal, length):
    x = np.zeros(length, dtype=complex)
    x[list(signal)] = [complex(sympy.N(value, 30)) for value in signal.values()]
    return x


def as_json(certificate):
    with tempfile.TemporaryDirectory() as folder:
        certificate.save(path := Path(folder) / "cert.json")
        return json.loads(path.read_text())


def assert_accepted(certificate):
    report = check_document(as_json(certificate), enumerate_supports=True)
    assert report.status == "valid", report


def planted(sound, fault):
    """A copy of the checker in which one piece of text is replaced."""
    text = Path(checker.__file__).read_text(encoding="utf-8")
    assert text.count(sound) == 1, sound
    copy = sys.modules["planted"] = ModuleType("planted")
    exec(text.replace(sound, fault), vars(copy))
    return copy


def plus(number, step):
    """A certificate's number, moved by a rational step."""
    if isinstance(number, dict):
        terms = dict(map(tuple, number["terms"]))
        return {
            **number,
            "terms": [list(pair) for pair in (terms | {0: plus(terms.get(0, 0), step)}).items()],
        }
    return "{}/{}".format(*(Fraction(number) + step).as_integer_ratio())


def status_with(certificate, *claims):
    """The checker's verdict on a certificate, or its JSON, with further claims."""
    content = certificate if isinstance(certificate, dict) else as_json(certificate)
    forged = {**content, "version": VERSION, "claims": [*content["claims"], *claims]}
    return check_document(forged, enumerate_supports=True).status


def claim_with(content, kind, reason):
    (found,) = (c for c in content["claims"] if (c["claim"], c.get("reason")) == (kind, reason))
    return found


def least_share_count(matrix):
    """The recoverable sparsity of a small real matrix of full rank, from all its minimal null vectors."""
    n, count = matrix.shape
    stack = matrix[:, list(combinations(range(count), n + 1))].transpose(1, 0, 2)
    _, values, right = np.linalg.svd(stack)
    shares = np.sort(abs(right[values[:, -1] > 1e-9, -1]))[:, ::-1].cumsum(axis=1)
    return int((2 * shares < shares[:, -1:] - 1e-10).sum(axis=1).min())
