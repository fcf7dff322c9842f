"""The example: a generated town with its shops, its parcels and the plan that it uses today. None of it is real."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from catchment.example.town import Town, lay_out
from catchment.model.arrays import Floats, Ints
from catchment.model.catalogue import text
from catchment.model.region import Postcodes, Region, Retailers, Scenario, Shelf, ShopChange
from catchment.model.settings import STYLE_DEFAULTS

_ORIGIN = 172_000 + 499_000j
"""In RD: farmland in a polder, so that the town covers no real one."""
_SETTINGS = replace(STYLE_DEFAULTS["practical"], beta=0.9)
_SHELF_M3 = 120 * 50 * 45 / 1e6


@dataclass(frozen=True)
class _Shop:
    """`room` is its usable space over what the postcodes nearest to it need: below 1, the shop is tight."""

    name_key: str
    spot: complex
    room: float
    surveyed: bool = False
    new: bool = False
    """Opened since today's plan was drawn."""


_SHOPS = (
    _Shop("example.shop.market_square_books", 60 + 130j, 0.5, surveyed=True),
    _Shop("example.shop.station_kiosk", -330 + 780j, 0.55),
    _Shop("example.shop.quay_hardware", 520 - 60j, 1.1),
    _Shop("example.shop.old_gate_chemist", -620 + 40j, 1.05, surveyed=True),
    _Shop("example.shop.northfield_supermarket", 150 + 1650j, 1.55),
    _Shop("example.shop.orchard_florist", 1250 + 1450j, 1.15, surveyed=True),
    _Shop("example.shop.parkside_newsagent", -1250 + 1500j, 1.4),
    _Shop("example.shop.eastgate_supermarket", 1750 + 600j, 1.4, new=True),
    _Shop("example.shop.windmill_bicycles", 2450 + 1050j, 0.85),
    _Shop("example.shop.westend_stationers", -1850 + 450j, 0.65, surveyed=True),
    _Shop("example.shop.ring_road_fuel", -2450 + 950j, 1.7),
    _Shop("example.shop.bridge_street_copy_shop", 100 - 950j, 0.7),
    _Shop("example.shop.southbank_supermarket", -750 - 1500j, 1.45, surveyed=True),
    _Shop("example.shop.harbour_pet_store", 1250 - 800j, 1.25),
    _Shop("example.shop.meadow_garden_centre", 650 - 1850j, 1.5, new=True),
    _Shop("example.shop.brickworks_toys", -1750 - 1150j, 1.1),
    _Shop("example.shop.dyke_end_village_store", -3700 - 1750j, 1.25, surveyed=True),
    _Shop("example.shop.heathside_bakery", 3500 - 1650j, 1.2),
    _Shop("example.shop.polder_church_grocer", 2050 + 3050j, 1.3),
)
_SCENARIOS = (
    Scenario("example.scenario.growth", demand_change_percent=20),
    Scenario("example.scenario.closure", shops=(ShopChange("S02", closed=True),)),
    Scenario("example.scenario.more_shelves", shops=(ShopChange("S01", capacity_m3=6.0),)),
    Scenario("example.scenario.new_shop", shops=(ShopChange("S20", capacity_m3=6.0, x=172_350, y=499_750),)),
    Scenario("example.scenario.no_buffer", beta=1.0),
    Scenario("example.scenario.split_flows", split_flows=True),
)
"""Each is named by its key in the catalogue."""


def _demand(town: Town, chance: Random) -> tuple[Floats, Floats]:
    """Parcels and volume per flow. ASIA parcels are fewer, and much smaller."""
    draws = np.array([[chance.random() for _ in range(4)] for _ in town.codes])
    parcels = (town.households[:, None] * (0.036, 0.024) * (0.6 + 0.8 * draws[:, :2])).round(2)
    return parcels, (parcels * (0.019, 0.005) * (0.75 + 0.5 * draws[:, 2:])).round(5)


def _todays_plan(town: Town, distance: Floats) -> Ints:
    """As if drawn by hand some years ago: each PC5 goes whole to the nearest shop that there was."""
    _, area = np.unique([code[:5] for code in town.codes], return_inverse=True)
    totals = np.zeros((area.max() + 1, len(_SHOPS)))
    np.add.at(totals, area, distance)
    totals[:, [shop.new for shop in _SHOPS]] = np.inf
    return totals.argmin(axis=1)[area]


def _shelves(retailer_id: str, capacity_m3: float) -> list[Shelf]:
    """Two deep racks, and wall shelves for the rest. They have no date, so the survey never grows old."""
    racks = Shelf(retailer_id, 100, 60, 60, 2)
    return [Shelf(retailer_id, 120, 50, 45, round((capacity_m3 - racks.volume_m3) / _SHELF_M3)), racks]


def example_region() -> Region:
    """Always the same town: it draws only on `Random.random`, whose sequence Python promises to keep."""
    chance = Random(2017)
    town = lay_out(chance)
    parcels, volume = _demand(town, chance)
    doors = [int(np.abs(town.spots - shop.spot).argmin()) for shop in _SHOPS]
    homes, spots = town.spots + _ORIGIN, town.spots[doors] + _ORIGIN + (14 + 9j)
    distance = np.abs(homes[:, None] - spots)
    usable = np.bincount(distance.argmin(axis=1), volume.sum(axis=1)) * [shop.room for shop in _SHOPS]
    reserved = (0.3 * usable).round(1)
    capacity = ((usable + reserved) / (_SETTINGS.alpha * _SETTINGS.beta)).round(1)
    ids = tuple(f"S{number:02}" for number in range(1, len(_SHOPS) + 1))
    surveyed = np.array([shop.surveyed for shop in _SHOPS])
    retailers = Retailers(
        ids=ids,
        names=tuple(text(shop.name_key) for shop in _SHOPS),
        postcodes=tuple(town.codes[door] for door in doors),
        x=spots.real.copy(),
        y=spots.imag.copy(),
        typed_m3=np.where(surveyed, np.nan, capacity),
        reserved_m3=reserved,
        closed=np.zeros(len(ids), dtype=bool),
    )
    postcodes = Postcodes(
        codes=town.codes,
        x=homes.real.copy(),
        y=homes.imag.copy(),
        parcels=parcels,
        volume_m3=volume,
        has_flows=True,
        current=np.repeat(_todays_plan(town, distance)[:, None], 2, axis=1),
        locked=np.zeros(len(homes), dtype=bool),
    )
    shelves = tuple(shelf for row in np.flatnonzero(surveyed) for shelf in _shelves(ids[row], float(capacity[row])))
    scenarios = tuple(replace(scenario, name=text(scenario.name)) for scenario in _SCENARIOS)
    return Region(retailers, postcodes, _SETTINGS, shelves, scenarios=scenarios)
