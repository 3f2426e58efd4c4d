"""Reproduce Figures 1 to 3 and Tables 1 and 2 of BCHO, and write them into docs/simulations.md.

Each sweep has a journal, so a stopped run resumes, and `--full` extends a shorter one.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import fisher_exact

import exactcs as ec
import float_backend as fb
from exactcs._support.atomic import replacing
from float_backend.experiments import Noise, Rate, SuccessRates, plot_rates, simulate

ROOT = Path(__file__).resolve().parent.parent
LEVEL = 0.05
PROGRAMS = {"signed": {}, "non-negative": {"nonnegative": True}}

#: The paper's successes out of 100, by column and sparsity.
TABLE_1_SPARSITIES, TABLE_2_SPARSITIES = range(30, 61, 5), range(56, 71, 2)
TABLE_1: dict[str, tuple[int, ...]] = {
    "0": (100, 100, 100, 97, 87, 61, 27),
    "1e-12": (99, 100, 100, 93, 79, 56, 22),
    "1e-10": (98, 97, 91, 88, 69, 30, 22),
    "1e-9": (79, 79, 77, 62, 33, 14, 5),
    "2e-9": (66, 69, 49, 27, 5, 2, 0),
}
TABLE_2: dict[str, tuple[int, ...]] = {
    "real": (100, 100, 98, 100, 93, 96, 94, 87),
    "Fourier": (100, 99, 96, 98, 99, 97, 96, 99),
}


class Trials(NamedTuple):
    figure_1: int
    figure_2: int
    figure_3: int
    tables: int


FULL = Trials(1000, 1000, 1000, 100)  # The paper gives no number for Figure 3.
DEFAULT = Trials(200, 100, 100, 100)

Sweep = Callable[..., SuccessRates]


def sweep(
    folder: Path,
    workers: int,
    name: str,
    A: Any,
    solver: str,
    sparsities: Iterable[int],
    trials: int,
    **more: Any,
) -> SuccessRates:
    print(name, file=sys.stderr)
    journal = folder / f"{name}.jsonl"
    return simulate(A, solver, sparsities, trials, journal=journal, workers=workers, progress=True, **more)


def plane_less_oval(order: int) -> ec.Frame:
    return ec.design_frame(ec.projective_plane(order).delete_points(ec.oval(order, "singer"))).realify()


def figure_1(run: Sweep, trials: int) -> dict[str, SuccessRates]:
    return {"OMP": run("figure-1", plane_less_oval(7), "omp", range(1, 51), trials)}


def figure_2(run: Sweep, trials: int) -> dict[str, SuccessRates]:
    A, sparsities = ec.design_frame(ec.projective_plane(7)).realify(), range(2, 51, 2)
    return {"OMP": run("figure-2-omp", A, "omp", sparsities, trials)} | {
        f"{name} LP": run(f"figure-2-{name}", A, "basis_pursuit", sparsities, trials, options=options)
        for name, options in PROGRAMS.items()
    }


def figure_3(run: Sweep, trials: int) -> dict[str, SuccessRates]:
    A = ec.design_frame(ec.projective_plane(11).delete_blocks([0, 1])).realify()
    matrices = {"design": A, "Gaussian": fb.gaussian(*A.shape, seed=0)}
    return {
        name: run(f"figure-3-{name}", A, "omp", range(30, 101, 5), trials) for name, A in matrices.items()
    }


def table_1(run: Sweep, program: str, trials: Trials) -> dict[str, SuccessRates]:
    A = plane_less_oval(11)
    return {
        norm: run(
            f"table-1-{program}-{norm}",
            A,
            "basis_pursuit",
            TABLE_1_SPARSITIES,
            trials.tables,
            options=PROGRAMS[program],
            noise=Noise(float(norm)),
        )
        for norm in TABLE_1
    }


def table_2(run: Sweep, program: str, trials: Trials) -> dict[str, SuccessRates]:
    return {
        name: run(
            f"table-2-{program}-{name}",
            ec.design_frame(ec.steiner_system(25, 3), hadamard).realify(),
            "basis_pursuit",
            TABLE_2_SPARSITIES,
            trials.tables,
            options=PROGRAMS[program],
        )
        for name, hadamard in (("real", ec.real_hadamard), ("Fourier", ec.fourier))
    }


def holm(p_values: dict[Any, float]) -> set[Any]:
    """The hypotheses rejected by Holm's procedure, which keeps the chance of any false rejection to LEVEL."""
    rejected: set[Any] = set()
    for key in sorted(p_values, key=p_values.__getitem__):
        if p_values[key] > LEVEL / (len(p_values) - len(rejected)):
            break
        rejected.add(key)
    return rejected


