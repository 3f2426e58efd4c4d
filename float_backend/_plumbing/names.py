"""The names by which `simulate` and the commands also know some solvers."""

SHORT_NAMES = {"basis-pursuit": "basis_pursuit", "threshold": "threshold_decode", "median": "median_decode"}
