"""The sheets of a choice: each optional shop, and what each further shop gains."""

from dataclasses import replace

from catchment.model.catalogue import text
from catchment.model.choice import Choice, Step
from catchment.model.report import Report
from catchment.outputs.choice import candidates_table, exchanges
from catchment.outputs.choice_lines import (
    exchange_text,
    fewest_label,
    fewest_line,
    fit_line,
    gain_reading,
    quality_line,
)
from catchment.outputs.columnar import Columns, by_column
from catchment.outputs.pictures.gains import HEIGHT, gains_chart
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.columns import Layout, position, result_block
from catchment.outputs.sheets.input_table import yes_or_no
from catchment.outputs.sheets.studies import HEADER_ROW, study_sheet
from catchment.outputs.wording import headline
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Highlight, Sheet

_CANDIDATES: Layout = {
    "retailer_id": kind.CODE,
    "name": (34, styles.WORDS),
    "chosen": (12, styles.WORDS),
    "capacity_m3.now": kind.HUNDREDTHS,
    "postcodes": kind.WHOLE,
    "parcels": kind.WHOLE,
    "utilisation": kind.PERCENT,
}
_STEPS: Layout = {
    "open_count": (11, kind.WHOLE[1]),
    "fits": (34, styles.WORDS),
    "average_distance_m": (14, kind.TENTHS[1]),
    "gain_m": (14, kind.TENTHS[1]),
    "exchange": (44, styles.SENTENCE),
    "overload_m3": (12, kind.HUNDREDTHS[1]),
    "unplaced_parcels.scenario": (18, kind.TENTHS[1]),
    "open_shops": kind.REASON,
}
_STEPS_ROW = HEADER_ROW + HEIGHT // 20 + 1
"""Below the chart, in rows of the usual 20 pixels."""


def _choice_sheet(report: Report | None) -> Sheet:
    if report is None or (choice := report.choice) is None:
        return study_sheet("choice", (result_block(_CANDIDATES, None, HEADER_ROW),), None, [])
    table = candidates_table(report, choice)
    widest = min(max(map(len, table["retailer_id"])) + 3, 34)  # In a plain list, a shop's name is its id.
    layout = _CANDIDATES | {"retailer_id": (max(widest, kind.CODE[0]), styles.WORDS)}
    block = result_block(layout, {**table, "chosen": list(map(yes_or_no, table["chosen"]))}, HEADER_ROW)
    verdict = " ".join(filter(None, [fit_line(report), fewest_line(report, choice), quality_line(report, choice)]))
    lines = [headline(report), verdict, *([text("choosing.adopting")] if choice.left_out else [])]
    at = position(_CANDIDATES, "chosen")
    is_chosen = f'${block.letter(at)}{HEADER_ROW + 1}="{text("word.yes")}"'
    green = Highlight(block.span(0, at), is_chosen, styles.GREEN, styles.PALE_GREEN)
    return replace(study_sheet("choice", (block,), report, lines), highlights=(green,))


def _steps(report: Report, choice: Choice) -> Columns:
    def verdict(step: Step) -> str:
        if step.open_count == choice.fewest_that_fit:
            return fewest_label(choice)
        return text("state.fits" if step.fits else "choosing.does_not_fit")

    ids = report.region.retailers.ids
    return {
        **by_column(Step, choice.steps),
        "fits": list(map(verdict, choice.steps)),
        "exchange": [exchange_text(report, exchange, 200) for exchange in exchanges(choice)],
        "open_shops": [", ".join(ids[row] for row in step.retailers) for step in choice.steps],
    }


def _gains_sheet(report: Report | None) -> Sheet:
    heights = {1: 32, 3: 28, _STEPS_ROW: 48}
    if report is None or (choice := report.choice) is None or choice.asked or not choice.steps:
        return replace(study_sheet("gains", (result_block(_STEPS, None, _STEPS_ROW),), None, []), heights=heights)
    block = result_block(_STEPS, _steps(report, choice), _STEPS_ROW)
    lines = [
        headline(report),
        " ".join(filter(None, [fewest_line(report, choice), gain_reading(report)])),
        " ".join([text("choosing.pick"), *([] if choice.complete else [text("choosing.cut_short")])]),
    ]
    at = position(_STEPS, "fits")
    verdict = f"${block.letter(at)}{_STEPS_ROW + 1}"
    colours = (
        Highlight(block.span(0, at), f'{verdict}="{fewest_label(choice)}"', styles.GREEN, styles.PALE_GREEN),
        Highlight(block.span(0, at), f'{verdict}="{text("choosing.does_not_fit")}"', styles.RED, styles.PALE_RED),
    )
    chart = replace(gains_chart(choice), row=HEADER_ROW)
    return replace(
        study_sheet("gains", (block,), report, lines), heights=heights, highlights=colours, pictures=(chart,)
    )


def choice_sheets(report: Report | None) -> list[Sheet]:
    """Both are empty for a plan that is no choice."""
    return [_choice_sheet(report), _gains_sheet(report)]
