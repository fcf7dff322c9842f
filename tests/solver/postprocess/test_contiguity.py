"""The measure of how ragged areas are."""

import numpy as np

from catchment.solver.postprocess.contiguity import cut_off_parcels, neighbours


def test_cut_off_parcels_by_hand():
    x = np.array([0.0, 1, 2, 3, 4, 4])
    assert cut_off_parcels(neighbours(x, 0 * x), np.array([0, 0, 1, 0, 1, 1]), np.array([1.0, 1, 5, 3, 2, 2])) == 2 + 4
