"""Sheets with a few lines of explanation above a short table: Advice, Search, Bounds and Comparison."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from catchment.model.notice import text
from catchment.model.report import Advice, Generation, Report
from catchment.model.studies import Bounds, Comparison, IntegerBound, LevelBounds, Outcome
from catchment.outputs import wording
from catchment.outputs.columnar import Columns, by_column
from catchment.outputs.cures import cure_line
from catchment.outputs.doubts import doubt_line
from catchment.outputs.peak import break_line, peak_table
from catchment.outputs.pictures.charts import generations_plot
from catchment.outputs.pictures.zoom import zoom_maps
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.columns import Layout, as_result, position, result_block
from catchment.outputs.sheets.input_table import yes_or_no
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import PLAIN, Block, Cell, Highlight, Sheet, stacked

HEADER_ROW = 7

_ADVICE: Layout = {
    "measure": (14, styles.WORDS),
    "rank": (8, kind.WHOLE[1]),
    "where": (36, styles.WORDS),
    "extra_capacity_m3": (14, replace(kind.TENTHS[1], format="0.0####")),
    "saving_m": kind.TENTHS,
    "estimated_saving_m": kind.TENTHS,
    "overload_relief_m3": kind.HUNDREDTHS,
    "parcels.drawn": kind.WHOLE,
    "postcodes.drawn": kind.WHOLE,
    "x": kind.WHOLE,
    "y": kind.WHOLE,
    "catchment": (60, styles.WORDS),
    "unplaced_relief": (16, kind.TENTHS[1]),
}
_GENERATIONS: Layout = {
    "generation": kind.WHOLE,
    "seconds": (10, kind.HUNDREDTHS[1]),
    "feasible": (10, kind.WHOLE[1]),
    "best_m": kind.THOUSANDTHS,
    "mean_m": kind.THOUSANDTHS,
    "worst_m": kind.THOUSANDTHS,
}
_CLUSTERS: Layout = {"cluster": (9, kind.WHOLE[1]), "retailer_id": kind.CODE}
_BOUNDS: Layout = {
    "level": kind.SHORT,
    "elements": kind.WHOLE,
    "nearest_m": kind.HUNDREDTHS,
    "lp_m": kind.HUNDREDTHS,
    "bound_m": kind.HUNDREDTHS,
    "best_m.found": kind.HUNDREDTHS,
    "proven": (10, styles.WORDS),
    "note": (62, styles.SENTENCE),
    "solvers": (18, styles.SENTENCE),
    "seconds": (10, kind.TENTHS[1]),
}
_COMPARISON: Layout = {
    "scenario": (30, styles.SENTENCE),
    "description": (42, styles.SENTENCE),
    "verdict": (16, styles.WORDS),
    "average_distance_m": kind.TENTHS,
    "distance_change_m.scenario": kind.SIGNED_TENTHS,
    "moved_postcodes": (16, kind.WHOLE[1]),
    "moved_parcels": kind.WHOLE,
    "overloaded_retailers": kind.WHOLE,
    "overload_m3": kind.HUNDREDTHS,
    "split_share": (16, kind.PERCENT[1]),
    "growth_until_overflow_percent": (15, kind.TENTHS[1]),
    "first_to_overflow": (30, styles.SENTENCE),
    "growth_until_no_plan_percent": (15, kind.TENTHS[1]),
    "lower_bound_m": kind.TENTHS,
    "unplaced_parcels.scenario": (16, kind.TENTHS[1]),
}

_PEAK: Layout = {
    "retailer_id": kind.CODE,
    "name": kind.NAME,
    "breaks_at_percent": (16, kind.TENTHS[1]),
    "usual_load_m3": kind.HUNDREDTHS,
    "usable_m3": kind.HUNDREDTHS,
    "capacity_m3.now": kind.HUNDREDTHS,
    "extra_capacity_m3.cure": _ADVICE["extra_capacity_m3"],
    "needed_capacity_m3": _ADVICE["extra_capacity_m3"],
}

_DOUBT_COLUMN = 4


def study_sheet(name: str, blocks: tuple[Block, ...], result: wording.Result | None, lines: Sequence[str]) -> Sheet:
    """The title, when and how it was made, and up to three lines, of which the first stands out."""
    stamp = result and text(
        "stamp.study", moment=wording.moment(result.made_at), settings=wording.settings_line(result.region.settings)
    )
    cells = [Cell(1, 1, text(f"title.{name}"), styles.TITLE), Cell(2, 1, stamp, styles.NOTE)]
    cells += doubt_line(result.warnings if result else (), _DOUBT_COLUMN)
    padded = [*lines, None, None, None][:3]
    cells += [Cell(row, 1, line, styles.HEADLINE if row == 3 else PLAIN) for row, line in enumerate(padded, 3)]
    sheet = Sheet(text(f"sheet.{name}"), blocks, tuple(cells), heights={1: 32, 3: 28, HEADER_ROW: 48})
    return as_result(sheet, empty=result is None)


def _with_warnings(sheet: Sheet, result: Bounds | Comparison | None) -> Sheet:
    """They stand under the table, which leaves the Warnings sheet to the plan beside it."""
    if not result or not result.warnings:
        return sheet
    lines = [
        text("line.warning" if found.location else "line.warning_anywhere", message=found.message, place=found.location)
        for found in result.warnings
    ]
    below = [Cell(row, 1, line, styles.NOTE) for row, line in enumerate(lines, sheet.size[0] + 2)]
    return replace(sheet, cells=(*sheet.cells, *below))


def _advice(report: Report, advice: Advice) -> Columns:
    shops = report.region.retailers
    rows: list[dict[str, Any]] = [
        vars(more)
        | {"measure": text("advice.more_space"), "rank": rank, "where": shops.label(shops.ids.index(more.retailer_id))}
        for rank, more in enumerate(advice.enlargements, 1)
    ]
    rows += [
        vars(site)
        | {
            "measure": text("advice.new_shop"),
            "rank": rank,
            "where": text("advice.near", postcode=site.postcode),
            "extra_capacity_m3": site.capacity_m3,
            "postcodes": len(site.catchment),
            "catchment": ", ".join(site.catchment),
        }
        for rank, site in enumerate(advice.sites, 1)
    ]
    names = [name.partition(".")[0] for name in _ADVICE]
    return {name: [row.get(name) for row in rows] for name in names}


def advice_sheet(report: Report | None) -> Sheet:
    if report is None or report.advice is None:
        return study_sheet("advice", (result_block(_ADVICE, None, HEADER_ROW),), None, [])
    block = result_block(_ADVICE, _advice(report, report.advice), HEADER_ROW)
    usual = "advice.lead" if block.length else "line.no_advice"
    lead = text(usual if report.advice.complete else "line.advice_cut_short")
    cure, last = report.advice.cure, text("advice.alone")
    if cure and len(cure.retailer_ids) > 1:
        together = text("advice.together", count=len(cure.retailer_ids), m3=cure.overload_relief_m3)
        lead, last = together if report.advice.complete else lead, f"{last} {cure_line(report, cure)}"
    return study_sheet("advice", (block,), report, [lead, text("advice.confirmed"), last])


def peak_sheet(report: Report) -> Sheet:
    if (peak := report.peak) is None:
        return study_sheet("peak", (result_block(_PEAK, None, HEADER_ROW),), None, [])
    block = result_block(_PEAK, peak_table(report, peak), HEADER_ROW)
    lines = [text("scenario.growth", percent=report.region.settings.demand_change_percent), break_line(report, peak)]
    return study_sheet("peak", (block,), report, [*lines, text("peak.reading")])


def search_sheet(report: Report | None) -> Sheet:
    search = report.search if report else None
    clusters = [(number, shop) for number, shops in enumerate(search.clusters if search else (), 1) for shop in shops]
    members: Columns = {"cluster": [number for number, _ in clusters], "retailer_id": [shop for _, shop in clusters]}
    gap = len(_GENERATIONS) + 1
    blocks = (
        result_block(_GENERATIONS, by_column(Generation, search.generations if search else ()), HEADER_ROW),
        result_block(_CLUSTERS, members, HEADER_ROW, gap + 1),
    )
    widths = {gap: 3, gap + len(_CLUSTERS) + 1: 3}
    if report is None or search is None or not (search.generations or search.clusters):
        return replace(study_sheet("search", blocks, None, []), widths=widths)
    level = search.level.upper()
    lines = [
        text("search.lead", method=search.method, level=level, count=wording.counted(len(search.generations), "round")),
        text("search.figures") if search.level_lp_m is None else text("search.bound", metres=search.level_lp_m),
        *([text("search.clusters", level=level)] if search.clusters else []),
    ]
    pictures = stacked(filter(None, (generations_plot(search), *zoom_maps(report))), HEADER_ROW, max(widths) + 1)
    return replace(study_sheet("search", blocks, report, lines), widths=widths, pictures=pictures)


def _bounds(bounds: Bounds) -> Columns:
    levels = bounds.levels
    return {
        **by_column(LevelBounds, levels),
        **by_column(IntegerBound, (level.integer for level in levels)),
        "level": [level.level.upper() for level in levels],
        "proven": [yes_or_no(level.integer.proven) for level in levels],
        "solvers": [", ".join(dict.fromkeys(filter(None, (lv.lp_solver, lv.integer.solver)))) for lv in levels],
    }


def bounds_sheet(bounds: Bounds | None) -> Sheet:
    block = result_block(_BOUNDS, _bounds(bounds) if bounds else None, HEADER_ROW)
    lines = [wording.headline(bounds), text("bounds.reading"), *wording.grouping_caveat(bounds)] if bounds else []
    return _with_warnings(study_sheet("bounds", (block,), bounds, lines), bounds)


def _comparison(comparison: Comparison) -> Columns:
    shops, outcomes = comparison.region.retailers, comparison.scenarios
    labels = {shop: shops.label(row) for row, shop in enumerate(shops.ids)}
    return {
        **by_column(Outcome, outcomes),
        "verdict": [text("state.over" if outcome.overloaded_retailers else "state.fits") for outcome in outcomes],
        "first_to_overflow": [labels.get(found.first_to_overflow or "", found.first_to_overflow) for found in outcomes],
    }


def comparison_sheet(comparison: Comparison | None) -> Sheet:
    block = result_block(_COMPARISON, _comparison(comparison) if comparison else None, HEADER_ROW)
    lines = [wording.headline(comparison), text("comparison.against"), text("comparison.growth")] if comparison else []
    at = position(_COMPARISON, "verdict")
    verdict, over, fits = f"${block.letter(at)}{HEADER_ROW + 1}", text("state.over"), text("state.fits")
    colours = (
        Highlight(block.span(at, at), f'{verdict}="{over}"', styles.RED, styles.PALE_RED),
        Highlight(block.span(at, at), f'{verdict}="{fits}"', styles.GREEN, styles.PALE_GREEN),
    )
    return _with_warnings(
        replace(study_sheet("comparison", (block,), comparison, lines), highlights=colours), comparison
    )
