"""What is left to decide once some pairs are ruled out and some items have their shop."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.problem import Pairs
from catchment.solver.proof.ascent import Knapsacks, ascend, pick
from catchment.solver.proof.knapsack import Workspace

STRIDE = 0.15
"""Of an item's scale. A longer step would make hundreds of shops pick a small item at once."""
PER_ITEM = "volume", "multiplier", "ceiling", "stride", "wanted"


@dataclass(frozen=True, eq=False)
class Subproblem:
    """The knapsacks of the open `items`. `plan` has the shops of the others, which cost `settled`, or else NONE.

    `unit` is about what whole items cost one full shop more than divided ones. Steps are measured in it.
    """

    sacks: Knapsacks
    items: Ints
    plan: Ints
    settled: float
    unit: float
    slack: float = 0.6
    """Of a step: how far from its best a shop's pick may be."""

    @classmethod
    def of(
        cls, pairs: Pairs, volume: Floats, room: Floats, multiplier: Floats, ceiling: Floats, scale: Floats, unit: float
    ) -> "Subproblem":
        """Of pairs whose values are their costs. Items without volume are settled at their cheapest.

        `scale` is about what an item's multiplier may come to.
        """
        plan, empty, items = np.full(len(volume), NONE), np.flatnonzero(volume == 0), np.flatnonzero(volume > 0)
        free, pairs, volume = pairs.take(empty), pairs.take(items), volume[items]
        plan[empty] = free.shop[free.least(free.value)]
        item, multiplier = pairs.item, np.minimum(multiplier, ceiling)[items]
        by_shop = np.lexsort(((pairs.value - multiplier[item]) / volume[item], pairs.shop))
        start, count = np.searchsorted(pairs.shop[by_shop], np.arange(len(room) + 1)), len(by_shop)
        stride = unit * (volume / (volume.mean() if count else 1.0)) ** 0.7
        stride = np.clip(STRIDE * scale[items], stride / 100, stride)
        sacks = Knapsacks(
            *(start, np.arange(count), item[by_shop], pairs.value[by_shop], np.zeros(count, np.int64), np.zeros(count)),
            *(volume, multiplier, ceiling[items], stride, np.ones(len(items)), np.full(count, NONE)),
            *(room, np.zeros(len(room))),
        )
        return cls(sacks, items, plan, float(free.value[free.least(free.value)].sum()), float(unit))

    @cached_property
    def shop(self) -> Ints:
        """Per pair."""
        return np.repeat(np.arange(len(self.sacks.room)), np.diff(self.sacks.start))

    def ascend(
        self, space: Workspace, rounds: int, step: float, last_step: float, clock: Clock, enough: float = np.inf
    ) -> tuple[float, bool]:
        """The best bound seen, and whether the picks are a plan. Steps shrink from `step` to `last_step`."""
        steps, trail = step * (last_step / step) ** (np.arange(rounds + 1) / rounds), np.zeros((2, len(self.items)))
        best, agreed, done, slack = -np.inf, False, 0, self.slack * self.unit
        while done < len(steps) and not clock.ended():
            bound, agreed, done = ascend(self.sacks, space, steps, trail, done, slack, enough - self.settled)
            best = max(best, bound + self.settled)
        return best, agreed

    def bound(self, space: Workspace, slack: float = 0.0) -> float:
        return self.settled + pick(self.sacks, space, 0.0, slack * self.unit, np.empty(0), 0.0)

    def regrets(self, space: Workspace, most: float, slack: float = 0.0) -> tuple[float, Floats]:
        """The bound, and per pair how much more than that a plan with it costs at least. Above `most` it is vague."""
        sacks, loss = self.sacks, np.empty(len(self.shop))
        bound = self.settled + pick(sacks, space, 0.0, slack * self.unit, loss, float(most))
        given_up = sacks.picked * loss
        return bound, np.bincount(sacks.item, given_up, len(self.items))[sacks.item] + loss - 2 * given_up

    def reduced_costs(self, space: Workspace) -> Floats:
        """Per pair, a quick guess at its regret: with space priced as the first item that its shop has no room for."""
        self.bound(space, 0.1)
        sacks, shop = self.sacks, self.shop
        profit, volume = sacks.multiplier[sacks.item] - sacks.cost, sacks.volume[sacks.item]
        load = np.concatenate(([0], np.cumsum(volume[sacks.order])))
        first = np.searchsorted(load, load[sacks.start[:-1]] + np.maximum(sacks.room, 0), side="right") - 1
        full, price = first < sacks.start[1:], np.zeros(len(sacks.room))
        price[full] = np.maximum((profit / volume)[sacks.order[first[full]]], 0)
        return np.where(sacks.picked, 0.0, np.maximum(price[shop] * volume - profit, 0))

    def ranks(self, key: Floats) -> Ints:
        """Per pair, how many of its item's pairs have a lower key. No key is negative."""
        item, ranks = self.sacks.item, np.empty(len(key), np.int64)
        order = np.argsort(item + key / (2 * key.max(initial=0.0) + 1e-300), kind="stable")
        ranks[order] = np.arange(len(item)) - np.searchsorted(item[order], item[order])
        return ranks

    def likeliest(self) -> Ints:
        """For each item that has pairs, the one with the largest share."""
        item, most = self.sacks.item, np.zeros(len(self.items))
        np.maximum.at(most, item, self.sacks.share)
        best = np.flatnonzero(self.sacks.share == most[item])
        return best[np.unique(item[best], return_index=True)[1]]

    def holds(self, plan: Ints) -> Bools:
        """Per pair, whether the plan has it."""
        return self.shop == plan[self.items][self.sacks.item]

    def where(self, keep: Bools) -> "Subproblem":
        """A copy with only these pairs."""
        sacks, before = self.sacks, np.concatenate(([0], np.cumsum(keep)))
        columns = {name: getattr(sacks, name)[keep] for name in ("item", "cost", "picked", "share", "opens")}
        columns |= {"multiplier": sacks.multiplier.copy(), "earned": sacks.earned.copy()}
        order = before[sacks.order[keep[sacks.order]]]
        return replace(self, sacks=sacks._replace(start=before[sacks.start], order=order, **columns))

    def given(self, chosen: Ints) -> "Subproblem":
        """With the items of these pairs settled there."""
        sacks = self.sacks
        return self._settling(sacks.item[chosen], self.shop[chosen], float(sacks.cost[chosen].sum()))

    def only(self, is_open: Bools, plan: Ints) -> "Subproblem":
        """With the other items settled as in the plan. Their cost is left out."""
        return self._settling(np.flatnonzero(~is_open), plan[self.items[~is_open]], 0.0)

    def _settling(self, items: Ints, shops: Ints, cost: float) -> "Subproblem":
        """The pairs that no longer fit are dropped."""
        sacks, plan, is_open = self.sacks, self.plan.copy(), np.ones(len(self.items), bool)
        plan[self.items[items]], is_open[items] = shops, False
        room = sacks.room - np.bincount(shops, sacks.volume[items], len(sacks.room))
        left = self.where(is_open[sacks.item] & (sacks.volume[sacks.item] <= room[self.shop])).sacks
        columns = {name: getattr(left, name)[is_open] for name in PER_ITEM}
        left = left._replace(item=(np.cumsum(is_open) - 1)[left.item], room=room, **columns)
        return replace(self, sacks=left, items=self.items[is_open], plan=plan, settled=self.settled + cost)

    def completed(self) -> Ints:
        """The plan, with each open item that is picked at a shop that picked it."""
        plan, chosen = self.plan.copy(), np.flatnonzero(self.sacks.picked)
        plan[self.items[self.sacks.item[chosen]]] = self.shop[chosen]
        return plan
