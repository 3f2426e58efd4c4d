"""What every proof rests on: exact numbers, parsing, the definitions of a matrix, and the run of a check."""
