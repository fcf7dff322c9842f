"""The warning for a run that ended too soon, with its cure."""

from dataclasses import replace

from catchment.model.choice import Choice
from catchment.model.limits import MAX_TIME_LIMIT_S
from catchment.model.notice import Notice, notice, text
from catchment.model.report import Report
from catchment.model.unfinished import FAR_PERCENT, FINISHING, Unfinished
from catchment.planning.report.rule_causes import setting_place

_ENDINGS = ("time_limit", "user")
_IN_PIECES = ("not_tidied", "area_not_whole", "shop_outside_area")


def is_far(cost: float, bound: float) -> bool:
    return cost > (1 + FAR_PERCENT / 100) * bound + 1e-9


def _left(report: Report, settled: bool, far: bool, tidied: bool) -> str | None:
    summary, settings = report.summary, report.region.settings
    suffers = {
        "overload": not settled and summary.overloaded_retailers,
        "buffers": not settled and settings.overflow_cost_m and settings.method != "classic",
        "trips": far and is_far(summary.objective_m, summary.lower_bound_m),
        "areas": not tidied and any(found.code in _IN_PIECES for found in report.warnings),
    }
    return next((name for name, does in suffers.items() if does), None)


def _cure(report: Report, ended_by: str, left: str) -> str:
    """The classic method ends some percent above the bound however long it has."""
    settings = report.region.settings
    if settings.method == "classic" and left == "trips":
        return "method"
    if ended_by == "user":
        return "finish_choice" if report.choice else "finish"
    return "time_limit_s" if settings.time_limit_s < MAX_TIME_LIMIT_S else "area"


def _warning(report: Report, found: Unfinished) -> Notice:
    region, limit_s = report.region, report.region.settings.time_limit_s
    return notice(
        "unfinished",
        location=None if found.cure in FINISHING else setting_place(region, found.cure),
        ended=text(f"unfinished.by.{found.ended_by}"),
        left=text(f"unfinished.left.{found.left}"),
        cure=text(f"unfinished.cure.{found.cure}", now=limit_s, longer=found.next_limit_s(limit_s)),
    )


def with_unfinished(report: Report, ended_by: str, *, settled: bool, far: bool = True, tidied: bool = True) -> Report:
    """The report with that warning first, if it is due.

    No gap shows whether the limits were `settled`, since the bounds hold under those limits. `far` is False where the
    search came near its bound, and the rest of the gap is the cost of tidying. `tidied` is False if that was cut short.
    """
    left = _left(report, settled, far, tidied) if ended_by in _ENDINGS else None
    if left is None:
        return report
    found = Unfinished(ended_by, left, _cure(report, ended_by, left))
    return replace(report, unfinished=found, warnings=(_warning(report, found), *report.warnings))


def _choice_is_unfinished(report: Report, choice: Choice) -> bool:
    """Steps that skip numbers may be a sample of a search that had all the time it needed."""
    cut_short = not choice.complete and (not choice.skips_counts or report.summary.stopped_by in _ENDINGS)
    in_doubt = choice.has_rivals and not choice.proven and is_far(choice.cost_m, choice.lower_bound_m or 0.0)
    too_many = not choice.asked and bool(choice.chosen) and not choice.fewest_proven
    return cut_short and (in_doubt or too_many)


def with_unfinished_choice(report: Report, *, stopped: bool) -> Report:
    """Other shops matter more than a better plan for these, so that warning takes the place of the plan's own."""
    if report.choice and _choice_is_unfinished(report, report.choice):
        ended_by, left = "user" if stopped else "time_limit", "choice"
    elif report.unfinished:
        ended_by, left = report.unfinished.ended_by, report.unfinished.left
    else:
        return report
    found = Unfinished(ended_by, left, _cure(report, ended_by, left))
    others = (each for each in report.warnings if each.code != "unfinished")
    return replace(report, unfinished=found, warnings=(_warning(report, found), *others))
