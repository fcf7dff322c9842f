"""Input from which nothing can be chosen."""

from typing import Any

import numpy as np

from catchment.model.catalogue import text
from catchment.model.notice import InputError, notice
from catchment.model.region import Region
from catchment.planning.choose.candidates import Candidates, optional_rows
from catchment.planning.instance.closures import on_its_day
from catchment.planning.report.rule_causes import setting_place


def refuse_without_candidates(region: Region) -> None:
    dated = on_its_day(region)
    shops, column = dated.retailers, text("field.optional")
    if len(optional_rows(dated)):
        return
    if not shops.optional.any():
        found = notice("no_optional_shop", location=region.locate("retailers", 0, "optional"), column=column)
    elif (shops.optional & ~shops.closed).any():
        found = notice("no_optional_shop.area", location=setting_place(region, "area"), column=column)
    else:
        row = int(shops.optional.argmax())
        dates = "closed_until" if np.isnat(shops.closed_from[row]) else "closed_from"
        cell = region.locate("retailers", row, "closed" if region.retailers.closed[row] else dates)
        found = notice(
            "no_optional_shop.closed", location=cell, retailer_id=shops.ids[row], shop=shops.label(row), column=column
        )
    raise InputError([found])


def refuse_count(candidates: Candidates, least: int) -> None:
    """`least` optional shops leave every postcode a shop that it may use."""
    region, instance = candidates.region, candidates.instance
    asked, most, locked = region.settings.open_count, int(candidates.optional.sum()), int(candidates.locked.sum())
    if asked is None or least <= asked <= most:
        return
    cell = setting_place(region, "open_count")
    words: dict[str, Any] = {"setting": text("field.open_count"), "asked": asked, "least": least}
    if asked > most:
        found = notice("open_count_too_large", location=cell, count=most, **words)
    elif asked < locked:
        item = int((instance.locked & candidates.locked[instance.problem.current]).argmax())
        shop = region.retailers.label(int(instance.everywhere.current[item]))
        code = instance.code(item)
        found = notice("open_count_too_small.locks", location=cell, postcode=code, shop=shop, count=locked, **words)
    elif not asked and not candidates.fixed.any():
        found = notice("open_count_too_small.no_shop", location=cell, **words)
    else:
        found = notice("open_count_too_small.rules", location=cell, **words)
    raise InputError([found])
