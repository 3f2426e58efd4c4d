"""Certify rates for the frames of BCHO's simulations, and write them into docs/simulations.md."""

import exactcs as ec
from benchmarks.reproduce_bcho import (
    ROOT,
    TABLE_1,
    TABLE_1_SPARSITIES,
    TABLE_2,
    TABLE_2_SPARSITIES,
    fill,
    plane_less_oval,
)


def row(name: str, frame: ec.Frame, sparsity: int, rate: float, paper: object) -> str:
    verdict = ec.certify_typical(frame, sparsity, rate, signs="positive", seconds=600)
    shown = f"{rate:.0%}" if verdict.answer == "proved" and ec.check(verdict.certificate) else "unknown"
    shape, worst = "{}×{}".format(*frame.shape), verdict.certificate.recoverable_sparsity.lower
    print(line := f"| {name} | {shape} | {worst} | {sparsity} | {shown} | {paper} |", flush=True)
    return line


def main() -> None:
    """Each rate is a round figure that lies well below the simulated one, so that few draws settle it."""
    plane, triples = ec.projective_plane, ec.steiner_system(25, 3)
    lines = [
        "| frame | shape | every signal up to | sparsity | certified rate | the paper's successes in 100 |",
        "| --- | --- | ---: | ---: | ---: | ---: |",
        row("Figure 1", plane_less_oval(7), 20, 0.95, "no count"),
        row("Figure 2", ec.design_frame(plane(7)).realify(), 19, 0.95, "no count"),
        row("Figure 3", ec.design_frame(plane(11).delete_blocks([0, 1])).realify(), 40, 0.95, "no count"),
    ]
    for sparsity, rate in ((40, 0.95), (45, 0.8)):
        paper = TABLE_1["0"][TABLE_1_SPARSITIES.index(sparsity)]
        lines.append(row("Table 1", plane_less_oval(11), sparsity, rate, paper))
    for name, hadamard, rate in (("real", ec.real_hadamard, 0.65), ("Fourier", ec.fourier, 0.9)):
        frame = ec.design_frame(triples, hadamard).realify()
        lines.append(row(f"Table 2, {name}", frame, TABLE_2_SPARSITIES[0], rate, TABLE_2[name][0]))
    fill(ROOT / "docs" / "simulations.md", "certified rates", "\n".join(lines))


if __name__ == "__main__":
    main()
