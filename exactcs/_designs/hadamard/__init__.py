"""Stage 2: verified Hadamard matrices, and their constructions."""
