"""A choice of shops in plain sentences: which shops, how good that is, and what one more would gain."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from catchment.model.arrays import NONE
from catchment.model.catalogue import text
from catchment.model.choice import Choice
from catchment.model.report import Report
from catchment.model.risk import OFTEN
from catchment.outputs.choice import Exchange, exchanges
from catchment.outputs.verdict import at_most, counts_moves, outcome

_HEADLINE_NAMES, _LINE_NAMES = 115, 75
"""In characters: what Summary shows above its map, and beside it."""


def named(report: Report, rows: Sequence[int], room: int) -> str:
    """As many as fit in `room` characters, and how many more there are."""
    labels = [report.region.retailers.label(row) for row in rows]
    count = max(sum(length <= room for length in accumulate(len(label) + 2 for label in labels)), 1)
    if labels[count:]:
        return text("choosing.and_more", names=", ".join(labels[:count]), count=len(labels) - count)
    return text("gain.and", first=", ".join(labels[:-1]), last=labels[-1]) if labels[1:] else "".join(labels)


def _names_left_out(report: Report, choice: Choice) -> bool:
    """Shops that are all in use today can only be lost, and new ones only signed. Otherwise the shorter list goes."""
    current = set(report.plan.current.tolist()) - {NONE}
    in_use = [row in current for row in choice.candidates]
    if current and (all(in_use) or not any(in_use)):
        asked, other = (choice.left_out, choice.chosen) if all(in_use) else (choice.chosen, choice.left_out)
        if len(asked) <= max(len(other), 4):
            return all(in_use)
    return len(choice.left_out) < len(choice.chosen)


def _form(report: Report, choice: Choice) -> str:
    if len(choice.candidates) == 1:
        return "only_used" if choice.chosen else "only_left"
    if not choice.has_rivals:
        return "all" if choice.chosen else "none"
    return "left" if _names_left_out(report, choice) else "used"


def choice_headline(report: Report, choice: Choice) -> str:
    """A choice that does not fit is no advice, and does not sound like it."""
    form, total = _form(report, choice), len(choice.candidates)
    rows = choice.left_out if form in ("left", "only_left") else choice.chosen
    values = {"count": len(rows), "total": total, "names": named(report, rows, _HEADLINE_NAMES)}
    if report.summary.overloaded_retailers:
        return text(f"choosing.overloaded.{form}", **values)
    said = text(f"choosing.asked.{form}" if choice.asked else f"choosing.fewest.{form}", **values)
    often = int((report.loads.overflow_risk >= OFTEN).sum())
    return text("choosing.risky", headline=said, count=often) if often else said


def _other_side(report: Report, choice: Choice) -> Iterator[str]:
    form = _form(report, choice)
    if form == "used":
        yield text("choosing.left_out", names=named(report, choice.left_out, _LINE_NAMES))
    elif form == "left":
        yield text("choosing.chosen", names=named(report, choice.chosen, _LINE_NAMES))


def quality_line(report: Report, choice: Choice) -> str | None:
    """How it stands against other sets of as many shops. None where there is no other, or where it does not fit."""
    if not choice.has_rivals or report.summary.overloaded_retailers:
        return None
    if choice.proven:
        return text("choosing.proven", count=choice.open_count)
    if choice.lower_bound_m is None:
        return text("choosing.no_bound", count=choice.open_count)
    key = "choosing.bound.cost" if _counts_more_than_trips(report) else "choosing.bound"
    margin = choice.cost_m - max(choice.lower_bound_m, report.summary.lower_bound_m)
    return text(key, count=choice.open_count, margin=at_most(max(margin, 0.1)))


def _counts_more_than_trips(report: Report) -> bool:
    return bool(report.region.settings.overflow_cost_m) or counts_moves(report.region)


def exchange_text(report: Report, exchange: Exchange, room: int = _LINE_NAMES) -> str:
    added, dropped = (named(report, rows, room) for rows in exchange)
    return text("choosing.exchange", added=added, dropped=dropped) if dropped else added


def fewest_label(choice: Choice) -> str:
    sure = choice.fewest_proven or choice.fewest_that_fit == 0
    return text("choosing.the_fewest" if sure else "choosing.the_fewest_found")


def gain_reading(report: Report) -> str:
    overflow_m = report.region.settings.overflow_cost_m
    counted = {
        "choosing.gain_is_trip": not _counts_more_than_trips(report),
        "choosing.gain_has_overflow": overflow_m,
        "choosing.gain_has_moves": counts_moves(report.region),
        "choosing.skips": report.choice and report.choice.skips_counts,
    }
    return " ".join(text(key, km=overflow_m / 1000) for key, applies in counted.items() if applies)


def fewest_line(report: Report, choice: Choice) -> str | None:
    if report.summary.overloaded_retailers:
        return text("choosing.try_more") if choice.asked and choice.left_out else None
    if choice.asked or not choice.fewest_that_fit:
        return None
    return text("choosing.fewer_cannot" if choice.fewest_proven else "choosing.fewer_not_found")


def _further_lines(report: Report, choice: Choice) -> Iterator[str]:
    further = [
        pair for pair in zip(choice.steps, exchanges(choice), strict=True) if pair[0].open_count > choice.open_count
    ]
    if choice.asked or not further:
        return
    (step, exchange), last = further[0], further[-1][0]
    if step.open_count == choice.open_count + 1:
        shops = exchange_text(report, exchange, 40)
        yield text("choosing.one_more", shops=shops, metres=step.average_distance_m)
        now, then = round(report.summary.unplaced_parcels or 0), round(step.unplaced_parcels)
        if report.region.settings.overflow_cost_m and then < now:
            yield text("choosing.one_more.placed", now=now, then=then)
    if last.open_count > choice.open_count + 1:
        key = "choosing.with_all" if last.open_count == len(choice.candidates) else "choosing.with_many"
        yield text(key, total=last.open_count, metres=last.average_distance_m)


def choice_lines(report: Report) -> Iterator[str]:
    if (choice := report.choice) is None:
        return
    yield outcome(report)
    yield from _other_side(report, choice)
    yield from filter(None, [fewest_line(report, choice), quality_line(report, choice)])
    yield from _further_lines(report, choice)
    if not choice.complete:
        yield text("choosing.cut_short")
