"""The measure of how ragged areas are."""

import numpy as np

from catchment.solver.practical.pieces import AreaMap
from catchment.solver.problem import make_problem


def test_loose_pieces_and_shops_outside_their_area_by_hand():
    x, parcels, shop_x = np.array([0.0, 1, 2, 3, 4, 4]), np.array([1.0, 1, 5, 3, 2, 2]), np.array([0.9, 3.1])
    areas, plan = AreaMap.of(make_problem(x, 0 * x, parcels, parcels, shop_x, 0 * shop_x, shop_x)), [0, 0, 1, 0, 1, 1]
    assert parcels[~areas.in_largest_piece(np.array(plan), parcels)].sum() == 2 + 4
    assert areas.outside(np.array(plan)).tolist() == [False, True]
