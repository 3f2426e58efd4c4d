import numpy as np
import pytest

from exactcs._designs.hadamard.conference import skew_conference, symmetric_conference


@pytest.mark.parametrize(
    ("find", "sign", "least"), [(skew_conference, -1, 130), (symmetric_conference, 1, 60)]
)
def test_every_matrix_is_a_conference_matrix(find, sign, least):
    found = {order: conference for order in range(2, 601) if (conference := find(order))}
    assert len(found) >= least
    for order, conference in found.items():
        if order < 100 or not conference.name.startswith(("Paley", "twice")):
            c = conference.build().astype(np.float32)
            assert np.array_equal(abs(c), 1 - np.eye(order))
            assert np.array_equal(c, sign * c.T)
            assert np.array_equal(c @ c.T, (order - 1) * np.eye(order))
