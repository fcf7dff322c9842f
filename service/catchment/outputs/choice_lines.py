"""A choice of shops in plain sentences: which shops, how good that is, and what one more would gain."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from catchment.model.arrays import NONE
from catchment.model.catalogue import text
from catchment.model.choice import Choice
from catchment.model.report import Report
from catchment.model.risk import OFTEN
from catchment.outputs.choice import Exchange, exchanges
from catchment.outputs.tables import outside_area
from catchment.outputs.verdict import at_most, counts_moves, outcome

_HEADLINE_NAMES, _LINE_NAMES = 115, 75
"""In characters: what Summary shows above its map, and beside it."""
_TELLING = 0.1
"""A bound that leaves more than this share of the cost open tells a reader nothing."""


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


def answer_rows(report: Report, choice: Choice) -> Sequence[int]:
    """The shops that the headline names: those to sign, or those to lose."""
    form = _form(report, choice)
    return () if form in ("all", "none") else choice.left_out if form in ("left", "only_left") else choice.chosen


def choice_headline(report: Report, choice: Choice) -> str:
    """A choice that does not fit is no advice, and does not sound like it."""
    form, total, rows = _form(report, choice), len(choice.candidates), answer_rows(report, choice)
    values = {"count": len(rows), "total": total, "names": named(report, rows, _HEADLINE_NAMES)}
    if report.summary.overloaded_retailers:
        said = text(f"choosing.overloaded.{form}", **values)
        return text("choosing.too_few", headline=said) if choice.asked and choice.left_out else said
    often = int((report.loads.overflow_risk >= OFTEN).sum())
    said = text(f"choosing.asked.{form}" if choice.asked else f"choosing.fewest.{form}", **values)
    if often and form == "used" and not choice.asked:
        said = text("choosing.barely", **values)
    return text("choosing.risky", headline=said, count=often) if often else said


def fit_line(report: Report) -> str:
    """The headline has said how many shops often run out."""
    if report.summary.overloaded_retailers:
        return outcome(report)
    return text("headline.fits", metres=report.summary.average_distance_m)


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
        return text("choosing.proven")
    margin = choice.cost_m - max(choice.lower_bound_m or 0.0, report.summary.lower_bound_m)
    if choice.lower_bound_m is None or margin > _TELLING * choice.cost_m:
        return text("choosing.no_bound")
    if report.region.settings.overflow_cost_m:
        key = "choosing.bound.both" if counts_moves(report.region) else "choosing.bound.overflow"
    else:
        key = "choosing.bound.moves" if counts_moves(report.region) else "choosing.bound"
    return text(key, margin=at_most(max(margin, 0.1)))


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
    key = "choosing.fewer_cannot" if choice.fewest_proven else "choosing.fewer_not_found"
    return text(key, count=choice.fewest_that_fit)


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
    yield fit_line(report)
    yield from _other_side(report, choice)
    yield from filter(None, [fewest_line(report, choice), quality_line(report, choice)])
    yield from _further_lines(report, choice)
    if not choice.complete and not report.unfinished:
        yield text("choosing.cut_short")


def unchosen_lines(report: Report, *, on_page: bool = False) -> Iterator[str]:
    """A plain plan also uses shops that are only being considered. Once they all have postcodes, that is no news."""
    if report.choice or report.operation == "evaluate":
        return
    optional = report.region.retailers.optional & ~report.shut & ~outside_area(report)
    count, asked = int(optional.sum()), report.region.settings.open_count
    is_new = not set(optional.nonzero()[0].tolist()) <= set(report.plan.current.tolist())
    if is_new or (asked is not None and asked < count):
        yield text("line.optional_in_use.on_page" if on_page else "line.optional_in_use", count=count)
