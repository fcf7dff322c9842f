"""A calendar of closures in plain sentences."""

from collections.abc import Iterable
from datetime import date

from catchment.model.calendar import Calendar, Collision, Period
from catchment.model.catalogue import text

_NAMED = 3


def shop_names(calendar: Calendar, ids: Iterable[str], most: int | None = None) -> str:
    shops = calendar.region.retailers
    names = [shops.label(shops.ids.index(each)) for each in ids]
    shown, more = ", ".join(names[:most]), len(names) - (most or len(names))
    return text("cause.and_more", names=shown, count=more) if more > 0 else shown


def days_text(first: date, last: date | None) -> str:
    return text(
        "days.from" if last is None else "days.single" if first == last else "days.range", first=first, last=last
    )


def has_trouble(period: Period) -> bool:
    return period.status in ("over_capacity", "impossible")


def outcome_text(calendar: Calendar, period: Period) -> str:
    if period.status in ("unknown", "impossible"):
        return text("period.unknown") if period.status == "unknown" else text("period.impossible", reason=period.reason)
    if period.over_capacity:
        return text("period.over", shops=shop_names(calendar, period.over_capacity, _NAMED))
    if period.often_run_out:
        return text("period.risky", shops=shop_names(calendar, period.often_run_out, _NAMED))
    return text("period.fits")


def collision_text(calendar: Calendar, collision: Collision) -> str:
    one, other = (shop_names(calendar, [each]) for each in collision.retailer_ids)
    days = days_text(collision.first_day, collision.last_day)
    return text("calendar.collision", days=days, one=one, other=other, count=collision.postcodes)


def calendar_headline(calendar: Calendar) -> str:
    if not calendar.closures:
        return text("calendar.empty", day=calendar.day)
    troubled = sum(map(has_trouble, calendar.periods))
    parts = [
        text("calendar.closures", count=len(calendar.closures), day=calendar.day),
        text("calendar.collisions", count=len(calendar.collisions)) if calendar.collisions else text("calendar.apart"),
        text("calendar.trouble", count=troubled) if troubled else "",
    ]
    return " ".join(filter(None, parts))


def calendar_lines(calendar: Calendar) -> list[str]:
    periods = (
        text(
            "calendar.period",
            days=days_text(period.first_day, period.last_day),
            shops=shop_names(calendar, period.closed, _NAMED),
            outcome=outcome_text(calendar, period),
        )
        for period in calendar.periods
    )
    return [calendar_headline(calendar), *(collision_text(calendar, each) for each in calendar.collisions), *periods]
