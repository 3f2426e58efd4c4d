"""Mutation fuzzing of the checker and the readers, outside CI: python tests/fuzz.py [seconds seed [target…]]

Anything but a result or a clear error is a finding, and so is a slow case or a crash. The input being
tried is always at the path printed first. Memory is capped at 4 GB.

With EXACTCS_FUZZ_AGAINST set to another checkout, each matrix is read there too, and they must agree.
"""

import gzip
import io
import os
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io
import scipy.sparse
from programs import LANGUAGES, entry, program

import exactcs as ec
from exactcs._files.matrices import read_signal
from exactcs._files.results import read_results

NUMBERS = b'0 1 -1 2 3 7 99999 2147483648 1%s "1/3"' % (b"0" * 400)
WORDS = r"""null true [ ] [] { } , ; " # + - i e . {"order":12,"terms":[[1,1]]} ² ٣ .. ( ) nan 1e999 x ^ * / '
= : & \ E(3) sqrt( pi zeta7 131071 -99999 √ ^9999 c( w .T // ** *^ ` L -> := <- (1,2) [1,2] Sqrt[2] rec( %"""
TOKENS = [*NUMBERS.split(), *WORDS.encode().split(), b"\n", b"\t", b" ", b"\xff"]
OTHER_READERS = [ec.read_design, ec.read_hadamard, read_signal]
FORMULAS = [
    "E(3)^2",
    "1/Sqrt[2]",
    "(1+sqrt(5))/2",
    "exp(2*pi*I/7)",
    "-1/2*zeta7^3 + zeta_5",
    "(-1)^(2/3) E^(I Pi/4)",
    "1/(cos(pi/7) + 2i)^3",
    "conj(3//4 + 1.5*^-3 im)*tan(2*pi/5)",
    "Rational(1, 3)*(2 + sqrt(3/7))**-2 - √2",
    "Sqrt[5/8 + Sqrt[5]/8]/sqrt(3 - 2*sqrt(2))*sqrt(1+sqrt(3))^2",
]
PROGRAMS = [
    "n = 3; w = exp(2i*pi/n);\nA = -[1 0 w; 0 1 w^2]'/2; % note\n",
    "M <- matrix(c(1, 0, 0, 1, 1, 1), nrow = 2, byrow = TRUE)",
    "np.array([[1. +0.5j, 2.+1.j ],\n [0.+0.j, 1.+0.j]], dtype=complex).reshape(1, 4).T",
    '{"name": "x", "A": [[1, 2], [3, 4]]}',
    "K<z> := CyclotomicField(3);\nMatrix(K, 1, 2, [z, 1])",
    "2×2 Matrix{Int64}:\n 1  ⋅\n 0  1\n",
    "  Columns 1 through 2\n\n 1 0\n\n  Column 3\n\n 1\n",
    "$A = \\frac12\\begin{pmatrix} 1 & e^{i\\pi/3} \\\\ \\sqrt2 & 0 \\end{pmatrix}^T$",
    "\\begin{tabular}{lr}\n & x \\\\\n0 & 1 \\\\\n1 & 2\n\\end{tabular}",
    "⎡1  0⎤\n⎢    ⎥\n⎣0  1⎦\n",
    "{{Sqrt[2/(5 + Sqrt[5])], Sqrt[1 + Sqrt[2]]}, {(3 + Sqrt[3])^(-1/2)*0, 2 I/Sqrt[1 + Sqrt[2]]^3}}",
    "[ 1  0|-1]\n[-----+--]\n[ 0 -1| 1]\n",
    "⎛ 1│ 0⎞\n⎝ 2│ 3⎠\n",
    "[[(0, 0), (0, 1)], [(0, 0), (1, 1)], [(0, 1), (1, 1)]]",
    "pool,a,b\n#1,1,0\np2,I,I\n",
    " [1] 1 2\n [3] 3\n",
    "# name: s\n# type: cell\n# rows: 1\n# columns: 1\n# name: P\n# type: permutation matrix\n# size: 2\n"
    "# orient: c\n2\n1\n",
    "a,b,c\n" + "1.250e-3,-20,7.\n" * 40,
]


def workbook(file):
    book = openpyxl.Workbook()
    book.active.append([1, 0.5, "=A1"])
    book.save(file)


