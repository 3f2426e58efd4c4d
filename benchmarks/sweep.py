"""Every public function and command, at one size and at ten times it: python -m benchmarks.sweep [WORD …]

Words choose the rows that have any of them in their names. Each cell is a fork of this process, which has
loaded exactcs and SciPy, and gives the processor time of it and its children, and their peak memory (Linux).
On a first run, some of the small cells include compiling by Numba.
"""

import inspect
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

import hypothesis
import numpy as np
import scipy.io
import scipy.optimize
import scipy.sparse

import exactcs as ec
import float_backend as fb
from exactcs import strategies as st
from exactcs._cli.app import app
from float_backend import experiments as ex

MOST_SECONDS = 60  # of the processor, for one cell
rng = np.random.default_rng(36)

#: A row is: name; what grows tenfold; the two values of n. Its input is made by the lines that start with -,
#: and the others are timed. A line that starts with $ is a command.
ROWS = """
nothing; nothing; 0 0
    pass
planes and ovals; incidences; 53 113
    ec.projective_plane(n).delete_points(ec.oval(n)), ec.affine_plane(n), ec.plane_coordinates(n)
even planes' arcs; incidences, 8 times; 32 64
    ec.hyperoval(n), ec.denniston_arc(n, n // 4)
geometries; incidences; 7 13
    ec.projective_geometry(3, n), ec.affine_geometry(3, n), ec.hermitian_unital(n)
difference sets; incidences; 43 97
    ec.develop([ec.singer_difference_set(n)], n * n + n + 1)
Steiner systems; pairs; 385 1225
    ec.steiner_system_exists(n, 4), ec.steiner_system(n, 4), ec.pbd_with_one_five(n + 4)
transversal designs; pairs; 140 444
    ec.transversal_design_exists(5, n), ec.transversal_design(5, n)
greedy packings; pairs; 230 730
    ec.greedy_packing(n, [4, 6], seed=36)
designs of a type; blocks; 49 157
    ec.pbd_types(4 * n, 4), ec.pbd_of_type({3: n * (n - 1) // 6 - 2 * n, 4: n})
Hadamard matrices; entries; 619 1951
    ec.paley(n), ec.fourier(n), ec.character_table([3, n // 13]), ec.sylvester(2 ** (n // 190))
    ec.real_hadamard_exists(n + 5), ec.real_hadamard(n + 1)
as_hadamard; entries; 132 420
    - H = ec.as_frame(ec.fourier(n // 4).kronecker(ec.fourier(4)))
    ec.as_hadamard(H)
roots of unity; terms; 701 7001
    z = sum(ec.root_of_unity(n, k * k) for k in range(n)); assert z * z == n
frames on a plane; columns; 47 101
    - plane = ec.projective_plane(n)
    ec.certify(ec.design_frame(plane)), ec.certify(ec.simplex_frame(plane))
extended frames; entries, 23 times; 8 16
    ec.certify(ec.extended_frame(ec.projective_plane(n), 2))
chirps and bases; columns; 13 41
    ec.certify(ec.chirp_frame(n)), ec.certify(ec.mutually_unbiased_bases(n))
harmonic frames; columns; 5003 50021
    ec.certify(ec.harmonic_frame(rng.choice(n, 90, replace=False).tolist(), n))
    ec.certify(ec.full_spark_frame(90, n))
difference-set frames; columns; 23 73
    ec.certify(ec.singer_frame(n)), ec.certify(ec.paley_frame({23: 547, 73: 5419}[n]))
a code's frame; columns, 8 times; 12 15
    - import galois; G = galois.GF2(rng.integers(2, size=(n, 190)))
    ec.certify(ec.code_frame(G))
polynomial matrices; columns; 1100 11000
    A = ec.polynomial_matrix(23, n); ec.certify(A), ec.coherent_submatrix(A, 23, 0)
ETFs; entries; 194 614
    ec.etf_exists(n // 2, n), ec.certify(ec.etf(n // 2, n, real=True))
sensing_matrix; rows and columns; 1700 17000
    ec.certify(ec.sensing_matrix(n, 9 * n, real=True))
sensing_matrix of signs; columns; 3300 33000
    ec.certify(ec.sensing_matrix(330, n, entries="signs"))
sensing_matrix of pools; rows and columns; 430 4300
    ec.certify(ec.sensing_matrix(n, 11 * n, entries="binary", weight=5))
rows_needed; columns; 130 1300
    assert ec.rows_needed(n, 7, 0.9, True).certificate
pack, in 2 s; entries; 7 22
    ec.pack(n, 3 * n + 2, seconds=2)
exactify; entries; 150 474
    ec.exactify(np.fft.fft(np.eye(n))[rng.permutation(n)[: n // 3]].round(9))
from_gram; entries; 54 170
    - A = rng.integers(-2, 3, (n // 3, n))
    ec.certify(ec.from_gram(A.T @ A))
joining frames; entries; 1300 13000
    - A = rng.integers(-9, 10, (30, n))
    ec.hstack([ec.as_frame(A), A]), ec.kron(A, [[1, 1, 2], [1, -1, 0]])
converting a frame; entries; 8 13
    - F = ec.design_frame(ec.projective_plane(n))
    F.realify().normalize_rows().to_numpy(), F.to_scipy(), F.operator(), F.to_sympy()
plot_frame; entries; 8 13
    ec.plot_frame(ec.design_frame(ec.projective_plane(n))).savefig("a.png")
certify floats; pairs; 3100 9800
    ec.certify(rng.normal(size=(110, n)))
certify a sparse matrix; rows and columns; 3700 37000
    - A = ones(n, 2 * n, 3)
    ec.certify(A)
overlaps and frame bounds; pairs; 190 600
    - C = ec.certify(rng.integers(-1, 2, (45, n)))
    C.with_overlaps(), C.with_frame_bounds()
spark; supports; 27 34
    assert ec.spark(rng.integers(-99, 100, (9, n)), 50).is_exact
recoverable_sparsity; columns; 34 340
    assert ec.recoverable_sparsity(rng.integers(-9, 10, (29, n)), 50).is_exact
rip_constant; supports; 85 151
    ec.rip_constant(ec.as_frame(rng.choice([-1, 1], (36, n))).normalize_columns(), 4, 50)
unique_minimiser; entries; 330 3300
    - A, x, y = problem(70, n, 5)
    assert ec.unique_minimiser(A, x, 50).answer == "proved"
least_coherence; columns; 14 140
    ec.least_coherence(rng.integers(1, 99, (4, n)), 50)
certify_typical; columns; 270 2700
    assert ec.certify_typical(ec.sensing_matrix(90, n, real=True), 7).answer == "proved"
certify_recovery, sparse; columns; 5300 53000
    - C = ec.certify(ec.sensing_matrix(1100, n, real=True)); A, x, y = problem(C.frame.operator(), n, 4)
    assert ec.certify_recovery(C, y, x, 0.01, sparsity=4)
certify_recovery, non-negative; columns; 2900 29000
    - C = ec.certify(ones(410, n, 5)); A, x, y = problem(C.frame.operator(), n, 9)
    assert ec.certify_recovery(C, y, x, 0.01, nonnegative=True)
certify_estimate; columns; 7000 70000
    - x = rng.normal(size=n)
    P = ec.probe(300, n, 36); assert ec.certify_estimate(P, P.operator() @ x, x.round(2), 0.01)
prove; degree; 6 60
    - import sympy; q = sympy.Symbol("q", integer=True, positive=True)
    assert ec.prove(sympy.sqrt(q**n + 3 * q) < q ** (n // 2) + 1, where=q >= 2).answer == "proved"
check a plane; columns; 47 101
    - ec.certify(ec.design_frame(ec.projective_plane(n))).save("c.json")
    assert ec.check("c.json")
check floats; pairs; 410 1300
    - ec.certify(rng.normal(size=(110, n))).save("c.json")
    assert ec.check("c.json")
check a sparse matrix; rows and columns; 3700 37000
    - ec.certify(ones(n, 2 * n, 3)).save("c.json")
    assert ec.check("c.json")
check pools; pairs; 11000 35000
    - ec.certify(ones(410, n, 5)).save("c.json")
    assert ec.check("c.json")
check a rate; columns; 270 2700
    - ec.certify_typical(ec.sensing_matrix(90, n, real=True), 7).certificate.save("c.json")
    assert ec.check("c.json")
check an error bar; columns; 1100 11000
    - A, x, y = problem(ones(1000, n, 5), n, 9); C = ec.certify_recovery(A, y, x, 0.01, nonnegative=True)
    assert ec.check(C.certificate)
save and read a certificate; rows and columns; 1700 17000
    - C = ec.certify(ec.sensing_matrix(n, 9 * n, real=True))
    C.save("c.json"), ec.read_certificate("c.json")
write and read text; entries; 530 5300
    - A = rng.normal(size=(110, n))
    for name in "a.csv", "a.mtx": ec.write_matrix(A, name), ec.read_matrix(name)
write and read arrays; entries; 2500 25000
    - A = rng.normal(size=(110, n))
    for name in "a.npy", "a.npz", "a.mat": ec.write_matrix(A, name), ec.read_matrix(name)
read formulas; entries; 330 3300
    - np.savetxt("a.txt", rng.integers(15, size=(110, n)), "E(15)^%d/sqrt(7)")
    ec.read_matrix("a.txt")
read a design; incidences; 47 101
    - np.savetxt("a.txt", ec.projective_plane(n).blocks, "%d")
    ec.read_design("a.txt")
read a Hadamard matrix; entries; 348 1104
    - np.savetxt("a.csv", ec.real_hadamard(n).to_numpy(), "%d", ",")
    ec.read_hadamard("a.csv")
random matrices; columns; 9000 90000
    for make in fb.gaussian, fb.bernoulli, fb.partial_fourier, fb.partial_circulant:
        fb.best_k_term(make(300, n, seed=36).T @ np.ones(300), 30)
bases; pixels; 544 1728
    for basis in fb.dct_basis, fb.wavelet_basis: basis((n, n)).H @ np.ones(n * n)
basis_pursuit; entries; 370 1170
    - A, x, y = problem(n, 4 * n, n // 7)
    assert fb.basis_pursuit(A, y).converged
bpdn and lasso; entries; 370 1170
    - A, x, y = problem(n, 4 * n, n // 7); y += rng.normal(size=n) * 0.01
    assert fb.bpdn(A, y, 0.01 * n**0.5).converged and fb.lasso(A, y, 0.03).converged
dantzig; entries; 110 350
    - A, x, y = problem(n, 4 * n, n // 9)
    assert fb.dantzig(A, y, 0.03).converged
total_variation; pixels; 88 280
    - A = ec.sensing_matrix(n * n // 4, n * n, real=True).operator(); x = np.hypot(*np.indices((n, n))) // 30
    assert fb.total_variation(A, A @ x.ravel(), 0.01 * n, (n, n)).converged
omp and cosamp; entries; 570 1800
    - A, x, y = problem(n, 4 * n, n // 15)
    assert fb.omp(A, y, n // 15).converged and fb.cosamp(A, y, n // 15).converged
threshold_decode; columns; 47 101
    - A, x, y = problem(F := ec.design_frame(ec.projective_plane(n)).operator(), F.shape[1], 9)
    assert fb.threshold_decode(A, y, 9).converged
decoding pools; columns; 2300 23000
    - A, x, y = problem(ec.polynomial_matrix(41, n).to_scipy(), n, 4)
    assert fb.median_decode(A, y, 4).converged; fb.decode_pools(A, y > 0)
simulate and plot; trials; 70 700
    ex.plot_rates({"omp": ex.simulate(fb.gaussian(45, 170, seed=36), "omp", [7, 14], n, workers=1)})
strategies of designs; examples; 15 150
    drawn(n, st.prime_powers(), st.designs(), st.hadamard_matrices(), st.frames().flatmap(st.signals))
strategies of problems; examples; 15 150
    drawn(n, st.basis_pursuit_problems(), st.bpdn_problems(), st.lasso_problems())
exactcs --version; nothing; 0 0
    $ --version
exactcs build; rows and columns; 390 3900
    $ build --rows {n} --cols {n}0 --real --out a.json
exactcs certify; entries; 1100 11000
    - np.savetxt("a.csv", rng.normal(size=(70, n)))
    $ certify a.csv --out c.json
exactcs check --matrix; entries; 130 410
    - F = ec.sensing_matrix(n, 7 * n); ec.certify(F).save("c.json"); np.save("a.npy", F.to_numpy())
    $ check c.json --matrix a.npy
exactcs check --write-checker; rows and columns; 170 1700
    - ec.certify(ec.sensing_matrix(n, 9 * n, real=True)).save("c.json")
    $ check c.json --write-checker r.py
exactcs check --write-coq; entries; 11 35
    - ec.certify(rng.integers(-3, 4, (n, 2 * n))).save("c.json")
    $ check c.json --write-coq proof
exactcs pack, in 2 s; entries; 5 16
    $ pack --rows {n} --cols {n}1 --seconds 2 --out a.npy
exactcs recover --certify; columns; 5300 53000
    - F = ec.sensing_matrix(1100, n, real=True); ec.certify(F).save("c.json")
    - np.save("y.npy", problem(F.operator(), n, 4)[2])
    $ recover c.json y.npy --solver bpdn --sigma 0.01 --sparsity 4 --certify p.json --out x.npy
exactcs simulate; trials; 70 700
    - np.save("a.npy", fb.gaussian(45, 170, seed=36))
    $ simulate a.npy --sparsities 7,14 --trials {n} --workers 1
"""


