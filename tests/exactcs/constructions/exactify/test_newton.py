"""Packings that are made exact from their own equalities. Those in C^2 are Tammes's points on the sphere."""

import numpy as np
import pytest
from oracles import assert_accepted
from sympy import sqrt

import exactcs as ec

#: The cosine of the least angle, as a root of this polynomial (Schütte and van der Waerden; Fejes Tóth).
TAMMES = {7: [3, -9, -3, 1], 8: [7, 2, -1], 12: [5, 0, -1]}


def tammes_lines(count):
    """Staggered rings on the sphere, turned at random and off by 10^-10, as a search would leave them."""
    c = min(root for root in np.roots(TAMMES[count]) if root > 0)
    heights, size = {
        7: ([1, c, -np.sqrt((2 * c + 1) / 3)], 3),
        8: ([np.sqrt(c), -np.sqrt(c)], 4),
        12: ([1, c, -c, -1], 5),
    }[count]
    points = [
        (z, (2 * k + ring) * np.pi / size)
        for ring, z in enumerate(heights)
        for k in range(size if abs(z) < 1 else 1)
    ]
    lines = np.array([[np.sqrt(1 + z), np.sqrt(1 - z) * np.exp(1j * angle)] for z, angle in points]).T
    a, b, noise = np.random.default_rng(count).standard_normal((3, 2, count))
    return np.linalg.qr((a + 1j * b)[:, :2])[0] @ lines + 1e-10 * noise


@pytest.mark.parametrize("count", TAMMES)
def test_the_best_packings_in_two_dimensions(count):
    certificate = ec.certify(ec.exactify(tammes_lines(count)))
    cosine = 2 * certificate.coherence.evalf(50) ** 2 - 1
    assert abs(np.polyval(TAMMES[count], cosine)) < 1e-45
    if count == 12:
        bounds = ec.least_coherence(certificate)
        assert bounds.lower == bounds.upper == sqrt((5 + sqrt(5)) / 10)
        certificate = bounds.certificate
    assert_accepted(certificate)


@pytest.mark.parametrize("seed", range(3))
def test_many_ties_do_not_make_a_random_phase_algebraic(seed):
    z = 1j * np.exp(1j * np.random.default_rng(seed).uniform(0.1, 1.4))
    hadamard = np.array([[1, 1, 1, 1], [1, z, -1, -z], [1, -1, 1, -1], [1, -z, -1, z]])
    with pytest.raises(ec.NoConstructionError):
        ec.exactify(np.hstack([np.eye(4), hadamard / 2]))
