"""Our catalogue against Sage's: nothing that Sage builds may be called impossible here.

EXACTCS_SAGE_PYTHON names a Python with Sage. Sage is asked about every case. Wherever it says yes and we
do not, it has to build the object, and wherever we say yes, so do we. Exits with status 1 if one
side builds what the other calls impossible, or if Sage fails on a case that we call impossible.
"""

from benchmarks._harness import in_sage
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._designs.transversal import transversal_design, transversal_design_exists

Case = tuple[int, ...]

SAGE = """
from sage.all__sagemath_combinat import *
from sage.all__sagemath_graphs import *
from sage.all__sagemath_modules import *
from sage.combinat.designs.bibd import balanced_incomplete_block_design as bibd
from sage.combinat.designs.orthogonal_arrays import transversal_design
from sage.combinat.matrices.hadamard_matrix import hadamard_matrix

construct = {construct}

def answer(case, build):
    try:
        exists = construct(*map(Integer, case), existence=True)
        if exists is True and build:
            construct(*map(Integer, case))
    except Exception as error:
        return "error: " + type(error).__name__
    return "yes" if exists is True else "no" if exists is False else "unknown"

result = {{"answers": [answer(case, build) for case, build in {cases}]}}
"""


def steiner_cases(sizes: range) -> list[Case]:
    return [(v, k) for k in sizes for v in range(k, 501) if k <= 5 or v % (k - 1) == 1]


FAMILIES = [
    ("S(2,k,v) as (v, k), k ≤ 5, v ≤ 500", steiner_cases(range(2, 6)), "bibd"),
    ("S(2,k,v) as (v, k), 6 ≤ k ≤ 22, v ≤ 500, v = 1 mod k − 1", steiner_cases(range(6, 23)), "bibd"),
    ("TD(k,m), k ≤ 8, m ≤ 60", [(k, m) for k in range(2, 9) for m in range(2, 61)], "transversal_design"),
    ("real Hadamard orders up to 400", [(order,) for order in range(1, 401)], "hadamard_matrix"),
]
OURS = {
    "bibd": (steiner_system_exists, steiner_system),
    "transversal_design": (transversal_design_exists, transversal_design),
    "hadamard_matrix": (real_hadamard_exists, real_hadamard),
}


def main() -> None:
    conflicts = []
    for title, cases, construct in FAMILIES:
        exists, build = OURS[construct]
        ours = [exists(*case).answer for case in cases]
        asked = [(case, answer != "yes") for case, answer in zip(cases, ours, strict=True)]
        result = in_sage(SAGE.format(construct=construct, cases=asked))
        if result is None:
            return
        outcomes: dict[tuple[str, str], list[Case]] = {}
        for case, mine, theirs in zip(cases, ours, result["answers"], strict=True):
            if mine == "yes":
                build(*case)
            outcomes.setdefault((mine, theirs), []).append(case)
        print(f"{title}: we build {ours.count('yes')}, Sage says yes to {result['answers'].count('yes')}")
        print(f"  only Sage builds: {outcomes.pop(('unknown', 'yes'), 'none')}")
        for (mine, theirs), group in sorted(outcomes.items()):
            print(f"  ours {mine}, Sage {theirs}: {len(group) if mine == theirs else group}", flush=True)
            if (mine, theirs) == ("yes", "no") or (mine == "no" and theirs not in ("no", "unknown")):
                conflicts += group
    print(f"conflicts: {conflicts or 'none'}")
    if conflicts:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
