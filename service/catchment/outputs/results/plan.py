"""A plan, bounds or a comparison. Their other writers are in `formats`."""

from dataclasses import replace

from catchment.model.adoption import with_plan_as_current
from catchment.model.report import Report
from catchment.outputs.account import Account
from catchment.outputs.formats.json_document import as_json
from catchment.outputs.wording import Result, summary_lines


def study_account(result: Result) -> Account:
    return Account(summary_lines(result), result.warnings)


def plan_account(report: Report) -> Account:
    found, over = report.unfinished, bool(report.summary.overloaded_retailers)
    longer_s = report.next_time_limit_s if found and found.ended_by == "time_limit" else None
    return replace(study_account(report), over_capacity=over, longer_s=longer_s)


def as_adopted(report: Report) -> bytes:
    """The next request's body."""
    return as_json(with_plan_as_current(report))


def as_plan_grids(report: Report) -> bytes:
    """With the cells of a baseline that came from Assignments, since that sheet is replaced."""
    from catchment.outputs.formats.grids import as_grids
    from catchment.outputs.results.adoption import plan_writes

    region = report.region.as_given
    in_cells = region.has_new_baseline and region.origins["postcodes"].style == "sheet"
    return as_grids(report, writes=list(plan_writes(region))) if in_cells else as_grids(report)
