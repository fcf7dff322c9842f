"""What each shop is told: its postcodes, its parcels, and what it gains and loses from which day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.model.catalogue import counted, text
from catchment.model.closures import closed_by_dates
from catchment.model.handover import Handover
from catchment.outputs.handover.ranges import Run, in_words, runs


@dataclass(frozen=True)
class Listing:
    """Postcodes under a heading. `kind` is `all`, `gained` or `lost`."""

    kind: str
    heading: str
    postcodes: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class ShopPage:
    """`figures` are pairs of a value and what it is. `flow` is the column of the plan that its map shows."""

    row: int
    title: str
    subtitle: str
    lead: str
    figures: tuple[tuple[str, str], ...]
    listings: tuple[Listing, ...]
    flow: int
    changes: bool


def _parcels(handover: Handover) -> Floats:
    """A column for each flow that is handed over."""
    region = handover.region
    parcels = region.settings.demand_factor * region.postcodes.parcels
    return parcels if len(handover.flows) > 1 else parcels.sum(axis=1, keepdims=True)


def _about(parcels: float) -> str:
    return text("handover.parcels", count=round(parcels)) if round(parcels) else text("handover.few")


def _grouped(handover: Handover, keys: Ints, wanted: np.ndarray) -> Iterator[tuple[list[int], Ints, list[Run]]]:
    """For each different row of `keys` among the wanted postcodes: that row, the postcodes and their ranges."""
    kinds, which = np.unique(keys[wanted], axis=0, return_inverse=True)
    labels, which = np.full(len(keys), NONE, np.int64), which.ravel()
    labels[wanted] = which
    ranges = defaultdict(list)
    for run in runs(handover.region.postcodes.codes, labels):
        ranges[run.label].append(run)
    members = np.split(np.flatnonzero(wanted)[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])
    return ((key, members[label], ranges[label]) for label, key in enumerate(kinds.tolist()))


def _how_long(handover: Handover, target: int, later: int) -> str:
    if later in (target, NONE):
        return ""
    until = handover.region.retailers.closed_until[later]
    return text("handover.for_now") if np.isnat(until) else text("handover.until", day=until.item())


def _listings(handover: Handover, column: int) -> Iterator[tuple[int, Listing]]:
    """Of one flow, each with its shop. The moves come first."""
    shops, parcels, flow = handover.region.retailers, _parcels(handover)[:, column], handover.flows[column]
    before, now = handover.region.postcodes.current[:, column], handover.retailer[:, column]

    def headed(kind: str, what: str, rows: Ints, ranges: list[Run], note: str = "") -> Listing:
        what = text("handover.of_flow", what=what, flow=flow.upper()) if flow != "both" else what
        size = {"postcodes": counted(len(rows), "postcode"), "parcels": _about(parcels[rows].sum())}
        return Listing(kind, text("handover.heading", what=what + note, **size), in_words(ranges))

    keys, has_past = np.column_stack([before, now, handover.afterwards[:, column]]), bool((before != NONE).any())
    for (source, target, later), rows, ranges in _grouped(handover, keys, (before != now) & (now != NONE) & has_past):
        note = _how_long(handover, target, later)
        gained = text("handover.new") if source == NONE else text("handover.gained", shop=shops.label(source))
        yield target, headed("gained", gained, rows, ranges, note)
        if source != NONE:
            yield source, headed("lost", text("handover.lost", shop=shops.label(target)), rows, ranges, note)
    for (shop,), rows, ranges in _grouped(handover, now[:, None], now != NONE):
        yield shop, headed("all", text("handover.all"), rows, ranges)


def _lead(handover: Handover, row: int, gained: int, lost: int) -> str:
    shops, day = handover.region.retailers, handover.day
    if (handover.region.postcodes.current == NONE).all():
        return text("handover.lead.first", day=day)
    if closed_by_dates(shops, day)[row] and not np.isnat(shops.closed_until[row]) and row not in handover.retailer:
        return text("handover.lead.away", day=day, until=shops.closed_until[row].item())
    key = "both" if gained and lost else "gains" if gained else "loses" if lost else "same"
    return text(f"handover.lead.{key}", day=day, gained=counted(gained, "postcode"), lost=counted(lost, "postcode"))


def _page(handover: Handover, row: int, listings: list[Listing], parcels: Floats) -> ShopPage:
    shops, flows = handover.region.retailers, len(handover.flows)
    had, has = (plan[:, :flows] == row for plan in (handover.region.postcodes.current, handover.retailer))
    gained, lost, count = (int(which.any(axis=1).sum()) for which in (has & ~had, had & ~has, has))
    changes = any(listing.kind != "all" for listing in listings)
    figures = [
        (text("handover.figure", value=count), text("handover.figure.postcodes", count=count)),
        (text("handover.figure", value=parcels[has].sum()), text("handover.figure.parcels")),
    ]
    if changes:
        difference = round(parcels[has].sum()) - round(parcels[had].sum())
        figures.append((f"{difference:+d}" if difference else "0", text("handover.figure.change")))
    return ShopPage(
        row,
        shops.names[row] or shops.ids[row],
        " · ".join(filter(None, (shops.names[row] and shops.ids[row], shops.postcodes[row]))),
        _lead(handover, row, gained, lost),
        tuple(figures),
        tuple(sorted(listings, key=lambda listing: ("gained", "lost", "all").index(listing.kind))),
        int((has | had).sum(axis=0).argmax()),
        changes,
    )


def shops_told(handover: Handover) -> list[int]:
    """Those that have a planned postcode, or had one."""
    plans = (handover.region.postcodes.current, handover.retailer)
    return np.setdiff1d([plan[handover.planned, : len(handover.flows)] for plan in plans], NONE).tolist()


def shop_pages(handover: Handover) -> list[ShopPage]:
    listings, parcels = defaultdict(list), _parcels(handover)
    for column in range(len(handover.flows)):
        for row, listing in _listings(handover, column):
            listings[row].append(listing)
    return [_page(handover, row, listings[row], parcels) for row in shops_told(handover)]


def footnote(handover: Handover, page: ShopPage) -> str:
    percent, flow = handover.region.settings.demand_change_percent, handover.flows[page.flow]
    notes = [text("handover.foot.flow", flow=flow.upper())] if flow != "both" else []
    notes += [text("handover.foot.changed", percent=percent)] if percent else []
    return " ".join([*notes, text("handover.foot", made=handover.made_at.date())])
