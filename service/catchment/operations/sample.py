"""The smallest request worth solving: one of three postcodes does not fit in its nearest shop."""

from typing import Any

SAMPLE_REGION: dict[str, Any] = {
    "retailers": [
        {"retailer_id": "A", "name": "Bakery", "x": 112000, "y": 400000, "capacity_m3": 0.5},
        {"retailer_id": "B", "name": "Bookshop", "x": 113000, "y": 400100, "capacity_m3": 1},
    ],
    "postcodes": [
        {"postcode": code, "x": x, "y": y, "parcels": 10, "volume_m3": 0.3, "current_retailer_id": "A"}
        for code, x, y in (("4811AA", 112100, 400050), ("4811AB", 112400, 399900), ("4811AC", 112900, 400200))
    ],
    "settings": {"beta": 0.9},
}
