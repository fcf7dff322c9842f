"""A plan on the globe: GeoJSON as RFC 7946 has it, and the larger bundle that the page draws."""

from functools import cache
from typing import Any

import numpy as np
import shapely
from pyproj import Transformer
from scipy.spatial import KDTree

from catchment.model.arrays import Floats, Ints
from catchment.model.catalogue import text
from catchment.model.closures import has_dates
from catchment.model.contradictions import barred_rows
from catchment.model.notice import notice_json
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.outputs import tables
from catchment.outputs.areas import Mosaic, by_flow, colouring, mosaic_of
from catchment.outputs.choice import choice_member
from catchment.outputs.choice_lines import answer_rows, fewest_label, fewest_line, gain_reading, quality_line
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.columnar import plain, records
from catchment.outputs.formats.json_document import dumps
from catchment.outputs.peak import at_first_break, peak_member
from catchment.outputs.wording import background_lines, page_lines, scratch_differs

Feature = dict[str, Any]
_DECIMALS = 6
"""About a decimetre."""


@cache
def _from_rd() -> Transformer:
    return Transformer.from_crs("EPSG:28992", "EPSG:4326", always_xy=True)


def _degrees(points: Floats) -> Floats:
    """Longitude and latitude for rows of RD x and y."""
    return np.column_stack(_from_rd().transform(points[:, 0].tolist(), points[:, 1].tolist())).round(_DECIMALS)


