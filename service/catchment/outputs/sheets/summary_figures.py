"""The figures of the Summary sheet, and the remarks beside them."""

from collections import Counter

from catchment.model.notice import text
from catchment.model.report import NEARLY_FULL, Report
from catchment.model.risk import OFTEN, how_often
from catchment.outputs import verdict
from catchment.outputs.tables import outside_area, overloaded

FIGURES = {
    "trips": {"average": "0.0", "bound": "0.0", "gap": "0.000%", "nearest": "0.0", "longest": "0"},
    "space": {"over": "0", "nearly_full": "0", "crowded": "0", "volume": "0.0", "usable": "0.0", "warnings": "0"},
    "before": {"current_average": "0.0", "current_over": "0", "moved_postcodes": "0", "moved_parcels": "0"},
    "input": {"postcodes": "0", "parcels": "0", "shops": "0", "surveyed": "0", "typed": "0", "assumed": "0"},
}
"""The sections, each with its figures and their number formats."""
LATER_FIGURES = {
    "day": {"often": "0", "worst_risk": "0%", "unplaced": "0.0", "current_unplaced": "0.0", "detour": "0"},
    "scratch": {"scratch_average": "0.0", "scratch_moved": "0", "scratch_unplaced": "0.0"},
}
"""These stand below the released settings, whose cells must stay where they are."""


def figures_of(report: Report) -> dict[str, float | None]:
    region, summary, loads = report.region, report.summary, report.loads
    is_open, over = ~report.shut & ~outside_area(report), overloaded(loads.load_m3, loads.usable_m3)
    sources = Counter(source for source, counts in zip(region.capacity_sources, is_open, strict=True) if counts)
    return {
        "average": summary.average_distance_m,
        "bound": summary.lower_bound_m,
        "gap": gap / 100 if (gap := summary.gap_percent) is not None and gap >= 0 else None,
        "nearest": summary.nearest_distance_m,
        "longest": summary.longest_distance_m,
        "over": int(over.sum()),
        "nearly_full": int(((loads.utilisation >= NEARLY_FULL) & ~over).sum()),
        "crowded": int(overloaded(loads.nearest_rule_load_m3, loads.usable_m3).sum()),
        "volume": float(report.plan.volume_m3.sum()),
        "usable": summary.usable_m3 if region.outside else float(loads.usable_m3.sum()),
        "warnings": len(report.warnings),
        "current_average": summary.current_distance_m,
        "current_over": summary.current_overloaded_retailers,
        "moved_postcodes": summary.moved_postcodes,
        "moved_parcels": summary.moved_parcels,
        "postcodes": len(region.postcodes),
        "parcels": float(report.plan.parcels.sum()),
        "shops": int(is_open.sum()),
        **{source: sources[source] for source in ("surveyed", "typed", "assumed")},
        **_later_figures(report),
    }


def _later_figures(report: Report) -> dict[str, float | None]:
    """Rounded, since the add-in also writes them into older workbooks, whose cells there have no format."""
    summary, risk = report.summary, report.loads.overflow_risk
    known = summary.unplaced_parcels is not None
    tenths = {
        "unplaced": summary.unplaced_parcels,
        "current_unplaced": summary.current_unplaced_parcels,
        "detour": summary.longest_detour_m,
        "scratch_average": summary.scratch_distance_m,
        "scratch_unplaced": summary.scratch_unplaced_parcels,
    }
    return {
        "often": int((risk >= OFTEN).sum()) if known else None,
        "worst_risk": round(float(risk.max()), 3) if known else None,
        "scratch_moved": summary.scratch_moved_postcodes,
        **{name: None if figure is None else round(figure, 1) for name, figure in tenths.items()},
    }


def remarks_on(report: Report, figures: dict[str, float | None]) -> dict[str, str]:
    """Explanations that depend on the run; they replace the usual ones."""
    summary = report.summary
    remarks: dict[str, str] = {}
    if verdict.keeps_buffers(report):
        remarks |= {"bound": text("remark.bound_buffered"), "gap": text("remark.gap_buffered")}
    if verdict.counts_moves(report.region):
        remarks["bound"] = text("remark.bound_with_moves", metres=summary.objective_m)
    elif overloaded(report.loads.limit_m3, report.loads.usable_m3).any():
        remarks["bound"] = text("remark.bound_stretched")
    if report.choice and report.choice.has_rivals:
        moves = verdict.counts_moves(report.region)
        bound = text("remark.bound_choice.moves" if moves else "remark.bound_choice", metres=summary.objective_m)
        remarks |= {"bound": bound, "gap": text("remark.gap_choice")}
    if figures["usable"] and figures["volume"] is not None:
        remarks["usable"] = text("remark.usable", percent=100 * figures["volume"] / figures["usable"])
    if summary.current_distance_m is None:
        why = text("remark.scored" if report.operation == "evaluate" else "remark.no_current_plan")
        remarks |= dict.fromkeys(FIGURES["before"], "") | {"current_average": why, "current_unplaced": ""}
    if summary.scratch_distance_m is None:
        due = report.operation != "evaluate" and verdict.counts_moves(report.region)
        remarks["scratch_average"] = text("remark.scratch_cut_short" if due else "remark.no_scratch")
    if figures["worst_risk"]:
        worst = int(report.loads.overflow_risk.argmax())
        shop, often = report.region.retailers.label(worst), how_often(report.loads.overflow_risk[worst])
        remarks["worst_risk"] = text("remark.worst_risk", shop=shop, often=often)
    return remarks