def ones(rows: int, columns: int, weight: int) -> scipy.sparse.csc_array:
    places = np.concatenate([rng.choice(rows, weight, replace=False) for _ in range(columns)])
    starts = weight * np.arange(columns + 1)
    return scipy.sparse.csc_array((np.ones(len(places)), places, starts), (rows, columns))


def problem(matrix, columns: int, sparsity: int) -> tuple:
    """A, a positive x, and y. A number stands for a Gaussian matrix of so many rows."""
    A, x = fb.gaussian(matrix, columns, seed=36) if isinstance(matrix, int) else matrix, np.zeros(columns)
    x[rng.choice(columns, sparsity, replace=False)] = rng.uniform(1, 2, sparsity)
    return A, x, A @ x


def drawn(count: int, *strategies: hypothesis.strategies.SearchStrategy) -> None:
    settings = hypothesis.settings(
        max_examples=count,
        database=None,
        derandomize=True,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    for strategy in strategies:
        settings(hypothesis.given(strategy)(lambda value: None))()


def command(words: str) -> None:
    done = subprocess.run([sys.executable, "-m", "exactcs", *words.split()], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def rows() -> list[tuple[str, str, str, str, str]]:
    """Name, what grows, sizes, the code for the input, and the code that is timed."""
    found = []
    for text in re.split(r"\n(?=\S)", ROWS.strip()):
        head, *lines = re.sub(r"\$ (.*)", r'command(f"\1")', text).split("\n    ")
        prepare = "\n".join(line[2:] for line in lines if line[0] == "-")
        found.append((*head.split("; "), prepare, "\n".join(line for line in lines if line[0] != "-")))
    return found


def left_out() -> set[str]:
    """The public functions and the commands that no row times. Asking for each also loads it."""
    wanted = {f'"{each.callback.__name__}' for each in app.registered_commands}
    for alias, module in {"ec.": ec, "fb.": fb, "ex.": ex, "st.": st}.items():
        wanted |= {alias + name for name in module.__all__ if inspect.isfunction(getattr(module, name))}
    timed = "\n".join(row[-1] for row in rows())
    return {name.strip('"') for name in wanted if not re.search(re.escape(name) + r"\b", timed)}


def measured(prepare: str, work: str, size: int) -> str:
    def spent() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    exec(prepare, names := globals() | {"n": size})
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
    start = spent()
    exec(work, names)
    seconds, own = spent() - start, re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    peak = max(int(own[0]), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
    return f"{seconds:.2f} s, {peak // 1024} MB"


def cell(prepare: str, work: str, size: int) -> str:
    source, sink = os.pipe()
    with tempfile.TemporaryDirectory() as folder, open(source) as answer:
        if not (child := os.fork()):
            try:
                os.chdir(folder)
                os.write(sink, measured(prepare, work, size).encode())
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(0)
        os.close(sink)
        os.waitpid(child, 0)
        return answer.read() or "FAILED"


def main() -> None:
    if missing := left_out():
        sys.exit(f"error: no row times {', '.join(sorted(missing))}")
    chosen = [row for row in rows() if any(word in row[0] for word in sys.argv[1:] or [""])]
    print("| job | ten times the | small | large |\n|---|---|---|---|", flush=True)
    cells = []
    for name, grows, sizes, prepare, work in chosen:
        cells += [cell(prepare, work, int(size)) for size in sizes.split()]
        print(f"| {name} | {grows} | {cells[-2]} | {cells[-1]} |", flush=True)
    if "FAILED" in cells or not cells:
        sys.exit("error: a cell failed or ran out of time" if cells else "error: no row has such a name")


if __name__ == "__main__":
    main()
