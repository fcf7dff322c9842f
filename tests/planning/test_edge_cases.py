"""Seeded regions full of zeros, ties, oversized postcodes and rules. The independent checker judges each result."""

import numpy as np
import pytest

import catchment
from tests.support.reference import checked_twice
from tests.support.request_bodies import answer, town


def awkward(seed):
    rng = np.random.default_rng(seed)

    def sometimes(chance=0.25):
        return rng.random() < chance

    homes, shops = int(rng.choice([1, 2, 5, 12, 40, 400])), int(rng.choice([1, 2, 3, 7]))
    body = town(seed, homes, shops, spare=rng.choice([-0.9, -0.2, 0, 0.05, 0.5, 3]), split_flows=sometimes())
    if sometimes():
        for row in body["retailers"] + body["postcodes"]:
            row |= {"x": round(row["x"], -3), "y": round(row["y"], -3)}
    for shop in body["retailers"][1:]:
        shop |= {"closed": sometimes(0.1)} | ({"capacity_m3": rng.choice([0, 1e-300])} if sometimes(0.15) else {})
    zeros, currents = sometimes(0.5), sometimes(0.5)
    is_open = [shop["retailer_id"] for shop in body["retailers"] if not shop.get("closed")]
    for home in body["postcodes"][1:]:
        for kind in ("parcels", "volume"):
            scale = 0 if zeros and sometimes(0.15) else 40 if sometimes(1 / homes) else 1
            home |= {name: scale * value for name, value in home.items() if name.startswith(kind)}
        if currents:
            home["current_retailer_id"] = f"R{rng.integers(shops)}"
            home["locked"] = home["current_retailer_id"] in is_open and sometimes(0.2)
    body["settings"] |= {"max_distance_m": float(rng.choice([1, 900, 2000]))} if sometimes() else {}
    body["settings"] |= {"move_penalty_m": 300} if currents and sometimes(0.5) else {}
    return body | {"settings": body["settings"] | {"tidy_areas": sometimes(0.1), "advice": sometimes(0.1)}}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(60))
def test_every_claim_holds(seed):
    body = awkward(seed)
    result = answer(body)
    figures = checked_twice(body, result)
    assert (figures.overload_m3 > 1e-7) == (result["status"] == "over_capacity")
    assert result["summary"]["stopped_by"] in ("optimal", "stalled")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(60, 72))
def test_scenarios_start_from_the_same_plan_as_a_solve(seed):
    region = catchment.read(awkward(seed), advice=False)
    base = catchment.compare(region).scenarios[0]
    assert base.average_distance_m == catchment.solve(region).summary.average_distance_m
    assert base.growth_until_no_plan_percent >= base.growth_until_overflow_percent
