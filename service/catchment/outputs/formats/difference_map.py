"""Two plans as the page draws them, each with the parts of a plan's `map` that differ between them."""

from typing import Any

import numpy as np
import shapely

from catchment.model.difference import Difference, Side
from catchment.model.report import FLOWS
from catchment.outputs import difference
from catchment.outputs.areas import Mosaic
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.columnar import Values, pick, plain, records
from catchment.outputs.formats.geojson import Feature, _collection, _degrees, _feature, _rings
from catchment.outputs.formats.json_document import dumps


def _areas(found: Difference, side: Side, mosaic: Mosaic) -> list[Feature]:
    features, over = [], side.overloaded
    for flow, chosen in difference.by_flow(found, side).items():
        pieces, owners = mosaic.pieces(chosen)
        pieces = shapely.transform(pieces, _degrees)
        for shop in np.unique(owners[owners >= 0]).tolist():
            properties = {"retailer_id": found.shops.ids[shop], "flow": flow, "over_capacity": bool(over[shop])}
            if rings := _rings(pieces[owners == shop]):
                features.append(_feature("MultiPolygon", rings, properties))
    return features


def _side(found: Difference, side: Side, mosaic: Mosaic, colours: list[int]) -> dict[str, Any]:
    """A shop that this plan's workbook lacks is drawn as closed."""
    shops = found.shops
    spots = _degrees(np.column_stack([shops.x, shops.y])).tolist()
    table: dict[str, Values] = {
        "retailer_id": shops.ids,
        "name": shops.names,
        "closed": side.closed | ~side.listed,
        "capacity_m3": np.nan_to_num(side.usable_m3),
        "usable_m3": side.usable_m3,
        "load_m3": side.load_m3,
        "postcodes": side.shop_postcodes,
        "colour": colours,
    }
    pins = [_feature("Point", spot, row) for spot, row in zip(spots, records(table), strict=True)]
    return {"areas": _collection(_areas(found, side, mosaic)), "retailers": _collection(pins), "shops": side.retailer}


def as_map(found: Difference) -> bytes:
    places = _degrees(np.column_stack([np.r_[found.x, found.shops.x], np.r_[found.y, found.shops.y]]))
    postcodes = {
        "postcode": pick(found.codes, found.postcode),
        "flow": pick(FLOWS, found.flow),
        "lon": places[found.postcode, 0],
        "lat": places[found.postcode, 1],
        "parcels": found.parcels,
    }
    mosaic, colours = difference.mosaic(found), shop_colours(found.shops)
    headline, *lines = difference.difference_lines(found)
    return dumps(
        {
            "headline": headline,
            "lines": lines,
            "summary": difference.summary(found),
            "palette": PALETTE,
            "bbox": np.r_[places.min(axis=0), places.max(axis=0)],
            "postcodes": {name: plain(values) for name, values in postcodes.items()},
            **{name: _side(found, side, mosaic, colours) for name, side in difference.sides(found).items()},
        }
    )
