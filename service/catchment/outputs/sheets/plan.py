"""The tables of a plan as sheets. Without a report each gives its empty form, with the same formats and colours."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from catchment.model.arrays import TOLERANCE_M3
from catchment.model.notice import Notice, text
from catchment.model.report import NEARLY_FULL, Report
from catchment.model.risk import OFTEN
from catchment.model.run_mark import RunMark
from catchment.outputs import tables
from catchment.outputs.columnar import Columns, Values, by_column, pick, plain
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.cell_links import Locate, in_place
from catchment.outputs.sheets.columns import Layout, as_result, position, result_block
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Highlight, Sheet

_ASSIGNMENTS: Layout = {
    "postcode": kind.CODE,
    "flow": kind.SHORT,
    "retailer_id": kind.CODE,
    "name": kind.NAME,
    "distance_m": kind.WHOLE,
    "parcels": kind.HUNDREDTHS,
    "nearest_retailer_id": kind.CODE,
    "extra_distance_m": kind.WHOLE,
    "reason_text": kind.REASON,
}
_LOADS: Layout = {
    "retailer_id": kind.CODE,
    "name": kind.NAME,
    "state": (16, styles.WORDS),
    "utilisation": kind.PERCENT,
    "load_m3": kind.HUNDREDTHS,
    "usable_m3": kind.HUNDREDTHS,
    "free_m3": kind.HUNDREDTHS,
    "nearest_rule_load_m3": (16, kind.HUNDREDTHS[1]),
    "worth_m": (17, kind.HUNDREDTHS[1]),
    "postcodes": kind.WHOLE,
    "parcels": kind.WHOLE,
    "average_distance_m": kind.WHOLE,
    "current_load_m3": (16, kind.HUNDREDTHS[1]),
    "limit_m3": kind.HUNDREDTHS,
    "capacity_source": kind.CODE,
    "runs_out": (28, styles.WORDS),
    "overflow_risk": kind.PERCENT,
    "capacity_m3.now": kind.HUNDREDTHS,
    "safe_capacity_m3": kind.HUNDREDTHS,
    "unplaced_parcels": (16, kind.TENTHS[1]),
}
_MOVES: Layout = {
    "postcode": kind.CODE,
    "flow": kind.SHORT,
    "from_retailer_id": kind.CODE,
    "from_name": kind.NAME,
    "to_retailer_id": kind.CODE,
    "to_name": kind.NAME,
    "parcels": kind.HUNDREDTHS,
    "distance_change_m": kind.SIGNED,
    "reason_text.move": kind.REASON,
}
_PAIRS: Layout = {
    "source": (34, styles.WORDS),
    "target": (34, styles.WORDS),
    "postcodes.moved": kind.WHOLE,
    "parcels": kind.TENTHS,
    "volume_m3": kind.HUNDREDTHS,
    "distance_change_m.average": (15, kind.SIGNED[1]),
}
_WARNINGS: Layout = {
    "message": kind.MESSAGE,
    "cell": kind.CELL,
    "retailer_id": kind.CODE,
    "postcode": kind.CODE,
    "code": kind.NAME,
}
_PROBLEMS: Layout = {"severity": kind.CODE, "cell": kind.CELL, "message.problem": kind.MESSAGE, "code": kind.NAME}


def _assignments(report: Report) -> Columns:
    names = pick(report.region.retailers.names, report.plan.retailer)
    return {**tables.assignments(report), "name": names, "parcels": report.plan.parcels}


def assignments_sheet(report: Report | None) -> Sheet:
    usual = {"usual_retailer_id": (18, styles.WORDS)} if report and report.plan.usual is not None else {}
    block = result_block(_ASSIGNMENTS | usual, _assignments(report) if report else None)
    shop = block.letter(position(_ASSIGNMENTS, "retailer_id"))
    unassigned = Highlight(block.span(0, 3), f'AND($A2<>"",${shop}2="")', styles.AMBER, styles.PALE_AMBER)
    run = str(RunMark.of(report)) if report else ""
    sheet = Sheet(text("sheet.assignments"), (block,), highlights=(unassigned,), filtered=True, run=run)
    return as_result(sheet, empty=report is None)


def _loads(report: Report) -> Columns:
    loads, table = report.loads, tables.retailers(report)
    conditions = {
        "over": tables.overloaded(loads.load_m3, loads.usable_m3),
        "left_out": report.left_out,
        "closed": report.region.retailers.closed,
        "no_space": loads.usable_m3 <= 0,
        "nearly_full": loads.utilisation >= NEARLY_FULL,
        "risky": loads.overflow_risk >= OFTEN,
        "unused": (loads.postcodes == 0) & (loads.load_m3 == 0),
    }
    states = np.select(list(conditions.values()), list(conditions), "room").tolist()
    table |= {
        "state": [text(f"state.{state}") for state in states],
        "free_m3": loads.usable_m3 - loads.load_m3,
        "runs_out": tables.risk_words(report),
        "worth_m": loads.price / (report.plan.parcels.sum() or 1),
        "current_load_m3": loads.current_load_m3 if (report.plan.current >= 0).any() else (),
        "capacity_source": [text(f"source.{source}") for source in table["capacity_source"]],
    }
    if report.all_loads is None:
        return table
    own = ~tables.outside_area(report)
    return {name: list(compress(plain(values), own)) for name, values in table.items()}


def _load_colours(block: Block) -> tuple[Highlight, ...]:
    """They follow the figures, so they are right again as soon as the add-in has written new ones."""

    def cell(name: str) -> str:
        return f"${block.letter(position(_LOADS, name))}2"

    def over(name: str) -> str:
        return f"{cell(name)}>{cell('usable_m3')}+{TOLERANCE_M3:.7f}"

    def under(first: str, last: str) -> str:
        return block.span(position(_LOADS, first), position(_LOADS, last))

    state, used = under("state", "utilisation"), cell("utilisation")
    return (
        Highlight(state, over("load_m3"), styles.RED, styles.PALE_RED),
        Highlight(
            state, f"OR(N({used})>={NEARLY_FULL},N({cell('overflow_risk')})>={OFTEN})", styles.AMBER, styles.PALE_AMBER
        ),
        Highlight(state, f"ISNUMBER({used})", styles.GREEN, styles.PALE_GREEN),
        Highlight(state, '$A2<>""', styles.MUTED, styles.FAINT),
        Highlight(
            under("runs_out", "overflow_risk"), f"N({cell('overflow_risk')})>={OFTEN}", styles.AMBER, styles.PALE_AMBER
        ),
        *(Highlight(under(name, name), over(name), styles.RED) for name in ("nearest_rule_load_m3", "current_load_m3")),
    )


def loads_sheet(report: Report | None) -> Sheet:
    block = result_block(_LOADS, _loads(report) if report else None)
    sheet = Sheet(text("sheet.loads"), (block,), highlights=_load_colours(block), filtered=True)
    return as_result(sheet, empty=report is None)


def _moves(report: Report) -> Columns:
    names, rows = report.region.retailers.names, tables.moved_rows(report)
    return tables.changes(report) | {
        "from_name": pick(names, report.plan.current[rows]),
        "to_name": pick(names, report.plan.retailer[rows]),
    }


def _pairs(report: Report) -> Columns:
    label = report.region.retailers.label
    return tables.transfers(report) | {
        "source": [label(pair.source) for pair in report.transfers],
        "target": [label(pair.target) for pair in report.transfers],
    }


def changes_sheet(report: Report | None) -> Sheet:
    """The moves, and to their right the totals per pair of shops."""
    gap = len(_MOVES) + 1
    moves = result_block(_MOVES, _moves(report) if report else None)
    pairs = result_block(_PAIRS, _pairs(report) if report else None, column=gap + 1)
    return as_result(
        Sheet(text("sheet.changes"), (moves, pairs), widths={gap: 3}, filtered=True), empty=not moves.length
    )


def _notices(notices: Sequence[Notice], locate: Locate) -> dict[str, Values]:
    return {**by_column(Notice, notices), "cell": [locate(found) for found in notices]}


def _link_colour(block: Block, layout: Layout) -> Highlight:
    at = position(layout, "cell")
    cell = f"${block.letter(at)}2"
    elsewhere = text("place.original", location="")
    is_link = f'AND(ISNUMBER(FIND("!",{cell})),LEFT({cell},{len(elsewhere)})<>"{elsewhere}")'
    return Highlight(block.span(at, at), is_link, styles.LINK_BLUE)


def warnings_sheet(warnings: Sequence[Notice] | None, locate: Locate = in_place) -> Sheet:
    block = result_block(_WARNINGS, _notices(warnings or (), locate))
    code = block.letter(position(_WARNINGS, "code"))
    overload = Highlight(block.span(0, 0), f'${code}2="over_capacity"', styles.RED, styles.PALE_RED)
    sheet = Sheet(
        text("sheet.warnings"), (block,), highlights=(overload, _link_colour(block, _WARNINGS)), filtered=True
    )
    return as_result(sheet, empty=warnings is None)


def problems_sheet(
    errors: Sequence[Notice] | None = None, warnings: Sequence[Notice] = (), locate: Locate = in_place
) -> Sheet:
    """What checking the input found, errors first."""
    must, first, may = text("severity.error"), text("doubts.severity"), text("severity.warning")
    warnings = sorted(warnings, key=lambda found: not found.doubt)
    table = _notices([*(errors or ()), *warnings], locate)
    table["severity"] = [must] * len(errors or ()) + [first if found.doubt else may for found in warnings]
    if errors is not None and not table["message"]:
        table["message"] = [text("headline.no_problems")]
    block = result_block(_PROBLEMS, table)
    colours = (
        Highlight(block.span(0, 0), f'$A2="{must}"', styles.RED, styles.PALE_RED),
        Highlight(block.span(0, 0), f'OR($A2="{first}",$A2="{may}")', styles.AMBER, styles.PALE_AMBER),
        _link_colour(block, _PROBLEMS),
    )
    return as_result(Sheet(text("sheet.problems"), (block,), highlights=colours, filtered=True), empty=errors is None)
