"""The streets of the example town: an old centre on a river, districts around it, a park and three villages.

Places are complex numbers: metres east and north of the market square.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from string import ascii_uppercase

import numpy as np

from catchment.model.arrays import Floats

_FIRST_PC4 = 4961
"""The numbers from here on are not in use for homes."""
_LETTERS = [letter for letter in ascii_uppercase if letter not in "FIOQUYS"]
_PC5_SIZE = 18
_PARK, _PARK_RADIUS = -800 + 950j, 330


@dataclass(frozen=True)
class _District:
    centre: complex
    radius: float
    bearing: float
    """Of its streets, in degrees."""
    households: float
    """In a usual postcode."""
    village: bool = False


_CENTRE = _District(0j, 800, 0, 24)
_DISTRICTS = (
    _CENTRE,
    _District(50 + 1500j, 800, 8, 19),
    _District(1200 + 1350j, 680, 50, 17),
    _District(2000 + 700j, 880, -20, 18),
    _District(-1200 + 1500j, 620, -35, 16),
    _District(-1900 + 550j, 880, 75, 20),
    _District(-400 - 1300j, 800, 15, 21),
    _District(1150 - 850j, 720, -50, 18),
    _District(600 - 1850j, 560, 35, 14),
    _District(-1650 - 1150j, 600, 100, 16),
    _District(-3700 - 1750j, 420, 20, 14, village=True),
    _District(3500 - 1650j, 470, -25, 13, village=True),
    _District(2050 + 3050j, 380, 65, 13, village=True),
)


@dataclass(frozen=True, eq=False)
class Town:
    """One entry per postcode, in the order of their codes."""

    codes: tuple[str, ...]
    spots: np.ndarray
    households: Floats


def _north_of_river(spot: complex) -> float:
    return spot.imag - (-520 + 0.1 * spot.real + 170 * math.sin(spot.real / 750 + 0.4))


def _ring_streets() -> Iterator[complex]:
    for radius in range(70, int(_CENTRE.radius), 82):
        doors = round(2 * math.pi * radius / 52)
        yield from (cmath.rect(radius, 2 * math.pi * door / doors) for door in range(doors))


def _street_grid(district: _District) -> Iterator[complex]:
    """Gently bent streets, with a gap for each cross street, inside an outline that is not quite round."""
    turn = cmath.rect(1, math.radians(district.bearing))
    for street in range(-12, 13):
        for door in range(-24, 25):
            along = 46.0 * door
            offset = complex(along, 94 * street + 45 * math.sin(along / 330 + district.bearing))
            edge = district.radius * (1 + 0.12 * math.sin(3 * cmath.phase(offset) + district.bearing))
            if door % 7 != 3 and abs(offset) < edge:
                yield district.centre + turn * offset


def _road_to_town(village: _District) -> Iterator[complex]:
    """Farms along a winding road, from the edge of the village to the edge of town."""
    heading = -village.centre / abs(village.centre)
    for along in range(int(village.radius) + 90, int(abs(village.centre)), 130):
        spot = village.centre + heading * complex(along, 70 * math.sin(along / 300))
        if any(abs(spot - other.centre) < other.radius for other in _DISTRICTS):
            return
        yield spot


def _is_built_on(spot: complex, district: _District) -> bool:
    """Not in the river or the park, and not in a district with a stronger claim."""
    bank = _north_of_river(spot)
    if abs(bank) < 215 or abs(spot - _PARK) < _PARK_RADIUS:
        return False
    this_side = [other for other in _DISTRICTS if _north_of_river(other.centre) * bank > 0]
    return min(this_side, key=lambda other: abs(spot - other.centre) / other.radius) is district


def _homes(district: _District, chance: Random) -> list[complex]:
    streets = _ring_streets() if district is _CENTRE else _street_grid(district)
    spots = [spot for spot in streets if _is_built_on(spot, district) and chance.random() < 0.93]
    spots += _road_to_town(district) if district.village else ()
    return [complex(round(s.real + 16 * chance.random() - 8), round(s.imag + 16 * chance.random() - 8)) for s in spots]


def _neighbourhoods(spots: list[complex], count: int) -> list[list[complex]]:
    """`count` compact groups of about equal size, by cutting across the longer side."""
    if count == 1:
        return [spots]
    wide = np.ptp(np.real(spots)) > np.ptp(np.imag(spots))
    spots = sorted(spots, key=lambda spot: (spot.real, spot.imag) if wide else (spot.imag, spot.real))
    half = count // 2
    cut = len(spots) * half // count
    return _neighbourhoods(spots[:cut], half) + _neighbourhoods(spots[cut:], count - half)


def _postal_areas(chance: Random) -> Iterator[tuple[_District, list[complex]]]:
    """One PC4 for each district, or more where its letters would run out."""
    for district in _DISTRICTS:
        spots = _homes(district, chance)
        for part in _neighbourhoods(spots, math.ceil(len(spots) / (_PC5_SIZE * len(_LETTERS)))):
            yield district, part


def lay_out(chance: Random) -> Town:
    codes, spots, households = [], [], []
    for pc4, (district, homes) in enumerate(_postal_areas(chance), _FIRST_PC4):
        for first, group in zip(_LETTERS, _neighbourhoods(homes, math.ceil(len(homes) / _PC5_SIZE)), strict=False):
            for second, spot in zip(_LETTERS, group, strict=False):
                flats = not district.village and chance.random() < 0.04
                codes.append(f"{pc4}{first}{second}")
                spots.append(spot)
                households.append(round(district.households * (0.5 + chance.random()) * (3 if flats else 1)))
    return Town(tuple(codes), np.array(spots), np.array(households, dtype=float))
