"""Rates that Bryant, Colbourn, Horsley and Ó Catháin published. docs/simulations.md has them all."""

from scipy.stats import fisher_exact

import exactcs as ec
from float_backend.experiments import simulate


def test_a_cell_of_table_2():
    """The Fourier frame of a Steiner triple system on 25 points recovered 100 of 100 at sparsity 56."""
    frame = ec.design_frame(ec.steiner_system(25, 3), ec.fourier).realify()
    ours = simulate(frame, "basis_pursuit", [56], 10, workers=1).successes[56]
    assert frame.shape == (200, 600)
    assert fisher_exact([[ours, 10 - ours], [100, 0]]).pvalue > 0.01
