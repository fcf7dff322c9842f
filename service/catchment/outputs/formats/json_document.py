"""Results as JSON. Numbers are not rounded, and one that is missing is null."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson

from catchment.model.notice import Notice, notice_json
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.settings import BEFORE_STYLES, STYLED, Settings, follows_style, names_style, setting_values
from catchment.model.studies import Bounds, Comparison
from catchment.outputs import tables
from catchment.outputs.choice import choice_member
from catchment.outputs.columnar import records
from catchment.outputs.peak import peak_member
from catchment.outputs.region_tables import own_columns, region_tables
from catchment.outputs.wording import headline, summary_lines


def dumps(document: object) -> bytes:
    return orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY)


def as_json(result: Report | Bounds | Comparison | Region) -> bytes:
    if isinstance(result, Region):
        return dumps(request_body(result))
    return dumps(
        {
            **_findings(result),
            "warnings": [notice_json(found) for found in result.warnings],
            "headline": headline(result),
            "made_at": result.made_at,
            **({"space_unit": "parcels"} if result.region.counts_parcels else {}),
            "settings": setting_values(result.region.settings),
        }
    )


def changed_region(region: Region, summary: Mapping[str, Any], warnings: Iterable[Notice]) -> bytes:
    """An account of what was done, in a body that can be sent to be solved as it is."""
    return dumps({"summary": summary, "warnings": [notice_json(found) for found in warnings], **request_body(region)})


def _given(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if value is not None}


def _findings(result: Report | Bounds | Comparison) -> dict[str, Any]:
    if isinstance(result, Bounds):
        return {"levels": result.levels, "seconds": result.seconds}
    if isinstance(result, Comparison):
        return {"scenarios": result.scenarios, "seconds": result.seconds}
    return {
        "status": result.status,
        "operation": result.operation,
        "lines": summary_lines(result)[1:],
        "summary": result.summary,
        "assignments": records(tables.assignments(result)),
        "retailers": records(tables.all_retailers(result)),
        "changes": records(tables.changes(result)),
        "transfers": records(tables.transfers(result)),
        "search": result.search,
        "advice": result.advice,
        **peak_member(result),
        **choice_member(result),
    }


def request_body(region: Region) -> dict[str, Any]:
    """A request body. Empty values and empty tables are left out."""
    own = own_columns(region)
    body: dict[str, Any] = {}
    for name, table in region_tables(region).items():
        if rows := records({**own.get(name, {}), **table}):
            body[name] = [_given(row) for row in rows]
    return body | {"settings": _chosen(region.settings)}


def _chosen(settings: Settings) -> dict[str, Any]:
    """Without what follows the style. A program that names no style gets the settings that it has always got."""
    kept, styled = {}, names_style(settings)
    for name, value in setting_values(settings).items():
        unsaid = follows_style(settings, name) or (name == "style" and not styled)
        unsaid |= name == "demand_change_percent" and not value
        if not unsaid or (name in BEFORE_STYLES and not styled):
            kept[name] = "none" if value is None and name in STYLED else value
    return _given(kept)
