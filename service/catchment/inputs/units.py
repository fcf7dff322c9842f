"""Units that a header or a cell may name."""

import unicodedata

import numpy as np

from catchment.model.arrays import Floats

_SIZES = {
    "volume": {
        "m3 kuub cbm kubiekemeter kubiekemeters cubicmetres cubicmeters cubicmetre cubicmeter": 10**9,
        "l lt ltr liter liters litre litres dm3": 10**6,
        "cm3 cc ml": 10**3,
        "mm3": 1,
    },
    "length": {
        "km kilometer kilometers kilometre kilometres": 10**6,
        "m mtr meter meters metre metres rd rdm": 10**3,
        "dm": 100,
        "cm centimeter centimeters centimetre centimetres": 10,
        "mm millimeter millimeters millimetre millimetres": 1,
    },
    "time": {
        "s sec second seconds seconde seconden": 1,
        "min minute minutes minuut minuten": 60,
        "h hour hours u uur": 3600,
    },
    "angle": {"° deg degrees graden wgs84 etrs89": 1},
    "percentage": {"% pct percent procent": 1},
    "area": {"m2": 1},
    "weight": {"kg": 1},
    "imperial": {"ft ft3 inch inches mile miles": 1},
}
_UNITS = {
    name: (quantity, size)
    for quantity, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}


def _look_up(unit: str) -> tuple[str, int] | None:
    return _UNITS.get("".join(c for c in unicodedata.normalize("NFKC", unit).casefold() if c not in " .^,"))


def is_unit(name: str) -> bool:
    return _look_up(name) is not None


def factor(given: str, wanted: str) -> float | None:
    """What to multiply by to get from one unit to the other; None if they do not measure the same thing."""
    source, target = _look_up(given), _look_up(wanted)
    if source is None or target is None or source[0] != target[0]:
        return None
    return source[1] / target[1]


def convert(values: Floats, scale: Floats | float) -> Floats:
    """Scale down by dividing, so that 5460 litres is exactly the 5.46 m³ that one would type."""
    with np.errstate(over="ignore"):
        return values * np.maximum(scale, 1) / np.maximum(np.round(1 / np.asarray(scale)), 1)