def _rings(pieces: np.ndarray) -> list[list[Floats]]:
    """A valid MultiPolygon's coordinates, outer rings anticlockwise. A piece pinched by rounding is mended."""
    area = shapely.multipolygons(pieces)
    if not area.is_valid:
        area = shapely.make_valid(area, method="structure", keep_collapsed=False)
    polygons = shapely.get_parts(shapely.orient_polygons(area))
    return [[shapely.get_coordinates(ring) for ring in shapely.get_rings(p)] for p in polygons if not p.is_empty]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> Feature:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _collection(features: list[Feature]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": features}


def _areas(report: Report, mosaic: Mosaic, retailer: Ints, load_m3: Floats, colours: list[int]) -> list[Feature]:
    """One feature for each retailer and flow, under the plan that `retailer` and `load_m3` describe."""
    shops, usable = report.region.retailers, report.loads.usable_m3
    over = tables.overloaded(load_m3, usable)
    features = []
    for flow, chosen in by_flow(report, retailer).items():
        pieces, owners = mosaic.pieces(chosen)
        pieces = shapely.transform(pieces, _degrees)
        for shop in np.unique(owners[owners >= 0]).tolist():
            properties = {
                "kind": "area",
                "retailer_id": shops.ids[shop],
                "name": shops.names[shop],
                "flow": flow,
                "utilisation": load_m3[shop] / usable[shop] if usable[shop] > 0 else None,
                "over_capacity": bool(over[shop]),
                "colour": colours[shop],
            }
            if rings := _rings(pieces[owners == shop]):
                features.append(_feature("MultiPolygon", rings, properties))
    return features


def _closures(report: Report) -> dict[str, Any]:
    """As they stand in the input, if it has dates. `closed` is what holds on the day of the plan."""
    shops, rows = report.region.as_given.retailers, report.region.given_retailers
    days = {"closed_from": shops.closed_from[rows], "closed_until": shops.closed_until[rows]}
    return days | {"closed_always": shops.closed[rows]} if has_dates(shops).any() else {}


def _retailers(report: Report, colours: list[int]) -> list[Feature]:
    shops = report.region.retailers
    spots = _degrees(np.column_stack([shops.x, shops.y])).tolist()
    rows = records(
        {
            "kind": ["retailer"] * len(shops),
            **tables.retailers(report),
            "runs_out": tables.risk_words(report),
            "colour": colours,
            **_closures(report),
            **({"optional": shops.optional} if shops.optional.any() else {}),
        }
    )
    return [_feature("Point", spot, row) for spot, row in zip(spots, rows, strict=True)]


def _colours(report: Report, mosaic: Mosaic) -> list[int]:
    pairs = (mosaic.neighbours(chosen) for chosen in by_flow(report, report.plan.retailer).values())
    return colouring(len(report.region.retailers), set().union(*pairs))


def _rules(region: Region) -> dict[str, Any]:
    """What someone who moves postcodes by hand has to reckon with."""
    codes, listed = region.postcodes.codes, region.distances
    barred: dict[str, list[int]] = {}
    for postcode, shop in zip(*(rows.tolist() for rows in barred_rows(region)), strict=True):
        barred.setdefault(codes[postcode], []).append(shop)
    distances: dict[str, dict[str, int]] = {}
    for postcode, shop, metres in zip(
        listed.postcode.tolist(), listed.retailer.tolist(), listed.metres.tolist(), strict=True
    ):
        distances.setdefault(codes[postcode], {})[str(shop)] = round(metres)
    locked = [codes[row] for row in np.flatnonzero(region.postcodes.locked)]
    return {"locked": locked, "barred": barred, "distances": distances}


def _choice(report: Report) -> dict[str, Any]:
    """With the sentences of the page's tab about it."""
    if (choice := report.choice) is None:
        return {}
    cut_short = None if choice.complete else text("choosing.cut_short")
    lines = [*filter(None, [fewest_line(report, choice), quality_line(report, choice), cut_short])]
    words = {"lines": lines, "fewest_label": fewest_label(choice), "reading": gain_reading(report)}
    answer = [report.region.retailers.ids[row] for row in answer_rows(report, choice)]
    return {"choice": choice_member(report)["choice"] | {"answer": answer} | words}


def as_geojson(report: Report) -> bytes:
    mosaic = mosaic_of(report)
    colours = _colours(report, mosaic)
    areas = _areas(report, mosaic, report.plan.retailer, report.loads.load_m3, colours)
    risks = dict(zip(report.region.retailers.ids, plain(report.loads.overflow_risk), strict=True))
    for area in areas:
        area["properties"]["overflow_risk"] = risks[area["properties"]["retailer_id"]]
    return dumps(_collection(areas + _retailers(report, colours)))


def as_map(report: Report) -> bytes:
    plan, loads, homes, shops = report.plan, report.loads, report.region.postcodes, report.region.retailers
    plans = {"new": (plan.retailer, loads.load_m3), "nearest": (plan.nearest_rule, loads.nearest_rule_load_m3)}
    if (plan.current >= 0).any():
        plans["current"] = (plan.current, loads.current_load_m3)
    if first := at_first_break(report):
        plans["first"] = (first.plan.retailer, first.loads.load_m3)
    mosaic = mosaic_of(report)
    colours = shop_colours(shops)
    areas = {name: _collection(_areas(report, mosaic, *columns, colours)) for name, columns in plans.items()}
    places = _degrees(np.column_stack([np.r_[homes.x, shops.x], np.r_[homes.y, shops.y]]))
    assignments = tables.assignments(report)
    postcodes = {
        **{name: assignments[name] for name in ("postcode", "flow", "distance_m", "reason_text")},
        "lon": places[plan.postcode, 0],
        "lat": places[plan.postcode, 1],
        "parcels": plan.parcels,
        "volume_m3": plan.volume_m3,
        "new": plan.retailer,
        "nearest": plan.nearest_rule,
        "current": plan.current,
        **({"first": first.plan.retailer} if first else {}),
    }
    pins = _retailers(report, colours)
    nearest = KDTree(np.column_stack([homes.x, homes.y])).query(np.column_stack([shops.x, shops.y]))[1]
    for pin, own, row in zip(pins, shops.postcodes, nearest.tolist(), strict=True):
        pin["properties"]["place"] = own or homes.codes[row]
    headline, *lines = page_lines(report)
    return dumps(
        {
            "status": report.status,
            "headline": headline,
            "lines": lines,
            "background": background_lines(report),
            **({"space_unit": "parcels"} if report.region.counts_parcels else {}),
            "summary": report.summary,
            "language": report.region.settings.language,
            "style": report.region.settings.style,
            "move_penalty_m": report.region.settings.move_penalty_m,
            "area": report.region.settings.area,
            "plan_date": report.region.settings.plan_date,
            "demand_change_percent": report.region.settings.demand_change_percent,
            **peak_member(report),
            "next_time_limit_s": report.next_time_limit_s,
            **_choice(report),
            "scratch_differs": scratch_differs(report),
            "warnings": [notice_json(found) for found in report.warnings],
            "palette": PALETTE,
            "rules": _rules(report.region),
            "bbox": np.r_[places.min(axis=0), places.max(axis=0)],
            "areas": {"current": None} | areas,
            "retailers": _collection(pins),
            "postcodes": {name: plain(values) for name, values in postcodes.items()},
        }
    )
