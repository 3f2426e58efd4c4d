"""Prove that 48 lines in six complex dimensions lie further apart than those of a table of records."""

from fractions import Fraction
from pathlib import Path

import exactcs as ec

RECORD = Fraction("0.46253866")  # in Game of Sloanes (Jasper, King and Mixon), as of January 2026
ROUNDING = Fraction(1, 10**8)  # of the table's last digit

frame = ec.read_matrix(Path(__file__).parents[1] / "packings" / "6x48_ecs.txt")
certificate = ec.certify(frame)
certificate.save("6x48.json")

for name, coherence in {
    "sensing_matrix(6, 48)": ec.certify(ec.sensing_matrix(6, 48)).coherence,
    "the table's record": RECORD,
    "this packing": certificate.coherence,
    "no packing is below": certificate.coherence_bound,
}.items():
    print(f"{name:28}{float(coherence):.8f}")

# The coherence is an exact number, so no rounding of ours decides this.
print("It beats the record:", certificate.coherence < RECORD - ROUNDING)
print("The checker says:", ec.check("6x48.json").status)
