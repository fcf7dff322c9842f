"""Results in plain sentences, the same on the terminal, in the workbook and on the page."""

import math
from collections.abc import Iterator
from datetime import date, datetime

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.catalogue import choice_text, counted, format_date, format_number, text
from catchment.model.report import Report
from catchment.model.risk import HARDLY_EVER, how_often
from catchment.model.settings import SETTING_COLUMNS, SETTING_GROUPS, STYLE_DEFAULTS, Settings, setting_values
from catchment.model.studies import Bounds, Comparison, LevelBounds
from catchment.outputs.choice_lines import choice_headline, choice_lines, unchosen_lines
from catchment.outputs.closure_lines import scope_lines
from catchment.outputs.cures import advice_lines, outcome_line, shortage_lines
from catchment.outputs.peak import demand_lines
from catchment.outputs.tables import overloaded
from catchment.outputs.verdict import counts_moves, plan_headline, proof_lines, with_ending

Result = Report | Bounds | Comparison


def moment(made_at: datetime) -> str:
    """The time on this machine's clock, with its offset, since the reader may be elsewhere."""
    local = made_at.astimezone()
    offset = f"{local:%z}"
    return text("locale.moment", local=local, offset=f"{offset[:3]}:{offset[3:]}")


def setting_text(name: str, value: object) -> str:
    if isinstance(value, bool):
        return text("word.yes" if value else "word.no")
    if isinstance(value, tuple):
        return ", ".join(value)
    if isinstance(value, float):
        return (
            f"{format_number(100 * value, 'g')}%"
            if SETTING_COLUMNS[name].kind == "share"
            else format_number(value, "g")
        )
    if isinstance(value, date):
        return format_date(value)
    return text("word.none") if value is None else choice_text(str(value))


def settings_line(settings: Settings, group: str | None = None) -> str:
    """The settings of one group or, without one, the two shares and whatever differs from its default."""
    if group:
        names = [name for name in SETTING_COLUMNS if SETTING_GROUPS[name] == group]
    else:
        usual = setting_values(STYLE_DEFAULTS[settings.style]) | {"style": Settings.style}
        del usual["language"], usual["open_count"]
        names = [name for name in usual if name in ("alpha", "beta") or getattr(settings, name) != usual[name]]
    return "; ".join(f"{SETTING_COLUMNS[name].header} {setting_text(name, getattr(settings, name))}" for name in names)


def headline(result: Result) -> str:
    if isinstance(result, Bounds):
        return _bounds_headline(result)
    if isinstance(result, Comparison):
        fit = sum(outcome.overloaded_retailers == 0 for outcome in result.scenarios)
        return text("headline.comparison", plans=counted(len(result.scenarios), "plan"), fit=fit)
    return with_ending(choice_headline(result, result.choice), result) if result.choice else plan_headline(result)


def summary_lines(result: Result) -> list[str]:
    """The headline, then the few things that a reader should know next."""
    if isinstance(result, Bounds):
        return [headline(result), *map(_level_line, result.levels), *grouping_caveat(result)]
    if isinstance(result, Comparison):
        return [headline(result), *map(outcome_line, result.scenarios)]
    situation = (choice_lines, _space_lines, scope_lines, demand_lines, unchosen_lines)
    parts = (*situation, _risk_lines, _alternative_lines, _other_lines)
    first, *rest = (line for lines in parts for line in lines(result))
    return [headline(result), first, *_unfinished_lines(result), *rest]


def _unfinished_lines(report: Report) -> Iterator[str]:
    if report.unfinished:
        yield text(f"unfinished.left.{report.unfinished.left}")


def _space_lines(report: Report) -> Iterator[str]:
    loads = report.loads
    over = int(overloaded(loads.load_m3, loads.usable_m3).sum())
    crowded = int(overloaded(loads.nearest_rule_load_m3, loads.usable_m3).sum())
    if not over and report.region.outside:
        yield text("line.area_fits")
        return
    if not over:
        yield text("line.fits_unlike_nearest" if crowded else "line.fits", shops=counted(crowded, "shop"))
        return
    excess = float(np.maximum(loads.load_m3 - loads.usable_m3, 0).sum())
    yield text(
        "line.overloaded", shops=counted(over, "shop"), m3=format_number(excess, ".2f" if excess >= 0.01 else ".1g")
    )
    if report.operation != "evaluate":
        yield from shortage_lines(report)


def _risk_lines(report: Report) -> Iterator[str]:
    risk, unplaced = report.loads.overflow_risk, report.summary.unplaced_parcels
    if unplaced is None:
        return
    uncertain = report.region.settings.demand_uncertainty > 0
    if risk.max() < HARDLY_EVER:
        yield text("line.no_risk" if uncertain else "line.no_risk_if_exact")
    else:
        yield text(
            "line.risk" if uncertain else "line.risk_if_exact",
            often=how_often(risk.max()),
            unplaced=_unplaced(unplaced),
        )


def _unplaced(parcels: float) -> str:
    return text("risk.unplaced", count=round(parcels)) if parcels >= 0.5 else text("risk.none_unplaced")


