"""The headline of a plan, outcome first, and what its bound proves."""

import math
from collections.abc import Iterator

from catchment.model.arrays import NONE, PROVEN_GAP
from catchment.model.catalogue import counted, format_number, text
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.risk import OFTEN
from catchment.outputs.tables import overloaded

_BROKEN_RULES = ("current_barred", "current_unlisted", "current_too_far")


def counts_moves(region: Region) -> bool:
    """Whether bounds are on distance plus move penalties, so that a plan with more moves may have shorter trips."""
    return bool(region.settings.move_penalty_m and (region.postcodes.current != NONE).any())


def keeps_buffers(report: Report) -> bool:
    """Whether the bounds hold only for plans that leave as much room free."""
    return bool(overloaded(report.loads.usable_m3, report.loads.limit_m3).any())


def _over(report: Report) -> int:
    return int(overloaded(report.loads.load_m3, report.loads.usable_m3).sum())


def at_most(metres: float) -> str:
    """Rounded up, so that a promise made with it stays true."""
    return format_number(math.ceil(metres * 10) / 10, ".1f") if metres < 10 else str(math.ceil(metres))


def proof_lines(report: Report) -> Iterator[str]:
    """Nothing for a plan that is no match for its bound: one that is incomplete, does not fit or breaks a rule.

    A choice among several sets of shops has its own words for this.
    """
    summary = report.summary
    if report.choice and report.choice.has_rivals:
        return
    if report.status == "incomplete" or _over(report) or _breaks_rules(report):
        return
    margin = summary.objective_m - summary.lower_bound_m
    claim = "best" if margin <= PROVEN_GAP * summary.lower_bound_m + 1e-9 else "near"
    rival = text("rival.buffered" if keeps_buffers(report) else "rival.any")
    rival = text("choosing.with_these_shops", words=rival) if report.left_out.any() else rival
    moves = text("rival.with_moves") if counts_moves(report.region) else ""
    yield text(f"proof.{claim}", rival=rival, margin=at_most(margin), moves=moves)


def _breaks_rules(report: Report) -> bool:
    below_bound = report.summary.objective_m < report.summary.lower_bound_m
    return report.operation == "evaluate" and (below_bound or any(w.code in _BROKEN_RULES for w in report.warnings))


def outcome(report: Report) -> str:
    metres, over = report.summary.average_distance_m, _over(report)
    if over:
        return text("headline.overloaded", shops=counted(over, "shop"), metres=metres)
    often = int((report.loads.overflow_risk >= OFTEN).sum())
    return text("headline.risky", count=often, metres=metres) if often else text("headline.fits", metres=metres)


def _scored(report: Report) -> str:
    summary = report.summary
    metres, best = summary.average_distance_m, summary.best_found_m
    if (report.plan.retailer == NONE).all():
        return text("headline.nobody_assigned")
    if report.status == "incomplete":
        return text("headline.incomplete", metres=metres, postcodes=counted(summary.unassigned_postcodes, "postcode"))
    if over := _over(report):
        return text("headline.current_overloaded", shops=counted(over, "shop"), metres=metres)
    if _breaks_rules(report):
        return text("headline.current_breaks_rules", metres=metres)
    if often := int((report.loads.overflow_risk >= OFTEN).sum()):
        return text("headline.current_risky", count=often, metres=metres)
    if best is not None and metres - best >= 0.05:
        return text("headline.current_worse", metres=metres, saving=metres - best)
    return text("headline.current_fits", metres=metres)


def with_ending(headline: str, report: Report) -> str:
    """A run that ended too soon says so, and what to do."""
    if (found := report.unfinished) is None:
        return headline
    ended, cure = text(f"unfinished.by.{found.ended_by}"), text(f"unfinished.do.{found.cure}")
    return text("headline.unfinished", headline=headline, ended=ended, cure=cure)


def plan_headline(report: Report) -> str:
    return _scored(report) if report.operation == "evaluate" else with_ending(outcome(report), report)
