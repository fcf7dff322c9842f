"""The plan of a choice is solved for one set of shops. Its report must claim no more than holds for every such set."""

from dataclasses import replace

from catchment.model.notice import Notice, notice, text
from catchment.model.report import Report
from catchment.planning.report.assembly import average, gap_percent, status_of
from catchment.planning.report.rule_causes import setting_place

_ABOUT_ANY_PLAN = ("shortage", "rule_causes_overload", "areas_too_large")
"""These warnings may say that no plan fits, which is only known for the chosen shops."""


def over_every_choice(report: Report) -> Report:
    """With the bounds, and so the status, that hold for any choice of as many shops.

    Where the choice has no bound, there is still the trip to the nearest of all shops.
    """
    choice, summary, plan = report.choice, report.summary, report.plan
    if choice is None or not choice.has_rivals:
        return _with_too_few(report)
    floor = max(average(plan.parcels, plan.nearest_m), choice.lower_bound_m or 0.0)
    bound = min(summary.lower_bound_m, floor)
    summary = replace(
        summary,
        lp_bound_m=min(summary.lp_bound_m, bound),
        lower_bound_m=bound,
        gap_percent=gap_percent(summary.objective_m, bound),
        shortage_proven=False,
    )
    status = status_of(summary)
    status = "feasible" if status == "optimal" and not choice.proven else status
    if summary.stopped_by == "optimal" and status != "optimal":
        summary = replace(summary, stopped_by="stalled")
    warnings = tuple(map(_of_this_choice, report.warnings))
    return _with_too_few(replace(report, summary=summary, status=status, warnings=warnings))


def _with_too_few(report: Report) -> Report:
    """The number that was asked is the first thing to change."""
    choice = report.choice
    if not (choice and choice.asked and choice.left_out and report.summary.overloaded_retailers):
        return report
    found = notice(
        "too_few_chosen",
        location=setting_place(report.region, "open_count"),
        count=choice.open_count,
        total=len(choice.candidates),
        cure=text("choosing.try_more"),
    )
    return replace(report, warnings=(found, *report.warnings))


def _of_this_choice(found: Notice) -> Notice:
    if found.code not in _ABOUT_ANY_PLAN:
        return found
    return replace(found, message=text("choosing.warning", message=found.message))