def written(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def targets(rng):
    formulas = FORMULAS + [entry(rng, language, 2)[0] for language in LANGUAGES * 4]
    saved = [path.read_bytes() for path in (Path(__file__).parent / "fixtures").glob("*-v1*.json")]
    a, sparse = np.arange(6.0).reshape(2, 3), scipy.sparse.csc_array(np.eye(3))
    designs = [
        b"3 3\n1 2\n1 3\n2 3\n",
        b"rec(v:=3,blocks:=[[1..2],[1,3],[2,3]])",
        b"a,b\nb,c\na,c\n",
        b"1100\n1010\n1001\n0111\n",
    ]
    matrices = [
        b"a;b\n1,5;2\n3;4/5\n",
        b"1+2i, 3\n4e-2, (1-1j)\n",
        b"A = [1 2; 3 4]",
        b"3 2\n1 2\n1 1 1\n2 1\n1\n1\n2\n1 2\n3\n",
    ]
    matrices += [written(lambda f, m=m: scipy.io.mmwrite(f, m)) for m in (a + 1j, sparse)]
    binary = [
        lambda f: np.save(f, a),
        lambda f: np.savez(f, a),
        lambda f: scipy.sparse.save_npz(f, sparse, False),
    ]
    matlab = [written(lambda f, m=m: scipy.io.savemat(f, {"A": m})) for m in (a, a * 1j, sparse)]
    known = [path.read_bytes() for path in sorted((Path(__file__).parent / "exactcs/files/inputs").iterdir())]
    texts = [data for data in known if b"\0" not in data] + [text.encode() for text in PROGRAMS]
    matlab += [data for data in known if b"\0" in data]
    binary.append(workbook)
    return {
        "formula": (ec.read_matrix, [f"1;{text}\n2;3".encode() for text in formulas]),
        "programs": (ec.read_matrix, texts),
        "generated": (ec.read_matrix, [program(rng)[0].encode() for _ in range(200)]),
        "others": (lambda path: OTHER_READERS[path.stat().st_size % 3](path), texts),
        "check": (lambda path: str(ec.check(path, enumerate_supports=True)), saved),
        "saved": (lambda path: repr(ec.certify(ec.read_matrix(path))), saved),
        "design": (ec.read_design, [*designs, gzip.compress(designs[0])]),
        "hadamard": (
            ec.read_hadamard,
            [b"H\n++++\n+-+-\n++--\n+--+\n", b"0 0 0\n0 1 2\n0 2 1\n", b"BH1333000012021\n"],
        ),
        "text": (lambda path: repr(ec.certify(ec.read_matrix(path))), matrices),
        "binary": (ec.read_matrix, list(map(written, binary))),
        "matlab": (ec.read_matrix, matlab),
        "vector": (read_results, [b"y\n1\n2.5\n-3j\n", written(lambda f: np.save(f, a[0]))]),
    }


def mutate(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, numbers = rng.randrange(len(data) + 1), list(re.finditer(rb"-?\d+", data))
        kind = rng.randrange(7)
        if kind < 3 and numbers:
            start, end = rng.choice(numbers).span()
            data = data[:start] + rng.choice(TOKENS[:10] if kind else TOKENS) + data[end:]
        elif kind == 3:
            data = data[:at] + rng.choice(TOKENS) + data[at:]
        elif kind == 4:
            data = data[:at] + data[at + rng.choice([1, 1, 4, 30, 10**6]) :]
        else:
            data = data[:at] + bytes([rng.choice([0, 1, 127, 255, rng.randrange(256)])]) + data[at + 1 :]
    return data


OTHER_READER = """
import sys, exactcs
for path in sys.stdin:
    try:
        print(exactcs.read_matrix(path.strip()).to_numpy().astype(complex).tolist(), flush=True)
    except Exception:
        print(flush=True)
"""


def other_reader():
    """A process of another checkout, which answers each path with its matrix, or with nothing."""
    if not (checkout := os.environ.get("EXACTCS_FUZZ_AGAINST")):
        return None
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", OTHER_READER], cwd=checkout, **pipes)


def compare(frame, other, path):
    """Whether both read the file. They must then agree."""
    if frame.shape[0] * frame.shape[1] > 10_000:
        return False
    ours = str(frame.to_numpy().astype(complex).tolist())
    print(path, file=other.stdin, flush=True)
    theirs = other.stdout.readline().strip()
    assert theirs in ("", ours), f"{ours[:45]} was {theirs[:45]}"
    return bool(theirs)


class TooSlow(BaseException):
    """Not an Exception, which a reader would report as a damaged file."""


def too_slow(*_):
    raise TooSlow


def main(seconds=60, seed=0, *names):
    resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
    signal.signal(signal.SIGALRM, too_slow)
    warnings.simplefilter("error")
    rng, tried, findings = random.Random(seed), Counter(), set()
    table, other = targets(rng), other_reader()
    table = {name: table[name] for name in names or table}
    path, deadline = Path(tempfile.mkdtemp()) / "input", time.monotonic() + seconds
    print(path, flush=True)
    while time.monotonic() < deadline:
        name = rng.choices(list(table), [0.01 if name == "matlab" else 1 for name in table])[0]
        read, samples = table[name]
        path.write_bytes(data := mutate(rng.choice(samples), rng))
        tried[name] += 1
        signal.alarm(10)
        try:
            result = read(path)
            if other and read is ec.read_matrix:
                tried["compared"] += compare(result, other, path)
        except ec.ExactCSError:
            pass
        except (Exception, TooSlow) as error:
            ours = [
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if "exactcs" in frame.filename or frame.name == "compare"
            ][-1]
            place = name, type(error).__name__, ours.name, ours.lineno
            if (place := (*place, data) if ours.name == "compare" else place) not in findings:
                findings.add(place)
                (kept := path.with_name(f"finding-{len(findings)}")).write_bytes(data)
                print(*place[:4], str(error)[:100], kept, data if len(data) < 100 else "", flush=True)
        signal.alarm(0)
    if other:
        other.communicate()
    print(dict(tried), f"{len(findings)} findings")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:3]), *sys.argv[3:]))
