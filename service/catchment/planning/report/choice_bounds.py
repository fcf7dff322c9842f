"""The plan of a choice is solved for one set of shops. Its report must claim no more than holds for every such set."""

from dataclasses import replace

from catchment.model.notice import Notice, text
from catchment.model.report import Report
from catchment.planning.report.assembly import average, gap_percent, status_of

_ABOUT_ANY_PLAN = ("shortage", "rule_causes_overload", "areas_too_large")
"""These warnings may say that no plan fits, which is only known for the chosen shops."""


def over_every_choice(report: Report) -> Report:
    """With the bounds, and so the status, that hold for any choice of as many shops.

    Where the choice has no bound, there is still the trip to the nearest of all shops.
    """
    choice, summary, plan = report.choice, report.summary, report.plan
    if choice is None or not choice.has_rivals:
        return report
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
    return replace(report, summary=summary, status=status, warnings=tuple(map(_of_this_choice, report.warnings)))


def _of_this_choice(found: Notice) -> Notice:
    if found.code not in _ABOUT_ANY_PLAN:
        return found
    return replace(found, message=text("choosing.warning", message=found.message))