def _alternative_lines(report: Report) -> Iterator[str]:
    """This plan beside the others that the user could have: the current one, a solved one, one from scratch."""
    summary, plan = report.summary, report.plan
    placed = 0 if summary.moved_postcodes is None else len(np.unique(plan.postcode[plan.current == NONE]))
    if report.operation == "evaluate":
        if summary.best_found_m is not None and summary.best_found_unplaced_parcels is not None:
            unplaced = _unplaced(summary.best_found_unplaced_parcels)
            yield text("line.best_found_with_risk", metres=summary.best_found_m, unplaced=unplaced)
        elif summary.best_found_m is not None:
            yield text("line.best_found", metres=summary.best_found_m)
    elif summary.moved_postcodes == 0 and not placed:
        yield text("line.nothing_moves")
    elif summary.moved_postcodes and summary.current_distance_m is not None:
        yield text(
            "line.moves",
            postcodes=counted(summary.moved_postcodes, "postcode"),
            metres=summary.current_distance_m,
            shops=counted(summary.current_overloaded_retailers or 0, "shop"),
        )
    if placed:
        yield text("line.placed" if summary.moved_postcodes else "line.placed.only", count=placed)
    if scratch_differs(report):
        yield _scratch_line(report, "line.scratch")


def _scratch_line(report: Report, key: str) -> str:
    moved = counted(report.summary.scratch_moved_postcodes or 0, "postcode")
    return text(key, postcodes=moved, metres=report.summary.scratch_distance_m)


def page_lines(report: Report) -> list[str]:
    """The lines of `summary_lines`, with a button where those name a setting."""
    lines = summary_lines(report)
    if scratch_differs(report):
        lines[lines.index(_scratch_line(report, "line.scratch"))] = _scratch_line(report, "line.scratch.on_page")
    for said, on_page in zip(unchosen_lines(report), unchosen_lines(report, on_page=True), strict=True):
        lines[lines.index(said)] = on_page
    return lines


def background_lines(report: Report) -> list[str]:
    """Those of `summary_lines` that ask nothing of the reader, or that the page's tab about a choice repeats."""
    return [*choice_lines(report), *_quality_lines(report)]


def scratch_differs(report: Report) -> bool:
    summary = report.summary
    return summary.scratch_distance_m is not None and (
        summary.scratch_moved_postcodes != summary.moved_postcodes
        or abs(summary.scratch_distance_m - summary.average_distance_m) >= 0.5
    )


def _assumption_lines(report: Report) -> Iterator[str]:
    settings, loads = report.region.settings, report.loads
    buffered = settings.overflow_cost_m and settings.method != "classic"
    if settings.alpha == settings.beta == 1 and not buffered:
        could_help = settings.style != "practical" and not overloaded(loads.load_m3, loads.usable_m3).any()
        yield text("line.no_margins_try_practical" if could_help else "line.no_margins")


def _other_lines(report: Report) -> Iterator[str]:
    summary = report.summary
    if summary.stopped_by in ("time_limit", "user") and not report.unfinished:
        yield text(f"line.stopped_by_{summary.stopped_by}")
    yield from _assumption_lines(report)
    yield from _quality_lines(report)
    yield from advice_lines(report)


def _quality_lines(report: Report) -> Iterator[str]:
    summary = report.summary
    yield from proof_lines(report)
    if summary.split_share is not None:
        yield text("line.split", percent=100 * summary.split_share)
    if summary.tidy_cost_m is not None and summary.cut_off_share is not None:
        key = "line.tidied" if summary.tidy_cost_m >= 0.05 else "line.tidied_at_no_cost"
        yield text(key, metres=summary.tidy_cost_m, percent=100 * summary.cut_off_share)


def _floor(level: LevelBounds) -> float:
    return max(bound for bound in (level.nearest_m, level.lp_m, level.integer.bound_m) if bound is not None)


def _bounds_headline(bounds: Bounds) -> str:
    finest = max(bounds.levels, key=lambda level: level.level)
    if finest.lp_m is None and finest.integer.bound_m is None:
        return text("headline.bounds_none", level=finest.level.upper(), metres=finest.nearest_m)
    key = "headline.bounds_with_moves" if counts_moves(bounds.region) else "headline.bounds"
    return text(key, level=finest.level.upper(), metres=math.floor(10 * _floor(finest)) / 10)


def grouping_caveat(bounds: Bounds) -> list[str]:
    return [text("line.grouped_bounds")] if any(level.level != "pc6" for level in bounds.levels) else []


def _level_line(level: LevelBounds) -> str:
    def shown(metres: float | None) -> str:
        return text("word.none") if metres is None else text("unit.metres", metres=format_number(metres, ".2f"))

    return text(
        "line.level",
        level=level.level.upper(),
        nearest=shown(level.nearest_m),
        lp=shown(level.lp_m),
        bound=shown(level.integer.bound_m),
        best=shown(level.integer.best_m),
        note=level.note,
    ).rstrip()