def p_value(ours: Rate, theirs: int) -> float:
    return float(
        fisher_exact(
            np.array([[ours.successes, ours.trials - ours.successes], [theirs, 100 - theirs]])
        ).pvalue
    )


def comparison(program: str, ours: dict[str, SuccessRates], paper: dict[str, tuple[int, ...]]) -> str:
    """A Markdown table of our counts beside the paper's, with the cells that differ in bold."""
    cells = {
        (rate.sparsity, column): (rate, theirs)
        for column in paper
        for rate, theirs in zip(ours[column].rates, paper[column], strict=True)
    }
    differing = holm({key: p_value(*cell) for key, cell in cells.items()})
    higher = sum(cells[key][0].rate > cells[key][1] / 100 for key in differing)

    def text(key: tuple[int, str]) -> str:
        rate, theirs = cells[key]
        mark = "**" if key in differing else ""
        return f"{mark}{rate.successes}/{rate.trials}{mark} ({theirs})"

    rows = [["sparsity", *paper], ["---:"] * (len(paper) + 1)]
    rows += [[str(t), *(text((t, column)) for column in paper)] for t in sorted({t for t, _ in cells})]
    verdict = f"{len(differing)} of {len(cells)} cells differ from the paper's"
    if differing:
        verdict += f" (ours is higher in {higher} and lower in {len(differing) - higher})"
    return f"The {program} program: {verdict}.\n\n" + "\n".join(f"| {' | '.join(row)} |" for row in rows)


def illustration(docs: Path, number: int, title: str, curves: dict[str, SuccessRates]) -> str:
    """Write the image, and return the Markdown that shows it."""
    name, trials = f"images/bcho-figure-{number}.png", next(iter(curves.values())).rates[0].trials
    with replacing(docs / name) as file:
        plot_rates(curves, f"{title}, {trials} trials a point").savefig(file, format="png", dpi=100)
    halves = ", ".join(
        f"{next((rate.sparsity for rate in curve.rates if rate.rate < 0.5), 'none')} ({label})"
        for label, curve in curves.items()
    )
    return (
        f"![{title}]({name})\n\n"
        f"{trials} trials a point. The first sparsity tried at which under half succeed: {halves}."
    )


def fill(page: Path, name: str, content: str) -> None:
    """Replace what lies between the comments `begin NAME` and `end NAME`."""
    pattern = rf"(?<=<!-- begin {name} -->\n).*?(?=<!-- end {name} -->)"
    text, count = re.subn(pattern, lambda _: f"\n{content}\n\n", page.read_text("utf-8"), flags=re.DOTALL)
    if count != 1:
        raise ValueError(f"{page} must mark one place for {name}, and marks {count}")
    with replacing(page) as file:
        file.write(text.encode())


def reproduce(run: Sweep, trials: Trials, docs: Path) -> None:
    (docs / "images").mkdir(exist_ok=True)
    parts = {}
    for number, title, curves in (
        (1, "PG(2,7) less an oval, 114×784", figure_1(run, trials.figure_1)),
        (2, "PG(2,7), 114×912", figure_2(run, trials.figure_2)),
        (3, "OMP at 262×2640", figure_3(run, trials.figure_3)),
    ):
        parts[f"figure {number}"] = illustration(docs, number, title, curves)
    for name, table, paper in (("table 2", table_2, TABLE_2), ("table 1", table_1, TABLE_1)):
        parts[name] = "\n\n".join(comparison(each, table(run, each, trials), paper) for each in PROGRAMS)
    for name, content in sorted(parts.items()):
        print(f"{name}\n\n{content}\n")
        fill(docs / "simulations.md", name, content)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--full", action="store_true", help="run the paper's 1,000 trials a point in the figures"
    )
    parser.add_argument("--workers", type=int, default=1, help="local processes (default 1)")
    parser.add_argument(
        "--journals", type=Path, default=ROOT / "build" / "bcho", help="where trials are kept"
    )
    arguments = parser.parse_args()
    try:
        arguments.journals.mkdir(parents=True, exist_ok=True)
        run = partial(sweep, arguments.journals, arguments.workers)
        reproduce(run, FULL if arguments.full else DEFAULT, ROOT / "docs")
    except KeyboardInterrupt:
        sys.exit("stopped: the same command resumes")
    except (ValueError, OSError, ImportError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
