"""sensing_matrix against the Welch bound: python -m benchmarks.shapes [docs]

With `docs` it writes the table of families and the pictures under docs/.
"""

import re
import sys
import time
from pathlib import Path

import numpy as np

import exactcs as ec
from tests.doc_tables import family_table

DOCS = Path(__file__).parents[1] / "docs"


def ratio(rows: int, columns: int, real: bool) -> tuple[float, float]:
    """The certified coherence over the Welch bound, and the seconds taken to build and certify."""
    start = time.perf_counter()
    certificate = ec.certify(ec.sensing_matrix(rows, columns, real))
    seconds = time.perf_counter() - start
    return float(certificate.coherence) / float(certificate.welch_bound), seconds


def seeded_shapes(count: int, log_uniform: bool) -> list[tuple[int, int]]:
    rng = np.random.default_rng(0)
    rows = (
        np.exp(rng.uniform(np.log(150), np.log(5000), count))
        if log_uniform
        else rng.uniform(150, 5000, count)
    )
    return [(n, int(n * rng.uniform(3, 10))) for n in rows.astype(int).tolist()]


def write_docs() -> None:
    from matplotlib.figure import Figure

    page = DOCS / "matrices.md"
    page.write_text(
        re.sub(r"(?m)^\| family .*(\n\|.*)*", lambda _: family_table(), page.read_text("utf-8")), "utf-8"
    )
    heights, widths = np.geomspace(10, 3000, 18).round(), np.geomspace(1.5, 24, 13)
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    for axes, real in zip(figure.subplots(1, 2, sharey=True), (False, True), strict=True):
        ratios = [[ratio(int(n), int(n * h), real)[0] for n in heights] for h in widths]
        image = axes.pcolormesh(heights, widths, ratios, vmin=1, vmax=2, shading="nearest")
        axes.set(xscale="log", yscale="log", xlabel="rows", title="real" if real else "complex")
        axes.set(xlim=(9, 3400), ylim=(1.35, 26))
        axes.set_yticks([2, 3, 5, 10, 20], ["2", "3", "5", "10", "20"])
        axes.tick_params(axis="y", which="minor", labelleft=False)
    figure.axes[0].set_ylabel("columns / rows")
    figure.colorbar(image, label="coherence / Welch bound", extend="max")
    figure.savefig(DOCS / "images" / "shapes.png", dpi=90)
    design = ec.projective_plane(3)
    ec.plot_frame(ec.design_frame(design)).savefig(DOCS / "images" / "frame.png", dpi=90)


def main() -> None:
    ratio(200, 2000, False)
    for log_uniform, real in ((False, False), (True, False), (False, True), (True, True)):
        ratios, seconds = np.array([ratio(*shape, real) for shape in seeded_shapes(200, log_uniform)]).T
        print(
            f"200 shapes, rows {'log-' * log_uniform}uniform, {'real' if real else 'complex'}: "
            f"coherence/Welch median {np.median(ratios):.3f}, worst {ratios.max():.3f}; "
            f"seconds median {np.median(seconds):.3f}, worst {seconds.max():.2f}",
            flush=True,
        )


if __name__ == "__main__":
    write_docs() if sys.argv[1:] == ["docs"] else main()
