"""What one level's bounds mean, or why one is missing."""

from collections.abc import Iterator

import numpy as np

from catchment.model.arrays import Bools
from catchment.model.notice import text
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.levels import characters, finest_level
from catchment.solver.aggregation import Grouping
from catchment.solver.bounds.stages import BoundStages

NAMED_AREAS = 3


def _named(instance: Instance, level: str, grouping: Grouping, among: Bools) -> str:
    """The largest few of these areas."""
    groups = np.flatnonzero(among)[np.argsort(-grouping.problem.volume[among], kind="stable")]
    items = np.unique(grouping.group, return_index=True)[1][groups]
    names = list(dict.fromkeys(instance.code(item)[: characters(level)] for item in items))
    shown, more = ", ".join(names[:NAMED_AREAS]), len(names) - NAMED_AREAS
    return text("bounds.and_more", names=shown, count=more) if more > 0 else shown


def _why_no_plan(instance: Instance, level: str, grouping: Grouping, stages: BoundStages) -> str:
    problem, obstacle = stages.problem, stages.obstacle
    if obstacle is None or (obstacle.shops.all() and stages.lp):
        return text("bounds.no_packing")
    volume, usable = problem.volume[obstacle.items], problem.limit[obstacle.shops].sum()
    if obstacle.shops.all():
        return text("bounds.short", volume=volume.sum(), usable=usable)
    areas = _named(instance, level, grouping, obstacle.items)
    if not obstacle.shops.any():
        return text("bounds.too_large", areas=areas, volume=volume.max())
    if volume.sum() <= usable:
        return text("bounds.no_packing")
    return text(
        "bounds.trapped" if stages.lp is None else "bounds.few_hosts", areas=areas, volume=volume.sum(), usable=usable
    )


def _outcome(instance: Instance, level: str, grouping: Grouping, stages: BoundStages) -> str:
    if stages.bound == np.inf:
        return _why_no_plan(instance, level, grouping, stages)
    if stages.lp is None:
        return text("bounds.lp_unfinished")
    if stages.plan is None:
        return text("bounds.none_found")
    if stages.proven:
        return text("bounds.proven")
    return text(
        "bounds.gap", metres=np.ceil(100 * instance.per_parcel(stages.problem.cost(stages.plan) - stages.bound)) / 100
    )


def _sentences(instance: Instance, level: str, grouping: Grouping, stages: BoundStages) -> Iterator[str]:
    yield _outcome(instance, level, grouping, stages)
    finest = finest_level(instance)
    if level < finest:
        yield text("bounds.grouped", level=level.upper(), finest=finest.upper())
    if level > finest:
        yield text("bounds.coarse_input", finest=finest.upper())
    if grouping.cut:
        yield text("bounds.cut", count=grouping.cut)
    if instance.problem.penalty and (instance.problem.current >= 0).any():
        yield text("bounds.with_moves")


def level_note(instance: Instance, level: str, grouping: Grouping, stages: BoundStages) -> str:
    return " ".join(_sentences(instance, level, grouping, stages))
