"""The exact layer against Sage and NumPy: python -m benchmarks.exact

Imports and one warm-up are outside the timing on both sides, and both answers are compared.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import exactcs as ec
from benchmarks._harness import compare, in_process, in_sage, timed
from exactcs._designs import planes
from exactcs._designs.hadamard import matrix as hadamards
from exactcs._matrices.frame import matrix_of
from exactcs._numbers import fields

SAGE = """
import time
from sage.all__sagemath_graphs import *
from sage.all__sagemath_modules import *
from sage.all__sagemath_flint import *
from sage.combinat.designs.block_design import DesarguesianProjectivePlaneDesign as Plane

def timed(work, small, large):
    work(small)
    start = time.perf_counter()
    answer = work(large)
    return {"seconds": time.perf_counter() - start, "answer": answer}
"""
# Sage is spared the square roots, and takes moduli only of the distinct Gram entries.
SAGE_GRAM = """
def coherence(q):
    blocks, r = Plane(q, point_coordinates=False, check=False).blocks(), q + 1
    field = CyclotomicField(r)
    powers = [field.gen() ** e for e in range(r)]
    a, used = matrix(field, len(blocks), len(blocks) * r), [0] * len(blocks)
    for b, block in enumerate(blocks):
        for x in block:
            for j in range(r):
                a[b, x * r + j] = powers[used[x] * j % r]
            used[x] += 1
    start = time.perf_counter()
    gram = a.conjugate_transpose() * a
    times.append(time.perf_counter() - start)
    values = {gram[i, j] for i in range(gram.nrows()) for j in range(i)}
    return str(max(QQ(z * z.conjugate()) for z in values).sqrt() / r)

times = []
result = timed(coherence, 3, 11) | {"gram": times[-1]}
"""
SAGE_PLANE = """
result = timed(lambda q: len(Plane(q, point_coordinates=False, check=True).blocks()), 7, 127)
"""
FIRST_PLANE = """
import time, exactcs as ec
start = time.perf_counter()
ec.projective_plane(127)
result = {"seconds": time.perf_counter() - start}
"""
SAGE_GIRTH = """
from sage.matroids.constructor import Matroid
rows = {rows}
result = timed(lambda a: int(Matroid(matrix(QQ, a)).girth()), [row[:6] for row in rows[:3]], rows)
"""


def cold_plane(q: int) -> ec.Design:
    for cache in (planes._coordinates, fields._field, hadamards._fourier):
        cache.cache_clear()
    return ec.projective_plane(q)


def gram_against_sage() -> None:
    structural, certificate = timed(lambda: ec.certify(ec.design_frame(cold_plane(11))))
    frame, zero = certificate.frame, ec.Cyclotomic(1, {})
    columns = [matrix_of(frame).core(j) for j in range(frame.shape[1])]
    entries = [[column.get(i, zero) for column in columns] for i in range(frame.shape[0])]
    dense, by_entries = timed(lambda: ec.certify(entries))
    print(f"PG(2,11): {structural:.4g} s from the structure, {dense:.4g} s from bare entries")
    if sage := in_sage(SAGE + SAGE_GRAM):
        assert str(certificate.coherence) == str(by_entries.coherence) == sage["answer"]
        note = f"Coherence {sage['answer']} on both sides; Sage took {sage['seconds']:.3g} s in all"
        compare("Build and certify PG(2,11)", structural, "Sage's Gram product alone", sage["gram"], note)
        compare("Certify its bare entries", dense, "Sage's Gram product alone", sage["gram"], note)


def plane_against_sage() -> None:
    ours, plane = timed(lambda: cold_plane(127))
    cold = in_process(FIRST_PLANE)["seconds"]
    print(f"PG(2,127): built and verified in {ours:.4g} s; {cold:.4g} s as the first call of a process")
    if sage := in_sage(SAGE + SAGE_PLANE):
        assert len(plane.block_sizes) == sage["answer"]
        compare(
            "Build and verify PG(2,127)",
            ours,
            "Sage",
            sage["seconds"],
            f"{sage['answer']} lines on both sides; {sage['seconds'] / cold:.3g}x for our first call",
        )


def spark_against_sage() -> None:
    for shape, seed in [(shape, seed) for shape in ((11, 24), (12, 26)) for seed in range(3)]:
        matrix = np.random.default_rng(seed).integers(-1, 2, shape)
        ours, bounds = timed(lambda matrix=matrix: ec.spark(matrix, 600, progress=False))
        if not (sage := in_sage(SAGE + SAGE_GIRTH.format(rows=matrix.tolist()))):
            print(f"Spark of {shape}, seed {seed}: {bounds} in {ours:.4g} s")
            continue
        assert bounds.lower == bounds.upper == sage["answer"]
        compare(
            f"Spark of {shape}, seed {seed}", ours, "Sage's girth", sage["seconds"], f"Both {bounds.lower}"
        )


def large_plane(folder: Path) -> None:
    start = (
        f"import exactcs as ec, time\npath = {str(folder / 'plane.json')!r}\nstart = time.perf_counter()\n"
    )
    steps = {
        "Certify and save": "c = ec.certify(ec.design_frame(ec.projective_plane(127)))\n"
        "c.save(path); answer = c.shape",
        "Check": "answer = ec.check(path).status",
    }
    for name, code in steps.items():
        done = in_process(
            start + code + "\nresult = {'seconds': time.perf_counter() - start, 'answer': answer}"
        )
        print(f"{name} PG(2,127): {done['seconds']:.3g} s, {done['peak_mb']} MB, {done['answer']}")


FLOATS = """
import exactcs as ec, numpy as np
from benchmarks._harness import timed
a = np.random.default_rng(0).normal(size=(1000, 10000))
a /= np.linalg.norm(a, axis=0)
seconds, mu = timed({work}, 3)
result = {{"seconds": seconds, "mu": {coherence}}}
"""


def floats_against_numpy() -> None:
    ours = in_process(FLOATS.format(work="lambda: ec.certify(a)", coherence="float(mu.coherence)"))
    theirs = in_process(FLOATS.format(work="lambda: a.T @ a", coherence="float(abs(np.triu(mu, 1)).max())"))
    assert abs(ours["mu"] - theirs["mu"]) < 1e-13
    note = (
        f"Ours/peer {ours['seconds'] / theirs['seconds']:.3g}; {ours['peak_mb']} MB; both {ours['mu']:.12f}"
    )
    compare("Certify 1,000 × 10,000 floats", ours["seconds"], "NumPy's Gram product", theirs["seconds"], note)


def searches() -> None:
    rng = np.random.default_rng(0)
    a = rng.normal(size=(15, 30))
    seconds, rip = timed(lambda: ec.rip_constant(a / np.linalg.norm(a, axis=0), 5, 600, progress=False))
    print(f"δ_5 of 15×30: {float(rip.lower):.9f}, width {float(rip.upper - rip.lower):.1g}, {seconds:.3g} s")
    signs = np.random.default_rng(0).choice([-1, 1], (96, 128))
    for budget in (1, 10):
        print(f"96×128 signs, {budget} s: {ec.recoverable_sparsity(signs, budget, progress=False)}")
    plane = ec.projective_plane(7)
    for design in (plane, plane.delete_points(ec.oval(7)), plane.delete_points(ec.oval(7, "singer"))):
        frame = ec.design_frame(design)
        seconds, bounds = timed(lambda frame=frame: ec.spark(frame, 600, progress=False), 1)
        print(f"Spark of the {frame.shape} Fourier frame: {bounds}, {seconds:.3g} s")


def main_command(folder: Path) -> None:
    command = [sys.executable, "-m", "exactcs", "build", "--rows=200", "--cols=2000", "--real", "--seed=0"]
    seconds, _ = timed(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True))
    print(f"The README's command, as a whole process: {seconds:.3g} s")


def main() -> None:
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        main_command(Path(folder))
        large_plane(Path(folder))
    gram_against_sage()
    plane_against_sage()
    spark_against_sage()
    floats_against_numpy()
    searches()
    print(f"({time.perf_counter() - start:.0f} s in all)")


if __name__ == "__main__":
    main()
